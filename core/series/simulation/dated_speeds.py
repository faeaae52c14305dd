"""A record or a simulation, with as much of its times as their comparison needs."""

from __future__ import annotations

from dataclasses import dataclass

from ...arrays import Array


@dataclass(frozen=True)
class DatedSpeeds:
    """Evenly spaced speeds, each with its month."""

    speeds: Array
    """In m/s; NaN at gaps."""
    months: Array
    """Counted from some January, which is 0."""

    @property
    def calendar_months(self) -> Array:
        """0 for any January, up to 11 for any December."""
        return self.months % 12

    def part(self, steps: slice) -> DatedSpeeds:
        """A stretch of the series."""
        return DatedSpeeds(self.speeds[steps], self.months[steps])
