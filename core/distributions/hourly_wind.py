"""The distribution of the hourly wind behind a record, with its averaging undone.

Each daily or monthly mean is spread into a Weibull of that mean, with its share of the hidden variance.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

import numpy as np

from ..arrays import Array
from ..records.basis import SHORTEST_AVERAGE
from ..records.record import StationRecord
from ..records.shear import STANDARD_HEIGHT, Shear
from ..records.timing.averaging import unlike_parts
from ..records.timing.calendar import DAY
from ..records.timing.weights import time_weights
from . import hidden_variance, weibull
from .hidden_variance import HiddenVariance

Averaging = Literal["correct", "none"]
AVERAGINGS: tuple[Averaging, ...] = get_args(Averaging)

_GROUPS_IN_A_MEAN = 25
"""Means that differ by less than this part of the record's share one Weibull."""
_LEAST_SHAPE = 0.8
_FEWEST_TO_TELL_READINGS = 60
_LONGEST_DAY = 1.5 * DAY


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True)
class SpeedMix:
    """Single speeds and Weibull distributions, in m/s, whose shares of the time add up to 1."""

    speeds: Array = field(default_factory=_nothing)
    speed_shares: Array = field(default_factory=_nothing)
    scales: Array = field(default_factory=_nothing)
    shapes: Array = field(default_factory=_nothing)
    weibull_shares: Array = field(default_factory=_nothing)

    @classmethod
    def of_weibull(cls, mean: float, shape: float) -> SpeedMix:
        shapes = np.array([shape])
        return cls(
            scales=weibull.scale_for_mean(np.array([mean]), shapes), shapes=shapes, weibull_shares=np.ones(1)
        )

    @property
    def mean(self) -> float:
        spread = weibull.mean_speed(self.scales, self.shapes)
        return float(self.speed_shares @ self.speeds + self.weibull_shares @ spread)

    @property
    def mean_cube(self) -> float:
        spread = weibull.mean_cube(self.scales, self.shapes)
        return float(self.speed_shares @ self.speeds**3 + self.weibull_shares @ spread)

    @property
    def shape(self) -> float:
        """Of the one Weibull with the same mean and power density."""
        return float(weibull.shape_for_energy_pattern(self.mean_cube / self.mean**3))

    def shares_between(self, edges: Array) -> Array:
        """The share of the time in each bin."""
        with np.errstate(over="ignore"):
            above = np.exp(-weibull.cumulative_hazard(edges[:, None] / self.scales, self.shapes))
        single, _ = np.histogram(self.speeds, edges, weights=self.speed_shares)
        return single - np.diff(above @ self.weibull_shares)


@dataclass(frozen=True)
class HourlyWind:
    recorded: SpeedMix
    """The values as they are."""
    likely: SpeedMix
    steadier: SpeedMix
    wilder: SpeedMix
    """These two with one standard error less and more of the variance."""
    method: str = ""
    """How the averaging was undone; empty if it was not."""

    @classmethod
    def known(cls, mix: SpeedMix) -> HourlyWind:
        return cls(mix, mix, mix, mix)

    @property
    def power_gain(self) -> float:
        """The power density over that of the values as they are."""
        return self.likely.mean_cube / self.recorded.mean_cube

    @property
    def power_error(self) -> float:
        """The standard error of the power density that the assumption brings, as a share of it."""
        return (self.wilder.mean_cube - self.steadier.mean_cube) / 2 / self.likely.mean_cube

    @property
    def shape_error(self) -> float:
        """The same for the Weibull shape."""
        return float(np.log(self.steadier.shape / self.wilder.shape) / 2)


class _Averages(NamedTuple):
    """The rows of a record that are means over one length of time, in groups of like speed."""

    rows: Array
    means: Array
    shares: Array
    hidden: HiddenVariance
    method: str

    def shapes(self, errors: float) -> Array:
        """Windy days vary more than calm ones: their variance grows as their mean does."""
        variance = max(self.hidden.value + errors * self.hidden.std_error, self.hidden.value / 10)
        relative = variance / np.average(self.means, weights=self.shares) / self.means
        return np.maximum(weibull.shape_for_relative_variance(relative), _LEAST_SHAPE)


def hourly_wind(record: StationRecord, averaging: Averaging = "correct") -> HourlyWind:
    """For a record without gaps, over the whole year. Gusts and maxima are taken as they are."""
    weights = time_weights(record)
    record = record.scaled(record.season_factor)
    count = len(record.speeds)
    shares = (np.ones(count) if weights is None else weights) / count
    recorded = SpeedMix(*_distinct(record.speeds, shares))
    is_undone = averaging == "correct" and not record.holds_peaks
    parts = list(_averaged_parts(record, shares)) if is_undone else []
    if not parts:
        return HourlyWind.known(recorded)
    single = ~np.any([part.rows for part in parts], axis=0)
    speeds, speed_shares = _distinct(record.speeds[single], shares[single])
    means = np.concatenate([part.means for part in parts])
    weibull_shares = np.concatenate([part.shares for part in parts])

    def mix(errors: float) -> SpeedMix:
        shapes = np.concatenate([part.shapes(errors) for part in parts])
        return SpeedMix(speeds, speed_shares, weibull.scale_for_mean(means, shapes), shapes, weibull_shares)

    method = max(parts, key=lambda part: part.shares.sum()).method
    return HourlyWind(recorded, mix(0), mix(-1), mix(1), method)


def hourly_shape(mean: Array, shape: Array, step: float, height: float) -> tuple[Array, Array]:
    """The Weibull k of the hourly wind and its relative error, from that of means `step` seconds long."""
    variance = weibull.relative_variance(shape) * mean**2
    estimate = hidden_variance.within_days if step < _LONGEST_DAY else hidden_variance.within_months
    hidden = estimate(mean, variance, scale=_near_the_ground(height))
    likely, wilder = (
        weibull.shape_for_relative_variance((variance + hidden.value + extra) / mean**2)
        for extra in (0.0, hidden.std_error)
    )
    return likely, np.log(likely / wilder)


def _averaged_parts(record: StationRecord, shares: Array) -> Iterator[_Averages]:
    if record.times is None or record.step is None or record.shares_times:
        return
    steps = np.full(len(record.speeds), record.step)
    if parts := unlike_parts(record):
        starts = np.array([part.record.dated()[0][0] for part in parts[1:]], dtype="datetime64[s]")
        steps = np.array([part.averaging for part in parts])[np.searchsorted(starts, record.times, "right")]
    are_days = steps < _LONGEST_DAY
    for is_daily in (True, False):
        rows = (steps >= SHORTEST_AVERAGE) & (are_days == is_daily)
        if not shares[rows] @ record.speeds[rows] > 0:
            continue
        found = _hidden(record.take(rows), shares[rows] / shares[rows].sum(), is_daily, bool(parts))
        if found is None:
            continue
        hidden, method = found
        # A mean of zero hides nothing.
        rows &= (record.speeds > 0) & (shares > 0)
        speeds = record.speeds[rows]
        _, groups = np.unique(np.rint(speeds * _GROUPS_IN_A_MEAN / speeds.mean()), return_inverse=True)
        totals = np.bincount(groups, shares[rows])
        yield _Averages(rows, np.bincount(groups, shares[rows] * speeds) / totals, totals, hidden, method)


def _hidden(
    record: StationRecord, shares: Array, is_daily: bool, are_means: bool
) -> tuple[HiddenVariance, str] | None:
    """The best estimate that the record allows, and its name; None if the values are no means.

    `are_means` says that a comparison with a finer part of the record has settled that.
    """
    mean = shares @ record.speeds
    variance = shares @ (record.speeds - mean) ** 2
    scale = _near_the_ground(record.own_height or record.height or STANDARD_HEIGHT)
    if record.own_height and record.height:
        scale *= record.shear.factor(record.own_height, record.height)
    if not is_daily:
        return hidden_variance.within_months(mean, variance, scale), "a Weibull k of 2"
    if (squares := _mean_square(record.day_ranges, record.speeds, shares)) is not None:
        return hidden_variance.from_ranges(squares), "the days' ranges"
    excesses = None if record.day_maxima is None else record.day_maxima - record.speeds
    if (squares := _mean_square(excesses, record.speeds, shares)) is not None:
        return hidden_variance.from_maxima(squares), "the days' maxima"
    times, speeds = record.dated()
    changes = np.diff(speeds)[np.diff(times).astype(float) < _LONGEST_DAY]
    change = np.mean(changes**2) if len(changes) >= len(speeds) / 4 > 2 else None
    may_be_readings = not are_means and record.kind is None and len(changes) >= _FEWEST_TO_TELL_READINGS
    if may_be_readings and change is not None and hidden_variance.are_readings(mean, variance, change):
        return None
    return hidden_variance.within_days(mean, variance, change, scale), "the changes from day to day"


def _mean_square(spreads: Array | None, speeds: Array, shares: Array) -> Array | None:
    """Of a spread that a quarter of the days or more have, as it would be if all had it."""
    if spreads is None:
        return None
    known = spreads >= 0
    if shares[known].sum() < 0.25 or not (shares[known] @ spreads[known] > 0 < shares[known] @ speeds[known]):
        return None
    return shares[known] @ spreads[known] ** 2 * (shares @ speeds) / (shares[known] @ speeds[known])


def _near_the_ground(height: float) -> float:
    """Below the standard height, the daily cycle shrinks as the speed does."""
    return Shear().factor(STANDARD_HEIGHT, min(height, STANDARD_HEIGHT))


def _distinct(speeds: Array, shares: Array) -> tuple[Array, Array]:
    values, places = np.unique(speeds, return_inverse=True)
    return values, np.bincount(places, shares, len(values))
