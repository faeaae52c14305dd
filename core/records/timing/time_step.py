"""A record's time step, and where it changes. Ask the record: `StationRecord.step` and `.stretches`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ...arrays import Array
from ...wording import counted
from .calendar import DAY, HOUR, MINUTE, MONTH, YEAR

_LEAST_SHARE = 0.1
"""Of the intervals, that the commonest must have to be a step and not chance."""
_CHUNK = 24
_STEADY_SHARE = 0.6
_SHORTEST_STRETCH = 14 * DAY
"""A storm's extra reports are no change of step."""
_FEWEST_MONTHS = 11
"""Intervals in a row: a year of monthly values is a stretch, though it fills no chunk."""
_NAMES = {
    "1 hour": "hourly",
    "1 day": "daily",
    "7 days": "weekly",
    "1 month": "monthly",
    "12 months": "yearly",
}


@dataclass(frozen=True)
class Stretch:
    """A part of a record that keeps one time step, gaps apart."""

    start: np.datetime64
    step: float
    """Seconds."""


def usual_step(times: Array) -> float:
    """The commonest interval between sorted times, in seconds; exactly MONTH or YEAR for one value in each.

    Where no interval is common, it is the median. A lone time counts as a year's.

    >>> usual_step(np.array(["2001-01-31", "2001-02-18", "2001-03-30"], "datetime64[s]")) == MONTH
    True
    """
    intervals = np.diff(times.view(np.int64))
    intervals = intervals[intervals > 0]
    if not len(intervals):
        return YEAR
    middle = (len(intervals) - 1) // 2
    if intervals[middle] < MONTH / 2 and 2 * np.count_nonzero(intervals == intervals[middle]) > len(
        intervals
    ):
        return float(intervals[middle])
    median = float(np.partition(intervals, middle)[middle])
    calendar_step = _calendar_step(times, len(intervals) + 1, median)
    if calendar_step is not None:
        return calendar_step
    if 2 * np.count_nonzero(intervals == median) > len(intervals):
        return median
    grain = _grain(np.array(median))
    distinct, counts = np.unique(np.maximum((intervals + grain // 2) // grain, 1) * grain, return_counts=True)
    is_common = counts.max() >= max(_LEAST_SHARE * len(intervals), 2)
    return float(distinct[counts.argmax()]) if is_common else median


def step_stretches(times: Array) -> tuple[Stretch, ...]:
    """The parts of sorted times that have a step of their own; one if the step never changes."""
    distinct = times[np.append(True, times[1:] != times[:-1])]
    intervals = _rounded(np.diff(distinct.view(np.int64)))
    runs = _steady_runs(intervals)
    if len(runs) < 2:
        return (Stretch(times[0], usual_step(times)),)
    found = [Stretch(times[0], runs[0].step)]
    for before, after in zip(runs, runs[1:]):
        first = max(before.stop - _CHUNK, before.start)
        between = intervals[first : min(after.start + _CHUNK, after.stop)]
        # The change lies where most intervals before it have the old step, and most after it the new.
        lead = np.cumsum((between == before.step).astype(int) - (between == after.step))
        # Of equals the last, so that the value before a gap stays with its own kind.
        found.append(Stretch(distinct[first + len(lead) - int(lead[::-1].argmax())], after.step))
    return tuple(found)


def may_change_step(odd_intervals: Array) -> bool:
    """From the seconds that are not the usual step. Finding stretches is slow, and a few gaps make none."""
    return len(odd_intervals) >= _CHUNK or int(np.count_nonzero(odd_intervals > 27 * DAY)) >= _FEWEST_MONTHS


def step_name(seconds: float) -> str:
    """
    >>> step_name(3600), step_name(600), step_name(MONTH), step_name(YEAR)
    ('hourly', 'every 10 minutes', 'monthly', 'yearly')
    """
    sizes = {"month": MONTH, "day": DAY, "hour": HOUR, "minute": MINUTE}
    whole = (noun for noun, size in sizes.items() if abs(seconds / size - round(seconds / size)) < 1e-9)
    noun = next(whole, "second")
    length = counted(round(seconds / sizes.get(noun, 1)), noun)
    return _NAMES.get(length, f"every {length}")


def _calendar_step(times: Array, distinct: int, median: float) -> float | None:
    """Maxima are often dated by the day on which they fell, so the intervals alone do not tell."""

    def has_one_each(unit: str) -> bool:
        return len(np.unique(times.astype(f"datetime64[{unit}]"))) > 0.7 * distinct

    if median > YEAR / 2 and has_one_each("Y"):
        return YEAR
    if MONTH / 2 < median < 2.5 * MONTH and has_one_each("M"):
        return MONTH
    return None


def _grain(intervals: Array) -> Array:
    """Loggers stamp a few seconds late, and daily readings are not taken on the minute."""
    return np.select([intervals > 0.9 * DAY, intervals >= 55], [DAY, MINUTE], 1)


def _rounded(intervals: Array) -> Array:
    grain = _grain(intervals)
    rounded = ((intervals + grain // 2) // grain * grain).astype(float)
    rounded[np.abs(rounded - MONTH) < 3 * DAY] = MONTH
    rounded[np.abs(rounded - YEAR) < DAY] = YEAR
    return rounded


@dataclass(frozen=True)
class _Run:
    """The intervals from `start` to `stop`, of which most are `step`."""

    start: int
    stop: int
    step: float


def _steady_runs(intervals: Array) -> list[_Run]:
    """Found in chunks, so that a few gaps break no run. Neighbours differ in their step."""
    chunks = intervals[: len(intervals) // _CHUNK * _CHUNK].reshape(-1, _CHUNK)
    steps = np.sort(chunks, axis=1)[:, _CHUNK // 2]
    steady = np.flatnonzero((chunks == steps[:, None]).mean(axis=1) >= _STEADY_SHARE)
    found = _monthly_runs(intervals)
    for step, group in groupby(steady.tolist(), key=lambda chunk: float(steps[chunk])):
        members = list(group)
        if len(members) < 2 or len(members) * _CHUNK * step < _SHORTEST_STRETCH:
            continue
        found.append(_Run(members[0] * _CHUNK, (members[-1] + 1) * _CHUNK, step))
    runs: list[_Run] = []
    for run in sorted(_parted(found), key=lambda run: run.start):
        same = runs.pop() if runs and runs[-1].step == run.step else run
        runs.append(_Run(same.start, max(same.stop, run.stop), run.step))
    return runs


def _monthly_runs(intervals: Array) -> list[_Run]:
    is_monthly = np.concatenate([[False], intervals == MONTH, [False]])
    ends = np.flatnonzero(is_monthly[1:] != is_monthly[:-1]).reshape(-1, 2).tolist()
    return [_Run(start, stop, MONTH) for start, stop in ends if stop - start >= _FEWEST_MONTHS]


def _parted(runs: list[_Run]) -> Iterator[_Run]:
    """A run of finer values is cut where a monthly one lies within it."""
    monthly = sorted((run for run in runs if run.step == MONTH), key=lambda run: run.start)
    for run in runs:
        start = run.start
        for inner in monthly:
            if run.step != MONTH and start < inner.start and inner.stop < run.stop:
                yield _Run(start, inner.start, run.step)
                start = inner.stop
        yield _Run(start, run.stop, run.step)
