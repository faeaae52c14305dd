"""Families in Hosking's form, where the shape k bends a variate y into z = (1 - exp(-k y)) / k.

A positive k bounds the speed above, a negative one makes the upper tail heavy.
Source: Hosking and Wallis (1997), Regional Frequency Analysis, appendix.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from ...arrays import Array
from ..gumbel import gumbel_variate
from .family import LOC, SCALE, SHAPE, SHAPE2, Fallback, Family, newton_root, parameter_array
from .kappa_shapes import away_from_zero, kappa_l_moments, kappa_shapes
from .wind import LOG_ROOT_TWO_PI

# Added to a shape, this changes none but zero, where it makes the formulas give their limits.
_TINY = 1e-100


def bent(y: Array, k: Array) -> Array:
    """(1 - exp(-k y)) / k, which is y itself at k = 0."""
    return -np.expm1(-(k + _TINY) * y) / (k + _TINY)


def unbent(z: Array, k: Array) -> Array:
    """The inverse of `bent`; infinite beyond the bound."""
    return -np.log1p(np.maximum(-(k + _TINY) * z, -1.0)) / (k + _TINY)


class Kappa(Family):
    """F = (1 - h exp(-y))^(1/h) (Hosking 1994)."""

    name = "kappa"
    title = "Kappa"
    free: tuple[int, ...] = (LOC, SCALE, SHAPE, SHAPE2)

    def log_density(self, z: Array, k: Array, h: Array) -> Array:
        y = unbent(z, k)
        decay = np.exp(-y)
        density = (k - 1) * y - np.where(h == 1, 0.0, (1 - h) * unbent(decay, h))
        return np.where(np.isfinite(y) & (h * decay <= 1), density, -np.inf)

    def tails(self, z: Array, k: Array, h: Array) -> tuple[Array, Array]:
        log_below = -unbent(np.exp(-unbent(z, k)), h)
        return np.exp(log_below), -np.expm1(log_below)

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        return bent(-np.log(bent(-np.log(p), h)), k)

    def shapes(self, t3: Array, t4: Array) -> tuple[Array, Array]:
        """k and h. Where no Kappa has these ratios, those of the generalised logistic."""
        k, h = kappa_shapes(t3, t4)
        unsolved = np.isnan(k)
        return np.where(unsolved, -t3, k), np.where(unsolved, -1.0, h)

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        k, h = self.shapes(t3, t4)
        standard = kappa_l_moments(k, h)
        return parameter_array(l1 - standard.l1 * l2 / standard.l2, l2 / standard.l2, k, h)

    def fallback(self, parameters: Array) -> Fallback:
        if SHAPE2 not in self.free or parameters[SHAPE2] != -1:
            return Fallback()
        reason = "no Kappa has these L-moments, so the generalised logistic (glo, h = -1) is used"
        return Fallback((SHAPE2,), reason)


class Gumbel(Kappa):
    """F = exp(-exp(-z)): Kappa with k = h = 0."""

    name = "gumbel"
    title = "Gumbel"
    free = (LOC, SCALE)

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        return gumbel_variate(p)

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        return parameter_array(l1 - np.euler_gamma * l2 / math.log(2), l2 / math.log(2))


class GeneralisedExtremeValue(Kappa):
    """F = exp(-exp(-y)): Kappa with h = 0."""

    name = "gev"
    title = "generalised extreme value"
    free = (LOC, SCALE, SHAPE)

    def shapes(self, t3: Array, t4: Array) -> tuple[Array, Array]:
        """Solved exactly, starting from the approximation of Hosking, Wallis and Wood (1985)."""
        c = 2 / (3 + t3) - math.log(2) / math.log(3)
        k = newton_root(_extreme_value_l_skewness, t3, 7.859 * c + 2.9554 * c * c)
        return k, np.zeros_like(k)


class GeneralisedLogistic(Kappa):
    """F = 1 / (1 + exp(-y)): Kappa with h = -1."""

    name = "glo"
    title = "generalised logistic"
    free = (LOC, SCALE, SHAPE)

    def shapes(self, t3: Array, t4: Array) -> tuple[Array, Array]:
        return -t3, np.full_like(t3, -1.0)


class GeneralisedPareto(Kappa):
    """F = 1 - exp(-y): Kappa with h = 1."""

    name = "gpd"
    title = "generalised Pareto"
    free = (LOC, SCALE, SHAPE)
    starts_at_minimum = True

    def shapes(self, t3: Array, t4: Array) -> tuple[Array, Array]:
        return (1 - 3 * t3) / (1 + t3), np.ones_like(t3)


class Lognormal3(Family):
    """y is normal, and -k is the standard deviation of the logs.

    As the skew vanishes, the threshold and the median run off to infinity; these parameters stay put.
    """

    name = "lognormal3"
    title = "3-parameter lognormal"
    free = (LOC, SCALE, SHAPE)
    greatest_shape = -0.001

    def log_density(self, z: Array, k: Array, h: Array) -> Array:
        y = unbent(z, k)
        return np.where(np.isfinite(y), k * y - y * y / 2 - LOG_ROOT_TWO_PI, -np.inf)

    def tails(self, z: Array, k: Array, h: Array) -> tuple[Array, Array]:
        y = unbent(z, k)
        return special.ndtr(y), special.ndtr(-y)

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        return bent(special.ndtri(p), k)

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        t3 = np.maximum(t3, -self.greatest_shape / 10)
        sigma = np.maximum(newton_root(_lognormal_l_skewness, t3, 2.05 * t3), -self.greatest_shape)
        scale = l2 * sigma * np.exp(-sigma * sigma / 2) / special.erf(sigma / 2)
        return parameter_array(l1 - scale * np.expm1(sigma * sigma / 2) / sigma, scale, -sigma)

    def published(self, parameters: Array) -> Array:
        loc, scale, k, _ = parameters
        return parameter_array(loc + scale / k, -scale / k, -k)

    def fallback(self, parameters: Array) -> Fallback:
        if parameters[SHAPE] < self.greatest_shape:
            return Fallback()
        reason = f"no positive skew, so shape is held at {-self.greatest_shape}: in effect a normal curve"
        return Fallback(self.free, reason)


def _extreme_value_l_skewness(k: Array) -> Array:
    """t3 = 2 (1 - 3^-k) / (1 - 2^-k) - 3."""
    return 2 * bent(np.log(3), k) / bent(np.log(2), k) - 3


def _lognormal_l_skewness(sigma: Array) -> Array:
    sigma = away_from_zero(sigma)
    return (1 - 12 * special.owens_t(sigma / math.sqrt(2), 1 / math.sqrt(3))) / special.erf(sigma / 2)
