"""A station with several heights: its shear, and the one series that stands for it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from ..screening.sensors import dead_sensor
from ..shear import STANDARD_HEIGHT, Shear
from ..timing.calendar import DAY

_LEAST_SPEED = 3.0
"""m/s. Lighter winds give no power, and have a profile of their own."""
_FEWEST_TIMES = 12
_LEAST_HEIGHT_RATIO = 1.15
"""Between closer heights, the sensors differ by more than the wind does."""
_LIKELY_EXPONENTS = (-0.1, 0.6)


def series_near(record: StationRecord, height: float) -> StationRecord:
    """The rows of the station's height that is nearest to this one, with the shear that all heights show.

    Where a sensor was moved, the periods at its other heights are brought to that one, and kept.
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
    kept = [levels[nearest]]
    for own in sorted(set(levels) - {nearest}, key=lambda own: abs(math.log(own / nearest))):
        if all(_follow_each_other(levels[own], other) for other in kept):
            kept.append(levels[own])
            factors[masks[own]] = shear.factor(own, nearest)
            errors[masks[own]] = shear.relative_error(own, nearest)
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
    speeds = _concurrent([levels[own] for own in heights])
    # A height that shares too little with the others is done without, the shortest first.
    while speeds.shape[1] < _FEWEST_TIMES and len(heights) > 2:
        heights.pop()
        speeds = _concurrent([levels[own] for own in heights])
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


def _concurrent(levels: list[StationRecord]) -> Array:
    """Heights × times."""
    dated = [level.dated() for level in levels]
    shared = dated[0][0]
    for times, _ in dated[1:]:
        shared = np.intersect1d(shared, times)
    return np.array([speeds[np.searchsorted(times, shared)] for times, speeds in dated])


def _follow_each_other(one: StationRecord, other: StationRecord) -> bool:
    """Whether hardly a day has values of both."""
    days = [np.unique(each.dated()[0].astype("datetime64[D]")) for each in (one, other)]
    fewest = min(map(len, days))
    return fewest > 0 and len(np.intersect1d(days[0], days[1])) <= 0.05 * fewest
