"""Factorises many small covariance matrices at once."""

from __future__ import annotations

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array
from ..kriging.validity import check_pivots, cholesky_factor
from ..variogram.covariance import CovarianceModel

_LARGEST_FOR_NUMPY = 64
"""Up to this size, all matrices together, column by column, is quicker than LAPACK on each."""


def inverse_factors(matrices: Array, variogram: CovarianceModel) -> Array:
    """L⁻¹ for each LL'. Takes stations by stations by sets, and gives sets by stations by stations."""
    size = len(matrices)
    if size > _LARGEST_FOR_NUMPY:
        return np.array([_inverse_factor(matrix, variogram) for matrix in matrices.transpose(2, 0, 1)])
    # The identity that is stacked below each matrix turns into the factor's inverse, transposed.
    work = np.concatenate([matrices, np.zeros(matrices.shape)])
    work[size:][np.diag_indices(size)] = 1.0
    for column in range(size):
        rows = work[column : size + column + 1]
        rows[:, column] -= np.einsum("iks,ks->is", rows[:, :column], rows[0, :column])
        pivots = rows[0, column]
        check_pivots(pivots, variogram)
        rows[:, column] *= 1 / np.sqrt(pivots)
    return np.ascontiguousarray(work[size:].transpose(2, 1, 0))


def _inverse_factor(matrix: Array, variogram: CovarianceModel) -> Array:
    inverse, _ = lapack.dtrtri(cholesky_factor(matrix.copy(), variogram), lower=1)
    return inverse
