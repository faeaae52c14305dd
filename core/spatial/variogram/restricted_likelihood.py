"""The restricted (REML) likelihood of a variogram, with its gradient.

Source: Patterson and Thompson (1971); Harville (1977) for the gradient.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack, orth

from ...arrays import Array
from ..geometry.blocks import compact_blocks, sample_rows

WHOLE_UP_TO = 500
_BLOCK_SIZE = 250
_LOCAL_BLOCKS = 7
_STEP = 1e-6

Correlation = Callable[[Array], Array]


@dataclass(frozen=True)
class Deviance:
    """-2 log-likelihood, without its constant."""

    value: float
    squares: float
    """The part of `value` that is the weighted sum of squared residuals."""
    gradient: Array


_IMPOSSIBLE = Deviance(math.inf, math.inf, np.zeros(5))


class RestrictedLikelihood:
    """Of the parameters (nugget, partial sill, m11, m12, m22), where lag² = m11 dx² + 2 m12 dx dy + m22 dy².

    A large network is represented by one sample of the whole area, for the long distances, and a few compact
    blocks, for the short ones, which are taken to be independent.
    """

    def __init__(self, xy: Array, values: Array, errors: Array, covariates: Array) -> None:
        self._blocks = [
            _Block(xy[rows], values[rows], errors[rows], covariates[rows]) for rows in _block_rows(xy)
        ]
        self.freedom = sum(block.freedom for block in self._blocks)

    def deviance(self, correlation: Correlation, parameters: Array, with_gradient: bool = False) -> Deviance:
        parts = [block.deviance(correlation, parameters, with_gradient) for block in self._blocks]
        gradient = np.sum([part.gradient for part in parts], axis=0)
        return Deviance(sum(part.value for part in parts), sum(part.squares for part in parts), gradient)


def _block_rows(xy: Array) -> list[Array]:
    if len(xy) <= WHOLE_UP_TO:
        return [np.arange(len(xy))]
    spread = sample_rows(len(xy), _BLOCK_SIZE)
    rest = np.setdiff1d(np.arange(len(xy)), spread, assume_unique=True)
    blocks = compact_blocks(xy[rest], _BLOCK_SIZE)
    chosen = np.unique(np.linspace(0, len(blocks) - 1, _LOCAL_BLOCKS).round().astype(int))
    return [spread, *(rest[blocks[index]] for index in chosen)]


class _Block:
    def __init__(self, xy: Array, values: Array, errors: Array, covariates: Array) -> None:
        self._size = len(xy)
        first, second = np.triu_indices(self._size, 1)
        dx, dy = (xy[first] - xy[second]).T
        self._separations = np.array([dx * dx, 2 * dx * dy, dy * dy]).T
        self._pairs = first * self._size + second
        self._error_variances = errors**2
        spread = covariates.std(axis=0)
        standard = (covariates - covariates.mean(axis=0)) / np.where(spread > 0, spread, 1)
        basis = orth(np.column_stack([np.ones(self._size), standard]), rcond=1e-8)
        self._columns = np.asfortranarray(np.column_stack([basis, values - basis @ (basis.T @ values)]))
        self.freedom = self._size - basis.shape[1]

    def deviance(self, correlation: Correlation, parameters: Array, with_gradient: bool) -> Deviance:
        nugget = parameters[0]
        partial_sill = parameters[1]
        metric = parameters[2:]
        lags = np.sqrt(np.einsum("pk,k->p", self._separations, metric))
        correlations = correlation(lags)
        matrix = np.zeros(self._size**2)
        matrix[self._pairs] = partial_sill * correlations
        matrix[:: self._size + 1] = nugget + partial_sill + self._error_variances
        factor, failed = lapack.dpotrf(matrix.reshape(self._size, -1).T, lower=1, overwrite_a=1, clean=0)
        if failed:
            return _IMPOSSIBLE
        whitened = blas.dtrsm(1.0, factor, self._columns, lower=1)
        # The last pivot of the trend's Gram matrix, bordered by the values, is the residuals' length.
        gram_factor, failed = lapack.dpotrf(whitened.T @ whitened, lower=1)
        if failed:
            return _IMPOSSIBLE
        pivots = gram_factor.diagonal()
        trend_pivots = pivots[:-1]
        residual_length = pivots[-1]
        squares = float(residual_length**2)
        value = 2 * float(np.log(factor.diagonal()).sum() + np.log(trend_pivots).sum()) + squares
        if not with_gradient:
            return Deviance(value, squares, np.zeros(5))
        sensitivity = _sensitivity(factor, whitened, gram_factor)
        trace = sensitivity.trace()
        of_pairs = sensitivity.T.ravel()[self._pairs]
        slopes = (correlation(lags * (1 + _STEP)) - correlations) / (_STEP * lags * lags)
        of_metric = partial_sill * np.einsum("pk,p->k", self._separations, of_pairs * slopes)
        of_partial_sill = trace + 2 * np.einsum("p,p", of_pairs, correlations)
        return Deviance(value, squares, np.array([trace, of_partial_sill, *of_metric]))


def _sensitivity(factor: Array, whitened: Array, gram_factor: Array) -> Array:
    """The deviance's derivative by each covariance: the lower triangle of P - (Pz)(Pz)'."""
    directions = blas.dtrsm(1.0, gram_factor, whitened, side=1, lower=1, trans_a=1)
    directions[:, -1] *= gram_factor[-1, -1]
    directions = blas.dtrsm(1.0, factor, directions, lower=1, trans_a=1)
    inverse, _ = lapack.dpotri(factor, lower=1, overwrite_c=1)
    return blas.dsyrk(-1.0, directions, beta=1.0, c=inverse, lower=1, overwrite_c=1)
