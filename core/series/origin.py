"""What a station's speeds are and where they were measured, which its outputs carry on."""

from __future__ import annotations

from dataclasses import dataclass, field

import pandas as pd

from ..records.adjusting.seasons import as_measured
from ..records.basis import Basis
from ..records.means import Mean, record_mean
from ..records.record import SpeedKind, StationRecord
from .day_spread import DaySpread


@dataclass(frozen=True)
class Origin:
    """None stands for unknown."""

    basis: Basis = field(default_factory=Basis)
    maxima: str = ""
    """Where the series is of each period's highest value, "monthly" or "annual"; else empty."""
    kind: SpeedKind | None = None
    elevation: float | None = None
    air_density: float | None = None
    shear: float | None = None
    """The exponent, if it was measured."""
    mean: Mean | None = None
    """Of the values that are modelled, as other algorithms give it."""
    day_spread: DaySpread | None = None

    @classmethod
    def of(cls, given: StationRecord, aggregated: StationRecord, aggregation: str) -> Origin:
        maxima = aggregation.partition("_")[0] if aggregation.endswith("max") else ""
        return cls(
            Basis.of(given, aggregation),
            maxima,
            aggregated.kind or ("maximum" if maxima else None),
            given.elevation,
            given.air_density,
            given.shear.exponent if given.shear.source == "measured" else None,
            record_mean(as_measured(aggregated if maxima else given).without_gaps()),
            DaySpread.of(aggregated),
        )

    @property
    def words(self) -> str:
        """
        >>> Origin(Basis("daily mean", "days", 50.0)).words, Origin(Basis("gust"), "annual").words
        ('daily means at 50 m', 'annual maxima of gusts at an unknown height')
        """
        values = f"{self.basis.value}s".replace("maximums", "maxima")
        highest = f"{self.maxima} maxima of " if self.maxima else ""
        return highest + values + (self.basis.at_height or " at an unknown height")

    def beside_synthetic(self, years: pd.DataFrame) -> pd.DataFrame:
        """Synthetic `years` with `mean_err`, and with `day_range` or `day_max` if the record has one.

        Few years, or a model that is run as fitted, may miss the record's mean by more than its error.
        """
        speeds = years["speed"].to_numpy()
        columns: dict[str, object] = {}
        if self.day_spread is not None:
            columns[self.day_spread.field] = self.day_spread.values(speeds)
        if self.mean is not None and self.mean.value > 0:
            error = max(self.mean.std_error, abs(speeds.mean() - self.mean.value))
            columns["mean_err"] = min(error / self.mean.value, 1.0)
        return years.assign(**columns)

    def as_columns(self) -> dict[str, object]:
        """Under the names by which records are read."""
        return {
            "height": self.basis.height,
            "kind": self.kind,
            "elevation": self.elevation,
            "air_dens": self.air_density,
            "shear": self.shear,
        }
