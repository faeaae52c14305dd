"""The slope and curvature of any family's log-likelihood, and the search for its local maximum."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import combinations

import numpy as np

from ..arrays import Array
from ..records.tally import Tally, as_ratios
from .families.family import LOC, SCALE, SHAPE, Curve, Family, parameter_array

STEP = 1e-4


def natural_units(family: Family, parameters: Array) -> Array:
    """For each parameter, a change that alters the curve markedly."""
    scale = parameters[SCALE]
    return np.array([scale, scale, 1.0 if LOC in family.free else parameters[SHAPE] or 1.0, 1.0])


@cache
def stencil(free: tuple[int, ...]) -> tuple[Array, Array, Array]:
    """Offsets from a point (4 × points), and the weights that give slopes and curvatures from values there.

    The point itself is first, then a step up each free parameter, then a step down each.
    """
    count = len(free)
    axes = np.eye(4)[list(free)]
    pairs = list(combinations(range(count), 2))
    diagonals = [sign * (axes[i] + axes[j]) for i, j in pairs for sign in (1, -1)]
    offsets = np.array([np.zeros(4), *axes, *-axes, *diagonals])
    at = np.eye(len(offsets))
    up = at[1 : count + 1]
    down = at[count + 1 : 2 * count + 1]
    curvature = np.zeros((count, count, len(offsets)))
    curvature[range(count), range(count)] = along = up + down - 2 * at[0]
    for index, (i, j) in enumerate(pairs):
        across = at[2 * (count + index) + 1] + at[2 * (count + index) + 2] - 2 * at[0]
        curvature[i, j] = curvature[j, i] = (across - along[i] - along[j]) / 2
    return STEP * offsets.T, (up - down) / (2 * STEP), curvature / STEP**2


def derivatives(curve: Curve, free: tuple[int, ...], sample: Tally) -> tuple[Array, Array]:
    """Each value's scores, and the observed information of one observation, in natural units."""
    offsets, slope, curvature = stencil(free)
    around = curve.parameters[:, None] + natural_units(curve.family, curve.parameters)[:, None] * offsets
    logs = Curve(curve.family, around[:, :, None]).log_density(sample.values)
    logs = logs - logs[0]
    return slope @ logs, -(curvature @ (logs @ sample.shares))


def most_likely(family: Family, sample: Tally) -> tuple[Array, tuple[int, ...]] | None:
    """The parameters at the likelihood's local maximum, and those of them in which it is smooth there.

    None if the likelihood only grows as an end of the curve closes in on an observation.
    """
    parameters = family.most_likely(sample)
    if parameters is not None:
        return parameters, family.free
    free = family.free[1:] if family.starts_at_minimum else family.free
    for start in _starts(family, sample):
        parameters = _climb(family, start, free, sample.grouped)
        if parameters is not None:
            return _within_limits(family, parameters, free, sample.grouped)
    return None


def _within_limits(
    family: Family, parameters: Array, free: tuple[int, ...], sample: Tally
) -> tuple[Array, tuple[int, ...]] | None:
    if parameters[SHAPE] <= family.greatest_shape:
        return parameters, free
    start = parameter_array(sample.mean, sample.l_moments[1] * np.sqrt(np.pi), family.greatest_shape)
    held = _climb(family, start, (LOC, SCALE), sample)
    return None if held is None else (held, (LOC, SCALE))


def _starts(family: Family, sample: Tally) -> Iterator[Array]:
    """The L-moment fit, then ones with less shape, whose range is wider and so holds every observation."""
    l1, l2, t3, t4 = as_ratios(sample.l_moments)
    fitted = family.from_l_moments(l1, l2, t3, t4)
    shapes = [index for index in family.free if index >= SHAPE]
    for share in (1.0, 0.5, 0.0) if shapes else (1.0,):
        start = fitted.copy()
        start[shapes] *= share
        if share < 1:
            lower, middle, upper = family.quantile(np.array([0.25, 0.5, 0.75]), *start[SHAPE:])
            start[SCALE] = 2.3 * l2 / (upper - lower)
            start[LOC] = sample.quantile([0.5])[0] - start[SCALE] * middle
        if family.starts_at_minimum:
            start[LOC] = sample.values[0]
        yield start


def _climb(family: Family, parameters: Array, free: tuple[int, ...], sample: Tally) -> Array | None:
    """Newton's method in short steps that always go uphill, so that it stays on the nearest hill."""
    lengths = 0.5 ** np.arange(12)
    for _ in range(80):
        scores, information = derivatives(Curve(family, parameters), free, sample)
        if not np.isfinite(information).all():
            return None
        curvatures, axes = np.linalg.eigh(information)
        slope = scores @ sample.shares
        step = axes @ (axes.T @ slope / np.maximum(np.abs(curvatures), 1e-8))
        move = np.zeros(4)
        move[list(free)] = step / max(1.0, 4 * np.abs(step).max())
        trials = parameters[:, None] + np.outer(
            move * natural_units(family, parameters), np.append(0, lengths)
        )
        heights = Curve(family, trials[:, :, None]).log_density(sample.values) @ sample.shares
        best = np.argmax(np.where(np.isnan(heights), -np.inf, heights))
        parameters = trials[:, best]
        if best == 0 or slope @ step < 1e-13:
            return parameters if curvatures[0] > 0 and slope @ step * sample.size < 1e-3 else None
    return None
