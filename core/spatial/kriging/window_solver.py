"""Ordinary kriging in a moving window. Points that have the same neighbours share one factorised matrix."""

from __future__ import annotations

import numpy as np
from scipy.linalg import lapack
from scipy.spatial.distance import cdist

from ...arrays import Array
from ...progress import Progress
from ..fast.matrix_products import squared_distances
from ..interpolator import Patch, chunks
from ..variogram.models import MODELS
from ..variogram.variogram import ON_STATION_KM, Variogram
from .global_solver import invalid_model
from .neighbourhood import Neighbourhood
from .neighbours import NeighbourSets, Search

_NEIGHBOURS_AT_ONCE = 2_500_000
_LARGEST_FOR_NUMPY = 64


class WindowSolver:
    """Gives the same rows as GlobalSolver, and NaN where a point has too few neighbours. It works
    in sills.
    """

    def __init__(
        self, xy: Array, columns: Array, errors: Array, variogram: Variogram, window: Neighbourhood
    ) -> None:
        self._xy = xy
        self._variogram = variogram
        self._search = Search(xy, window)
        self._correlation = MODELS[variogram.model].correlation
        self._structured = max(1 - variogram.nugget / variogram.sill, 1e-30)
        self._means = columns.mean(axis=0)
        # Each array has a last row for the padding of short neighbour lists.
        self._places = (np.vstack([xy, xy[:1]]) @ variogram.axes).T.copy()
        self._columns = np.pad(np.column_stack([columns - self._means, np.ones(len(xy))]), ((0, 1), (0, 0)))
        self._diagonal = np.append(1 + errors**2 / variogram.sill, 1.0)

    def at_points(self, xy: Array) -> Array:
        solution = np.empty((len(self._means) + 2, len(xy)))
        for part in chunks(len(xy), self._search.most // 4):
            solution[:, part] = self._solve(xy[part].T, self._search.sets(xy[part]))
        return solution

    def on_patch(self, patch: Patch) -> Array:
        solution = np.full((len(self._means) + 2, *patch.shape), np.nan)
        coordinates = patch.coordinates()
        step = max(_NEIGHBOURS_AT_ONCE // (self._search.most * patch.shape[1]), 1)
        for rows in (slice(start, start + step) for start in range(0, patch.shape[0], step)):
            wanted = patch.wanted[rows]
            cells = coordinates[:, rows]
            if wanted.any():
                solved = self._solve(
                    np.array([each[wanted] for each in cells]), self._search.sets_of_cells(cells, wanted)
                )
                for layer, values in zip(solution[:, rows], solved):
                    layer[wanted] = values
        return solution

    def leave_one_out(self, progress: Progress) -> Array:
        solution = np.empty((len(self._means) + 2, len(self._xy)))
        rows = np.arange(len(self._xy))
        for part in chunks(len(self._xy), self._search.most**2 // 8, progress):
            solution[:, part] = self._solve(self._xy[part].T, self._search.sets(self._xy[part], rows[part]))
        return solution

    def prepare_for_patches(self) -> None:
        """Patches share nothing."""

    def _solve(self, xy: Array, sets: NeighbourSets) -> Array:
        """`xy` has a row of x and a row of y."""
        places = np.einsum("ka,kp->ap", self._variogram.axes, xy)
        size = sets.members.shape[1]
        sizes = np.bincount(sets.of_point)
        by_set = np.argsort(sets.of_point.astype(np.min_scalar_type(len(sizes))), kind="stable")
        starts = np.cumsum(sizes) - sizes
        solution = np.empty((len(self._means) + 2, xy.shape[1]))
        # Sets with about as many points are solved together, each padded with copies of its last point.
        widths = np.ceil(1.4 ** np.ceil(np.log(sizes) / np.log(1.4))).astype(int)
        by_width = np.argsort(widths, kind="stable")
        for batch in (by_width[part] for part in chunks(len(by_width), size * size)):
            operators, means, strengths = self._operators(sets.members[batch])
            for width in np.unique(widths[batch]):
                first, last = np.searchsorted(widths[batch], [width, width + 1])
                for part in chunks(last - first, 4 * size * width):
                    own = slice(first + part.start, first + part.stop)
                    chosen = batch[own]
                    points = by_set[
                        starts[chosen, None] + np.minimum(np.arange(width), sizes[chosen, None] - 1)
                    ]
                    sums = operators[own] @ self._correlations(sets.members[chosen], places, points)
                    for row, values in zip(solution, self._finished(sums, means[own], strengths[own])):
                        row[points.ravel()] = values.ravel()
        return solution

    def _operators(self, members: Array) -> tuple[Array, Array, Array]:
        """For each set: rows that whiten and that weigh a point's correlations, the columns' means, and
        the precision of those means.
        """
        whitening = self._whitening(self._matrices(members.T))
        whitened = whitening @ self._columns[members]
        ones = whitened[:, :, -1:]
        totals = (whitened * ones).sum(axis=1)
        strengths = np.where(totals[:, -1:] > 0, totals[:, -1:], np.nan)
        means = totals[:, :-1] / strengths
        whitened[:, :, :-1] -= ones * means[:, None, :]
        operators = np.concatenate([whitening, whitened.swapaxes(1, 2) @ whitening], axis=1)
        operators *= self._structured * (members < len(self._xy))[:, None, :]
        return operators, means + self._means, strengths

    def _matrices(self, members: Array) -> Array:
        """Stations by stations by sets."""
        distinct, numbers = np.unique(members, return_inverse=True)
        if len(distinct) ** 2 < members.size * len(members) / 2:
            places = self._places[:, distinct].T
            numbers = numbers.reshape(members.shape)
            table = self._structured * self._correlation(cdist(places, places))
            matrices = table.take(numbers[:, None] * len(distinct) + numbers)
        else:
            x, y = self._places[:, members]
            matrices = self._structured * self._correlation(
                np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
            )
        present = members < len(self._xy)
        if not present.all():
            matrices *= present[:, None] & present
        matrices[np.diag_indices(len(members))] = self._diagonal[members]
        return matrices

    def _whitening(self, matrices: Array) -> Array:
        """The inverse Cholesky factors: sets by stations by stations."""
        size = len(matrices)
        if size > _LARGEST_FOR_NUMPY:
            factors = [lapack.dpotrf(matrix, lower=1) for matrix in matrices.transpose(2, 0, 1)]
            if any(failed for _, failed in factors):
                raise invalid_model(self._variogram)
            return np.array([lapack.dtrtri(factor, lower=1)[0] for factor, _ in factors])
        # All sets at once, column by column, is quicker than LAPACK on each. The identity that is stacked
        # below the
        # matrix turns into the factor's inverse, transposed.
        work = np.concatenate([matrices, np.zeros(matrices.shape)])
        work[size:][np.diag_indices(size)] = 1.0
        for column in range(size):
            rows = work[column : size + column + 1]
            rows[:, column] -= np.einsum("iks,ks->is", rows[:, :column], rows[0, :column])
            if not rows[0, column].min() > 0:
                raise invalid_model(self._variogram)
            rows[:, column] *= 1 / np.sqrt(rows[0, column])
        return np.ascontiguousarray(work[size:].transpose(2, 1, 0))

    def _correlations(self, members: Array, places: Array, points: Array) -> Array:
        """Sets by stations by points. On a station, they give the whole sill."""
        own = np.stack([axis[points] for axis in places], axis=1)
        stations = np.stack([axis[members] for axis in self._places], axis=2) - own[:, None, :, 0]
        own = own - own[:, :, :1]
        squares = squared_distances(stations, own)
        on_station = (ON_STATION_KM / self._variogram.range_km) ** 2
        doubtful = max(on_station, 1e-8 * np.abs(own).max() ** 2)
        if squares.min() > doubtful:
            return self._correlation(np.sqrt(squares, out=squares))
        which, station, point = close = np.nonzero(squares <= doubtful)
        squares[close] = ((stations[which, station] - own[which, :, point]) ** 2).sum(axis=1)
        return np.where(squares < on_station, 1 / self._structured, self._correlation(np.sqrt(squares)))

    def _finished(self, sums: Array, means: Array, strengths: Array) -> list[Array]:
        whitened = sums[:, : -means.shape[1] - 1]
        weighted = sums[:, -means.shape[1] - 1 : -1]
        missing = sums[:, -1] - 1
        multiplier = missing / strengths
        variance = 1 - np.einsum("skp,skp->sp", whitened, whitened) + missing * multiplier
        if (variance < -1e-6).any():
            raise invalid_model(self._variogram)
        sill = self._variogram.sill
        return [*(weighted + means[:, :, None]).swapaxes(0, 1), sill * variance, sill * multiplier]
