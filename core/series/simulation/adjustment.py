"""Brings a simulation to the record's lag-1 autocorrelation, and to each month's mean and deviation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...progress import Progress, stages
from ..arima.diagnostics import lag_one_correlation
from ..timeline import Timeline
from .dated_speeds import DatedSpeeds
from .moments import Level, group_moments

_FEWEST_FOR_A_VARIANCE = 8
_MOST_ATTEMPTS = 4
_NEGLIGIBLE_SHARE = 0.002
_POWERS_OF_A_YEAR = (0.8, 1.25)


@dataclass(frozen=True)
class Adjustment:
    """How far the model alone was from the record."""

    mean: float
    deviation: float
    """Like `mean`, the largest share by which a month's was changed."""
    persistence: float
    """The coefficient of the AR factor that was added."""


class MatchedMonths(NamedTuple):
    """A simulation after `match_months`, and the largest shares by which that changed a month."""

    series: DatedSpeeds
    mean_change: float
    deviation_change: float


def matching_persistence(
    record: Array, draw: Callable[[float, Progress], Array], progress: Progress
) -> float:
    """The extra AR coefficient with which `draw` has the record's lag-1 autocorrelation.

    Gales outlast light winds, and calms hide how still it is. A model of normal scores sees neither, and at
    sheltered stations falls short of the speeds' own autocorrelation by as much as 0.2.
    """
    target = _on_fishers_scale(lag_one_correlation(record))
    persistence = 0.0
    for _, stage in stages(range(_MOST_ATTEMPTS), progress):
        # For two AR(1) factors in a row, the lag-1 autocorrelations add on Fisher's scale.
        shortfall = target - _on_fishers_scale(lag_one_correlation(draw(persistence, stage)))
        if not abs(shortfall) > 0.005:
            break
        persistence = float(np.clip(np.tanh(np.arctanh(persistence) + shortfall), -0.5, 0.8))
    return persistence


def _on_fishers_scale(correlation: float) -> float:
    return np.arctanh(np.clip(correlation, -0.99999, 0.99999))


def match_months(
    timeline: Timeline, record: DatedSpeeds, mean: float, synthetic: DatedSpeeds, progress: Progress
) -> MatchedMonths:
    """Gives each calendar month, over all synthetic years together, the record's mean and deviation.

    Thirty random years miss a month's mean by several percent, and its energy by three times that. The map
    a·x^b removes this, keeps calms and the sequence of highs and lows, and leaves the years different. A
    month of which the record has less than half gets its mean only. Such a month counts for less in the
    record's `mean` than in a whole year, so one factor for all months makes up the rest.
    """
    target = group_moments(record.speeds, record.calendar_months, 12, durations=record.durations)
    speeds = synthetic.speeds.copy()
    calendar_months = synthetic.calendar_months.astype(np.int8)
    mean_change = 0.0
    deviation_change = 0.0
    for month in np.flatnonzero(target.mean > 0):
        progress.advance(month / 12)
        own = calendar_months == month
        drawn = speeds[own]
        if len(drawn) < 2 or not drawn.std() > 0:
            continue
        bent = drawn
        if target.size[month] >= max(_FEWEST_FOR_A_VARIANCE, timeline.per_year / 24):
            bent = _with_variation(drawn, np.sqrt(target.variance[month]) / target.mean[month])
        matched = bent * (target.mean[month] / bent.mean())
        speeds[own] = matched
        mean_change = max(mean_change, float(abs(matched.mean() / drawn.mean() - 1)))
        deviation_change = max(deviation_change, float(abs(matched.std() / drawn.std() - 1)))
    whole = np.nanmean(speeds)
    if whole > 0 and abs(mean / whole - 1) > _NEGLIGIBLE_SHARE:
        speeds *= mean / whole
    return MatchedMonths(DatedSpeeds(speeds, synthetic.months), mean_change, deviation_change)


def with_year_at_level(synthetic: DatedSpeeds, year: slice, level: Level) -> DatedSpeeds:
    """Maps one year by a·x^b to the record's mean and mean cube. The others keep each month's mean as it was.

    Even the closest of thirty years may miss the record's energy by 7%.
    """
    drawn = synthetic.speeds[year]
    if not np.nanmean(drawn) > 0:
        return synthetic
    wanted = np.log(level.mean_cube / level.mean**3)
    power = 1.0
    for _ in range(4):
        own = Level.of(drawn**power)
        # The logarithm of this ratio grows about as the square of the power.
        found = np.log(own.mean_cube / own.mean**3)
        if min(found, wanted) > 1e-9:
            power = float(np.clip(power * np.sqrt(wanted / found), *_POWERS_OF_A_YEAR))
    matched = drawn**power * (level.mean / np.nanmean(drawn**power))
    months = synthetic.calendar_months
    totals = np.bincount(months, np.nan_to_num(synthetic.speeds), 12)
    before, after = (totals - np.bincount(months[year], np.nan_to_num(each), 12) for each in (drawn, matched))
    factors = np.divide(after, before, out=np.ones(12), where=(before > 0) & (after > 0))
    speeds = synthetic.speeds * factors[months]
    speeds[year] = matched
    return DatedSpeeds(speeds, synthetic.months)


def _with_variation(speeds: Array, variation: float) -> Array:
    """The power of `speeds` that has this coefficient of variation, which is nearly proportional to it."""
    power = 1.0
    powered = speeds
    for _ in range(4):
        power = float(np.clip(power * variation * powered.mean() / powered.std(ddof=1), 0.5, 2.0))
        powered = speeds**power
    return powered
