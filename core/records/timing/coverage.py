"""How much of a day, a month or a year a record's valid values stand for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from .averaging import unlike_parts
from .calendar import DAY, MINUTE, MONTH, YEAR, block_numbers, calendar_edges

_REGULAR_SHARE = 0.25
"""A time of day is a regular one if it has this share of the values of the commonest."""
_LEAST_THRESHOLD = 4.5
"""m/s. Services report gusts from 10 knots, 14 knots or 30 km/h; a whole record has many that are weaker."""
_LEAST_GAP_SHARE = 0.03
_LONGEST_LULL = (14 * DAY, 27 * DAY)
"""Twelve mean intervals between gusts, but within these: a calendar month without a gust is a gap."""


def block_coverage(times: Array, valid: Array, edges: Array, step: float) -> Array:
    """The share of each block between `edges` that the valid rows stand for."""
    lengths = np.diff(edges).astype(float)
    if step in (MONTH, YEAR):
        lengths = MONTH * np.round(lengths / MONTH)
    seconds = _seconds_covered(times, valid, step)
    return np.bincount(block_numbers(times, edges), seconds, len(lengths)) / lengths


def record_coverage(record: StationRecord, edges: Array) -> Array:
    """`block_coverage` of a record that has a step. Between reported gusts, a lull is no gap."""
    if parts := unlike_parts(record):
        return np.sum(
            [record_coverage(replace(part.record, stated_step=part.step), edges) for part in parts], axis=0
        )
    times, speeds = record.dated()
    valid = np.isfinite(speeds) & (speeds >= 0)
    covered = block_coverage(times, valid, edges, record.step or YEAR)
    if not has_only_strong_gusts(record):
        return covered
    return np.maximum(covered, _watched_share(times[valid], edges))


def has_only_strong_gusts(record: StationRecord) -> bool:
    """Whether gusts are left out below a threshold: many short gaps, and values that start abruptly."""
    if record.kind != "gust" or record.step is None or record.step > 10 * DAY:
        return False
    times, speeds = record.without_gaps().dated()
    if len(times) < 20:
        return False
    intervals = np.diff(times.view(np.int64)).astype(float)
    lulls = np.count_nonzero((intervals > 1.5 * record.step) & (intervals <= _LONGEST_LULL[1]))
    if lulls < max(_LEAST_GAP_SHARE * len(intervals), 5):
        return False
    weakest, usual = np.quantile(speeds, [0.02, 0.5])
    return bool(weakest >= max(_LEAST_THRESHOLD, usual / 2))


def _watched_share(times: Array, edges: Array) -> Array:
    """The share of each block that lies between gusts which are close enough for the sensor to have run."""
    bounds = edges.astype("datetime64[s]").view(np.int64)
    seconds = times.view(np.int64)
    opening = bounds[np.searchsorted(bounds, seconds[0], side="right") - 1]
    closing = bounds[np.searchsorted(bounds, seconds[-1], side="right")]
    moments = np.concatenate([[opening], seconds, [closing]])
    intervals = np.diff(moments)
    longest = np.clip(12 * intervals[intervals <= _LONGEST_LULL[1]].mean(), *_LONGEST_LULL)
    watched = np.append(0, np.cumsum(np.where(intervals <= longest, intervals, 0)))
    return np.diff(np.interp(bounds, moments, watched)) / np.diff(bounds)


def _seconds_covered(times: Array, valid: Array, step: float) -> Array:
    """The time that each row stands for: none for a gap or for a repeated time."""
    is_unbroken = (
        len(times) * step >= 7 * DAY and valid.all() and (np.diff(times.view(np.int64)) == step).all()
    )
    if is_unbroken and DAY % step == 0:
        return np.full(len(times), float(step))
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
