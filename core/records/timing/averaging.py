"""The parts of a record that are averaged over different lengths of time, and the one length to go by."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from .calendar import MINUTE, MONTH, SHORTEST_AVERAGE
from .seasons_seen import missing_months

_FEWEST_TO_COMPARE = 40


@dataclass(frozen=True)
class RecordPart:
    """The valid, dated rows of one of a record's stretches, in time order."""

    record: StationRecord
    step: float
    sampled: float | None = None
    """Where its values are no means over the step, but readings like the finest part's: their averaging."""

    @property
    def averaging(self) -> float:
        """The seconds that a value is of; 0 for values that show the wind's whole spread."""
        if self.sampled is not None:
            return self.sampled
        return 0.0 if self.step < SHORTEST_AVERAGE else self.step

    @property
    def duration(self) -> float:
        return len(self.record.speeds) * self.step


def unlike_parts(record: StationRecord) -> list[RecordPart]:
    """Empty unless the step changes, and is a day or more in some part."""
    if not record.has_unlike_steps:
        return []
    times, speeds = record.without_gaps().dated()
    cuts = np.searchsorted(times, np.array([each.start for each in record.stretches[1:]]))
    parts = [
        RecordPart(StationRecord(record.name, own_speeds, own_times, kinds=record.kinds), stretch.step)
        for own_times, own_speeds, stretch in zip(
            np.split(times, cuts), np.split(speeds, cuts), record.stretches
        )
        if len(own_times)
    ]
    if record.kinds or _has_values(record.day_ranges) or _has_values(record.day_maxima):
        return parts
    shortest = min(part.averaging for part in parts)
    finest = max((part for part in parts if part.averaging == shortest), key=lambda part: part.duration)
    return [replace(part, sampled=shortest) if _are_readings(part, finest) else part for part in parts]


def ruling_averaging(parts: list[RecordPart]) -> float:
    """The shortest that half of the time, and every season, has or can be averaged to."""
    lengths = sorted({part.averaging for part in parts})
    for length in lengths[:-1]:
        reached = [part for part in parts if part.averaging <= length]
        is_half = 2 * sum(part.duration for part in reached) >= 0.99 * sum(part.duration for part in parts)
        if is_half and not missing_months(joined([part.record for part in reached])).any():
            return length
    return lengths[-1]


def ruling_step(record: StationRecord) -> float | None:
    """The step that says what the record's figures are of; None for readings of a moment, or no times."""
    parts = unlike_parts(record)
    if not parts:
        return record.step
    if length := ruling_averaging(parts):
        return length
    longest = max((part for part in parts if not part.averaging), key=lambda part: part.duration)
    return longest.step if longest.sampled is None else None


def joined(records: list[StationRecord]) -> StationRecord:
    """The times and speeds of records that follow each other."""
    times, speeds = zip(*(record.dated() for record in records))
    return StationRecord(records[0].name, np.concatenate(speeds), np.concatenate(times))


def _has_values(values: Array | None) -> bool:
    return values is not None and bool(np.isfinite(values).any())


def _are_readings(coarse: RecordPart, finest: RecordPart) -> bool:
    """Whether the coarse values vary like the finest ones themselves, rather than like their means."""
    if not finest.averaging < coarse.averaging < MONTH or len(coarse.record.speeds) < _FEWEST_TO_COMPARE:
        return False
    times, speeds = finest.record.dated()
    seconds = times.view(np.int64)
    step = round(coarse.step)
    blocks, numbers, counts = np.unique(seconds // step, return_inverse=True, return_counts=True)
    is_full = counts >= 0.8 * np.median(counts)
    means = (np.bincount(numbers, speeds) / counts)[is_full]
    if len(means) < _FEWEST_TO_COMPARE or not means.any() or not coarse.record.speeds.any():
        return False
    own_times, own_speeds = coarse.record.dated()
    variance, change = _variation(own_times.view(np.int64) // step, own_speeds, 1)
    variance_of_means, change_of_means = _variation(blocks[is_full], means, 1)
    _, change_of_values = _variation(seconds // MINUTE, speeds, step // MINUTE)
    # Nearer on a logarithmic scale. Changes tell more than the variance, which windy years raise too.
    return variance > variance_of_means and change**2 > change_of_means * change_of_values


def _variation(times: Array, speeds: Array, lag: int) -> tuple[float, float]:
    """The variance, and the mean square of the change over `lag`, both over the square of the mean."""
    later = np.minimum(np.searchsorted(times, times + lag), len(times) - 1)
    changes = (speeds[later] - speeds)[times[later] == times + lag]
    change = np.mean(changes**2) if len(changes) else np.nan
    return float(speeds.var() / speeds.mean() ** 2), float(change / speeds.mean() ** 2)
