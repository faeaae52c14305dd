"""Ordinary kriging with all stations: simple kriging about the generalised least-squares mean.

With C the covariances among the stations, c those between the stations and a place, and z the values:

    mean       = 1'C⁻¹z / 1'C⁻¹1, whose variance is v = 1 / 1'C⁻¹1
    prediction = mean + c'C⁻¹(z - mean)
    multiplier = v (1'C⁻¹c - 1)
    variance   = C(0) - c'C⁻¹c + multiplier² / v

Source: Cressie (1993), Statistics for Spatial Data, chapter 3.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.linalg import blas, cho_solve, lapack

from ...arrays import Array
from ...progress import Progress
from ..interpolator import chunks
from ..variogram.covariance import CovarianceModel
from .solver import KrigingSolution, KrigingSolver
from .validity import check_variances, cholesky_factor


class GlobalSolver(KrigingSolver):
    """`columns` has a row for each station, and `errors` holds the stations' own standard errors."""

    def __init__(self, xy: Array, columns: Array, errors: Array, variogram: CovarianceModel) -> None:
        self.column_count = columns.shape[1]
        self._xy = xy
        self._columns = columns
        self._errors = errors
        self._variogram = variogram
        matrix = variogram.covariance_between(xy, xy, with_nugget=False)
        np.fill_diagonal(matrix, variogram.variance + errors**2)
        self._factor = cholesky_factor(matrix, variogram)
        inverse_times_ones = self._inverse_times(np.ones(len(xy)))
        self.mean_variance = 1 / float(inverse_times_ones.sum())
        self.mean_weights = inverse_times_ones * self.mean_variance
        self.means = self.mean_weights @ columns
        self.dual_weights = self._inverse_times(columns - self.means)
        """C⁻¹(z - mean), which equals `precision @ columns`."""

    @cached_property
    def precision(self) -> Array:
        """The stations' block of the inverse kriging matrix: C⁻¹ - v C⁻¹1 1'C⁻¹."""
        lower, _ = lapack.dpotri(self._factor, lower=1)
        inverse = lower.T + np.tril(lower, -1)
        inverse -= np.outer(self.mean_weights / self.mean_variance, self.mean_weights)
        return np.ascontiguousarray(inverse)

    def at_points(self, xy: Array) -> KrigingSolution:
        solution = KrigingSolution.blank(self.column_count, (len(xy),))
        for part in chunks(len(xy), min(len(self._xy), 1000)):
            solution.put(part, self._solve(xy[part]))
        return solution

    def leave_one_out(self, progress: Progress) -> KrigingSolution:
        """All stations from the one inverse matrix (Dubrule, 1983)."""
        progress.advance(0.0)
        diagonal = self.precision.diagonal()
        predictions = self._columns.T - self.dual_weights.T / diagonal
        variance = 1 / diagonal - self._errors**2
        check_variances(variance, self._variogram)
        progress.advance(1.0)
        return KrigingSolution(predictions, variance, -self.mean_weights / diagonal)

    def _solve(self, xy: Array) -> KrigingSolution:
        covariances = self._variogram.covariance_between(self._xy, xy)
        predictions = self.means[:, None] + self.dual_weights.T @ covariances
        multiplier = self.mean_weights @ covariances - self.mean_variance
        # With C = LL', c'C⁻¹c is the squared length of L⁻¹c.
        whitened = blas.dtrsm(1.0, self._factor, covariances.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        explained = np.einsum("ps,ps->p", whitened, whitened)
        variance = self._variogram.variance - explained + multiplier**2 / self.mean_variance
        check_variances(variance, self._variogram)
        return KrigingSolution(predictions, variance, multiplier)

    def _inverse_times(self, right: Array) -> Array:
        return cho_solve((self._factor, True), right, check_finite=False)
