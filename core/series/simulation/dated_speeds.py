"""A record or a simulation, with as much of its times as their comparison needs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array


@dataclass(frozen=True)
class DatedSpeeds:
    """Evenly spaced speeds, each with its month."""

    speeds: Array
    """In m/s; NaN at gaps."""
    months: Array
    """Counted from some January, which is 0."""
    durations: Array | None = None
    """How many steps each speed stands for, in a record whose step changes."""

    @property
    def calendar_months(self) -> Array:
        """0 for any January, up to 11 for any December."""
        return self.months % 12

    def part(self, steps: slice) -> DatedSpeeds:
        """A stretch of the series."""
        durations = None if self.durations is None else self.durations[steps]
        return DatedSpeeds(self.speeds[steps], self.months[steps], durations)

    def without(self, months: Array) -> DatedSpeeds:
        """With gaps in those of January to December that the mask selects."""
        if not months.any():
            return self
        return replace(self, speeds=np.where(months[self.calendar_months], np.nan, self.speeds))
