"""Rows of one station that share a time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array

_MOST_CONFLICTS = 0.01
"""The share of the times that may have differing speeds, as after corrections or a change of the clock."""
_MOST_CORRECTIONS = 0.2
"""The share of the repeats that may differ, where a period was downloaded again."""
_SAME_SPEED = 1e-3
"""Relative. One value in two files may have been through different units."""


@dataclass(frozen=True)
class Repeats:
    """Each array has an entry for each row."""

    first: Array
    """The number of the first row with this row's time. That row is the one to use."""
    is_later: Array
    differs: Array
    """Whether this row's speed is not that of the first."""

    @classmethod
    def among(cls, times: Array, speeds: Array) -> Repeats | None:
        """For valid speeds in time order; None if no time is repeated."""
        is_later = np.append(False, times[1:] == times[:-1])
        if not is_later.any():
            return None
        first = np.maximum.accumulate(np.where(is_later, 0, np.arange(len(times))))
        return cls(first, is_later, ~np.isclose(speeds, speeds[first], rtol=_SAME_SPEED))

    @property
    def are_other_observations(self) -> bool:
        """Whether so many differ that the times cannot tell the rows apart, as with hours dated by day."""
        conflicts = len(np.unique(self.first[self.differs]))
        are_many = conflicts > _MOST_CONFLICTS * np.count_nonzero(~self.is_later)
        are_mostly_copies = self.differs.sum() <= _MOST_CORRECTIONS * self.is_later.sum()
        return bool(are_many and not are_mostly_copies)
