"""The means of a series' full calendar years, their spread, and a trend or a step among them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array
from ..records.aggregation import COVERAGE
from ..records.timing.calendar import month_numbers
from .regular import RegularSeries

FEWEST_YEARS = 5
"""The standard deviation of fewer annual means is uncertain by more than 40%."""
_WHOLE = 0.995
_SIGNIFICANCE = 0.01


class LevelChange(NamedTuple):
    """A trend or a step in the annual means."""

    words: str
    """Such as "a step in 1970"."""
    spread_without: float
    """m/s."""


@dataclass(frozen=True)
class AnnualMeans:
    """Of the years that are covered well enough."""

    years: Array
    means: Array
    """m/s."""

    @classmethod
    def of(cls, speeds: Array, months: Array, per_year: float, steps: Array | None = None) -> AnnualMeans:
        """`months` are in order, counted from the January of year 0. `speeds` are NaN at gaps.

        `steps` says how many steps each speed stands for, if not one.
        """
        first_year = int(months[0]) // 12
        count = int(months[-1]) // 12 + 1 - first_year
        observed = np.isfinite(speeds)
        cells = months - 12 * first_year
        if steps is not None:
            speeds = speeds * steps
        sizes = np.bincount(cells, observed if steps is None else steps, 12 * count).reshape(count, 12)
        sums = np.bincount(cells, np.where(observed, speeds, 0.0), 12 * count).reshape(count, 12)
        covered = sizes.sum(axis=1) / per_year
        full = (covered >= COVERAGE) & (covered > 0)
        if not full.any():
            return cls(np.empty(0, dtype=int), np.empty(0))
        sizes = sizes[full]
        sums = sums[full]
        # A year that lacks a windy month is not a calm year for that.
        cycle = sums.sum(axis=0) / np.maximum(sizes.sum(axis=0), 1)
        usual_mean = np.average(cycle, weights=sizes.max(axis=0))
        seasons = np.where(covered[full] < _WHOLE, sizes @ (cycle - usual_mean), 0.0)
        return cls(first_year + np.flatnonzero(full), (sums.sum(axis=1) - seasons) / sizes.sum(axis=1))

    @classmethod
    def of_series(cls, series: RegularSeries) -> AnnualMeans:
        """There are none without times."""
        times = series.times
        if series.timeline is None or times is None:
            return cls(np.empty(0, dtype=int), np.empty(0))
        months = month_numbers(times) + 12 * 1970
        return cls.of(series.values, months, series.timeline.per_year, series.durations)

    def before(self, year: int) -> AnnualMeans:
        return AnnualMeans(self.years[self.years < year], self.means[self.years < year])

    @property
    def spread(self) -> float:
        """The standard deviation in m/s; NaN with too few years to show one."""
        return float(self.means.std(ddof=1)) if len(self.means) >= FEWEST_YEARS else np.nan

    def level_change(self) -> LevelChange | None:
        """The straight line or the one step that fits best, if it is significant at 1%.

        Source: the F test of a regression, with Bonferroni's bound for the choice of the step's year.
        """
        if not self.spread > 1e-9:
            return None
        count = len(self.means)
        step_years = self.years[2:-1]
        shapes = np.vstack([self.years, self.years >= step_years[:, None]]).astype(float)
        shapes -= shapes.mean(axis=1, keepdims=True)
        departures = self.means - self.means.mean()
        explained = (shapes @ departures) ** 2 / (shapes**2).sum(axis=1) / (departures @ departures)
        left = np.clip(1 - explained, 0.0, 1.0)
        chances = special.betainc((count - 2) / 2, 0.5, left)
        chances[1:] *= len(step_years)
        best = int(np.argmin(chances))
        if chances[best] >= _SIGNIFICANCE:
            return None
        rises = shapes[best] @ departures > 0
        if best:
            words = f"a step {'up' if rises else 'down'} in {step_years[best - 1]}"
        else:
            words = f"a {'rising' if rises else 'falling'} trend"
        return LevelChange(words, self.spread * float(np.sqrt(left[best] * (count - 1) / (count - 2))))
