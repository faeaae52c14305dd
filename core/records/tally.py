"""A sample as its distinct values and their counts.

Speeds are rounded, so years of records hold about a hundred distinct values, and work on those is quick.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array
from ..progress import LOGGED, Progress, stages
from .timing.weights import effective_size

MOST_GROUPS = 4000
L_MEAN = 0
L_SCALE = 1
"""Where l1 and l2 stand among the L-moments."""
_SORTED_AT_ONCE = 1_000_000
# The shifted Legendre polynomials, lowest power first: they turn probability-weighted moments into L-moments.
_LEGENDRE = np.array([[1, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]], dtype=float)


class LMomentRatios(NamedTuple):
    """The mean, the L-scale, the L-skewness and the L-kurtosis, of one sample or of several."""

    l1: Array
    l2: Array
    t3: Array
    t4: Array


@dataclass(frozen=True)
class Tally:
    """A sample's distinct values, and how often each occurs."""

    values: Array
    """Distinct and ascending."""
    counts: Array
    """Whole numbers, unless the sample is `weighted`."""

    @classmethod
    def of(cls, values: Array, progress: Progress = LOGGED) -> Tally:
        """Of values without gaps."""
        ordered = np.array(values, dtype=float)
        _sort(ordered, progress)
        starts = np.flatnonzero(np.diff(ordered, prepend=-np.inf))
        return cls(ordered[starts], np.diff(starts, append=len(ordered)).astype(float))

    @classmethod
    def pooled(cls, parts: Sequence[Tally]) -> Tally:
        """Of several samples together."""
        distinct, places = np.unique(np.concatenate([part.values for part in parts]), return_inverse=True)
        return cls(distinct, np.bincount(places, np.concatenate([part.counts for part in parts])))

    def weighted(self, values: Array, weights: Array | None, progress: Progress = LOGGED) -> Tally:
        """From the values of this tally and their weights. Its size is then the effective one."""
        if weights is None:
            return self
        counts = np.zeros(len(self.values))
        for start, _ in stages(range(0, len(values), _SORTED_AT_ONCE), progress):
            rows: Array | slice = slice(start, start + _SORTED_AT_ONCE)
            if len(self.values) > MOST_GROUPS:
                # Searching among many values is much faster in order.
                rows = start + np.argsort(values[rows])
            counts += np.bincount(np.searchsorted(self.values, values[rows]), weights[rows], len(counts))
        return Tally(self.values, counts * (round(effective_size(weights)) / counts.sum()))

    def scaled(self, factor: float) -> Tally:
        """With every value multiplied by a positive factor."""
        return self if factor == 1 else Tally(self.values * factor, self.counts)

    @cached_property
    def ranks(self) -> Array:
        """How many observations are at most each value."""
        return np.cumsum(self.counts)

    @cached_property
    def total(self) -> float:
        """Of the counts."""
        return float(self.counts.sum())

    @cached_property
    def size(self) -> int:
        """The number of observations."""
        return round(self.total)

    @cached_property
    def shares(self) -> Array:
        """Each value's share of the observations."""
        return self.counts / self.total

    @cached_property
    def mean(self) -> float:
        return self.average(self.values)

    def average(self, of: Array) -> float:
        """The mean over all observations of something that is given for each distinct value."""
        return float(self.shares @ of)

    def part(self, which: Array | slice) -> Tally:
        """The distinct values that a mask or a slice picks, with their counts."""
        return Tally(self.values[which], self.counts[which])

    def quantile(self, probabilities: Array | list[float]) -> Array:
        """Interpolated between order statistics, as numpy and R do (type 7 of Hyndman and Fan 1996)."""
        position = np.asarray(probabilities) * (self.size - 1)
        below = self.order_statistics(np.floor(position) + 1)
        above = self.order_statistics(np.ceil(position) + 1)
        return below + (position % 1) * (above - below)

    def order_statistics(self, ranks: Array) -> Array:
        """The values at ranks from 1 to `size`: those at the middle of each rank's share of the counts."""
        return self.values[np.minimum(np.searchsorted(self.ranks, ranks - 0.5), len(self.values) - 1)]

    def fences(self) -> tuple[float, float]:
        """A box plot's limits, 1.5 interquartile ranges beyond the quartiles (Tukey 1977)."""
        lower, upper = self.quantile([0.25, 0.75])
        # Rounded speeds often fall on a fence, and must stay inside it in any unit.
        reach = 1.5 * (upper - lower) * (1 + 1e-9)
        return lower - reach, upper + reach

    def inside_fences(self) -> Tally:
        """The sample without its box-plot outliers."""
        lower, upper = self.fences()
        return self.part((self.values >= lower) & (self.values <= upper))

    def skewness_and_kurtosis(self) -> tuple[float, float]:
        """Adjusted for sample size, as in Minitab and spreadsheets; the kurtosis is excess kurtosis.

        Source: G1 and G2 of Joanes and Gill (1998).
        """
        size = self.size
        deviations = self.values - self.mean
        if size < 3 or self.values[-1] - self.values[0] < 1e-12:
            return np.nan, np.nan
        squares = deviations * deviations
        variance = self.average(squares)
        plain_skewness = self.average(squares * deviations) / variance**1.5
        skewness = plain_skewness * np.sqrt(size * (size - 1.0)) / (size - 2)
        if size < 4:
            return skewness, np.nan
        excess = self.average(squares * squares) / variance**2 - 3
        return skewness, ((size + 1) * excess + 6) * (size - 1) / ((size - 2) * (size - 3))

    @cached_property
    def l_moments(self) -> Array:
        """The unbiased l1, l2, l3 and l4 (Hosking 1990); NaN where there are too few observations."""
        moments = np.full(4, np.nan)
        deviations = self.values - self.mean
        ranks = np.append(0, self.ranks)
        weighted = np.zeros(4)
        # The chance that order + 1 observations, drawn without replacement, are all within each rank.
        chances = np.ones(len(ranks))
        for order in range(min(4, self.size)):
            chances *= (ranks - order) / (self.total - order)
            weighted[order] = np.diff(chances) @ deviations / (order + 1)
            moments[order] = _LEGENDRE[order] @ weighted
        moments[L_MEAN] = self.mean
        return moments

    def l_moment_influence(self) -> Array:
        """What one observation at each value adds to each L-moment, times the sample's size."""
        weights = _LEGENDRE @ (self.ranks[:-1] / self.total) ** np.arange(4)[:, None]
        influence = np.column_stack([np.zeros(4), np.cumsum(weights * np.diff(self.values), axis=1)])
        return influence - (influence @ self.shares)[:, None]

    @cached_property
    def group_starts(self) -> Array:
        """The index of the first value of each of `grouped`'s groups, which narrow towards both tails."""
        if len(self.values) <= MOST_GROUPS:
            return np.arange(len(self.values))
        reach = np.log(2.0 * self.size)
        ranks = self.total * special.expit(np.linspace(-reach, reach, MOST_GROUPS))
        return np.unique(np.append(0, np.searchsorted(self.ranks, ranks)))

    @cached_property
    def grouped(self) -> Tally:
        """Neighbouring values merged, so that iterations on unrounded speeds cost no more than on rounded."""
        if len(self.values) <= MOST_GROUPS:
            return Tally(self.values, self.counts)
        counts = np.add.reduceat(self.counts, self.group_starts)
        return Tally(np.add.reduceat(self.values * self.counts, self.group_starts) / counts, counts)


def _sort(values: Array, progress: Progress) -> None:
    """In place, and by halves, so that millions of values can be cancelled."""
    if len(values) <= _SORTED_AT_ONCE:
        values.sort()
        return
    middle = len(values) // 2
    values.partition(middle)
    for half, stage in stages([values[:middle], values[middle:]], progress):
        _sort(half, stage)


def sorted_l_moments(samples: Array) -> Array:
    """l1 to l4, as rows, of many sorted samples of one size, which are the rows of `samples`."""
    size = samples.shape[1]
    factors = [np.ones(size), *((np.arange(size) - order) / (size - 1 - order) for order in range(3))]
    return _LEGENDRE @ np.cumprod(factors, axis=0) @ samples.T / size


def as_ratios(l_moments: Array) -> LMomentRatios:
    """From l1 to l4, which run along the first axis."""
    l1, l2, l3, l4 = l_moments
    with np.errstate(invalid="ignore", divide="ignore"):
        return LMomentRatios(l1, l2, l3 / l2, l4 / l2)
