"""Which hours of the day a record lacks, and what that may do to its mean."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from .averaging import RecordPart, joined, unlike_parts
from .calendar import HOUR, SHORTEST_AVERAGE
from .coverage import has_only_strong_gusts
from .weights import relative_durations

_DAILY_CYCLE = np.array([0.8, 0.27])
"""m/s: the amplitudes of the waves of 24 and 12 hours, at 23 Irish and 45 Brazilian stations."""
_WAVES = np.exp(2j * np.pi * np.outer([1, 2], np.arange(24)) / 24)
_LEAST_IMBALANCE = 0.06
"""The share of the daily wave that stays in the mean. One hour missing leaves 0.04, and two 0.09."""
_FEWEST_DAYS = 10
_LARGEST_ERROR = 0.5
_TELLING_DIFFERENCE = 0.03


class MissingHours(NamedTuple):
    hours: str
    """Such as "22:00 to 11:59", by the record's own clock."""
    error: float
    """The standard error that they add to the mean, as a share of it."""
    leaning: str
    """Whether the mean is probably too "high" or too "low"; empty if the record does not tell."""


def missing_hours(record: StationRecord) -> MissingHours | None:
    """For a record without gaps. None where the reports go evenly round the clock, however seldom."""
    if record.step is None:
        return None
    share = 1.0
    if parts := unlike_parts(record):
        finer = [part for part in parts if part.step < SHORTEST_AVERAGE]
        if not finer:
            return None
        share = _span(finer) / _span(parts)
        record = joined([part.record for part in finer])
    seconds = record.dated()[0].view(np.int64)
    step = record.step
    if step is None or step >= SHORTEST_AVERAGE or len(seconds) < 2 * _FEWEST_DAYS:
        return None
    is_almost_whole = seconds[-1] - seconds[0] < 1.02 * step * len(seconds)
    if (is_almost_whole and np.diff(seconds).max() <= HOUR) or has_only_strong_gusts(record):
        return None
    return _of_hours(record, seconds // HOUR, share)


def _of_hours(record: StationRecord, stamps: Array, share: float) -> MissingHours | None:
    hours = stamps % 24
    days = np.bincount(hours[np.append(True, stamps[1:] != stamps[:-1])], minlength=24)
    regular = np.flatnonzero(days > days.max() / 2)
    if len(regular) == 24 or days.max() < _FEWEST_DAYS:
        return None
    held = np.bincount(hours, relative_durations(record), 24)
    imbalances = np.abs(_WAVES @ held) / held.sum()
    speeds = record.dated()[1]
    # Values at random times are never quite even.
    if imbalances[0] < max(_LEAST_IMBALANCE, 2.5 / np.sqrt(len(speeds))) or not speeds.any():
        return None
    gaps = np.diff(regular, append=regular[0] + 24)
    is_long = gaps >= max(0.75 * gaps.max(), 2)
    before = regular[is_long]
    after = (before + gaps[is_long]) % 24
    names = [f"{(last + 1) % 24:02}:00 to {(first - 1) % 24:02}:59" for last, first in zip(before, after)]
    mean = speeds.mean()
    error = min(share * float(np.linalg.norm(_DAILY_CYCLE * imbalances)) / mean, _LARGEST_ERROR)
    # The hours on either side of a gap are the best guide to the wind within it.
    excess = 1 - speeds[np.isin(hours, [before, after])].mean() / mean
    leaning = "" if abs(excess) < _TELLING_DIFFERENCE else "high" if excess > 0 else "low"
    return MissingHours(" and ".join(names), error, leaning)


def _span(parts: list[RecordPart]) -> float:
    return sum(float(np.ptp(part.record.dated()[0].view(np.int64))) + part.step for part in parts)
