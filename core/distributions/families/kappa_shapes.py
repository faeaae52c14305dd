"""The Kappa distribution's L-moments from its shapes k and h, and back (Hosking 1994)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Array
from ...records.tally import LMomentRatios

_STEP = 1e-5
_FORWARD_STEPS = _STEP * np.array([[0, 1, 0], [0, 0, 1]])[:, :, None]
"""Added to k and h: no step, a step in k, and a step in h."""


class _SpecialCase(NamedTuple):
    name: str
    h: int
    k: int | None = None
    """None: any."""


class _NewtonStep(NamedTuple):
    shapes: Array
    miss: Array
    """The distance of their t3 and t4 from the targets."""
    moved: Array


_SPECIAL_CASES = (
    _SpecialCase("Gumbel", h=0, k=0),
    _SpecialCase("logistic", h=-1, k=0),
    _SpecialCase("exponential", h=1, k=0),
    _SpecialCase("uniform", h=1, k=1),
    _SpecialCase("reverse exponential", h=0, k=1),
    _SpecialCase("generalised extreme value", h=0),
    _SpecialCase("generalised logistic", h=-1),
    _SpecialCase("generalised Pareto", h=1),
)


def nearest_special_case(k: float, h: float) -> str:
    """The case with the nearest h; one of two parameters if k is within 0.05 of its value.

    >>> nearest_special_case(0.02, -0.8), nearest_special_case(0.2, -0.07)
    ('logistic', 'generalised extreme value')
    """
    nearest = min(max(round(h), -1), 1)
    with_that_h = [case for case in _SPECIAL_CASES if case.h == nearest]
    return next(case.name for case in with_that_h if case.k is None or abs(k - case.k) <= 0.05)


def away_from_zero(value: Array, least: float = 1e-6) -> Array:
    """For formulas that are 0/0 at zero and smooth through it."""
    return np.where(np.abs(value) < least, least, value)


def kappa_l_moments(k: Array, h: Array) -> LMomentRatios:
    """Of the standard form."""
    k = away_from_zero(k)
    h = away_from_zero(h, 1e-9)
    ratio = np.arange(1, 5).reshape(-1, *[1] * np.ndim(k)) / np.abs(h)
    rising = special.poch(np.where(h > 0, ratio + 1, ratio - k), k)
    g1, g2, g3, g4 = special.gamma(1 + k) / (np.abs(h) ** k * rising)
    spread = g1 - g2
    t3 = (3 * g2 - g1 - 2 * g3) / spread
    t4 = (g1 - 6 * g2 + 10 * g3 - 5 * g4) / spread
    return LMomentRatios((1 - g1) / k, spread / k, t3, t4)


def kappa_shapes(t3: Array, t4: Array) -> tuple[Array, Array]:
    """k and h; NaN above the generalised logistic's curve, and close to the least t4 that is possible."""
    targets = np.array([np.ravel(t3), np.ravel(t4)])
    skewness, kurtosis = targets
    # The search starts from the generalised Pareto that has this skewness.
    shapes = np.array([(1 - 3 * skewness) / (1 + skewness), np.ones_like(skewness)])
    solved = np.zeros(len(skewness), dtype=bool)
    of_logistic = (5 * skewness**2 + 1) / 6
    least_possible = (5 * skewness**2 - 1) / 4
    active = np.flatnonzero((kurtosis < of_logistic) & (kurtosis > least_possible))
    for _ in range(40):
        if not len(active):
            break
        step = _newton_step(shapes[:, active], targets[:, active])
        shapes[:, active] = step.shapes
        solved[active] = step.miss < 1e-6
        active = active[step.moved & (step.miss > 1e-10)]
    # With a minute spread, loc and scale are so large that their difference loses its digits.
    solved &= kappa_l_moments(*shapes).l2 > 1e-9
    k, h = np.where(solved, shapes, np.nan)
    return k.reshape(np.shape(t3)), h.reshape(np.shape(t3))


def _newton_step(shapes: Array, targets: Array) -> _NewtonStep:
    """One step for each column, halved until it gets nearer the target."""
    wanted_t3, wanted_t4 = targets
    around = kappa_l_moments(*(shapes[:, None] + _FORWARD_STEPS))
    t3_error = around.t3[0] - wanted_t3
    t4_error = around.t4[0] - wanted_t4
    t3_by_k, t3_by_h = (around.t3[1:] - around.t3[0]) / _STEP
    t4_by_k, t4_by_h = (around.t4[1:] - around.t4[0]) / _STEP
    determinant = t3_by_k * t4_by_h - t3_by_h * t4_by_k
    k_step = t4_by_h * t3_error - t3_by_h * t4_error
    h_step = t3_by_k * t4_error - t4_by_k * t3_error
    step = np.array([k_step, h_step]) / determinant
    miss = np.hypot(t3_error, t4_error)
    waiting = np.arange(shapes.shape[1])
    for halvings in range(10):
        trial = shapes[:, waiting] - step[:, waiting] / 2**halvings
        k, h = trial
        found = kappa_l_moments(k, h)
        trial_miss = np.hypot(found.t3 - wanted_t3[waiting], found.t4 - wanted_t4[waiting])
        # Hosking's conditions: the L-moments exist, and no other shapes have the same ones.
        allowed = (k > -1) & ((h >= 0) | (h * k > -1)) & (k + 0.725 * h > -1)
        better = allowed & (trial_miss < miss[waiting])
        shapes[:, waiting[better]] = trial[:, better]
        miss[waiting[better]] = trial_miss[better]
        waiting = waiting[~better]
        if not len(waiting):
            break
    return _NewtonStep(shapes, miss, moved=np.bincount(waiting, minlength=len(miss)) == 0)
