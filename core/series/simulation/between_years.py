"""Gives synthetic years the record's spread of annual means.

A model fitted to the step from one day to the next forgets within weeks, so its years are too alike. A share
of its variance is therefore handed to a swing that lasts for years.

Source: Katz and Parlange (1998) describe the fault, as overdispersion, in models of daily rainfall.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize, signal

from ...arrays import Array
from ...progress import Progress, Stage, stages
from ..annual_means import AnnualMeans
from ..arima.covariance import autocovariances
from ..arima.order import Polynomials
from ..timeline import Timeline
from .adjustment import MatchedMonths
from .dated_speeds import DatedSpeeds
from .moments import group_moments

TOLERANCE = 0.1
"""A spread within this share of the record's counts as kept. Fifty years measure it no better."""
_LEFT_ALONE = 0.95
_CLOSE_ENOUGH = 0.01
_MOST_ATTEMPTS = 5
_SHARES = np.linspace(0.0, np.sqrt(0.9), 2000) ** 2
_MEMORY = 2.0
"""Years, after which the swing's autocorrelation is 1/e. A record is too short to tell its own."""

Verdict = Literal["kept", "unknown", "narrower", "wider"]


@dataclass(frozen=True)
class YearSpread:
    """How the annual means of a simulation compare with the record's."""

    record: AnnualMeans
    simulation: AnnualMeans
    unadjusted: float
    """m/s: the spread of the years as the model alone drew them."""
    drawn: float
    """m/s: that of all years that were drawn in the end, of which a short simulation is the start."""
    swing_share: float = 0.0
    """Of the departures' variance; 0 where the years were left as they were."""

    @property
    def verdict(self) -> Verdict:
        if np.isnan(self.record.spread + self.drawn):
            return "unknown"
        if abs(self.drawn - self.record.spread) <= TOLERANCE * self.record.spread:
            return "kept"
        return "wider" if self.drawn > self.record.spread else "narrower"


@dataclass(frozen=True)
class Swing:
    """The slow part of the departures."""

    levels: Array
    """One for each synthetic month, with mean 0 and variance 1."""
    share: float
    """Of the departures' variance."""

    def mixed(self, fast: Array, months: Array, deviation: float) -> Array:
        """Departures with the standard deviation that `fast` has, which is `deviation`."""
        return np.sqrt(1 - self.share) * fast + np.sqrt(self.share) * deviation * self.levels[months]

    def offsetting_factor(self, polynomials: Polynomials, timeline: Timeline) -> Array:
        """The AR(2) factor that takes from the fast part what the swing adds at lags 1 and 2."""

        def correlations(factor: Array) -> Array:
            own = autocovariances(Polynomials(np.convolve(polynomials.ar, factor), polynomials.ma)).own
            return own[1:3] / own[0]

        def factor_of(partials: Array) -> Array:
            return np.array([1.0, -partials[0] * (1 - partials[1]), -partials[1]])

        slow = np.exp(-np.array([1, 2]) / (_MEMORY * timeline.per_year))
        wanted = (correlations(factor_of(np.zeros(2))) - self.share * slow) / (1 - self.share)
        found = optimize.least_squares(
            lambda partials: correlations(factor_of(partials)) - wanted, np.zeros(2), bounds=(-0.8, 0.8)
        )
        return factor_of(found.x)


def with_spread_of(
    record: AnnualMeans,
    draw: Callable[[Swing | None, Progress], MatchedMonths],
    timeline: Timeline,
    seeds: list[int],
    progress: Progress,
) -> tuple[MatchedMonths, YearSpread]:
    """The years that `draw` gives, with as much of a swing as they need.

    Years that vary nearly enough stay as they are. So do those that vary more: a record's few years may be
    alike by chance, and narrowing the model to them would hide a risk.
    """
    best = draw(None, Stage(progress, 0.0, 0.3))
    plain = annual_means(best.series, timeline)
    found = YearSpread(record, plain, plain.spread, plain.spread)
    target = record.spread
    if not plain.spread < _LEFT_ALONE * target:
        return best, found
    levels, expected = _swing_for(best.series, plain, seeds)
    aim = target
    for _, stage in stages(range(_MOST_ATTEMPTS), Stage(progress, 0.3, 1.0)):
        aim = min(aim, expected[-1])
        share = float(_SHARES[np.searchsorted(expected, aim)])
        years = draw(Swing(levels, share), stage)
        annual = annual_means(years.series, timeline)
        shortfall = target - annual.spread
        if abs(shortfall) < abs(target - found.drawn):
            best = years
            found = YearSpread(record, annual, plain.spread, annual.spread, share)
        if abs(shortfall) <= _CLOSE_ENOUGH * target or (aim == expected[-1] and shortfall > 0):
            break
        aim += shortfall
    return best, found


def annual_means(series: DatedSpeeds, timeline: Timeline) -> AnnualMeans:
    return AnnualMeans.of(series.speeds, series.months, timeline.per_year)


def _swing_for(series: DatedSpeeds, annual: AnnualMeans, seeds: list[int]) -> tuple[Array, Array]:
    """A swing's levels, and the spread that each of `_SHARES` would give if speeds were linear in them."""
    levels = _slow_levels(int(series.months[-1]) // 12 + 1, seeds)
    slow = levels.reshape(-1, 12).mean(axis=1)[annual.years] * _deviation_within_months(series)
    covariance = np.cov(annual.means, slow)
    # With the sign that agrees with the years as they are, more of the swing means more spread.
    levels *= np.copysign(1.0, covariance[0, 1])
    crossed = 2 * np.sqrt(_SHARES * (1 - _SHARES)) * abs(covariance[0, 1])
    expected = np.sqrt((1 - _SHARES) * covariance[0, 0] + _SHARES * covariance[1, 1] + crossed)
    return levels, np.maximum.accumulate(expected)


def _slow_levels(years: int, seeds: list[int]) -> Array:
    """A monthly AR(1) series, from random numbers of its own, so that the weather's stay the same."""
    memory = np.exp(-1 / (12 * _MEMORY))
    shocks = np.random.default_rng([*seeds, 1]).normal(size=12 * years)
    shocks[0] /= np.sqrt(1 - memory**2)
    levels = signal.lfilter([1.0], [1.0, -memory], shocks)
    return (levels - levels.mean()) / levels.std()


def _deviation_within_months(series: DatedSpeeds) -> float:
    """In m/s: about what one standard deviation of the departures does to a speed."""
    start = series.part(slice(500_000))
    return float(np.sqrt(np.nanmean(group_moments(start.speeds, start.calendar_months, 12).variance)))
