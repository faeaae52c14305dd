"""The experimental variogram: half the mean squared difference of pairs, by distance and direction."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from functools import partial, reduce
from typing import Literal

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ...arrays import Array
from ...choices import check_choice
from ...errors import InputError
from ...parallel import mapped
from ...progress import LOGGED, Progress
from ..geometry.blocks import compact_blocks, sample_rows
from .variogram import Variogram

ESTIMATORS = ("matheron", "cressie")
MOST_POINTS = 30_000
MOST_LAGS = 1000
MOST_DIRECTIONS = 36
_USUAL_COUNT = 15
_BLOCK_SIZE = 128
_PAIRS_AT_ONCE = 60_000


@dataclass(frozen=True)
class Lags:
    """How pairs of stations are grouped. By default, 15 lags up to half the diagonal of their extent.

    Attributes:
        width_km: The width of each lag, in km.
        count: The number of lags.
        estimator: matheron, the classical one, or cressie, which resists outliers.
        directions: Degrees clockwise from north. Each takes the pairs within 90° / their number, or
            within 22.5° if it is alone.

    Source:
        Matheron (1962); Cressie and Hawkins (1980).

    >>> Lags(width_km=25, count=10, directions=(0, 60, 120)).tolerance
    30.0
    """

    width_km: float | None = None
    count: int | None = None
    estimator: Literal["matheron", "cressie"] = "matheron"
    directions: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        check_choice("ESTIMATOR", self.estimator, ESTIMATORS)
        if self.width_km is not None and not self.width_km > 0:
            raise InputError(f"LAG_KM is {self.width_km:g}. Give a width above zero, or leave it empty.")
        if self.count is not None and not 1 <= self.count <= MOST_LAGS:
            raise InputError(f"LAGS is {self.count}. Give 1 to {MOST_LAGS:,}.")
        if len(self.directions) > MOST_DIRECTIONS:
            raise InputError(
                f"DIRECTIONS lists {len(self.directions)} angles. Give at most {MOST_DIRECTIONS}."
            )

    @property
    def tolerance(self) -> float:
        """The degrees by which a pair may differ from a direction."""
        return 90 / len(self.directions) if len(self.directions) > 1 else 22.5

    def resolved(self, xy: Array) -> tuple[float, int]:
        """The width in km and the count, for stations at `xy`."""
        reach = float(np.hypot(*np.ptp(xy, axis=0))) / 2
        if self.width_km is None:
            count = self.count or _USUAL_COUNT
            return reach / count, count
        return self.width_km, self.count or int(np.clip(np.ceil(reach / self.width_km), 1, MOST_LAGS))


@dataclass(frozen=True)
class _Points:
    xy: Array
    """In lag widths."""
    values: Array

    def take(self, rows: Array | slice) -> _Points:
        return _Points(self.xy[rows], self.values[rows])


@dataclass(frozen=True)
class _PairSums:
    """A row for all directions together and one for each direction; a column for each lag."""

    pairs: Array
    distances: Array
    differences: Array
    """Squared for Matheron's estimator, and the roots of their sizes for Cressie's."""

    def __add__(self, other: _PairSums) -> _PairSums:
        return _PairSums(
            self.pairs + other.pairs, self.distances + other.distances, self.differences + other.differences
        )


def experimental_variogram(
    xy: Array, values: Array, lags: Lags | None = None, progress: Progress = LOGGED
) -> pd.DataFrame:
    """Half the mean squared difference between the values of pairs of stations, lag by lag.

    A lag includes its upper bound, as in gstat. Empty lags are left out.

    Args:
        xy: Rows of (x, y) in km, such as `stations.xy`.
        values: One for each row.
        lags: Their width, number, estimator and directions.
        progress: Takes messages, and can cancel.

    Returns:
        A row for each lag: `direction` (NaN for all directions together), `dist_km` (the pairs' mean
        distance), `pairs`, and `gamma` in the values' unit squared.

    Source:
        Matheron (1962); Cressie and Hawkins (1980).

    >>> xy = np.array([[0.0, 0], [10, 0], [20, 0]])
    >>> table = experimental_variogram(xy, np.array([1.0, 2, 4]), Lags(width_km=10, count=2))
    >>> table["pairs"].tolist(), table["gamma"].tolist()
    ([2, 1], [1.25, 4.5])
    """
    lags = lags or Lags()
    width, count = lags.resolved(xy)
    if len(xy) > MOST_POINTS:
        progress.info(f"The lags use a random {MOST_POINTS:,} of the {len(xy):,} points.")
    rows = sample_rows(len(xy), MOST_POINTS)
    blocks = compact_blocks(xy[rows], _BLOCK_SIZE)
    rows = rows[np.concatenate(blocks)]
    ends = np.cumsum([len(block) for block in blocks])
    # Shrunk a hair, so that a distance on a bound falls in the lower lag whatever the rounding.
    in_lags = (xy[rows] - xy.mean(axis=0)) * ((1 - 1e-11) / width)
    work = partial(_block_sums, _Points(in_lags, values[rows]), lags, count)
    spans = [slice(end - len(block), end) for block, end in zip(blocks, ends)]
    sums = reduce(operator.add, (of_block for _, of_block in mapped(work, spans, len(spans), progress)))
    return _table(sums, lags, width)


def with_model(lags: pd.DataFrame, variogram: Variogram) -> pd.DataFrame:
    """Adds the column `model`: the variogram's value at each lag."""
    distance = lags["dist_km"].to_numpy()
    direction = lags["direction"].to_numpy()
    along = variogram.semivariance(distance, np.nan_to_num(direction))
    return lags.assign(model=np.where(np.isnan(direction), variogram.semivariance(distance), along))


def modified_cressie(lags: pd.DataFrame) -> float:
    """sum N (gamma / model - 1)² / sum N over the omnidirectional lags, after Cressie (1985)."""
    lags = lags[lags["direction"].isna()]
    return float(np.average((lags["gamma"] / lags["model"] - 1) ** 2, weights=lags["pairs"]))


def _block_sums(points: _Points, lags: Lags, count: int, block: slice) -> _PairSums:
    """Of the pairs within one block, and those with later points that are in reach."""
    own = points.take(block)
    later = points.xy[block.stop :]
    outside = np.maximum(np.maximum(own.xy.min(axis=0) - later, later - own.xy.max(axis=0)), 0)
    reachable = block.stop + np.flatnonzero(np.einsum("pk,pk->p", outside, outside) < count**2)
    sums = _pair_sums(own, own, lags, count, skip=np.tri(len(own.xy), dtype=bool))
    step = _PAIRS_AT_ONCE // len(own.xy)
    for first in range(0, len(reachable), step):
        sums += _pair_sums(own, points.take(reachable[first : first + step]), lags, count)
    return sums


def _pair_sums(own: _Points, others: _Points, lags: Lags, count: int, skip: Array | None = None) -> _PairSums:
    distances = cdist(own.xy, others.xy)
    # Pairs that do not count go into one more lag, which is dropped.
    if skip is not None:
        distances[skip] = count
    distances = np.minimum(distances, count, out=distances).ravel()
    bins = distances.astype(np.intp)
    differences = np.subtract.outer(own.values, others.values).ravel()
    if lags.estimator == "matheron":
        differences = np.square(differences, out=differences)
    else:
        differences = np.sqrt(np.abs(differences))
    selections: list[Array | slice] = [slice(None)]
    if lags.directions:
        east = np.subtract.outer(own.xy[:, 0], others.xy[:, 0]).ravel()
        north = np.subtract.outer(own.xy[:, 1], others.xy[:, 1]).ravel()
        least_along = distances * (np.cos(np.radians(lags.tolerance)) - 1e-12)
        for angle in np.radians(lags.directions):
            selections.append(np.abs(east * np.sin(angle) + north * np.cos(angle)) >= least_along)
    shape = (len(selections), count)
    sums = _PairSums(np.empty(shape), np.empty(shape), np.empty(shape))
    for row, chosen in enumerate(selections):
        lag = bins[chosen]
        sums.pairs[row] = np.bincount(lag, None, count + 1)[:count]
        sums.distances[row] = np.bincount(lag, distances[chosen], count + 1)[:count]
        sums.differences[row] = np.bincount(lag, differences[chosen], count + 1)[:count]
    return sums


def _table(sums: _PairSums, lags: Lags, width: float) -> pd.DataFrame:
    filled = sums.pairs > 0
    direction_rows, _ = np.nonzero(filled)
    directions = np.array([np.nan, *lags.directions])[direction_rows]
    pairs = sums.pairs[filled]
    mean = sums.differences[filled] / pairs
    gamma = mean / 2 if lags.estimator == "matheron" else mean**4 / (2 * (0.457 + 0.494 / pairs))
    distance_km = sums.distances[filled] / pairs * width
    return pd.DataFrame(
        {"direction": directions, "dist_km": distance_km, "pairs": pairs.astype(int), "gamma": gamma}
    )
