"""The statistics by which a synthetic series is compared with the record, and the reference year."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import LOGGED, Progress, Stage, stages
from ...records.timing.calendar import DAY
from ..timeline import Timeline
from .dated_speeds import DatedSpeeds

_WEIGHTS = {"mean": 0.4, "variance": 0.2, "lag1": 0.1, "lag2": 0.1}
"""Of the months' statistics. Means count most, since energy follows them."""
_MISS_WEIGHTS = np.array([0.01, 0.001])
"""Of the squared per cents by which a year misses the record's mean and mean cube."""
_MISS_WEIGHTS_BY_MONTH = np.array([0.2, 0.0])
"""Such a year is not adjusted afterwards, and its energy follows from its mean alone."""


class Level(NamedTuple):
    """What energy follows."""

    mean: float
    mean_cube: float

    @classmethod
    def of(cls, speeds: Array, weights: Array | None = None) -> Level:
        observed = np.isfinite(speeds)
        own = None if weights is None else weights[observed]
        seen = speeds[observed]
        return cls(float(np.average(seen, weights=own)), float(np.average(seen * seen * seen, weights=own)))


class GroupMoments(NamedTuple):
    """Each an array with one element per group; NaN where the group has too few values."""

    size: Array
    mean: Array
    variance: Array
    lag1: Array
    lag2: Array


def group_moments(
    values: Array, groups: Array, count: int, progress: Progress = LOGGED, durations: Array | None = None
) -> GroupMoments:
    """Of an evenly spaced series with gaps. A lagged pair belongs to the group of its later value.

    A value counts as its `durations` in steps, except in the correlations, whose pairs are steps apart.
    """
    observed = np.isfinite(values)

    def sums(terms: Array) -> Array:
        return np.bincount(groups, terms if durations is None else terms * durations, count)

    size = sums(observed)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = sums(np.where(observed, values, 0.0)) / size
        centred = np.where(observed, values - mean[groups], 0.0)
        variance = sums(centred**2) / np.where(size > 1, size - 1, np.nan)
        correlations = []
        for lag, _ in stages((1, 2), Stage(progress, 0.3, 1.0)):
            late = centred[lag:] * observed[:-lag]
            early = centred[:-lag] * observed[lag:]
            group = groups[lag:]
            products = np.bincount(group, late * early, count)
            late_squares = np.bincount(group, late**2, count)
            early_squares = np.bincount(group, early**2, count)
            correlations.append(products / np.sqrt(late_squares * early_squares))
    return GroupMoments(size, mean, variance, *correlations)


def monthly_statistics(series: DatedSpeeds, progress: Progress) -> pd.DataFrame:
    """Rows 1 to 12 for the calendar months, and row 0 for the whole series."""
    one_group = np.zeros(len(series.speeds), dtype=int)
    whole = group_moments(series.speeds, one_group, 1, Stage(progress, 0.0, 0.5), series.durations)
    by_month = group_moments(
        series.speeds, series.calendar_months, 12, Stage(progress, 0.5, 1.0), series.durations
    )
    return pd.DataFrame(np.hstack([whole, by_month]).T, columns=GroupMoments._fields)


def year_distances(
    timeline: Timeline, record: DatedSpeeds, level: Level, synthetic: DatedSpeeds, progress: Progress
) -> Array:
    """How far each synthetic year lies from the record's average year.

    Each statistic's difference is divided by its spread among the synthetic years. A miss of the record's
    `level` is taken as a share of it instead: it costs as much energy however much years vary.
    """
    recorded = _by_year(timeline, record, Stage(progress, 0.0, 0.5))
    simulated = _by_year(timeline, synthetic, Stage(progress, 0.5, 1.0))
    miss_weights = _MISS_WEIGHTS_BY_MONTH if timeline.by_month else _MISS_WEIGHTS
    squares = (100 * _yearly_misses(synthetic, level)) ** 2 @ miss_weights
    for name, weight in _WEIGHTS.items():
        years = pd.DataFrame(simulated[name])
        spread = years.std(ddof=0)
        differences = (years - pd.DataFrame(recorded[name]).mean()) / spread.where(spread > 1e-12)
        squares += weight * (differences**2).mean(axis=1).fillna(0.0).to_numpy()
    return np.sqrt(squares)


def _yearly_misses(synthetic: DatedSpeeds, level: Level) -> Array:
    """A row for each year: the shares by which its mean and its mean cube exceed the record's."""
    years = synthetic.months // 12
    speeds = np.nan_to_num(synthetic.speeds)
    sums = np.column_stack([np.bincount(years, speeds), np.bincount(years, speeds * speeds * speeds)])
    sizes = np.maximum(np.bincount(years, np.isfinite(synthetic.speeds)), 1)
    return sums / sizes[:, None] / np.array(level) - 1


def _by_year(timeline: Timeline, series: DatedSpeeds, progress: Progress) -> dict[str, Array]:
    """Each statistic by year (rows) and month, where at least half of the period is observed.

    With steps longer than a day, a month has too few values for all but its mean: the rest are the year's.
    """
    first_january = series.months[0] // 12 * 12
    months = series.months - first_january
    years = int(months[-1]) // 12 + 1

    def table(periods: int, stage: Progress) -> dict[str, Array]:
        found = group_moments(
            series.speeds, months // (12 // periods), years * periods, stage, series.durations
        )
        covered = found.size >= 0.5 * timeline.per_year / periods
        return {
            name: np.where(covered, getattr(found, name), np.nan).reshape(years, periods)
            for name in found._fields
        }

    monthly = table(12, Stage(progress, 0.0, 0.5))
    if timeline.seconds <= DAY:
        return monthly
    return {**table(1, Stage(progress, 0.5, 1.0)), "mean": monthly["mean"]}
