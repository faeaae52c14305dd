"""How much of a day, a month or a year a record's valid values stand for."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from .calendar import DAY, MINUTE, MONTH, YEAR, block_numbers, calendar_edges

_REGULAR_SHARE = 0.25
"""A time of day is a regular one if it has this share of the values of the commonest."""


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
    counted = valid.copy()
    counted[np.flatnonzero(valid)[1:]] = np.diff(times[valid].view(np.int64)) > 0
    if step > 1.5 * DAY:
        return counted * step
    moments = times[counted]
    seconds = np.zeros(len(times))
    is_daily = step >= DAY and (np.diff(moments.view(np.int64)) >= DAY).all()
    if len(moments):
        seconds[counted] = DAY if is_daily else DAY / _values_in_a_full_day(moments, step)
    return seconds


def _values_in_a_full_day(times: Array, step: float) -> Array:
    """For each of the distinct, sorted times. A station may change its step, or report by day only.

    A full day has as many values as that day, as the usual day of its year, or as there are times of day at
    which the station reports in its month, whichever is most.
    """
    edges = calendar_edges(times, "D")
    days = block_numbers(times, edges)
    counts = np.bincount(days)
    years = block_numbers(edges[:-1], calendar_edges(times, "Y"))
    full = counts.astype(float)
    for year in np.unique(years[counts > 0]):
        own = years == year
        full[own] = np.maximum(full[own], np.median(counts[own & (counts > 0)]))
    return np.maximum(full[days], _reporting_times(times, step))


def _reporting_times(times: Array, step: float) -> Array:
    """For each time, how many of the day's steps have values regularly in its month."""
    slots = max(round(DAY / max(step, MINUTE)), 1)
    slot = np.rint(times.view(np.int64) % DAY * (slots / DAY)).astype(int) % slots
    months = block_numbers(times, calendar_edges(times, "M"))
    uses = np.bincount(months * slots + slot, minlength=(months[-1] + 1) * slots).reshape(-1, slots)
    regular = np.count_nonzero(uses >= _REGULAR_SHARE * uses.max(axis=1, keepdims=True), axis=1)
    return regular[months]
