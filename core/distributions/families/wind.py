"""The families of one or two parameters that are usual for wind speeds.

Source of the fits by L-moments: Hosking (1990).
"""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from ...arrays import Array
from ...records.tally import Tally
from .. import weibull
from .family import LOC, SCALE, SHAPE, Family, newton_root, parameter_array

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)

_MANY_VALUES = 100_000
"""Beyond this, an iteration starts from the answer for the grouped values."""


class Weibull(Family):
    """F = 1 - exp(-z^k)."""

    name = "weibull"
    title = "Weibull"
    free = (SCALE, SHAPE)

    def log_density(self, z: Array, k: Array, h: Array) -> Array:
        logs = np.log(z)
        return np.log(k) + (k - 1) * logs - np.exp(k * logs)

    def tails(self, z: Array, k: Array, h: Array) -> tuple[Array, Array]:
        exponent = -weibull.cumulative_hazard(np.maximum(z, 0), k)
        return -np.expm1(exponent), np.exp(exponent)

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        return weibull.quantile(1.0, k, p)

    def mean_cube(self, loc: Array, scale: Array, k: Array, h: Array) -> Array:
        return weibull.mean_cube(scale, k)

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        k = -np.log(2) / np.log1p(-l2 / l1)
        return parameter_array(scale=weibull.scale_for_mean(l1, k), k=k)

    def most_likely(self, sample: Tally) -> Array:
        """Newton's method on the one equation in k (Cohen 1965)."""
        # Powers of speeds over their maximum cannot overflow.
        logs = np.log(sample.values / sample.values[-1])
        mean_log = sample.average(logs)
        if len(sample.values) > _MANY_VALUES:
            k = float(self.most_likely(sample.grouped)[SHAPE])
        else:
            k = 1.28 / math.sqrt(sample.average((logs - mean_log) ** 2))
        for _ in range(100):
            weights = sample.shares * np.exp(k * logs)
            total = float(weights.sum())
            weighted_mean = float(weights @ logs) / total
            weights *= logs
            weighted_variance = float(weights @ logs) / total - weighted_mean**2
            step = (weighted_mean - mean_log - 1 / k) / (weighted_variance + 1 / k**2)
            if abs(step) < 1e-9 * k:
                break
            k = max(k - step, k / 2)
        return parameter_array(scale=sample.values[-1] * total ** (1 / k), k=k)


class Rayleigh(Family):
    """F = 1 - exp(-z²/2): a Weibull with k = 2 and A = scale × √2."""

    name = "rayleigh"
    title = "Rayleigh"
    free = (SCALE,)

    def log_density(self, z: Array, k: Array, h: Array) -> Array:
        return np.log(z) - z * z / 2

    def tails(self, z: Array, k: Array, h: Array) -> tuple[Array, Array]:
        exponent = -(np.maximum(z, 0) ** 2) / 2
        return -np.expm1(exponent), np.exp(exponent)

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        return np.sqrt(-2 * np.log1p(-p))

    def mean_cube(self, loc: Array, scale: Array, k: Array, h: Array) -> Array:
        return scale**3 * 3 * math.sqrt(math.pi / 2)

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        return parameter_array(scale=l1 * math.sqrt(2 / math.pi))

    def most_likely(self, sample: Tally) -> Array:
        return parameter_array(scale=math.sqrt(sample.average(sample.values**2) / 2))


class Gamma(Family):
    """Density z^(k-1) exp(-z) / Γ(k)."""

    name = "gamma"
    title = "gamma"
    free = (SCALE, SHAPE)

    def log_density(self, z: Array, k: Array, h: Array) -> Array:
        # Written about the mean, with Stirling's series: for a large k, the plain terms cancel to rounding.
        stirling = 0.5 * np.log(k) - LOG_ROOT_TWO_PI - 1 / (12 * k) + 1 / (360 * k**3)
        constant = np.where(k > 200, stirling, k * np.log(k) - k - special.gammaln(k))
        ratio = z / k
        return k * (np.log(ratio) - (ratio - 1)) - np.log(z) + constant

    def tails(self, z: Array, k: Array, h: Array) -> tuple[Array, Array]:
        z = np.maximum(z, 0)
        below = special.gammainc(k, z)
        return below, special.gammaincc(k, z, out=np.array(1 - below), where=below > 0.9999)

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        return special.gammaincinv(k, p)

    def mean_cube(self, loc: Array, scale: Array, k: Array, h: Array) -> Array:
        return scale**3 * k * (k + 1) * (k + 2)

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        """l2 / l1 = Γ(k + ½) / (√π Γ(k + 1))."""
        target = l1 / (l2 * math.sqrt(math.pi))
        log_k = newton_root(
            lambda x: np.log(special.poch(np.exp(x) + 0.5, 0.5)), np.log(target), 2 * np.log(target)
        )
        return parameter_array(scale=l1 / np.exp(log_k), k=np.exp(log_k))

    def most_likely(self, sample: Tally) -> Array:
        """log k - ψ(k) = log of the mean - mean of the logs, by Newton's method in 1/k (Minka 2002)."""
        gap = -sample.average(np.log(sample.values / sample.mean))
        k = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        # For a huge k the start is exact already, and the equation is lost in rounding.
        for _ in range(3 if k < 1e5 else 0):
            miss = np.log(k) - special.digamma(k) - gap
            trigamma = special.zeta(2, k)
            k = 1 / (1 / k + miss / (k - k * k * trigamma))
        return parameter_array(scale=sample.mean / k, k=k)


class Normal(Family):
    """Density exp(-z²/2) / √(2π)."""

    name = "normal"
    title = "normal"
    free = (LOC, SCALE)

    def log_density(self, z: Array, k: Array, h: Array) -> Array:
        return -z * z / 2 - LOG_ROOT_TWO_PI

    def tails(self, z: Array, k: Array, h: Array) -> tuple[Array, Array]:
        return special.ndtr(z), special.ndtr(-z)

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        return special.ndtri(p)

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        return parameter_array(l1, l2 * math.sqrt(math.pi))

    def most_likely(self, sample: Tally) -> Array:
        return parameter_array(sample.mean, math.sqrt(sample.average((sample.values - sample.mean) ** 2)))


class Lognormal(Family):
    """log z is normal, with the standard deviation k."""

    name = "lognormal"
    title = "lognormal"
    free = (SCALE, SHAPE)

    def log_density(self, z: Array, k: Array, h: Array) -> Array:
        logs = np.log(z)
        return -0.5 * (logs / k) ** 2 - logs - (np.log(k) + LOG_ROOT_TWO_PI)

    def tails(self, z: Array, k: Array, h: Array) -> tuple[Array, Array]:
        scores = np.log(np.maximum(z, 0)) / k
        return special.ndtr(scores), special.ndtr(-scores)

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        return np.exp(k * special.ndtri(p))

    def mean_cube(self, loc: Array, scale: Array, k: Array, h: Array) -> Array:
        return scale**3 * np.exp(4.5 * k * k)

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        k = 2 * special.erfinv(l2 / l1)
        return parameter_array(scale=l1 * np.exp(-k * k / 2), k=k)

    def most_likely(self, sample: Tally) -> Array:
        logs = np.log(sample.values)
        mean = sample.average(logs)
        return parameter_array(scale=math.exp(mean), k=math.sqrt(sample.average((logs - mean) ** 2)))
