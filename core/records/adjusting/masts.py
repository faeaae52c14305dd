"""A station with several heights: its shear, and the one series that stands for it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from ..screening.signs.runs import rows_within, runs_of
from ..screening.signs.sensors import dead_sensor
from ..shear import STANDARD_HEIGHT, Shear
from ..timing.calendar import DAY

_LEAST_SPEED = 3.0
"""m/s. Lighter winds give no power, and have a profile of their own."""
_FEWEST_TIMES = 12
_LEAST_HEIGHT_RATIO = 1.15
"""Between closer heights, the sensors differ by more than the wind does."""
_LIKELY_EXPONENTS = (-0.1, 0.6)
_FEW_DAYS = 0.05
"""A share of a height's days that is not worth filling in."""
_STUCK_RUN = 10
_MOST_APART = 1.5
"""Speeds that differ by this many times the ratio of their heights are not both sound."""


def series_near(record: StationRecord, height: float) -> StationRecord:
    """The rows of the station's height that is nearest to this one, with the shear that all heights show.

    Where that height lacks many days, as when a sensor failed or was moved, the others fill them in.
    """
    masks = record.rows_by_height()
    if len(masks) < 2:
        return record
    levels = {own: record.take(rows).without_gaps() for own, rows in masks.items()}
    levels = {own: level for own, level in levels.items() if not dead_sensor(level)} or levels
    nearest = min(levels, key=lambda own: (abs(math.log(own / height)), -own))
    shear = measured_shear(levels) or Shear()
    factors = np.where(masks[nearest], 1.0, np.nan)
    errors = np.zeros(len(factors))
    times = np.full(len(factors), "NaT", "datetime64[s]") if record.times is None else record.times
    days = times.astype("datetime64[D]").view(np.int64)
    usable = record.is_valid & ~np.isnat(times)
    for own in sorted(set(levels) - {nearest}, key=lambda own: abs(math.log(own / nearest))):
        had = np.unique(days[usable & np.isfinite(factors)])
        added = masks[own] & usable & ~np.isin(days, had)
        if len(np.unique(days[added])) > _FEW_DAYS * len(had):
            factors[added] = shear.factor(own, nearest)
            errors[added] = shear.relative_error(own, nearest)
    rows = np.isfinite(factors)
    return replace(
        record.take(rows).scaled(factors[rows]),
        heights=np.full(rows.sum(), nearest),
        shear=shear,
        adjustment_error=float(errors[rows].mean()),
    )


def measured_shear(levels: dict[float, StationRecord]) -> Shear | None:
    """The slope of log mean speed against log height, at the times that the heights share.

    `levels` are records without gaps, by height. None if they tell nothing, or nothing that is likely.
    """
    # Next to the ground the profile is far steeper than it is on the way to a hub.
    heights = sorted(
        (own for own in levels if own >= STANDARD_HEIGHT), key=lambda own: -len(levels[own].speeds)
    )
    if len(heights) < 2:
        return None
    speeds = _concurrent({own: levels[own] for own in heights})
    # A height that shares too little with the others is done without, the shortest first.
    while speeds.shape[1] < _FEWEST_TIMES and len(heights) > 2:
        heights.pop()
        speeds = _concurrent({own: levels[own] for own in heights})
    if speeds.shape[1] < _FEWEST_TIMES or max(heights) < _LEAST_HEIGHT_RATIO * min(heights):
        return None
    windy = speeds.min(axis=0) > _LEAST_SPEED
    are_instants = (levels[heights[0]].step or 0) < DAY / 2
    if are_instants and windy.sum() >= max(_FEWEST_TIMES, len(windy) / 10):
        speeds = speeds[:, windy]
    means = speeds.mean(axis=1)
    if not means.all():
        return None
    exponent = float(np.polyfit(np.log(heights), np.log(means), 1)[0])
    return Shear(exponent, "measured") if _LIKELY_EXPONENTS[0] < exponent < _LIKELY_EXPONENTS[1] else None


def _concurrent(levels: dict[float, StationRecord]) -> Array:
    """Heights × times, without those at which a sensor rests, sticks or lags far behind the others."""
    dated = [_by_time(level) for level in levels.values()]
    shared = dated[0][0]
    for times, _ in dated[1:]:
        shared = np.intersect1d(shared, times)
    speeds = np.array([own[np.searchsorted(times, shared)] for times, own in dated])
    widest = _MOST_APART * max(levels) / min(levels)
    is_sound = speeds.min(axis=0) * widest > speeds.max(axis=0)
    for own in speeds:
        firsts, lasts = runs_of(own[1:] == own[:-1], _STUCK_RUN)
        is_sound &= ~rows_within(firsts, lasts + 1, len(own))
    return speeds[:, is_sound]


def _by_time(level: StationRecord) -> tuple[Array, Array]:
    """The distinct times, and the mean speed of each."""
    times, speeds = level.dated()
    distinct, places = np.unique(times, return_inverse=True)
    return distinct, np.bincount(places, speeds) / np.bincount(places)
