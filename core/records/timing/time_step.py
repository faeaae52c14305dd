"""A record's time step, and where it changes. Ask the record: `StationRecord.step` and `.stretches`."""

from __future__ import annotations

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
        first = before.stop - _CHUNK
        between = intervals[first : after.start + _CHUNK]
        # The change lies where most intervals before it have the old step, and most after it the new.
        lead = np.cumsum((between == before.step).astype(int) - (between == after.step))
        found.append(Stretch(distinct[first + int(lead.argmax()) + 1], after.step))
    return tuple(found)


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
    runs: list[_Run] = []
    for step, group in groupby(steady.tolist(), key=lambda chunk: float(steps[chunk])):
        members = list(group)
        if len(members) < 2 or len(members) * _CHUNK * step < _SHORTEST_STRETCH:
            continue
        start = runs.pop().start if runs and runs[-1].step == step else members[0] * _CHUNK
        runs.append(_Run(start, (members[-1] + 1) * _CHUNK, step))
    return runs
