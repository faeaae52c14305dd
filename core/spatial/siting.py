"""Where to measure next: each place cuts the mean kriging variance over an area most, given those
before it.
"""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from scipy.linalg.blas import dger
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from ..arrays import Array
from ..errors import InputError
from ..parallel import cancellable
from ..progress import LOGGED, Progress, Stage, stages
from ..wording import counted
from .fast.matrix_products import product
from .interpolator import chunks
from .kriging.global_solver import GlobalSolver
from .kriging.kriging import Kriging
from .kriging.neighbourhood import ALL_STATIONS_UP_TO
from .mapping import MapArea
from .stations import Stations

MOST_CANDIDATES = 10_000
MOST_SUGGESTIONS = 500
AREA_POINTS = 3000
_SAME_PLACE_KM = 1e-3


def area_points(area: MapArea) -> Array:
    """The centres of the area's cells, or of as many coarser cells as stand for them."""
    grid = area.grid
    cells = area.grid.rows * area.grid.columns
    side = max(grid.shape) * min(math.sqrt(AREA_POINTS / cells), 1.0)
    for _ in range(3):
        coarse = grid.coarsened(min(math.floor(side), 2000))
        inside = np.ones(coarse.shape, dtype=bool) if area.mask is None else area.mask(coarse)
        if inside.sum() > 0.7 * AREA_POINTS or coarse.shape == grid.shape:
            break
        side *= min(math.sqrt(0.9 * AREA_POINTS / max(inside.sum(), 1)), 8.0)
    if not inside.any():
        raise InputError(
            "No cell lies inside MASK. Check that it overlaps EXTENT, and that the cells are smaller than it."
        )
    return coarse.centres()[inside.ravel()]


def refuse_large_network(stations: Stations) -> None:
    if len(stations) > ALL_STATIONS_UP_TO:
        raise InputError(
            f"There are {len(stations):,} stations, and the limit is {ALL_STATIONS_UP_TO:,}. Select those "
            "in and around the area."
        )


def suggest_stations(
    kriging: Kriging, area: Array, candidates: Array, count: int, progress: Progress = LOGGED
) -> pd.DataFrame:
    """`area` and `candidates` are points on the stations' plane, in km.

    Gives `candidate` (its row), `rank`, the `std_err` there before it is measured, and the fall of the mean
    variance in percent: `gain_pct` of what was left, `total_pct` of the original.
    """
    solver = kriging.solver
    refuse_large_network(kriging.stations)
    if not isinstance(solver, GlobalSolver) or kriging.terms:
        raise InputError(
            "Suggesting places needs ordinary kriging with all stations: no trend and no window."
        )
    if len(candidates) > MOST_CANDIDATES:
        raise InputError(
            f"There are {len(candidates):,} CANDIDATES, and the limit is {MOST_CANDIDATES:,}. Thin them, or "
            "leave it empty."
        )
    rows = _free(candidates, kriging.stations.xy, count, progress)
    places = candidates[rows]
    area = area[np.isfinite(area).all(axis=1)]
    errors = cancellable(lambda: _ErrorCovariance(kriging, solver, places), progress)
    shared = np.asfortranarray(
        np.vstack(
            [
                errors.with_points(area[part])
                for part in chunks(len(area), len(places) // 4, Stage(progress, 0.0, 0.3))
            ]
        )
    )
    own = errors.variances(places, progress)
    left = float(errors.variances(area, progress).mean())
    original = left
    learnt = np.empty((0, len(places)))
    found: list[tuple[int, int, float, float, float]] = []
    for rank, _ in stages(range(1, min(count, len(places)) + 1), Stage(progress, 0.3, 1.0)):
        gains = (
            np.einsum("ac,ac->c", shared, shared) / len(area) / np.maximum(own, 1e-9 * kriging.variogram.sill)
        )
        gains[[each[0] for each in found]] = -1.0
        best = int(gains.argmax())
        found.append(
            (
                best,
                rank,
                max(own[best], 0.0),
                100 * gains[best] / left,
                100 * (1 - (left - gains[best]) / original),
            )
        )
        # Measuring there takes from every error the part that it shares with the error there.
        root = math.sqrt(max(own[best], 1e-9 * kriging.variogram.sill))
        column = (errors.with_points(places[[best]])[0] - learnt[:, best] @ learnt) / root
        shared = dger(-1.0, shared[:, best] / root, column, a=shared, overwrite_a=1)
        own = own - column**2
        left = left - gains[best]
        learnt = np.vstack([learnt, column])
    table = pd.DataFrame(found, columns=["candidate", "rank", "std_err", "gain_pct", "total_pct"])
    return table.assign(
        candidate=rows[table["candidate"]],
        std_err=_in_units(kriging, places[table["candidate"]], table["std_err"].to_numpy()),
    )


class _ErrorCovariance:
    """Of the kriging errors at any points with those at the candidates. Nuggets are not shared."""

    def __init__(self, kriging: Kriging, solver: GlobalSolver, places: Array) -> None:
        self._variogram = kriging.variogram
        self._solver = solver
        self._stations = kriging.stations.xy
        self._places = places
        to_places = self._between(self._stations, places)
        self._weights = product(solver.precision, to_places) + solver.mean_weights[:, None]
        self._multipliers = solver.mean_weights @ to_places - solver.mean_variance

    def with_points(self, xy: Array) -> Array:
        return (
            self._between(xy, self._places)
            - product(self._between(xy, self._stations), self._weights)
            - self._multipliers
        )

    def variances(self, xy: Array, progress: Progress) -> Array:
        parts = chunks(len(xy), len(self._stations) // 4, Stage(progress, 0.3, 0.3))
        return np.concatenate([self._solver.at_points(xy[part])[-2] for part in parts])

    def _between(self, first: Array, second: Array) -> Array:
        return self._variogram.covariance(cdist(first @ self._variogram.axes, second @ self._variogram.axes))


def _free(candidates: Array, stations: Array, count: int, progress: Progress) -> Array:
    """The rows of the candidates that are distinct places without a station."""
    if not 1 <= count <= MOST_SUGGESTIONS:
        raise InputError(f"COUNT is {count}. Give 1 to {MOST_SUGGESTIONS}.")
    rows = np.flatnonzero(np.isfinite(candidates).all(axis=1))
    rows = np.sort(rows[np.unique(candidates[rows], axis=0, return_index=True)[1]]) if len(rows) else rows
    rows = rows[cKDTree(stations).query(candidates[rows])[0] > _SAME_PLACE_KM]
    if not len(rows):
        raise InputError(
            "Every candidate is at a station or has no position. Give other CANDIDATES, or none."
        )
    if len(rows) < len(candidates):
        progress.info(
            f"Passed over {counted(len(candidates) - len(rows), 'candidate')} at a station, repeated or "
            "without a position."
        )
    if len(rows) < count:
        progress.warn(f"COUNT is {count}, but there are only {counted(len(rows), 'candidate')}.")
    return rows


def _in_units(kriging: Kriging, places: Array, variances: Array) -> Array:
    if kriging.model.transform == "log":
        return kriging.predict(places, {}).values * np.sqrt(np.expm1(variances))
    return np.sqrt(variances)
