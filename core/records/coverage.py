"""How much of a day, a month or a year a record's valid values stand for."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from .calendar import DAY, MONTH, YEAR, block_numbers, calendar_edges


def block_coverage(times: Array, valid: Array, edges: Array, step: float) -> Array:
    """The share of each block between `edges` that the valid rows stand for."""
    lengths = np.diff(edges).astype(float)
    if step in (MONTH, YEAR):
        lengths = MONTH * np.round(lengths / MONTH)
    seconds = _seconds_covered(times, valid, step)
    return np.bincount(block_numbers(times, edges), seconds, len(lengths)) / lengths


def is_part_of_a_year(count: int, step: float | None) -> bool:
    """Whether so many values, `step` seconds apart, must leave out whole seasons."""
    return step is not None and count * step < 0.7 * YEAR


def _seconds_covered(times: Array, valid: Array, step: float) -> Array:
    """The time that each row stands for: none for a gap or for a repeated time."""
    counts = valid.copy()
    counts[valid] = _is_new_time(times[valid])
    if step > 1.5 * DAY:
        return counts * step
    if (np.diff(times.view(np.int64)) >= DAY).all():
        return counts * float(DAY)
    # Stations change from 3-hourly to hourly, or report by day only: each year has its own full day.
    edges = calendar_edges(times, "D")
    days = block_numbers(times, edges)
    rows = np.bincount(days, _is_new_time(times))
    full = np.ones(len(rows))
    if rows.max() > 1:
        years = block_numbers(edges[:-1], calendar_edges(times, "Y"))
        for year in np.unique(years[rows > 0]):
            full[years == year] = np.median(rows[(years == year) & (rows > 0)])
    return counts * (DAY / np.maximum(full, np.bincount(days, counts)))[days]


def _is_new_time(times: Array) -> Array:
    is_new = np.ones(len(times), dtype=bool)
    is_new[1:] = times[1:] != times[:-1]
    return is_new
