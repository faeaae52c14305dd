"""Kriging in a moving window, where points with the same neighbours share one factorised matrix.

The formulas are those of the global solver, for many sets of neighbours at once. Covariances are in units of
the variogram's variance.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ...arrays import Array
from ..interpolator import Patch, chunks
from ..kriging.neighbourhood import Neighbourhood
from ..kriging.solver import KrigingSolution
from ..kriging.validity import check_variances
from ..kriging.window_solver import WindowSolver
from ..variogram.covariance import CovarianceModel
from .batched_cholesky import inverse_factors
from .matrix_products import squared_distances
from .neighbour_sets import NeighbourSets, SharedNeighbours

_NEIGHBOURS_AT_ONCE = 2_500_000
_WIDTH_STEP = 1.4


@dataclass(frozen=True)
class _Systems:
    """Solved kriging systems. Each array has a leading axis for the sets of neighbours."""

    members: Array
    operators: Array
    """Times a point's correlations, their rows give L⁻¹c, then c'C⁻¹(z - mean) by column, then 1'C⁻¹c."""
    means: Array
    mean_precision: Array
    """1'C⁻¹1; NaN for an empty set."""

    def take(self, sets: slice) -> _Systems:
        return _Systems(self.members[sets], self.operators[sets], self.means[sets], self.mean_precision[sets])


class _PointsBySet:
    """Sets with about as many points are solved together, each padded with copies of its last point."""

    def __init__(self, of_point: Array) -> None:
        self._counts = np.bincount(of_point)
        self._order = np.argsort(of_point.astype(np.min_scalar_type(len(self._counts))), kind="stable")
        self._starts = np.cumsum(self._counts) - self._counts
        steps = np.ceil(np.log(self._counts) / np.log(_WIDTH_STEP))
        self.widths = np.ceil(_WIDTH_STEP**steps).astype(int)

    def padded(self, sets: Array, width: int) -> Array:
        """A row of point numbers for each of these sets."""
        within = np.minimum(np.arange(width), self._counts[sets, None] - 1)
        return self._order[self._starts[sets, None] + within]


class BatchedWindowSolver(WindowSolver):
    """WindowSolver's numbers, without a matrix to factorise for each point."""

    def __init__(
        self, xy: Array, columns: Array, errors: Array, variogram: CovarianceModel, window: Neighbourhood
    ) -> None:
        super().__init__(xy, columns, errors, variogram, window)
        self._shared = SharedNeighbours(self._search)
        self._kernel = variogram.kernel
        self._shared_part = max(self._kernel.shared_variance / variogram.variance, 1e-30)
        self._centres = columns.mean(axis=0)
        # These have one more station, for the padding of short neighbour lists.
        self._places = (np.vstack([xy, xy[:1]]) @ self._kernel.axes).T.copy()
        anomalies_and_ones = np.column_stack([columns - self._centres, np.ones(len(xy))])
        self._anomalies_and_ones = np.pad(anomalies_and_ones, ((0, 1), (0, 0)))
        self._diagonal = np.append(1 + errors**2 / variogram.variance, 1.0)

    def on_patch(self, patch: Patch) -> KrigingSolution:
        solution = KrigingSolution.blank(self.column_count, patch.shape)
        coordinates = patch.coordinates()
        height, width = patch.shape
        step = max(_NEIGHBOURS_AT_ONCE // (self._search.most * width), 1)
        for start in range(0, height, step):
            rows = slice(start, start + step)
            wanted = patch.wanted[rows]
            if wanted.any():
                cells = coordinates[:, rows]
                points = np.array([axis[wanted] for axis in cells])
                solution.part(rows).put(
                    wanted, self._solve_sets(points, self._shared.of_cells(cells, wanted))
                )
        return solution

    def _solve(self, xy: Array, left_out: Array | None = None) -> KrigingSolution:
        return self._solve_sets(xy.T, self._shared.of_points(xy, left_out))

    def _solve_sets(self, points: Array, sets: NeighbourSets) -> KrigingSolution:
        """`points` has a row of x and a row of y."""
        places = np.einsum("ka,kp->ap", self._kernel.axes, points)
        size = sets.members.shape[1]
        by_set = _PointsBySet(sets.of_point)
        by_width = np.argsort(by_set.widths, kind="stable")
        solution = KrigingSolution.blank(self.column_count, sets.of_point.shape)
        for batch_part in chunks(len(by_width), size * size):
            batch = by_width[batch_part]
            widths = by_set.widths[batch]
            systems = self._systems(sets.members[batch])
            for width in np.unique(widths):
                first, last = np.searchsorted(widths, [width, width + 1])
                for part in chunks(last - first, 4 * size * width):
                    alike = slice(first + part.start, first + part.stop)
                    numbers = by_set.padded(batch[alike], width)
                    solution.put(numbers.ravel(), self._applied(systems.take(alike), places, numbers))
        check_variances(solution.variance, self._variogram)
        return solution

    def _systems(self, members: Array) -> _Systems:
        whitening = inverse_factors(self._matrices(members.T), self._variogram)
        whitened = whitening @ self._anomalies_and_ones[members]
        anomalies = whitened[:, :, : self.column_count]
        ones = whitened[:, :, self.column_count :]
        totals = (whitened * ones).sum(axis=1)
        mean_precision = totals[:, self.column_count :]
        mean_precision = np.where(mean_precision > 0, mean_precision, np.nan)
        means = totals[:, : self.column_count] / mean_precision
        anomalies -= ones * means[:, None, :]
        operators = np.concatenate([whitening, whitened.swapaxes(1, 2) @ whitening], axis=1)
        operators *= self._shared_part * (members < len(self._xy))[:, None, :]
        return _Systems(members, operators, means + self._centres, mean_precision)

    def _matrices(self, members: Array) -> Array:
        """Stations by stations by sets."""
        correlation = self._kernel.correlation
        distinct, numbers = np.unique(members, return_inverse=True)
        if len(distinct) ** 2 < members.size * len(members) / 2:
            # The sets overlap so much that a table of all their stations' pairs is less work.
            places = self._places[:, distinct].T
            numbers = numbers.reshape(members.shape)
            table = self._shared_part * correlation(cdist(places, places))
            matrices = table.take(numbers[:, None] * len(distinct) + numbers)
        else:
            x, y = self._places[:, members]
            matrices = self._shared_part * correlation(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2))
        present = members < len(self._xy)
        if not present.all():
            matrices *= present[:, None] & present
        matrices[np.diag_indices(len(members))] = self._diagonal[members]
        return matrices

    def _applied(self, systems: _Systems, places: Array, numbers: Array) -> KrigingSolution:
        """At the points of `numbers`, which has a row for each system, in the order of `numbers.ravel()`."""
        size = systems.members.shape[1]
        products = systems.operators @ self._correlations(systems.members, places, numbers)
        whitened = products[:, :size]
        departures = products[:, size : size + self.column_count]
        excess_weight = products[:, size + self.column_count] - 1
        predictions = departures.swapaxes(0, 1) + systems.means.T[:, :, None]
        multiplier = excess_weight / systems.mean_precision
        variance = 1 - np.einsum("skp,skp->sp", whitened, whitened) + excess_weight * multiplier
        unit = self._variogram.variance
        return KrigingSolution(
            predictions.reshape(self.column_count, -1), unit * variance.ravel(), unit * multiplier.ravel()
        )

    def _correlations(self, members: Array, places: Array, numbers: Array) -> Array:
        """Sets by stations by points. On a station, they give the whole variance."""
        points = np.stack([axis[numbers] for axis in places], axis=1)
        origins = points[:, :, :1]
        stations = np.stack([axis[members] for axis in self._places], axis=2) - origins.swapaxes(1, 2)
        points = points - origins
        squares = squared_distances(stations, points)
        on_station = self._kernel.same_place**2
        doubtful = max(on_station, 1e-8 * np.abs(points).max() ** 2)
        if squares.min() > doubtful:
            return self._kernel.correlation(np.sqrt(squares, out=squares))
        # So close to a station the squares have lost too many digits, and are taken from differences.
        which, station, point = np.nonzero(squares <= doubtful)
        squares[which, station, point] = ((stations[which, station] - points[which, :, point]) ** 2).sum(
            axis=1
        )
        return np.where(
            squares < on_station, 1 / self._shared_part, self._kernel.correlation(np.sqrt(squares))
        )
