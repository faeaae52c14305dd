"""The variance of the hourly wind that daily or longer means hide, in (m/s)².

The constants are round figures from the hourly records of 23 Irish and 45 Brazilian stations.
The errors are wide enough for a reanalysis, whose days are smoother. See docs/validation.md.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .weibull import relative_variance

_RAYLEIGH = float(relative_variance(2.0))
"""Knowing only the mean, wind engineers take a Weibull k of 2."""
_RANGE_IN_DEVIATIONS = 3.6
_MAXIMUM_IN_DEVIATIONS = 1.9
_WEATHER_SHARE = 0.4
"""Weather that changes from day to day changes within a day too, by this share of the squared change."""
_MOST_CHANGE = 1.3
"""Of the daily variance. Real days follow each other at least this closely."""
_CHANGE_OF_READINGS = 1.5
"""Of their variance: so much do readings of a moment change from one day to the next."""
_DAILY_CYCLE = 0.9
"""Sunshine and night move the wind by about 1 m/s, however strong it is."""
_TRUST_IN_THE_DAYS = 2 / 3
"""The rest goes to the Rayleigh distribution."""
_LEAST_WITHIN_A_DAY = 0.03
_LEAST_WITHIN_A_MONTH = 0.12
"""Both over the square of the mean."""


class HiddenVariance(NamedTuple):
    value: Array
    std_error: Array


def from_ranges(mean_squared_range: Array) -> HiddenVariance:
    """From the ranges of the days' hourly means."""
    variance = mean_squared_range / _RANGE_IN_DEVIATIONS**2
    return HiddenVariance(variance, 0.25 * variance)


def from_maxima(mean_squared_excess: Array) -> HiddenVariance:
    """From how far the days' windiest hours lie above their means."""
    variance = mean_squared_excess / _MAXIMUM_IN_DEVIATIONS**2
    return HiddenVariance(variance, 0.35 * variance)


def are_readings(mean: Array, variance: Array, change: Array) -> bool:
    """Whether daily values vary nearly as much as the hourly wind, and follow each other as no means do."""
    return bool(variance > 0.75 * _RAYLEIGH * mean**2 and change > _CHANGE_OF_READINGS * variance)


def within_days(
    mean: Array, variance: Array, change: Array | None = None, scale: float = 1.0
) -> HiddenVariance:
    """From the daily means' `variance`, and the mean square of their `change` from one day to the next.

    `scale` is these speeds over those at 10 m or more above the ground, as they were measured.
    """
    change = variance if change is None else np.minimum(change, _MOST_CHANGE * variance)
    by_the_days = variance + _WEATHER_SHARE * change + _DAILY_CYCLE * scale**2
    total = by_the_days**_TRUST_IN_THE_DAYS * (_RAYLEIGH * mean**2) ** (1 - _TRUST_IN_THE_DAYS)
    hidden = np.maximum(total - variance, _LEAST_WITHIN_A_DAY * mean**2)
    return HiddenVariance(hidden, np.hypot(0.25 * hidden, 0.4 * scale**2))


def within_months(mean: Array, variance: Array, scale: float = 1.0) -> HiddenVariance:
    """For means over more than a day, which tell too little of the weather to improve on a k of 2."""
    hidden = np.maximum(_RAYLEIGH * mean**2 - variance, _LEAST_WITHIN_A_MONTH * mean**2)
    return HiddenVariance(hidden, np.hypot(0.2 * hidden, 0.6 * scale**2))
