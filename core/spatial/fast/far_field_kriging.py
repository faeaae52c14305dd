"""Kriging with all stations on a patch by far-field sums, and the control of their error.

In terms of the solver's precision P and mean weights w, the variance is C(0) + v - c'Pc - 2w'c.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ...arrays import Array
from ..interpolator import Patch
from ..kriging.global_solver import GlobalSolver
from ..kriging.solver import KrigingSolution
from .far_field import KernelSums

_ACCURACY = 1e-5
"""In standard deviations of the data. The estimates of the error are well on the safe side."""


class FarFieldSolver(GlobalSolver):
    """GlobalSolver's numbers on patches. Cells where it cannot vouch for them go to the plain solver."""

    def prepare_for_patches(self) -> None:
        _ = self._sums
        _ = self._rounding

    def on_patch(self, patch: Patch) -> KrigingSolution:
        # With a very smooth model and no nugget, rounding alone would send every cell to the plain solver.
        if patch.nodes is None or self._rounding > 4 * self._sums.quadratic_tolerance:
            return super().on_patch(patch)
        sums = self._sums.on_patch(patch, patch.nodes)
        departures = sums.linear[: self.column_count]
        with_mean = sums.linear[self.column_count]
        solution = KrigingSolution(
            predictions=departures + self.means[:, None, None],
            variance=self._variogram.variance + self.mean_variance - sums.quadratic - 2 * with_mean,
            multiplier=with_mean - self.mean_variance,
        )
        # The square root magnifies the error of a small variance. A negative one is for the plain solver
        # to judge too.
        least = ((sums.quadratic_error + self._rounding) / (2 * _ACCURACY * self._value_spread)) ** 2
        doubtful = patch.wanted & ~(solution.variance > least)
        if doubtful.any():
            solution.put(doubtful, self.at_points(patch.points(doubtful)))
        return solution

    @cached_property
    def _spreads(self) -> Array:
        """Each column's standard deviation, or the variogram's for one that is constant."""
        spreads = self._columns.std(axis=0)
        return np.where(spreads > 1e-9 * np.abs(self.means), spreads, np.sqrt(self._variogram.variance))

    @property
    def _value_spread(self) -> float:
        """The values are the first column, and the variance is theirs."""
        return float(self._spreads[0])

    @cached_property
    def _rounding(self) -> float:
        """What a sum through the inverse matrix loses of the variance."""
        return 4 * float(np.finfo(float).eps * np.linalg.norm(self.precision)) * self._variogram.variance**2

    @cached_property
    def _sums(self) -> KernelSums:
        kernel = self._variogram.kernel
        usual_precision = max(np.median(self.precision.diagonal()), 1 / (4 * self._variogram.variance))
        small_std_error = max(0.25 / np.sqrt(usual_precision), np.sqrt(kernel.own_variance))
        variance_tolerance = _ACCURACY * self._value_spread * small_std_error / 2
        tolerances = np.append(_ACCURACY * self._spreads / 5, variance_tolerance / 4)
        return KernelSums(
            stations=self._xy @ kernel.axes,
            axes=kernel.axes,
            kernel=partial(_of_squares, kernel.correlation),
            linear=np.vstack([self.dual_weights.T, self.mean_weights]) * kernel.shared_variance,
            tolerances=partial(_whatever_the_sums, tolerances),
            on_station=kernel.same_place,
            kinks=kernel.kinks,
            quadratic=self.precision * kernel.shared_variance**2,
            quadratic_tolerance=variance_tolerance,
        )


def _of_squares(correlation: Callable[[Array], Array], squares: Array) -> Array:
    return correlation(np.sqrt(squares, out=squares))


def _whatever_the_sums(tolerances: Array, sums: Array) -> Array:
    return tolerances
