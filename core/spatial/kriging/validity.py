"""Is this variogram valid for these stations? Every solver, plain or fast, and siting ask here.

It is not if the stations' covariance matrix has no Cholesky factor, or if kriging gives a negative variance.
"""

from __future__ import annotations

from scipy.linalg import lapack

from ...arrays import Array
from ...errors import InputError
from ..variogram.covariance import CovarianceModel

_ROUNDING = 1e-6
"""As a share of the variance: no further below zero than this is zero."""


def cholesky_factor(matrix: Array, variogram: CovarianceModel) -> Array:
    """The lower factor of the stations' covariance matrix, which it may overwrite."""
    factor, failed = lapack.dpotrf(matrix.T, lower=1, overwrite_a=1)
    if failed:
        raise _refusal(variogram)
    return factor


def check_pivots(pivots: Array, variogram: CovarianceModel) -> None:
    """For those who factorise by themselves."""
    if not pivots.min() > 0:
        raise _refusal(variogram)


def check_variances(variances: Array, variogram: CovarianceModel) -> None:
    """A model that is always valid gives negative variances by rounding alone, so those pass."""
    if not variogram.always_valid and (variances < -_ROUNDING * variogram.variance).any():
        raise _refusal(variogram)


def _refusal(variogram: CovarianceModel) -> InputError:
    return InputError(
        f"The variogram ({variogram}) is not valid for these stations: it gives negative variances. "
        "Raise NUGGET, or choose the spherical or exponential model."
    )
