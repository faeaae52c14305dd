"""Finds the periods in which the logarithm of a record's mean speed is shifted.

The test is Alexandersson's (1986) for a step in the mean, with both ends of the period free, as in Olshen and
others' (2004) circular binary segmentation. Its standard error allows for seasons and for windy years.
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

import numpy as np

from ....arrays import Array
from ...record import StationRecord
from ...timing.calendar import DAY, YEAR, calendar_edges

_FEWEST_BLOCKS = 10
_MOST_BLOCKS = 600
"""Ends of periods that are tried. Longer records try every second one, or fewer."""
_MOST_SHIFTS = 3
_LEAST_SCORE = 6.0
"""Standard errors. It is high because the best of thousands of periods is tested."""
_LEAST_RATIO = 1.25
_LEAST_RATIO_IN_SEASONS = 1.7
"""For a period under a year, or a record too short to show its seasons twice."""
BEYOND_SEASONS = 3.0
"""For a few weeks, or a period that ends again in such a record. A valley's winter may halve its wind."""
_YEARLY_SPREAD = 0.04
"""Of the logarithm of a year's mean speed, beyond what its months explain."""
_LEAST_MEAN = 0.05
"""m/s, so that a calm month has a logarithm."""


@dataclass(frozen=True)
class Blocks:
    """The weeks, months or years of a record that have values enough."""

    logs: Array
    firsts: Array
    stops: Array
    """Each block's first row, and the row after its last."""
    seasons: Array
    """The calendar month, from 0; always 0 where the seasons cannot be told from a shift, or do not show."""
    in_a_year: int

    @classmethod
    def of(cls, record: StationRecord) -> Blocks | None:
        times, speeds = record.dated()
        seconds = times.view(np.int64)
        span = int(seconds[-1] - seconds[0])
        interval = span / (len(times) - 1)
        in_a_year = 1 if interval > YEAR / 2 else 12 if span > 1.9 * YEAR or interval > 3 * DAY else 52
        edges, months = _calendar(int(seconds[0] // DAY), int(seconds[-1] // DAY), in_a_year)
        bounds = seconds.searchsorted(edges)
        counts = bounds[1:] - bounds[:-1]
        used = counts.nonzero()[0]
        if len(used) < _FEWEST_BLOCKS:
            return None
        counts = counts[used]
        means = np.add.reduceat(speeds, bounds[used]) / counts
        if 3 * counts.min() < counts.max():
            # Each is judged beside its neighbours, since the step may change.
            padded = np.concatenate([counts[1:2], counts, counts[-2:-1]])
            full = 3 * counts >= np.minimum(padded[:-2], padded[2:])
            used = used[full]
            means = means[full]
        seasons = months[used] if in_a_year == 12 and len(used) >= 22 else np.zeros(len(used), dtype=np.intp)
        logs = np.log(np.maximum(means, _LEAST_MEAN))
        return cls(logs, bounds[used], bounds[used + 1], seasons, in_a_year)

    @property
    def allow_for_seasons(self) -> bool:
        return self.in_a_year == 1 or bool(self.seasons.any())

    def anomalies(self, values: Array) -> Array:
        """Less the mean of their season."""
        counts = np.maximum(np.bincount(self.seasons), 1)
        return values - (np.bincount(self.seasons, values) / counts)[self.seasons]


@dataclass(frozen=True)
class Shift:
    start: int
    stop: int
    """The first block, and the one after the last."""
    size: float
    """The logarithm of the period's ratio to the rest."""
    std_error: float
    expected: Array
    """Each block's logarithm without this shift, and without weather."""


def find_shifts(blocks: Blocks) -> list[Shift]:
    """The plainest first. Each is levelled before the next is looked for."""
    shifts: list[Shift] = []
    logs = blocks.logs
    while len(shifts) < _MOST_SHIFTS:
        anomalies = blocks.anomalies(logs)
        if not _may_be_shifted(anomalies):
            break
        shift = _tested(blocks, logs, *_best_period(blocks, anomalies))
        if shift is None:
            break
        shifts.append(shift)
        logs = logs.copy()
        logs[shift.start : shift.stop] -= shift.size
    return shifts


@functools.lru_cache(maxsize=64)
def _calendar(first_day: int, last_day: int, in_a_year: int) -> tuple[Array, Array]:
    """The blocks' edges in seconds, and their calendar months. The stations of a network share them."""
    if in_a_year == 52:
        edges = np.arange(first_day, last_day + 8, 7).astype("datetime64[D]").astype("datetime64[s]")
    else:
        days = np.array([first_day, last_day]).astype("datetime64[D]")
        edges = calendar_edges(days, "Y" if in_a_year == 1 else "M")
    return edges.view(np.int64), edges.astype("datetime64[M]").view(np.int64) % 12


def _noise(anomalies: Array) -> float:
    """A block's standard deviation, from the steps between blocks, which a shift hardly touches."""
    return float(np.abs(anomalies[1:] - anomalies[:-1]).sum()) / (len(anomalies) - 1) / 1.128


def _may_be_shifted(anomalies: Array) -> bool:
    """The cheap way out for a sound record: no period whose length is a power of two comes near."""
    starts, stops, errors, floors = _trial_periods(len(anomalies))
    sums = np.zeros(len(anomalies) + 1)
    anomalies.cumsum(out=sums[1:])
    least = np.maximum(0.6 * _LEAST_SCORE * _noise(anomalies) * errors, floors)
    return bool((np.abs(sums[stops] - sums[starts]) > least).any())


@functools.lru_cache(maxsize=64)
def _trial_periods(size: int) -> tuple[Array, Array, Array, Array]:
    """Their bounds; the standard error of their sum of anomalies; and that sum at nearly the least ratio."""
    powers = 2 ** np.arange(size.bit_length() - 1)
    starts = np.concatenate([np.arange(size + 1 - length) for length in powers])
    lengths = np.repeat(powers, size + 1 - powers)
    weights = lengths * (1 - lengths / size)
    return starts, starts + lengths, np.sqrt(weights), 0.7 * math.log(_LEAST_RATIO) * weights


def _best_period(blocks: Blocks, anomalies: Array) -> tuple[int, int]:
    """That which lowers the sum of squares most. One that reaches an end is simpler, and preferred."""
    size = len(anomalies)
    seasons = int(blocks.seasons.max()) + 1
    lengths = np.arange(size + 1)
    rounds, rest = np.divmod(lengths, seasons)
    # What is left of a period's indicator once the seasons are fitted, in a record without gaps.
    left = lengths - (rest * (rounds + 1) ** 2 + (seasons - rest) * rounds**2) * seasons / size
    weights = np.where(left > 0.4, 1 / np.maximum(left, 0.4), 0)
    sums = np.append(0, np.cumsum(anomalies))
    open_gains = (sums**2 * weights)[:size]
    ends = np.arange(1, size, -(-size // _MOST_BLOCKS))
    gains = (sums[ends] - sums[ends, None]) ** 2 * weights[np.maximum(ends - ends[:, None], 0)]
    if gains.max() <= open_gains.max() + 12 * _noise(anomalies) ** 2:
        split = max(int(open_gains.argmax()), 1)
        return (0, split) if 2 * split < size else (split, size)
    start, stop = np.unravel_index(gains.argmax(), gains.shape)
    return int(ends[start]), int(ends[stop])


def _tested(blocks: Blocks, logs: Array, start: int, stop: int) -> Shift | None:
    inside = np.zeros(len(logs))
    inside[start:stop] = 1
    contrast = blocks.anomalies(inside)
    weight = float(contrast @ contrast)
    if weight < 0.4:
        return None
    size = float(contrast @ logs) / weight
    residuals = blocks.anomalies(logs - size * inside)
    freedom = len(logs) - len(np.unique(blocks.seasons)) - 1
    spread = _noise(residuals) * math.sqrt(len(logs) / max(freedom, 1))
    years = np.array([stop - start, len(logs) - (stop - start)]) / blocks.in_a_year
    std_error = math.sqrt(spread**2 / weight + _YEARLY_SPREAD**2 * (1 / np.maximum(years, 1)).sum())
    least = _least_ratio(blocks, start, stop)
    # A spread that rests on few blocks may be too small by chance.
    if abs(size) < max(math.log(least), _LEAST_SCORE * (1 + 4 / max(freedom, 1)) * std_error):
        return None
    if abs(size) < math.log(BEYOND_SEASONS) and not _is_abrupt(blocks, residuals / size, start, stop):
        return None
    trend = blocks.anomalies(np.arange(len(logs), dtype=float))
    if (trend @ logs) ** 2 / (trend @ trend) > size**2 * weight:  # A steady drift explains more.
        return None
    return Shift(start, stop, size, std_error, logs - size * inside - residuals)


def _least_ratio(blocks: Blocks, start: int, stop: int) -> float:
    size = len(blocks.logs)
    shorter = min(stop - start, size - (stop - start))
    if blocks.allow_for_seasons and shorter >= max(blocks.in_a_year, 3):
        return _LEAST_RATIO
    comes_back = start > 0 and stop < size
    if shorter < max(blocks.in_a_year / 6, 3) or (comes_back and not blocks.allow_for_seasons):
        return BEYOND_SEASONS
    return _LEAST_RATIO_IN_SEASONS


def _is_abrupt(blocks: Blocks, residuals: Array, start: int, stop: int) -> bool:
    """A trend or a season comes by degrees, where a change is all there at once.

    `residuals` are shares of the shift.
    """
    if blocks.allow_for_seasons:
        reach = max(blocks.in_a_year, 4)
        least = 0.65
    else:
        reach = 3 if blocks.in_a_year > 12 else 1
        least = 0.85
    shares = [
        1 + sign * (residuals[edge : edge + reach].mean() - residuals[max(edge - reach, 0) : edge].mean())
        for edge, sign in ((start, 1), (stop, -1))
        if 0 < edge < len(residuals)
    ]
    return bool(max(shares) >= least)
