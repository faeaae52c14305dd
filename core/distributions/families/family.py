"""What a family of distributions must define, and the curve that its parameters pick out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ...arrays import Array
from ...records.tally import Tally

PARAMETERS = ("loc", "scale", "shape", "shape2")
LOC, SCALE, SHAPE, SHAPE2 = range(4)
_LOGIT_STEP = 0.25
_LOGITS = np.arange(-16, 26.1, _LOGIT_STEP)
"""The nodes, as logits of probability, of the integral that gives a mean cube."""
_BELOW_ONE = np.nextafter(1.0, 0.0)


class Fallback(NamedTuple):
    """What a rule set in place of an estimate. Empty where none did."""

    held: tuple[int, ...] = ()
    """The published parameters that it set, which have no standard error."""
    reason: str = ""


class Family:
    """Speed = loc + scale × z, where z has a standard form with the shapes k and h.

    Parameters are an array whose first axis is loc, scale, k, h, with zero for what the family lacks.
    Every method broadcasts, so that many sets of parameters cost one call.
    """

    name: str
    title: str
    free: tuple[int, ...]
    """The parameters that are estimated."""
    greatest_shape = np.inf
    """An estimate of k above this is held at it."""
    starts_at_minimum = False
    """Whether the likelihood is greatest with loc at the least observation, where it is not smooth."""

    def log_density(self, z: Array, k: Array, h: Array) -> Array:
        """Of the standard form."""
        raise NotImplementedError

    def tails(self, z: Array, k: Array, h: Array) -> tuple[Array, Array]:
        """The probabilities below and above z, each accurate where it is small."""
        raise NotImplementedError

    def quantile(self, p: Array, k: Array, h: Array) -> Array:
        """The z that is not exceeded with the probability p."""
        raise NotImplementedError

    def from_l_moments(self, l1: Array, l2: Array, t3: Array, t4: Array) -> Array:
        """The parameters that give these L-moments, as far as the family can; NaN where none do."""
        raise NotImplementedError

    def most_likely(self, sample: Tally) -> Array | None:
        """The maximum-likelihood parameters; None leaves them to the general search."""
        return None

    def mean_cube(self, loc: Array, scale: Array, k: Array, h: Array) -> Array:
        """The mean of speed³, negative speeds taken as zero; NaN where the tail makes it infinite."""
        z = self.quantile(special.expit(_LOGITS), k[..., None], h[..., None])
        return _mean_cube(loc[..., None] + scale[..., None] * z)

    def published(self, parameters: Array) -> Array:
        """The parameters as users know them, where the family works with better-behaved ones."""
        return parameters

    def fallback(self, parameters: Array) -> Fallback:
        """Whether these parameters show that a rule took the place of an estimate."""
        return Fallback()


@dataclass(frozen=True)
class Curve:
    """One member of a family, or several if `parameters` has more axes than the first."""

    family: Family
    parameters: Array
    floor: float = 0.0
    """m/s. Unless it is 0, the curve is truncated: it is that of the speeds above this."""

    def with_parameters(self, parameters: Array) -> Curve:
        """Of the same family, and with the same floor."""
        return Curve(self.family, parameters, self.floor)

    def log_density(self, speeds: Array) -> Array:
        """The logarithm of the density per m/s."""
        loc, scale, k, h = self.parameters
        with np.errstate(all="ignore"):
            whole = self.family.log_density((speeds - loc) / scale, k, h) - np.log(scale)
            if not self.floor:
                return whole
            _, kept = self._whole_tails(self.floor)
            return np.where((speeds >= self.floor) & (kept > 0), whole - np.log(kept), -np.inf)

    def tails(self, speeds: Array) -> tuple[Array, Array]:
        """The probabilities below and above each speed."""
        if not self.floor:
            return self._whole_tails(speeds)
        below, above = self._whole_tails(np.maximum(speeds, self.floor))
        cut, kept = self._whole_tails(self.floor)
        return np.maximum(below - cut, 0.0) / kept, above / kept

    def cdf(self, speeds: Array) -> Array:
        """The probability below each speed."""
        below, _ = self.tails(speeds)
        return below

    def quantile(self, probabilities: Array) -> Array:
        """The speeds that are not exceeded with these probabilities."""
        loc, scale, k, h = self.parameters
        if self.floor:
            cut, kept = self._whole_tails(self.floor)
            probabilities = np.minimum(cut + kept * np.asarray(probabilities), _BELOW_ONE)
        with np.errstate(all="ignore"):
            return loc + scale * self.family.quantile(np.asarray(probabilities), k, h)

    def mean_cube(self) -> Array:
        """The mean of speed³, as in `Family.mean_cube`."""
        with np.errstate(all="ignore"):
            if not self.floor:
                return self.family.mean_cube(*self.parameters)
            return _mean_cube(
                self.with_parameters(self.parameters[..., None]).quantile(special.expit(_LOGITS))
            )

    def _whole_tails(self, speeds: Array | float) -> tuple[Array, Array]:
        loc, scale, k, h = self.parameters
        with np.errstate(all="ignore"):
            return self.family.tails((speeds - loc) / scale, k, h)


def _mean_cube(speeds: Array) -> Array:
    """From the quantiles at `_LOGITS`, which run along the last axis."""
    terms = np.maximum(speeds, 0) ** 3 * special.expit(_LOGITS) * special.expit(-_LOGITS) * _LOGIT_STEP
    # Beyond the last node the terms shrink geometrically, or the mean does not exist.
    last = terms[..., -1]
    ratio = (last / terms[..., -9]) ** (1 / 8)
    beyond = last * ratio / (1 - ratio)
    return np.where(ratio < 0.999, terms.sum(axis=-1) + beyond, np.nan)


def parameter_array(loc: Any = 0.0, scale: Any = 1.0, k: Any = 0.0, h: Any = 0.0) -> Array:
    """A family's array of parameters, from numbers or from arrays that have the shape of `scale`."""
    parameters = np.empty((4, *np.shape(scale)))
    parameters[LOC] = loc
    parameters[SCALE] = scale
    parameters[SHAPE] = k
    parameters[SHAPE2] = h
    return parameters


def newton_root(function: Callable[[Array], Array], target: Array, start: Array) -> Array:
    """Where a smooth, monotonic function meets each target, by Newton's method; NaN where it does not."""
    root = start
    for _ in range(30):
        value = function(root)
        miss = value - target
        if not (np.abs(miss) > 1e-10).any():
            break
        root = root - np.clip(miss * 1e-5 / (function(root + 1e-5) - value), -1, 1)
    return np.where(np.abs(miss) < 1e-5, root, np.nan)
