"""How much each row of a record counts: the time that it stands for, with every season at its length.

Gusts and maxima are never weighted. Each is the peak of its own period, and many are reported only when high.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from .calendar import DAY, HOUR, MINUTE, MONTH, SHORTEST_AVERAGE, YEAR
from .seasons_seen import MONTH_SHARES, has_seasons, lacking, months_seen
from .time_step import may_change_step

_LONGEST_REPORTING_STEP = 6 * HOUR
"""That of synoptic reports. Between values that come more often, anything longer is a gap."""
_ROUTINE_SHARE = 1 / 3
"""Of the time. Values that are lost at random never give so much of it to one longer interval."""
_ENOUGH_OF_A_MONTH = 0.5
"""A calendar month of which less was seen gets less than its whole weight, in proportion."""
_NEGLIGIBLE_IMBALANCE = 0.005
"""The share of the weight that lies in the wrong months. It moves a mean by about a thousandth."""


def time_weights(record: StationRecord) -> Array | None:
    """For a record without gaps: a weight for each row, with the mean 1. None if all count equally."""
    return in_row_order(record, dated_weights(record))


def dated_weights(record: StationRecord) -> Array | None:
    """`time_weights` for the rows of `record.dated()`."""
    if not _is_weighable(record):
        return None
    times, _ = record.dated()
    durations = relative_durations(record)
    if not has_seasons(record) or (durations is None and _is_whole_years(times, record.step or YEAR)):
        return durations
    edges, seen = months_seen(record)
    months = edges[:-1].astype("datetime64[M]").astype(np.int64) % 12
    sizes, held = _rows_and_time(times, edges, durations)
    factors = _month_factors(np.bincount(months, held, 12), np.bincount(months, seen, 12), record.step)
    if (factors == 1).all():
        return durations
    weights = np.repeat(factors[months], sizes) * (1.0 if durations is None else durations)
    return weights / weights.mean()


def weights_within_years(record: StationRecord) -> Array | None:
    """For the rows of `record.dated()`, with the months balanced in each calendar year, for its mean."""
    durations = relative_durations(record)
    times, _ = record.dated()
    if not (_is_weighable(record) and has_seasons(record)):
        return durations
    if durations is None and _is_whole_years(times, record.step or YEAR):
        return None
    edges, seen = months_seen(record)
    months = edges[:-1].astype("datetime64[M]").astype(np.int64)
    months -= months[0] // 12 * 12
    cells = 12 * (months[-1] // 12 + 1)
    sizes, held = _rows_and_time(times, edges, durations)
    by_year = zip(*(np.bincount(months, each, cells).reshape(-1, 12) for each in (held, seen)))
    factors = np.concatenate([_month_factors(time, share, record.step) for time, share in by_year])
    if (factors == 1).all():
        return durations
    return np.repeat(factors[months], sizes) * (1.0 if durations is None else durations)


def relative_durations(record: StationRecord) -> Array | None:
    """The time that each row of `record.dated()` stands for, with the mean 1. None if it is the same for all.

    That is half the interval to either neighbour, as in the trapezoidal rule, but at most half a step.
    """
    if not _is_weighable(record):
        return None
    seconds = record.dated()[0].view(np.int64)
    intervals = np.diff(seconds)
    step = record.step or YEAR
    if intervals.min() == intervals.max():
        return None
    is_new = intervals > 0
    has_repeats = not is_new.all()
    if has_repeats:
        seconds = seconds[np.append(True, is_new)]
        intervals = intervals[is_new]
    elif intervals.min() >= step and not may_change_step(intervals[intervals != step]):
        return None
    steps = _local_steps(record, seconds, intervals)
    if np.ndim(steps) == 0 and step >= MONTH:
        return None
    # Stamps jitter, and months and their thirds differ in length.
    is_short = intervals < np.where(steps > 1.5 * DAY, 0.75, 0.9) * steps
    if np.ndim(steps) == 0 and not (has_repeats or is_short.any()):
        return None
    spans = np.where(is_short, intervals, steps)
    ends = np.broadcast_to(steps, spans.shape)
    durations = np.append(ends[0], spans) + np.append(spans, ends[-1])
    if np.ndim(steps):
        # Where means of days or months meet other values, neither takes any of the other's time.
        meetings = np.flatnonzero(steps[1:] != steps[:-1])
        meetings = meetings[np.maximum(steps[meetings], steps[meetings + 1]) >= SHORTEST_AVERAGE]
        durations[meetings] = 2 * steps[meetings]
        durations[meetings + 1] = 2 * steps[meetings + 1]
    if has_repeats:
        sharing = np.diff(np.flatnonzero(np.concatenate([[True], is_new, [True]])))
        durations = np.repeat(durations / sharing, sharing)
    return None if durations.min() == durations.max() else durations / durations.mean()


def in_row_order(record: StationRecord, weights: Array | None) -> Array | None:
    """From the order of `record.dated()`. A row without a time gets the mean weight."""
    if weights is None or record.times is None:
        return None
    if _is_in_order(record):
        return weights
    ordered = np.full(len(record.times), weights.mean())
    ordered[dated_rows(record)] = weights
    return ordered


def dated_rows(record: StationRecord) -> Array:
    """Where the rows of `record.dated()` stand in the record."""
    if record.times is None:
        return np.empty(0, dtype=int)
    if _is_in_order(record):
        return np.arange(len(record.times))
    return np.argsort(record.times.astype("datetime64[s]"), kind="stable")[: len(record.dated()[0])]


def effective_size(weights: Array) -> float:
    """How many equally weighted, independent values give as sure a mean (Kish 1965).

    >>> effective_size(np.array([3.0, 1.0, 1.0, 1.0]))
    3.0
    """
    return float(weights.sum() ** 2 / (weights @ weights))


def _is_in_order(record: StationRecord) -> bool:
    """`dated` copies nothing where the rows all have times, in order."""
    return np.may_share_memory(record.dated()[1], record.speeds)


def _is_weighable(record: StationRecord) -> bool:
    return not {"gust", "maximum"} & set(record.kinds) and len(record.dated()[0]) > 2


def _is_whole_years(times: Array, step: float) -> bool:
    """With too few gaps to unbalance the months."""
    seconds = times.view(np.int64)
    span = float(seconds[-1] - seconds[0]) + step
    slack = max(step / 2, DAY)
    is_whole = span > YEAR / 2 and abs(span - YEAR * round(span / YEAR)) <= slack
    intervals = np.diff(seconds)
    gaps = intervals[intervals >= int(1.5 * step)]
    return is_whole and float(gaps.sum()) - step * len(gaps) < _NEGLIGIBLE_IMBALANCE * span


def _rows_and_time(times: Array, edges: Array, durations: Array | None) -> tuple[Array, Array]:
    """How many rows lie between each two edges, and their durations together."""
    starts = np.searchsorted(times, edges)
    sizes = np.diff(starts)
    if durations is None:
        return sizes, sizes
    return sizes, np.diff(np.append(0.0, np.cumsum(durations))[starts])


def _month_factors(held: Array, seen: Array, step: float | None) -> Array:
    """What brings the weight that January to December hold to their lengths; ones if it is there already.

    `seen` is in whole months. A record that lacks seasons cannot stand for the year, so there no month counts
    for more than was seen of it.
    """
    if not held.any():
        return np.ones(12)
    enough = 1.0 if lacking(seen).any() else _ENOUGH_OF_A_MONTH * min(np.sort(seen)[6], 1.0)
    wanted = np.minimum(seen / enough, 1.0) * (1.0 if step == MONTH else MONTH_SHARES)
    wanted /= wanted.sum()
    shares = held / held.sum()
    is_seen_once = enough == 1 and seen.max() <= 1
    if is_seen_once or np.abs(wanted - shares).sum() / 2 < _NEGLIGIBLE_IMBALANCE:
        return np.ones(12)
    return np.divide(wanted, shares, out=np.ones(12), where=shares > 0)


def _local_steps(record: StationRecord, seconds: Array, intervals: Array) -> Array:
    """The step that holds in each interval between distinct times; one number if it never changes."""
    step = record.step or YEAR
    is_odd = np.abs(intervals - step) > 0.11 * step
    if not may_change_step(intervals[is_odd]) or len(record.stretches) == 1:
        return np.array(_routine_step(intervals, step))
    starts = np.searchsorted(seconds, np.array([each.start for each in record.stretches]).view(np.int64))
    parts = np.split(intervals, starts[1:])
    steps = [_routine_step(part, each.step) for part, each in zip(parts, record.stretches)]
    return np.repeat(steps, [len(part) for part in parts])


def _routine_step(intervals: Array, step: float) -> float:
    """The commonest interval may be that of the extra reports, while a longer one fills the time."""
    if step >= _LONGEST_REPORTING_STEP:
        return step
    within_reach = intervals[intervals <= _LONGEST_REPORTING_STEP + MINUTE]
    minutes = np.rint(within_reach[within_reach > 1.5 * step] / MINUTE).astype(int)
    counts = np.bincount(minutes)
    filled = counts * np.arange(len(counts)) * MINUTE
    routine = np.flatnonzero((filled >= _ROUTINE_SHARE * within_reach.sum()) & (counts >= 12))
    return float(routine[-1] * MINUTE) if len(routine) else step
