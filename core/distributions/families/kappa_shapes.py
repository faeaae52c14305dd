"""The Kappa distribution's L-moments from its shapes k and h, and back (Hosking 1994)."""

from __future__ import annotations

import numpy as np
from scipy import special

from ...arrays import Array

# Name, h, and k (None: any).
SPECIAL_CASES = (
    ("Gumbel", 0, 0),
    ("logistic", -1, 0),
    ("exponential", 1, 0),
    ("uniform", 1, 1),
    ("reverse exponential", 0, 1),
    ("generalised extreme value", 0, None),
    ("generalised logistic", -1, None),
    ("generalised Pareto", 1, None),
)


def nearest_special_case(k: float, h: float) -> str:
    """The case with the nearest h; one of two parameters if k is within 0.05 of its value.

    >>> nearest_special_case(0.02, -0.8), nearest_special_case(0.2, -0.07)
    ('logistic', 'generalised extreme value')
    """
    nearest = min(max(round(h), -1), 1)
    return next(
        name
        for name, its_h, its_k in SPECIAL_CASES
        if its_h == nearest and (its_k is None or abs(k - its_k) <= 0.05)
    )


def away_from_zero(value: Array, least: float = 1e-6) -> Array:
    """For formulas that are 0/0 at zero and smooth through it."""
    return np.where(np.abs(value) < least, least, value)


def kappa_l_moments(k: Array, h: Array) -> Array:
    """l1, l2, t3 and t4 of the standard form."""
    k = away_from_zero(k)
    h = away_from_zero(h, 1e-9)
    ratio = np.arange(1, 5).reshape(-1, *[1] * np.ndim(k)) / np.abs(h)
    rising = special.poch(np.where(h > 0, ratio + 1, ratio - k), k)
    g1, g2, g3, g4 = special.gamma(1 + k) / (np.abs(h) ** k * rising)
    spread = g1 - g2
    return np.array(
        [(1 - g1) / k, spread / k, (3 * g2 - g1 - 2 * g3) / spread, (g1 - 6 * g2 + 10 * g3 - 5 * g4) / spread]
    )


def kappa_shapes(t3: Array, t4: Array) -> tuple[Array, Array]:
    """k and h; NaN above the generalised logistic's curve, and close to the least t4 that is possible."""
    targets = np.array([np.ravel(t3), np.ravel(t4)])
    skew, peak = targets
    shapes = np.array([(1 - 3 * skew) / (1 + skew), np.ones_like(skew)])
    solved = np.zeros(len(skew), dtype=bool)
    active = np.flatnonzero((peak < (5 * skew**2 + 1) / 6) & (peak > (5 * skew**2 - 1) / 4))
    for _ in range(40):
        if not len(active):
            break
        shapes[:, active], miss, moved = _newton_step(shapes[:, active], targets[:, active])
        solved[active] = miss < 1e-6
        active = active[moved & (miss > 1e-10)]
    # With a minute spread, loc and scale are so large that their difference loses its digits.
    solved &= kappa_l_moments(*shapes)[1] > 1e-9
    k, h = np.where(solved, shapes, np.nan)
    return k.reshape(np.shape(t3)), h.reshape(np.shape(t3))


def _newton_step(shapes: Array, targets: Array) -> tuple[Array, Array, Array]:
    """Better shapes, how far they miss the targets, and which of them moved."""
    around = shapes[:, None] + 1e-5 * np.array([[0, 1, 0], [0, 0, 1]])[:, :, None]
    ratios = kappa_l_moments(*around)[2:]
    error = ratios[:, 0] - targets
    (a, b), (c, d) = (ratios[:, 1:] - ratios[:, :1]) / 1e-5
    step = np.array([d * error[0] - b * error[1], a * error[1] - c * error[0]]) / (a * d - b * c)
    miss = np.hypot(*error)
    waiting = np.arange(shapes.shape[1])
    for halvings in range(10):
        k, h = trial = shapes[:, waiting] - step[:, waiting] / 2**halvings
        trial_miss = np.hypot(*(kappa_l_moments(k, h)[2:] - targets[:, waiting]))
        # Hosking's conditions: the L-moments exist, and no other shapes have the same ones.
        better = (k > -1) & ((h >= 0) | (h * k > -1)) & (k + 0.725 * h > -1) & (trial_miss < miss[waiting])
        shapes[:, waiting[better]] = trial[:, better]
        miss[waiting[better]] = trial_miss[better]
        waiting = waiting[~better]
        if not len(waiting):
            break
    return shapes, miss, np.bincount(waiting, minlength=len(miss)) == 0
