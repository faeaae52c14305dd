"""Turns speeds into nearly normal anomalies without a yearly or daily cycle, and back.

    anomaly = (score(speed) - mean(time)) / spread(time)

The score is the record's own normal score, so the way back restores its calms and its skew and is never
negative. Mean and spread are sums of harmonics of the year and of the day.

Source: after Brown, Katz and Murphy (1984), with normal scores in place of their power transform.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array
from ..records.timing.calendar import DAY, month_numbers
from .timeline import Timeline

_MOST_SLOTS = 48
_MOST_KNOTS = 400
_BEYOND_THE_RECORD = 10.0
"""How many standard deviations further the scale of normal scores reaches."""


class _CellCounts(NamedTuple):
    """Into how many parts the year and the day are cut."""

    in_year: int
    in_day: int


@dataclass(frozen=True)
class ScoresToSpeeds:
    """Speed as an increasing broken line of the score."""

    scores: Array
    speeds: Array

    def __call__(self, scores: Array) -> Array:
        return np.maximum(np.interp(scores, self.scores, self.speeds), 0.0)


@dataclass(frozen=True)
class CyclicClimate:
    """A record's distribution and its yearly and daily cycles: all that its anomalies leave out."""

    timeline: Timeline
    scale: ScoresToSpeeds
    means: Array
    spreads: Array
    """Like `means`, by part of the year (rows) and part of the day (columns)."""
    yearly_harmonics: int
    daily_harmonics: int

    def speeds(self, anomalies: Array, times: Array) -> Array:
        """The last axis of `anomalies` runs over the sorted `times`."""
        cells = _cells(self.timeline, times)
        return self.scale(self.means.ravel()[cells] + self.spreads.ravel()[cells] * anomalies)

    @property
    def cycles(self) -> str:
        """Which cycles are taken out, in words; empty for none."""
        if self.yearly_harmonics and self.daily_harmonics:
            return "the yearly and daily cycles"
        if self.yearly_harmonics:
            return "the yearly cycle"
        return "the daily cycle" if self.daily_harmonics else ""


def separate_climate(values: Array, timeline: Timeline) -> tuple[CyclicClimate, Array]:
    """The climate of a series that varies, and its anomalies, NaN at gaps."""
    steps = np.flatnonzero(np.isfinite(values))
    times = timeline.times(steps)
    # Monthly and yearly values are near normal already, and too few to estimate their own scale.
    scale, scores = _standard_scores(values[steps]) if timeline.by_month else _normal_scores(values[steps])
    cells = _cells(timeline, times)
    shape = _cell_counts(timeline)
    yearly = _yearly_harmonics(timeline, times)
    daily = min(4, shape.in_day // 2) if len(steps) * timeline.seconds >= 5 * DAY else 0
    means = _smooth(scores, cells, _basis(shape, yearly, daily))
    departures = scores - means[cells]
    variance = max(float(np.mean(departures**2)), 1e-24)
    # A variance needs more values than a mean does.
    plenty = len(steps) >= 8 * timeline.per_year
    yearly_of_spread = yearly if plenty else min(yearly, len(steps) // 60)
    excess = _smooth(departures**2 / variance - 1, cells, _basis(shape, yearly_of_spread, daily))
    spreads = np.sqrt(variance * np.maximum(1 + excess, 0.05))
    anomalies = np.full(len(values), np.nan)
    anomalies[steps] = departures / spreads[cells]
    climate = CyclicClimate(timeline, scale, means.reshape(shape), spreads.reshape(shape), yearly, daily)
    return climate, anomalies


def _standard_scores(speeds: Array) -> tuple[ScoresToSpeeds, Array]:
    ends = np.array([-1e3, 1e3])
    return ScoresToSpeeds(ends, speeds.mean() + speeds.std() * ends), (speeds - speeds.mean()) / speeds.std()


def _normal_scores(speeds: Array) -> tuple[ScoresToSpeeds, Array]:
    """Equal speeds, calms above all, share the mean of their slice of the normal distribution."""
    _, which, counts = np.unique(speeds, return_inverse=True, return_counts=True)
    edges = special.ndtri(np.append(0, np.cumsum(counts)) / len(speeds))
    scores = (-np.diff(np.exp(-0.5 * edges**2)) / counts)[which]
    end = -special.ndtri(0.5 / len(speeds))
    knots = np.linspace(-end, end, _MOST_KNOTS)
    quantiles = np.interp(special.ndtr(knots) * len(speeds) - 0.5, np.arange(len(speeds)), np.sort(speeds))
    # Go on at the slope of the outer quarters: a long simulation must be able to exceed the record.
    quarter = _MOST_KNOTS // 4
    far = _BEYOND_THE_RECORD
    quarter_width = knots[quarter] + end
    lowest = quantiles[0] - far * (quantiles[quarter] - quantiles[0]) / quarter_width
    highest = quantiles[-1] + far * (quantiles[-1] - quantiles[-1 - quarter]) / quarter_width
    scale = ScoresToSpeeds(np.r_[-end - far, knots, end + far], np.r_[lowest, quantiles, highest])
    return scale, scores / scores.std()


def _cell_counts(timeline: Timeline) -> _CellCounts:
    if timeline.by_month:
        return _CellCounts(in_year=12 // timeline.step, in_day=1)
    return _CellCounts(in_year=366, in_day=int(np.clip(DAY // timeline.step, 1, _MOST_SLOTS)))


def _cells(timeline: Timeline, times: Array) -> Array:
    """Each time's place in the flattened table of parts of the year by parts of the day."""
    months = month_numbers(times)
    if timeline.by_month:
        return months % 12 // timeline.step
    years = np.arange(months[0] // 12, months[-1] // 12 + 1)
    new_years = years.astype("datetime64[Y]").astype("datetime64[s]").astype(np.int64)
    seconds = times.astype(np.int64) - new_years[months // 12 - years[0]]
    return seconds * _cell_counts(timeline).in_day // DAY


def _yearly_harmonics(timeline: Timeline, times: Array) -> int:
    """More of them as the record has more years; none if it leaves much of the year unseen."""
    if timeline.by_month:
        parts = _cell_counts(timeline).in_year
        seen = np.bincount(_cells(timeline, times), minlength=parts)
        if seen.min() >= 2:
            return parts // 2
        return min(parts // 2, 2) if np.mean(seen > 0) >= 0.75 else 0
    years = np.bincount(month_numbers(times) % 12, minlength=12) / (timeline.per_year / 12)
    if years.min() >= 0.25:
        return int(np.clip(round(years.min()), 2, 6))
    return int(np.count_nonzero(years >= 0.25) >= 9)


def _basis(shape: _CellCounts, yearly: int, daily: int) -> Array:
    """One row per cell. The daily cycle's shape changes through the year, with its first two harmonics."""
    year = _waves(shape.in_year, yearly)
    day = _waves(shape.in_day, daily)
    return np.hstack([np.kron(year, day[:, :1]), np.kron(year[:, :5], day[:, 1:])])


def _waves(length: int, harmonics: int) -> Array:
    """Columns: a constant, then the cosine and the sine of each harmonic."""
    angles = 2 * np.pi * np.arange(length) / length
    waves = [wave(number * angles) for number in range(1, harmonics + 1) for wave in (np.cos, np.sin)]
    return np.column_stack([np.ones(length), *waves])


def _smooth(values: Array, cells: Array, basis: Array) -> Array:
    """Least squares in every cell. A trace of ridge holds hours that are never observed near the mean."""
    counts = np.bincount(cells, minlength=len(basis))
    sums = np.bincount(cells, values, len(basis))
    normal = basis.T @ (basis * counts[:, None]) + 2e-4 * len(values) * np.eye(basis.shape[1])
    return basis @ np.linalg.solve(normal, basis.T @ sums)
