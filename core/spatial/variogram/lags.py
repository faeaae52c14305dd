"""The experimental variogram: half the mean squared difference of pairs of stations, by distance and
direction.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ...arrays import Array
from ...errors import InputError
from ...parallel import mapped
from ...progress import LOGGED, Progress
from ..geometry.blocks import compact_blocks, sample_rows
from .variogram import Variogram

MOST_POINTS = 30_000
MOST_LAGS = 1000
MOST_DIRECTIONS = 36
_BLOCK_SIZE = 128
_PAIRS_AT_ONCE = 60_000


@dataclass(frozen=True)
class Lags:
    """By default, 15 lags up to half the diagonal of the stations' extent."""

    width_km: float | None = None
    count: int | None = None
    estimator: Literal["matheron", "cressie"] = "matheron"
    directions: tuple[float, ...] = ()
    """Degrees clockwise from north. Each takes the pairs within 90° / their number, or 22.5° if
    it is alone.
    """

    def __post_init__(self) -> None:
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
        return 90 / len(self.directions) if len(self.directions) > 1 else 22.5

    def resolved(self, xy: Array) -> tuple[float, int]:
        """Width and count."""
        reach = float(np.hypot(*np.ptp(xy, axis=0))) / 2
        if self.width_km is None:
            return reach / (self.count or 15), self.count or 15
        return self.width_km, self.count or int(np.clip(np.ceil(reach / self.width_km), 1, MOST_LAGS))


def experimental_variogram(
    xy: Array, values: Array, lags: Lags | None = None, progress: Progress = LOGGED
) -> pd.DataFrame:
    """Columns `direction` (NaN for all directions together), `dist_km`, `pairs` and `gamma`.

    `xy` is in km. A lag includes its upper bound, as in gstat; empty lags are left out.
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
    work = partial(_block_sums, in_lags, values[rows], lags, count)
    spans = list(zip([0, *ends[:-1]], ends))
    sums = sum(result for _, result in mapped(work, spans, len(spans), progress))
    return _table(np.asarray(sums), lags, width)


def with_model(lags: pd.DataFrame, variogram: Variogram) -> pd.DataFrame:
    """Adds the column `model`: the variogram's value at each lag."""
    distance = lags["dist_km"].to_numpy()
    direction = lags["direction"].to_numpy()
    along = variogram.semivariance(distance, np.nan_to_num(direction))
    return lags.assign(model=np.where(np.isnan(direction), variogram.semivariance(distance), along))


def modified_cressie(lags: pd.DataFrame) -> float:
    """sum N (gamma / model - 1)² / sum N over the omnidirectional lags."""
    lags = lags[lags["direction"].isna()]
    return float(np.average((lags["gamma"] / lags["model"] - 1) ** 2, weights=lags["pairs"]))


def _block_sums(xy: Array, values: Array, lags: Lags, count: int, span: tuple[int, int]) -> Array:
    """Pairs, distances and differences, summed by direction and lag, of one block with itself and later
    points.
    """
    start, end = span
    own = xy[start:end]
    own_values = values[start:end]
    outside = np.maximum(np.maximum(own.min(axis=0) - xy[end:], xy[end:] - own.max(axis=0)), 0)
    reachable = end + np.flatnonzero(np.einsum("pk,pk->p", outside, outside) < count**2)
    sums = _pair_sums(own, own_values, own, own_values, lags, count, np.tri(len(own), dtype=bool))
    step = _PAIRS_AT_ONCE // len(own)
    for first in range(0, len(reachable), step):
        others = reachable[first : first + step]
        sums += _pair_sums(own, own_values, xy[others], values[others], lags, count)
    return sums


def _pair_sums(
    xy: Array,
    values: Array,
    other_xy: Array,
    other_values: Array,
    lags: Lags,
    count: int,
    skip: Array | None = None,
) -> Array:
    distances = cdist(xy, other_xy)
    if skip is not None:
        distances[skip] = count
    distances = np.minimum(distances, count, out=distances).ravel()
    bins = distances.astype(np.intp)
    differences = np.subtract.outer(values, other_values).ravel()
    differences = (
        np.square(differences, out=differences)
        if lags.estimator == "matheron"
        else np.sqrt(np.abs(differences))
    )
    selections: list[Array | slice] = [slice(None)]
    if lags.directions:
        east, north = (np.subtract.outer(xy[:, axis], other_xy[:, axis]).ravel() for axis in (0, 1))
        least_along = distances * (np.cos(np.radians(lags.tolerance)) - 1e-12)
        for angle in np.radians(lags.directions):
            selections.append(np.abs(east * np.sin(angle) + north * np.cos(angle)) >= least_along)
    return np.array(
        [
            [
                np.bincount(bins[chosen], weights, count + 1)[:count]
                for weights in (None, distances[chosen], differences[chosen])
            ]
            for chosen in selections
        ]
    )


def _table(sums: Array, lags: Lags, width: float) -> pd.DataFrame:
    directions = np.repeat([np.nan, *lags.directions], sums.shape[2])
    pairs, distances, differences = (sums[:, kind].ravel() for kind in range(3))
    filled = pairs > 0
    pairs = pairs[filled]
    mean = differences[filled] / pairs
    gamma = mean / 2 if lags.estimator == "matheron" else mean**4 / (2 * (0.457 + 0.494 / pairs))
    distance_km = distances[filled] / pairs * width
    return pd.DataFrame(
        {"direction": directions[filled], "dist_km": distance_km, "pairs": pairs.astype(int), "gamma": gamma}
    )
