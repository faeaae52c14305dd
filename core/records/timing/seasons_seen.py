"""Which months a record has seen, and which seasons it lacks."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from .calendar import DAY, MONTH, YEAR, calendar_edges
from .time_step import may_change_step

MONTH_SHARES = np.array([31, 28.2425, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) * DAY / YEAR
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_LEAST_OF_A_MONTH = 0.25


def has_seasons(record: StationRecord) -> bool:
    """Whether each of its values belongs to one month. A yearly mean does not."""
    times, _ = record.dated()
    if record.step is None or record.step > MONTH or not len(times):
        return False
    # Finding the stretches is slow, and a few gaps cannot make one.
    long_intervals = int(np.count_nonzero(np.diff(times.view(np.int64)) > int(1.5 * MONTH)))
    return long_intervals < 24 or all(each.step <= MONTH for each in record.stretches)


def months_seen(record: StationRecord) -> tuple[Array, Array]:
    """For a record without gaps that `has_seasons`: its months' edges, and the share of each that it saw.

    A day with any value counts as seen, and a value of a longer step as so many days.
    """
    times, _ = record.dated()
    edges = calendar_edges(times, "M")
    days = times.view(np.int64) // DAY
    days = days[np.append(True, days[1:] != days[:-1])]
    edge_days = edges.view(np.int64) // DAY
    counts = np.diff(np.searchsorted(days, edge_days))
    steps: Array | float = record.step or DAY
    intervals = np.diff(days)
    if may_change_step(intervals[intervals > 1] * DAY):
        starts = np.array([each.start for each in record.stretches[1:]], dtype="datetime64[s]")
        steps = np.array([each.step for each in record.stretches])[np.searchsorted(starts, edges[1:])]
    lengths = np.where(steps == MONTH, MONTH, np.diff(edge_days) * DAY)
    return edges, np.minimum(counts * np.maximum(steps, DAY) / lengths, 1.0)


def lacking(seen: Array) -> Array:
    """Which of January to December count as missing, from how many whole months were seen of each."""
    present = np.sort(seen[seen > 0])
    return seen < _LEAST_OF_A_MONTH * min(present[len(present) // 2], 1.0)


def missing_months(record: StationRecord) -> Array:
    """For a record without gaps: which of January to December it lacks, in all its years together."""
    seconds = record.dated()[0].view(np.int64)
    intervals = np.diff(seconds)
    years = (int(intervals.sum()) + 7 * DAY) // YEAR
    # To lack a month, a record must lose most of it in every one of its years.
    if intervals[intervals >= 4 * DAY].sum() < 7 * DAY * years or not has_seasons(record):
        return np.zeros(12, dtype=bool)
    edges, seen = months_seen(record)
    return lacking(np.bincount(edges[:-1].astype("datetime64[M]").astype(np.int64) % 12, seen, 12))


def name_months(months: Array) -> str:
    """Of a mask that leaves out at least one.

    >>> name_months(np.isin(np.arange(1, 13), [1, 2, 6, 11, 12]))
    'Jun and Nov to Feb'
    """
    runs = []
    for first in np.flatnonzero(months & ~np.roll(months, 1)):
        last = (first + int(np.argmin(np.roll(months, -first))) - 1) % 12
        runs.append(MONTH_NAMES[first] + ("" if last == first else f" to {MONTH_NAMES[last]}"))
    return " and ".join(runs)
