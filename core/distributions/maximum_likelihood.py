"""The slope and curvature of any family's log-likelihood, and the search for its local maximum."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..finite_differences import Stencil, central_stencil
from ..records.tally import L_SCALE, Tally, as_ratios
from .families.family import LOC, PARAMETERS, SCALE, SHAPE, Curve, Family, parameter_array

STEP = 1e-4
"""Of finite differences, in natural units."""
_MOST_STEPS = 80
_STEP_SHARES = np.append(0, 0.5 ** np.arange(12))
"""The shares of a Newton step that are tried. The first is to stay put."""
_QUARTILE_RANGE_IN_L_SCALES = 2.3
"""Near enough for a start: it is 2.39 for a normal curve and 2.27 for a Gumbel."""


class LikelihoodPeak(NamedTuple):
    """A local maximum of a family's likelihood."""

    parameters: Array
    smooth: tuple[int, ...]
    """The parameters in which the likelihood is smooth there, so that its curvature gives their errors."""


class LikelihoodDerivatives(NamedTuple):
    """Of the log-likelihood, in the natural units of the parameters that are varied."""

    scores: Array
    """Parameters × values: the slope of each value's log-density."""
    information: Array
    """The observed information of one observation, which is minus the mean Hessian."""


def natural_units(family: Family, parameters: Array) -> Array:
    """For each parameter, a change that alters the curve markedly."""
    scale = parameters[SCALE]
    # Without a loc, k is a positive number of any size. With one, it lies near zero.
    k_is_relative = LOC not in family.free and parameters[SHAPE] != 0
    return np.array([scale, scale, parameters[SHAPE] if k_is_relative else 1.0, 1.0])


def parameter_stencil(varied: tuple[int, ...]) -> Stencil:
    """Steps in some of the four parameters, in natural units."""
    return central_stencil(len(PARAMETERS), varied, STEP)


def derivatives(curve: Curve, varied: tuple[int, ...], sample: Tally) -> LikelihoodDerivatives:
    """By central differences, so that a family need define only its density."""
    stencil = parameter_stencil(varied)
    units = natural_units(curve.family, curve.parameters)
    around = curve.parameters[:, None] + units[:, None] * stencil.offsets
    logs = curve.with_parameters(around[:, :, None]).log_density(sample.values)
    changes = logs - logs[0]
    return LikelihoodDerivatives(stencil.gradient(changes), -stencil.hessian(changes @ sample.shares))


def most_likely(family: Family, sample: Tally, floor: float = 0.0) -> LikelihoodPeak | None:
    """The likelihood's local maximum nearest the L-moment fit, for a curve truncated at `floor`.

    None if the likelihood only grows as an end of the curve closes in on an observation.
    """
    parameters = family.most_likely(sample)
    if parameters is not None and not floor:
        return LikelihoodPeak(parameters, family.free)
    varied = family.free
    if family.starts_at_minimum:
        varied = tuple(index for index in varied if index != LOC)
    for start in _starts(family, sample) if parameters is None else [parameters]:
        parameters = _climb(Curve(family, start, floor), varied, sample.grouped)
        if parameters is None:
            continue
        if parameters[SHAPE] <= family.greatest_shape:
            return LikelihoodPeak(parameters, varied)
        return _peak_at_greatest_shape(family, sample.grouped, floor)
    return None


def _peak_at_greatest_shape(family: Family, sample: Tally, floor: float) -> LikelihoodPeak | None:
    """Starts from the normal curve, which is what the 3-parameter lognormal becomes at its limit."""
    start = parameter_array(sample.mean, sample.l_moments[L_SCALE] * np.sqrt(np.pi), family.greatest_shape)
    parameters = _climb(Curve(family, start, floor), (LOC, SCALE), sample)
    return None if parameters is None else LikelihoodPeak(parameters, (LOC, SCALE))


def _starts(family: Family, sample: Tally) -> Iterator[Array]:
    """The L-moment fit, then ones with less shape, whose range is wider and so holds every observation."""
    moments = as_ratios(sample.l_moments)
    fitted = family.from_l_moments(*moments)
    shapes = [index for index in family.free if index >= SHAPE]
    for share in (1.0, 0.5, 0.0) if shapes else (1.0,):
        start = fitted.copy()
        start[shapes] *= share
        if share < 1:
            lower, middle, upper = family.quantile(np.array([0.25, 0.5, 0.75]), *start[SHAPE:])
            start[SCALE] = _QUARTILE_RANGE_IN_L_SCALES * moments.l2 / (upper - lower)
            start[LOC] = sample.quantile([0.5]).item() - start[SCALE] * middle
        if family.starts_at_minimum:
            start[LOC] = sample.values[0]
        yield start


def _climb(start: Curve, varied: tuple[int, ...], sample: Tally) -> Array | None:
    """Newton's method in short steps that always go uphill, so that it stays on the nearest hill."""
    family = start.family
    parameters = start.parameters
    for _ in range(_MOST_STEPS):
        scores, information = derivatives(start.with_parameters(parameters), varied, sample)
        if not np.isfinite(information).all():
            return None
        curvatures, axes = np.linalg.eigh(information)
        slope = scores @ sample.shares
        step = axes @ (axes.T @ slope / np.maximum(np.abs(curvatures), 1e-8))
        move = np.zeros(len(PARAMETERS))
        move[list(varied)] = step / max(1.0, 4 * np.abs(step).max())
        trials = parameters[:, None] + np.outer(move * natural_units(family, parameters), _STEP_SHARES)
        heights = start.with_parameters(trials[:, :, None]).log_density(sample.values) @ sample.shares
        best = np.argmax(np.where(np.isnan(heights), -np.inf, heights))
        parameters = trials[:, best]
        promised_rise = slope @ step
        if _STEP_SHARES[best] == 0 or promised_rise < 1e-13:
            at_peak = curvatures.min() > 0 and promised_rise * sample.size < 1e-3
            return parameters if at_peak else None
    return None
