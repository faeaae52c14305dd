"""Ordinary kriging in a moving window. Points that have the same neighbours share one inverted matrix."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Array
from ..progress import Progress
from .global_solver import invalid_model
from .interpolator import Patch, chunks
from .models import MODELS
from .neighbourhood import Neighbourhood, Search
from .variogram import ON_STATION_KM, Variogram

_NEIGHBOURS_AT_ONCE = 2_500_000


class WindowSolver:
    """Gives the same rows as GlobalSolver, and NaN where a point has too few neighbours."""

    def __init__(
        self, xy: Array, columns: Array, errors: Array, variogram: Variogram, window: Neighbourhood
    ) -> None:
        self._xy, self._variogram, self._search = xy, variogram, Search(xy, window)
        self._correlation = MODELS[variogram.model].correlation
        self._structured = 1 - variogram.nugget / variogram.sill
        self._means = columns.mean(axis=0)
        # Each array has a last row for the padding of short neighbour lists.
        self._x, self._y = np.vstack([xy @ variogram.axes, [0.0, 0.0]]).T.copy()
        self._columns = np.vstack([columns - self._means, 0 * self._means])
        self._diagonal = np.append(1 + errors**2 / variogram.sill, 1.0)
        # The sum of its members' random keys identifies a set of stations, in any order.
        self._keys = np.random.default_rng(0).integers(0, 2**63, len(xy) + 1, dtype=np.int64)

    def at_points(self, xy: Array) -> Array:
        solution = np.empty((len(self._means) + 2, len(xy)))
        for part in chunks(len(xy), self._search.most // 4):
            solution[:, part] = self._solve(xy[part], self._search.around(xy[part]))
        return solution

    def on_patch(self, patch: Patch) -> Array:
        solution = np.full((len(self._means) + 2, *patch.shape), np.nan)
        coordinates = patch.coordinates()
        step = max(_NEIGHBOURS_AT_ONCE // (self._search.most * patch.shape[1]), 1)
        for rows in (slice(start, start + step) for start in range(0, patch.shape[0], step)):
            wanted = patch.wanted[rows]
            if wanted.any():
                neighbours = self._search.around_cells(coordinates[:, rows], wanted)
                solution[:, rows][:, wanted] = self._solve(coordinates[:, rows][:, wanted].T, neighbours)
        return solution

    def leave_one_out(self, errors: Array, progress: Progress) -> Array:
        solution = np.empty((len(self._means) + 2, len(self._xy)))
        for part in chunks(len(self._xy), self._search.most**2 // 8, progress):
            points = self._xy[part]
            solution[:, part] = self._solve(
                points, self._search.around(points, np.arange(len(self._xy))[part])
            )
        return solution

    def prepare_for_patches(self) -> None:
        """Patches share nothing."""

    def _solve(self, xy: Array, neighbours: Array) -> Array:
        set_of_point, _ = pd.factorize(self._keys[neighbours].sum(axis=1))
        by_set, sizes = np.argsort(set_of_point, kind="stable"), np.bincount(set_of_point)
        starts = np.cumsum(sizes) - sizes
        places = np.einsum("pk,ka->ap", xy, self._variogram.axes)
        solution = np.empty((len(xy), len(self._means) + 2))
        # Sets with about as many points are solved together, each padded with copies of its last point.
        widths = np.ceil(1.3 ** np.ceil(np.log(sizes) / np.log(1.3))).astype(int)
        for width in np.unique(widths):
            alike = np.flatnonzero(widths == width)
            for part in chunks(len(alike), 4 * neighbours.shape[1] * (neighbours.shape[1] + width)):
                sets = alike[part]
                points = by_set[starts[sets, None] + np.minimum(np.arange(width), sizes[sets, None] - 1)]
                solution[points] = self._solve_sets(
                    neighbours[points[:, 0]], places[0][points], places[1][points]
                )
        solution[:, :-2] += self._means
        solution[:, -2:] *= self._variogram.sill
        return solution.T

    def _solve_sets(self, members: Array, x: Array, y: Array) -> Array:
        """`members` is sets by stations, and `x` and `y` are sets by points. Covariances are in sills."""
        present = members < len(self._xy)
        station_x, station_y = self._x[members], self._y[members]
        lags = _distances(x, y, station_x, station_y)
        targets = np.ones((*x.shape, members.shape[1] + 1))
        targets[..., :-1] = self._structured * self._correlation(lags)
        on_station = ON_STATION_KM / self._variogram.range_km
        if lags.min() < on_station:
            targets[..., :-1][lags < on_station] = 1.0
        if not present.all():
            targets[..., :-1] *= present[:, None, :]
        weights = self._weights(self._matrices(members, present, station_x, station_y), targets)
        variance = 1 - np.einsum("spk,spk->sp", weights, targets)
        if variance.min() < -1e-6:
            raise invalid_model(self._variogram)
        solution = np.concatenate(
            [weights[..., :-1] @ self._columns[members], variance[..., None], weights[..., -1:]], axis=2
        )
        solution[~present.any(axis=1)] = np.nan
        return solution

    def _matrices(self, members: Array, present: Array, x: Array, y: Array) -> Array:
        size = members.shape[1]
        matrices = np.empty((len(members), size + 1, size + 1))
        matrices[:, :-1, :-1] = self._structured * self._correlation(_distances(x, y, x, y))
        if not present.all():
            matrices[:, :-1, :-1] *= present[:, :, None] & present[:, None, :]
        matrices[:, np.arange(size), np.arange(size)] = self._diagonal[members]
        matrices[:, -1, :-1] = matrices[:, :-1, -1] = present
        matrices[:, -1, -1] = ~present.any(axis=1)
        return matrices

    def _weights(self, matrices: Array, targets: Array) -> Array:
        # Through an inverse is quicker for many points, but loses digits unless a nugget steadies the matrix.
        steady = self._structured < 0.9999 or self._variogram.model in ("spherical", "exponential")
        try:
            if steady and targets.shape[1] > targets.shape[2]:
                return targets @ np.linalg.inv(matrices)
            return np.linalg.solve(matrices, targets.swapaxes(1, 2)).swapaxes(1, 2)
        except np.linalg.LinAlgError:
            raise invalid_model(self._variogram) from None


def _distances(x: Array, y: Array, other_x: Array, other_y: Array) -> Array:
    east, north = x[:, :, None] - other_x[:, None, :], y[:, :, None] - other_y[:, None, :]
    east *= east
    north *= north
    east += north
    return np.sqrt(east, out=east)
