"""Smooth fields over a rectangle of cells, held as their values at Chebyshev nodes.

A field is an array (..., ORDER, ORDER). The nodes span the rectangle's outer edges.

Source: Trefethen (2013), Approximation Theory and Approximation Practice.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ...arrays import Array
from .matrix_products import UNTHREADED, product

ORDER = 14
NODES = (1 - np.cos(np.pi * np.arange(ORDER) / (ORDER - 1))) / 2
"""From 0 to 1."""

_TO_COEFFICIENTS = np.linalg.inv(chebvander(2 * NODES - 1, ORDER - 1))
# The last coefficient vanishes for a symmetric field, so its neighbour counts too, at a third of its size.
_TAIL = _TO_COEFFICIENTS[-2:] * [[1 / 3], [1.0]]


def at_cells(fields: Array, shape: tuple[int, int]) -> Array:
    """Values at the centres of the rectangle's cells."""
    height, width = shape
    return _applied(_to_cells(height), fields, _to_cells(width))


def on_part(fields: Array, shape: tuple[int, int], rows: slice, columns: slice) -> Array:
    """The same fields at the nodes of a part of the rectangle."""
    height, width = shape
    down = _to_part(height, rows.start, rows.stop)
    across = _to_part(width, columns.start, columns.stop)
    return _applied(down, fields, across)


def interpolation_error(fields: Array) -> Array:
    """For each field, the size of its last coefficients, which exceeds the error between the nodes."""
    across = np.abs(fields.reshape(-1, ORDER) @ _TAIL.T).reshape(len(fields), 2 * ORDER)
    down = np.abs(_TAIL @ fields).reshape(len(fields), 2 * ORDER)
    return across.max(axis=1) + down.max(axis=1)


def _applied(down: Array, fields: Array, across: Array) -> Array:
    rows = product(fields.reshape(-1, ORDER), across.T).reshape(len(fields), ORDER, len(across))
    if down.size * len(across) <= UNTHREADED:
        return down @ rows
    return np.array([product(down, each) for each in rows])


@lru_cache(maxsize=256)
def _to_cells(count: int) -> Array:
    return _weights((np.arange(count) + 0.5) / count)


@lru_cache(maxsize=1024)
def _to_part(count: int, start: int, stop: int) -> Array:
    return _weights((start + NODES * (stop - start)) / count)


def _weights(positions: Array) -> Array:
    return chebvander(2 * positions - 1, ORDER - 1) @ _TO_COEFFICIENTS
