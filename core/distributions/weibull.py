"""The Weibull distribution's moments, by which the atlas keeps its bands consistent."""

from __future__ import annotations

import numpy as np
from scipy.special import gamma, gammaln

from ..arrays import Array
from .quantities import AIR_DENSITY

SHAPES = np.geomspace(0.4, 400, 2000)


def mean_speed(scale: Array, shape: Array) -> Array:
    return scale * gamma(1 + 1 / shape)


def power_density(scale: Array, shape: Array, air_density: float = AIR_DENSITY) -> Array:
    """In W/m²."""
    return 0.5 * air_density * scale**3 * gamma(1 + 3 / shape)


def shape_with_calms(shape: Array, calm_share: Array) -> Array:
    """The shape of a Weibull that has the mean and the power density of a curve and its calms together."""
    wanted = _log_energy_pattern(shape) - 2 * np.log1p(-np.minimum(calm_share, 0.999))
    return np.exp(np.interp(-np.log(wanted), -np.log(_log_energy_pattern(SHAPES)), np.log(SHAPES)))


def _log_energy_pattern(shape: Array) -> Array:
    """Of the mean cube over the cube of the mean."""
    return gammaln(1 + 3 / shape) - 3 * gammaln(1 + 1 / shape)
