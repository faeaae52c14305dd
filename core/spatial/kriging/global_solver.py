"""Ordinary kriging with all stations, of several columns of values at once."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy.linalg import blas, cho_solve, lapack
from scipy.spatial.distance import cdist

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress
from ..fast.far_field import KernelSums
from ..interpolator import Patch, chunks
from ..variogram.models import MODELS
from ..variogram.variogram import ON_STATION_KM, Variogram

_ACCURACY = 1e-5
"""Of the fast path, in standard deviations of the data. Its estimates of its own error are well on the safe
side.
"""


def invalid_model(variogram: Variogram) -> InputError:
    return InputError(
        f"The variogram ({variogram}) is not valid for these stations: it gives negative variances. "
        "Raise NUGGET, or choose the spherical or exponential model."
    )


class GlobalSolver:
    """A solution has a row for each column's prediction, then the variance, then the Lagrange multiplier."""

    def __init__(self, xy: Array, columns: Array, errors: Array, variogram: Variogram) -> None:
        self._variogram = variogram
        self._columns = columns
        self._errors = errors
        self._places = xy @ variogram.axes
        matrix = variogram.covariance(cdist(self._places, self._places))
        np.fill_diagonal(matrix, variogram.sill + errors**2)
        self._factor, failed = lapack.dpotrf(matrix.T, lower=1, overwrite_a=1)
        if failed:
            raise invalid_model(variogram)
        ones = cho_solve((self._factor, True), np.ones(len(xy)), check_finite=False)
        self.mean_variance = 1 / float(ones.sum())
        self.mean_weights = ones * self.mean_variance
        self._means = self.mean_weights @ columns
        self.weighted = cho_solve((self._factor, True), columns - self._means, check_finite=False)
        """`precision @ columns`."""
        self._linear = np.vstack([self.weighted.T, self.mean_weights])

    @cached_property
    def precision(self) -> Array:
        """The stations' block of the inverse kriging matrix."""
        lower, _ = lapack.dpotri(self._factor, lower=1)
        inverse = lower.T + np.tril(lower, -1)
        inverse -= np.outer(self.mean_weights / self.mean_variance, self.mean_weights)
        return np.ascontiguousarray(inverse)

    def at_points(self, xy: Array) -> Array:
        solution = np.empty((len(self._linear) + 1, len(xy)))
        for part in chunks(len(xy), min(len(self._places), 1000)):
            covariances = self.covariances(xy[part])
            sums = self._linear @ covariances
            whitened = blas.dtrsm(1.0, self._factor, covariances.T, side=1, lower=1, trans_a=1, overwrite_b=1)
            explained = np.einsum("ps,ps->p", whitened, whitened) - sums[-1] ** 2 / self.mean_variance
            solution[:, part] = self._solution(sums, explained)
        return solution

    def covariances(self, xy: Array) -> Array:
        """Stations by points."""
        lags = cdist(self._places, xy @ self._variogram.axes)
        covariances = self._variogram.covariance(lags)
        covariances[lags < self._on_station] = self._variogram.sill
        return covariances

    def on_patch(self, patch: Patch) -> Array:
        # With a very smooth model and no nugget, rounding alone would send every cell to the direct solution.
        if patch.nodes is None or self._rounding > 4 * self._sums.quadratic_tolerance:
            solution = np.full((len(self._linear) + 1, *patch.shape), np.nan)
            redo = patch.wanted
        else:
            sums = self._sums.on_patch(patch, patch.nodes)
            solution = self._solution(sums[:-2], sums[-2])
            # The square root magnifies the error of a small variance, so those cells are solved directly.
            least = ((sums[-1] + self._rounding) / (2 * _ACCURACY * self._spreads[0])) ** 2
            redo = patch.wanted & ~(solution[-2] > least)
        if redo.any():
            solution[:, redo] = self.at_points(patch.points(redo))
        return solution

    def leave_one_out(self, progress: Progress) -> Array:
        progress.advance(0.0)
        diagonal = self.precision.diagonal()
        predictions = self._columns.T - self.weighted.T / diagonal
        progress.advance(1.0)
        return np.vstack([predictions, 1 / diagonal - self._errors**2, -self.mean_weights / diagonal])

    def _solution(self, sums: Array, explained: Array) -> Array:
        solution = np.empty((len(sums) + 1, *explained.shape))
        for column, mean in enumerate(self._means):
            np.add(sums[column], mean, out=solution[column])
        solution[-2] = self._variogram.sill + self.mean_variance - explained - 2 * sums[-1]
        solution[-1] = sums[-1] - self.mean_variance
        return solution

    @property
    def _on_station(self) -> float:
        return ON_STATION_KM / self._variogram.range_km

    @cached_property
    def _spreads(self) -> Array:
        spreads = self._columns.std(axis=0)
        return np.where(spreads > 1e-9 * np.abs(self._means), spreads, np.sqrt(self._variogram.sill))

    @cached_property
    def _rounding(self) -> float:
        """What a sum through the inverse matrix loses of the variance."""
        return 4 * float(np.finfo(float).eps * np.linalg.norm(self.precision)) * self._variogram.sill**2

    @cached_property
    def _sums(self) -> KernelSums:
        variogram = self._variogram
        model = MODELS[self._variogram.model]
        partial_sill = variogram.sill - variogram.nugget
        small_error = 0.25 / np.sqrt(max(np.median(self.precision.diagonal()), 1 / (4 * variogram.sill)))
        variance_tolerance = _ACCURACY * self._spreads[0] * max(small_error, np.sqrt(variogram.nugget)) / 2
        tolerances = np.append(_ACCURACY * self._spreads / 5, variance_tolerance / 4)
        return KernelSums(
            stations=self._places,
            axes=variogram.axes,
            kernel=partial(_of_squares, model.correlation),
            linear=self._linear * partial_sill,
            tolerances=partial(_whatever_the_sums, tolerances),
            on_station=self._on_station,
            kink=1.0 if model.ends_at_range else np.inf,
            quadratic=self.precision * partial_sill**2,
            quadratic_tolerance=variance_tolerance,
        )

    def prepare_for_patches(self) -> None:
        _ = self._sums, self._rounding


def _of_squares(correlation: Callable[[Array], Array], squares: Array) -> Array:
    return correlation(np.sqrt(squares, out=squares))


def _whatever_the_sums(tolerances: Array, sums: Array) -> Array:
    return tolerances
