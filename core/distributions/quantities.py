"""What is read off a fitted curve and its calms: speeds at given probabilities, and power density."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..wind_power import power_from_mean_cube
from .estimation import ParameterEstimate
from .families.family import PARAMETERS, SHAPE, Curve
from .maximum_likelihood import natural_units, stencil

# Where each part stands in a vector of quantities. LOC, SCALE, SHAPE and SHAPE2 index it too.
PARAMETER_ROWS = slice(0, len(PARAMETERS))
SHAPE_ROWS = slice(SHAPE, len(PARAMETERS))
LEVEL_ROWS = slice(len(PARAMETERS), -1)
POWER_ROW = -1
DERIVED_ROWS = slice(len(PARAMETERS), None)
"""The levels and the power density."""


@dataclass(frozen=True)
class Quantities:
    """The four published parameters, the speed at each probability, then the power density."""

    values: Array
    covariance: Array
    """For independent observations."""
    influence: Array
    """Quantities × classes of observation: calms first, then the groups of `Tally.grouped`."""


def speeds_at(curve: Curve, calm_share: Array | float, probabilities: Array) -> Array:
    """Quantiles of the curve together with a point mass at zero. No speed is negative."""
    on_curve = (probabilities - calm_share) / (1 - calm_share)
    return np.where(on_curve > 0, np.maximum(curve.quantile(np.maximum(on_curve, 1e-300)), 0.0), 0.0)


def quantities(fit: ParameterEstimate, calms: int, size: int, probabilities: Array) -> Quantities:
    """By the delta method, in the parameters and the share of calms among `size` observations."""
    family = fit.curve.family
    parameters = fit.curve.parameters
    offsets, slope, _ = stencil(family.free)
    points = 2 * len(family.free) + 1
    units = natural_units(family, parameters)
    around = parameters[:, None] + units[:, None] * offsets[:, :points]
    share = calms / size
    values = _evaluate(Curve(family, around), share, probabilities)
    by_parameter = np.zeros((len(values), 4))
    by_parameter[:, family.free] = values @ slope[:, :points].T
    by_parameter /= units
    covariance = by_parameter @ fit.covariance @ by_parameter.T
    if fit.replicates is not None:
        # In a small sample, shapes and far quantiles are too curved for the delta method.
        simulated = speeds_at(Curve(family, fit.replicates), share, probabilities[:, None])
        covariance[:-1, :-1] = np.cov(np.vstack([_tamed(family.published(fit.replicates)), simulated]))
    influence = np.zeros((len(values), fit.influence.shape[1] + 1))
    influence[:, 1:] = by_parameter @ fit.influence / (1 - share)
    if calms:
        # Over a whole standard error, since a quantile has a corner where it meets the calms.
        error = np.sqrt(share * (1 - share) / size)
        twice = Curve(family, around[:, [0, 0]])
        change = _evaluate(twice, share + np.array([error, -error]), probabilities) @ [0.5, -0.5]
        covariance += np.outer(change, change)
        influence[:, 0] = change / error
    return Quantities(values[:, 0], covariance, influence)


def _evaluate(curves: Curve, calm_share: Array | float, probabilities: Array) -> Array:
    values = np.empty((len(probabilities) + 5, curves.parameters.shape[1]))
    values[PARAMETER_ROWS] = curves.family.published(curves.parameters)
    values[LEVEL_ROWS] = speeds_at(curves, calm_share, probabilities[:, None])
    values[POWER_ROW] = power_from_mean_cube((1 - calm_share) * curves.mean_cube())
    return values


def _tamed(parameters: Array) -> Array:
    """A few simulated curves have a huge loc and scale that cancel. They must not set those two's errors."""
    lower, middle, upper = np.percentile(parameters, [16, 50, 84], axis=1, keepdims=True)
    return np.clip(parameters, middle - 2 * (upper - lower), middle + 2 * (upper - lower))
