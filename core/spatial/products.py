"""Matrix products."""

from __future__ import annotations

from scipy.linalg.blas import dgemm

from ..arrays import Array

_LARGE = 2e7


def product(left: Array, right: Array) -> Array:
    """`left @ right`. Large ones go through scipy, because some Windows builds of numpy have no BLAS."""
    if left.size * right.shape[1] < _LARGE:
        return left @ right
    return dgemm(1.0, right.T, left.T).T
