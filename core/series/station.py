"""What became of one station."""

from __future__ import annotations

from dataclasses import dataclass, field

import pandas as pd

from .origin import Origin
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
    origin: Origin = field(default_factory=Origin)
    findings: str | None = None
    """The kinds of fault that screening found: the field `problems`."""
    lacks_seasons: bool = False
    """Whether `findings` names missing seasons."""
    screening_notes: tuple[str, ...] = ()
    """Those of `notes` that screening has already warned of."""
    codes: int = 0
    """How many values screening took as missing."""
    drifts: bool = False
    """Whether a note says that the forecast or the simulation reaches implausible values."""

    @property
    def status(self) -> str:
        """Starts with "ok" exactly if there is a model."""
        if self.model is None:
            return self.problem
        boundary = [f"{factor} on the boundary" for factor in self.model.arima.on_boundary]
        return "; ".join(["ok", *self.notes, *boundary])
