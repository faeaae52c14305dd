"""What became of one station."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from .regular import RegularSeries
from .simulation.synthetic import Simulation
from .wind_model import WindModel


@dataclass(frozen=True)
class StationResult:
    """Each part is None if the work stopped before it, and then `problem` or `notes` says why."""

    name: str
    notes: tuple[str, ...] = ()
    problem: str = ""
    series: RegularSeries | None = None
    model: WindModel | None = None
    forecast: pd.DataFrame | None = None
    simulation: Simulation | None = None

    @property
    def status(self) -> str:
        """Starts with "ok" exactly if there is a model."""
        if self.model is None:
            return self.problem
        boundary = [f"{factor} on the boundary" for factor in self.model.arima.on_boundary]
        return "; ".join(["ok", *self.notes, *boundary])
