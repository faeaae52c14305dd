"""Matrix products, and distances by way of them."""

from __future__ import annotations

import numpy as np
from scipy.linalg.blas import dgemm

from ...arrays import Array

_LARGE = 2e7
UNTHREADED = 2**18
"""OpenBLAS starts its own threads above this many multiplications, and they fight with those of the tiles."""
_FEWEST_COLUMNS = 48


def product(left: Array, right: Array) -> Array:
    """`left @ right`. Large ones go through scipy, because some Windows builds of numpy have no BLAS."""
    work = left.size * right.shape[1]
    if work <= UNTHREADED:
        return left @ right
    if work >= _LARGE:
        return dgemm(1.0, right.T, left.T).T
    result = np.empty((len(left), right.shape[1]))
    width = max(UNTHREADED // left.size, _FEWEST_COLUMNS)
    height = max(UNTHREADED // (width * len(right)), 1)
    for first_column in range(0, right.shape[1], width):
        columns = slice(first_column, first_column + width)
        for first_row in range(0, len(left), height):
            rows = slice(first_row, first_row + height)
            np.matmul(left[rows], right[:, columns], out=result[rows, columns])
    return result


def squared_distances(first: Array, second: Array) -> Array:
    """From (..., m, 2) and (..., 2, n) to (..., m, n), several times faster than by differences.

    The error is 1e-16 of the coordinates' squares, so give coordinates from a nearby origin.
    """
    left = np.ones((*first.shape[:-1], 4))
    right = np.ones((*second.shape[:-2], 4, second.shape[-1]))
    left[..., :2] = -2 * first
    right[..., :2, :] = second
    left[..., 2] = first[..., 0] ** 2 + first[..., 1] ** 2
    right[..., 3, :] = second[..., 0, :] ** 2 + second[..., 1, :] ** 2
    return product(left, right) if left.ndim == 2 else left @ right
