"""Inverse distance weighting on a patch: by far-field sums with all stations, by shared sets in a window."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ...arrays import Array
from ..interpolator import Patch, chunks
from ..variogram.variogram import ON_STATION_KM
from .far_field import KernelSums
from .neighbour_sets import SharedNeighbours

_SMOOTH_UP_TO_POWER = 10
_ACCURACY = 2e-6


def means_by_far_field(patch: Patch, places: Array, axes: Array, values: Array, power: float) -> Array:
    """NaN at the cells that it leaves to the plain path. `places` are the stations' `xy @ axes`."""
    if patch.nodes is None or power > _SMOOTH_UP_TO_POWER:
        return np.full(patch.shape, np.nan)
    mean = values.mean()
    spread = values.std() or 1.0
    linear = np.array([np.ones(len(values)), (values - mean) / spread])
    sums = KernelSums(
        places, axes, partial(_inverse_power, power), linear, _relative_tolerance, ON_STATION_KM
    )
    weights, weighted = sums.on_patch(patch, patch.nodes).linear
    with np.errstate(invalid="ignore", divide="ignore"):
        return mean + spread * weighted / weights


def means_by_shared_sets(
    patch: Patch, shared: SharedNeighbours, most: int, means_at: Callable[[Array, Array], Array]
) -> Array:
    """`means_at` takes points and, for each, a row of at most `most` neighbours."""
    means = np.full(patch.shape, np.nan)
    coordinates = patch.coordinates()
    height, width = patch.shape
    for rows in chunks(height, most * width // 2):
        wanted = patch.wanted[rows]
        if wanted.any():
            cells = coordinates[:, rows]
            sets = shared.of_cells(cells, wanted)
            means[rows][wanted] = means_at(cells[:, wanted].T, sets.members[sets.of_point])
    return means


def _inverse_power(power: float, squares: Array) -> Array:
    if power == 0:
        # Not plain ones: NaN marks a cell next to a station, and must stay.
        return 0 * squares + 1
    np.reciprocal(squares, out=squares)
    return squares if power == 2 else np.power(squares, power / 2, out=squares)


def _relative_tolerance(sums: Array) -> Array:
    weights, _ = sums
    return _ACCURACY * weights.min()
