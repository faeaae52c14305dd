"""How far the hourly wind spreads within a day of a given mean, for synthetic days to carry."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..records.record import StationRecord
from ..records.timing.calendar import DAY

_LEAST_SHARE = 0.25
"""Of the days. Energy asks as much of a record before it uses the spreads."""
_MOST_CLASSES = 10
_FEWEST_IN_A_CLASS = 15
_POWERS = (0.0, 1.5)
_MOST_MEANS = 23
"""A day whose wind all blew in one hour has a maximum of 24 times its mean."""


@dataclass(frozen=True)
class DaySpread:
    """The root mean square of the range, or of the maximum's excess over the mean: factor · mean^power."""

    field: str
    """Either "day_range" or "day_max"."""
    factor: float
    power: float

    @classmethod
    def of(cls, record: StationRecord) -> DaySpread | None:
        """From the ranges, or else from the maxima; None unless enough daily means have one."""
        if (record.day_ranges is None and record.day_maxima is None) or record.step != DAY:
            return None
        excesses = None if record.day_maxima is None else record.day_maxima - record.speeds
        windy = record.is_valid & (record.speeds > 0)
        for field, spreads in (("day_range", record.day_ranges), ("day_max", excesses)):
            if spreads is None:
                continue
            known = windy & (spreads >= 0)
            if known.sum() >= _LEAST_SHARE * windy.sum() and spreads[known].any():
                means = record.speeds[known]
                squares = spreads[known] ** 2
                power = _growth(means, squares)
                return cls(field, float(np.sqrt(squares.sum() / (means ** (2 * power)).sum())), power)
        return None

    def values(self, means: Array) -> Array:
        """Of `field`, in m/s."""
        spreads = np.minimum(self.factor * means**self.power, _MOST_MEANS * means)
        return spreads if self.field == "day_range" else means + spreads


def _growth(means: Array, squares: Array) -> float:
    """The slope in logarithms, through classes of like days: a single day's spread may be zero."""
    count = int(np.clip(len(means) // _FEWEST_IN_A_CLASS, 1, _MOST_CLASSES))
    classes = np.array_split(np.argsort(means), count)
    points = np.array([(means[rows].mean(), np.sqrt(squares[rows].mean())) for rows in classes])
    logs = np.log(points[points[:, 1] > 0])
    if np.ptp(logs[:, 0]) < 1e-6:
        return 0.5  # As energy takes it: the variance grows as the mean does.
    return float(np.clip(np.polyfit(logs[:, 0], logs[:, 1], 1)[0], *_POWERS))
