"""Ordinary kriging in a moving window: each place is kriged from its own neighbours alone.

Source: Journel and Huijbregts (1978), Mining Geostatistics.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...progress import Progress
from ..interpolator import chunks
from ..variogram.covariance import CovarianceModel
from .global_solver import GlobalSolver
from .neighbourhood import Neighbourhood
from .neighbours import NeighbourSearch
from .solver import KrigingSolution, KrigingSolver


class WindowSolver(KrigingSolver):
    """Takes what GlobalSolver takes, and the window."""

    def __init__(
        self, xy: Array, columns: Array, errors: Array, variogram: CovarianceModel, window: Neighbourhood
    ) -> None:
        self.column_count = columns.shape[1]
        self._xy = xy
        self._columns = columns
        self._errors = errors
        self._variogram = variogram
        self._search = NeighbourSearch(xy, window)

    def at_points(self, xy: Array) -> KrigingSolution:
        solution = KrigingSolution.blank(self.column_count, (len(xy),))
        for part in chunks(len(xy), self._search.most // 4):
            solution.put(part, self._solve(xy[part]))
        return solution

    def leave_one_out(self, progress: Progress) -> KrigingSolution:
        rows = np.arange(len(self._xy))
        solution = KrigingSolution.blank(self.column_count, rows.shape)
        for part in chunks(len(rows), self._search.most**2 // 8, progress):
            solution.put(part, self._solve(self._xy[part], left_out=rows[part]))
        return solution

    def _solve(self, xy: Array, left_out: Array | None = None) -> KrigingSolution:
        solution = KrigingSolution.blank(self.column_count, (len(xy),))
        for row, padded in enumerate(self._search.around(xy, left_out)):
            near = padded[padded < len(self._xy)]
            if len(near):
                solver = GlobalSolver(
                    self._xy[near], self._columns[near], self._errors[near], self._variogram
                )
                point = slice(row, row + 1)
                solution.put(point, solver.at_points(xy[point]))
        return solution
