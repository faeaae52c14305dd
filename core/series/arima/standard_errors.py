"""The variances of a model's estimates, from the curvature of its likelihood."""

from __future__ import annotations

import itertools

import numpy as np

from ...arrays import Array
from ...progress import Progress, Stage
from .likelihood import ArimaLikelihood

_ILL_CONDITIONED = 1000


def estimate_variances(likelihood: ArimaLikelihood, coefficients: Array, progress: Progress) -> Array:
    """Of the coefficients, then of the constant if there is one. Raises LinAlgError unless at a peak."""
    order = likelihood.order
    room = min([1 - root for name, root in order.root_sizes(coefficients).items() if "ar" in name] + [1.0])
    steps = np.eye(len(coefficients)) * np.clip(room / 100, 1e-6, 1e-4)
    information, slopes = _differences(likelihood, coefficients, steps, Stage(progress, 0.0, 0.7))
    curvatures, directions = np.linalg.eigh(information)
    if len(curvatures) and curvatures[-1] > _ILL_CONDITIONED * curvatures[0]:
        # On a ridge, the error of the steep direction swamps the flat one. Step along and across it instead.
        steps = steps @ directions * np.minimum(3e-3 / np.sqrt(np.abs(curvatures) + 1e-30), 10.0)
        information, slopes = _differences(likelihood, coefficients, steps, Stage(progress, 0.7, 1.0))
    np.linalg.cholesky(information)
    covariance = np.linalg.inv(information)
    variances = np.diag(steps @ covariance @ steps.T)
    if not likelihood.constant:
        return variances
    own = likelihood(coefficients).mean_variance * order.polynomials(coefficients).ar.sum() ** 2
    return np.append(variances, own + slopes @ covariance @ slopes)


def _differences(
    likelihood: ArimaLikelihood, coefficients: Array, steps: Array, progress: Progress
) -> tuple[Array, Array]:
    """Minus the Hessian of the log-likelihood, and the constant's slopes, per column of `steps`."""
    size = len(coefficients)
    done = itertools.count()

    def at(shift: Array) -> tuple[float, float]:
        progress.advance(next(done) / (size * size + size + 1))
        found = likelihood(coefficients + shift)
        return found.loglik, found.mean * likelihood.order.polynomials(coefficients + shift).ar.sum()

    peak = at(np.zeros(size))[0]
    ahead, behind = (np.array([at(sign * step) for step in steps.T]).reshape(size, 2) for sign in (1, -1))
    bends = 2 * peak - ahead[:, 0] - behind[:, 0]
    information = np.diag(bends)
    for i, j in itertools.combinations(range(size), 2):
        both = steps[:, i] + steps[:, j]
        information[i, j] = information[j, i] = (
            2 * peak - at(both)[0] - at(-both)[0] - bends[i] - bends[j]
        ) / 2
    return information, (ahead[:, 1] - behind[:, 1]) / 2
