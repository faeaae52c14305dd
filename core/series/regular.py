"""Puts a station's observations on an even timeline, or says why that cannot be done."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress, Stage
from ..records import aggregation
from ..records import screening as quality
from ..records.aggregation import DAY, month_numbers
from ..records.record import StationRecord
from ..wording import counted
from .timeline import Timeline

MOST_STEPS = 2_000_000
_MOST_GAPS = 0.8
_MOST_CONFLICTS = 0.01
_MOST_OFF_STEP = 0.25


@dataclass(frozen=True)
class RegularSeries:
    values: Array
    """One per step from the first valid value to the last, NaN at gaps."""
    timeline: Timeline | None
    """None for a record without times, whose rows are taken as consecutive steps."""
    notes: tuple[str, ...]
    """What was done to rows that did not fit, in a few words each."""

    @property
    def observed(self) -> int:
        return int(np.isfinite(self.values).sum())

    @property
    def gaps(self) -> int:
        return len(self.values) - self.observed

    @property
    def times(self) -> Array | None:
        return None if self.timeline is None else self.timeline.times(np.arange(len(self.values)))


def screened(
    records: Sequence[StationRecord], unit: str, progress: Progress
) -> list[tuple[StationRecord, tuple[str, ...]]]:
    """Each record with its missing codes as gaps, and a note that counts them. Warns of faulty sensors."""
    found = quality.screen(records, unit, Stage(progress, 0.0, 1.0, quiet=True))
    for finding in found.findings:
        if finding.kind in ("wrong_unit", "dead_sensor", "stuck_sensor"):
            progress.warn(finding.message)
    return [(cleaned, _removed(given, cleaned)) for given, cleaned in zip(records, found.records)]


def _removed(given: StationRecord, cleaned: StationRecord) -> tuple[str, ...]:
    notes: list[str] = []
    count = int(np.isnan(cleaned.speeds).sum() - np.isnan(given.speeds).sum())
    _note(notes, count, "negative or impossibly high value", "taken as missing")
    return tuple(notes)


def regular_series(record: StationRecord) -> RegularSeries:
    """Raises InputError with a message that serves as the station's status."""
    notes: list[str] = []
    times, speeds = (None, record.speeds) if record.times is None else aggregation.dated(record)
    _note(notes, len(record.speeds) - len(speeds), "row", "without a time left out")
    _require_values(speeds, 15)
    if times is None:
        steps = np.arange(len(speeds))
        timeline = None
    else:
        times, speeds = _without_duplicates(times, speeds, notes)
        _require_values(speeds, 15)
        timeline, steps, kept = _steps(times)
        _note(notes, int(np.isfinite(speeds[~kept]).sum()), "value", "at irregular times left out")
        steps = steps[kept]
        speeds = speeds[kept]
        _require_values(speeds, 50 if timeline.per_year > 60 else 24 if timeline.per_year > 1 else 15)
    steps = steps[np.isfinite(speeds)]
    speeds = speeds[np.isfinite(speeds)]
    if timeline is not None:
        timeline = Timeline(timeline.origin + int(steps[0]) * timeline.step, timeline.step, timeline.unit)
    return RegularSeries(_with_gaps(steps - steps[0], speeds), timeline, tuple(notes))


def _note(notes: list[str], count: int, noun: str, rest: str) -> None:
    if count:
        notes.append(f"{counted(count, noun)} {rest}")


def _require_values(speeds: Array, fewest: int) -> None:
    count = int(np.isfinite(speeds).sum())
    if count < fewest:
        raise InputError(
            f"too short: {counted(count, 'valid value')}, and at least {fewest} are needed. "
            "Give a longer record."
        )


def _without_duplicates(times: Array, speeds: Array, notes: list[str]) -> tuple[Array, Array]:
    starts = np.flatnonzero(np.append(True, times[1:] != times[:-1]))
    if len(starts) == len(times):
        return times, speeds
    conflicts = int((np.fmax.reduceat(speeds, starts) > np.fmin.reduceat(speeds, starts)).sum())
    if conflicts > _MOST_CONFLICTS * len(starts):
        raise InputError(
            f"duplicated: {counted(conflicts, 'time')} with more than one speed. Choose the STATION_FIELD "
            "that tells the series apart, or a TIME_FIELD with the full time, or remove the repeats."
        )
    _note(notes, len(times) - len(starts), "duplicated time", "averaged" if conflicts else "merged")
    counts = np.add.reduceat(np.isfinite(speeds).astype(float), starts)
    return times[starts], np.add.reduceat(np.nan_to_num(speeds), starts) / np.where(counts, counts, np.nan)


def _steps(times: Array) -> tuple[Timeline, Array, Array]:
    """The timeline of distinct sorted times, each one's step, and whether it is the value of that step."""
    months = aggregation.time_step(times) / aggregation.MONTH
    by_month = round(months) in (1, 2, 3, 4, 6, 12) and abs(months / round(months) - 1) < 0.025
    timeline, steps, kept = _calendar_steps(times, round(months)) if by_month else _clock_steps(times)
    if kept.mean() < 1 - (_MOST_CONFLICTS if by_month else _MOST_OFF_STEP) or not _mostly(steps[kept]):
        raise InputError(
            f"irregular: the times keep no steady step (the commonest is {timeline.name}). "
            "Set AGGREGATE to monthly_mean, or resample the record."
        )
    return timeline, steps, kept


def _mostly(steps: Array) -> bool:
    """Whether at least half of the rows follow their predecessor by one step."""
    return 2 * int(np.count_nonzero(np.diff(steps) == 1)) >= len(steps) - 1


def _calendar_steps(times: Array, months: int) -> tuple[Timeline, Array, Array]:
    numbers = month_numbers(times)
    phase = 0 if months == 12 else _commonest(numbers % months)
    steps = (numbers - phase) // months
    return Timeline(phase, months, "M"), steps, np.append(True, np.diff(steps) > 0)


def _clock_steps(times: Array) -> tuple[Timeline, Array, Array]:
    seconds = times.astype(np.int64)
    intervals = np.diff(seconds)
    # Loggers stamp a few seconds late, and daily readings are not taken on the minute.
    usual = np.median(intervals)
    grain = DAY if usual > 0.9 * DAY else 60 if usual >= 55 else 1
    step = max(_commonest((intervals + grain // 2) // grain), 1) * grain
    phase = _commonest(seconds % step)
    steps = (seconds - phase + step // 2) // step
    offsets = np.abs(seconds - phase - steps * step)
    nearest_first = np.lexsort((offsets, steps))
    kept = np.zeros(len(steps), dtype=bool)
    kept[nearest_first] = np.append(True, np.diff(steps[nearest_first]) > 0)
    return Timeline(phase, step, "s"), steps, kept & (offsets <= (step / 2 if step == DAY else step / 6))


def _commonest(values: Array) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[np.argmax(counts)])


def _with_gaps(steps: Array, speeds: Array) -> Array:
    length = int(steps[-1]) + 1
    if len(steps) < (1 - _MOST_GAPS) * length:
        raise InputError(
            f"too many gaps: {len(steps):,} values over {length:,} steps. Look for a wrong date, or select "
            "the well-covered period."
        )
    if length > MOST_STEPS:
        raise InputError(f"too long: {length:,} steps; the limit is {MOST_STEPS:,}. Select a shorter period.")
    values = np.full(length, np.nan)
    values[steps] = speeds
    return values
