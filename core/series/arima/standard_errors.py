"""The variances of a model's estimates, from the curvature of its likelihood."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...finite_differences import central_stencil
from ...progress import Progress, Stage
from .likelihood import ArimaLikelihood

_ILL_CONDITIONED = 1000


class _Derivatives(NamedTuple):
    """In units of the steps that were taken."""

    information: Array
    """Minus the Hessian of the log-likelihood."""
    constant_slopes: Array


def estimate_variances(likelihood: ArimaLikelihood, coefficients: Array, progress: Progress) -> Array:
    """Of the coefficients, then of the constant if there is one. Raises LinAlgError unless at a peak."""
    order = likelihood.order
    roots = order.root_sizes(coefficients)
    # No step may leave the stationary models.
    room = 1 - max(roots.get("ar", 0.0), roots.get("sar", 0.0))
    steps = np.eye(len(coefficients)) * np.clip(room / 100, 1e-6, 1e-4)
    found = _derivatives(likelihood, coefficients, steps, Stage(progress, 0.0, 0.7))
    curvatures, directions = np.linalg.eigh(found.information)
    if len(curvatures) and curvatures.max() > _ILL_CONDITIONED * curvatures.min():
        # On a ridge, the error of the steep direction swamps the flat one. Step along and across it instead.
        steps = steps @ directions * np.minimum(3e-3 / np.sqrt(np.abs(curvatures) + 1e-30), 10.0)
        found = _derivatives(likelihood, coefficients, steps, Stage(progress, 0.7, 1.0))
    np.linalg.cholesky(found.information)  # Only to raise where this is no peak.
    covariance = np.linalg.inv(found.information)
    variances = np.diag(steps @ covariance @ steps.T)
    if not likelihood.constant:
        return variances
    # The constant is the mean times the AR polynomial's sum, and takes an error from each.
    from_mean = likelihood(coefficients).mean_variance * order.polynomials(coefficients).ar.sum() ** 2
    from_coefficients = found.constant_slopes @ covariance @ found.constant_slopes
    return np.append(variances, from_mean + from_coefficients)


def _derivatives(
    likelihood: ArimaLikelihood, coefficients: Array, steps: Array, progress: Progress
) -> _Derivatives:
    """Along each column of `steps`."""
    stencil = central_stencil(len(coefficients), varied=tuple(range(len(coefficients))), step=1.0)
    points = coefficients + (steps @ stencil.offsets).T
    logliks = np.empty(len(points))
    constants = np.empty(len(points))
    for index, point in enumerate(points):
        progress.advance(index / len(points))
        profiled = likelihood(point)
        logliks[index] = profiled.loglik
        constants[index] = profiled.mean * likelihood.order.polynomials(point).ar.sum()
    return _Derivatives(-stencil.hessian(logliks), stencil.gradient(constants))
