"""The formulas of the Weibull distribution, F = 1 - exp(-(speed / scale)^shape), with speeds in m/s.

An elasticity is the change of a quantity's logarithm with that of the shape, while the scale stays as it is.
Source: Troen and Petersen (1989), European Wind Atlas.
"""

from __future__ import annotations

import numpy as np
from scipy.special import digamma, gamma, gammaincc, gammaln

from ..arrays import Array
from ..wind_power import AIR_DENSITY, power_from_mean_cube

SHAPES = np.geomspace(0.4, 400, 2000)
"""From the least to the greatest shape that is mapped."""


def cumulative_hazard(speed_over_scale: Array, shape: Array) -> Array:
    """Minus the logarithm of the share of the time above a speed."""
    return speed_over_scale**shape


def quantile(scale: Array | float, shape: Array, probability: Array | float) -> Array:
    """The speed that is not exceeded with this probability."""
    return scale * np.exp(_log_hazard(probability) / shape)


def quantile_elasticity(shape: Array, probability: Array | float) -> Array:
    """Of `quantile`."""
    return -_log_hazard(probability) / shape


def mean_speed(scale: Array | float, shape: Array) -> Array:
    """scale × Γ(1 + 1/shape)."""
    return scale * gamma(1 + 1 / shape)


def scale_for_mean(mean: Array, shape: Array) -> Array:
    """The scale with which a Weibull of this shape has this mean."""
    return mean / mean_speed(1.0, shape)


def mean_cube(scale: Array, shape: Array) -> Array:
    """The mean of speed³, scale³ × Γ(1 + 3/shape)."""
    return scale**3 * gamma(1 + 3 / shape)


def power_density(scale: Array, shape: Array, air_density: float = AIR_DENSITY) -> Array:
    """In W/m², for air in kg/m³."""
    return power_from_mean_cube(mean_cube(scale, shape), air_density)


def moment_elasticity(shape: Array, power: int) -> Array:
    """Of the mean of speed^power: 1 for the mean speed, 3 for the power density."""
    return -power * digamma(1 + power / shape) / shape


def excess_share(hazard: Array, shape: Array) -> Array:
    """The mean of max(speed - threshold, 0) over the mean speed, from the threshold's `cumulative_hazard`."""
    return gammaincc(1 / shape, hazard)


def shape_with_calms(shape: Array, calm_share: Array) -> Array:
    """The shape of a Weibull that has the mean and the power density of a curve and its calms together."""
    return shape_for_energy_pattern(
        np.exp(_log_energy_pattern(shape)) / (1 - np.minimum(calm_share, 0.999)) ** 2
    )


def shape_for_energy_pattern(pattern: Array | float) -> Array:
    """The shape with which the mean cube is this many times the cube of the mean."""
    wanted = np.maximum(np.log(pattern), 1e-300)
    return np.exp(np.interp(-np.log(wanted), -np.log(_log_energy_pattern(SHAPES)), np.log(SHAPES)))


def relative_variance(shape: Array | float) -> Array:
    """The variance over the square of the mean."""
    return np.expm1(gammaln(1 + 2 / shape) - 2 * gammaln(1 + 1 / shape))


def shape_for_relative_variance(variance: Array | float) -> Array:
    """The reverse of `relative_variance`."""
    return np.exp(np.interp(-np.log(np.maximum(variance, 1e-300)), _MINUS_LOG_VARIANCES, np.log(SHAPES)))


def _log_hazard(probability: Array | float) -> Array:
    return np.log(-np.log1p(-probability))


def _log_energy_pattern(shape: Array) -> Array:
    """Of the mean cube over the cube of the mean."""
    return gammaln(1 + 3 / shape) - 3 * gammaln(1 + 1 / shape)


_MINUS_LOG_VARIANCES = -np.log(relative_variance(SHAPES))
