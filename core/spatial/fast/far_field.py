"""Sums over all stations for every cell of a patch, at the cost of the few stations near each cell.

With c the kernel between a cell and the stations, it gives `linear @ c` and `c @ quadratic @ c`. Over a small
rectangle the kernel of a distant station is smooth, so its share is computed at Chebyshev nodes only. The
rectangle is halved again and again, and at each level more stations become distant.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ..interpolator import Patch
from . import chebyshev
from .matrix_products import product, squared_distances

_NODE_COUNT = chebyshev.ORDER**2
_NEAR_IN_WIDTHS = (0.6, 1.4)
"""Stations this far from a rectangle are distant; the second applies where the first is not
accurate enough.
"""
_CHEAP_PAIRS = 100_000
"""Below this many pairs of a cell and a near station, halving costs more than it saves."""


@dataclass(frozen=True)
class _Level:
    near: Array
    """The stations that are not yet in the fields."""
    fields: Array
    """x, y, the linear sums, and with a quadratic form: far'Q far, then Q far for each near station."""
    quadratic_error: float = 0.0


@dataclass(frozen=True)
class KernelSums:
    stations: Array
    """Coordinates in which the kernel depends on distance alone."""
    axes: Array
    """Takes km on the plane to those coordinates."""
    kernel: Callable[[Array], Array]
    """Of squared distances, which it may overwrite."""
    linear: Array
    tolerances: Callable[[Array], Array]
    """The error allowed in each linear sum, given the sums at the nodes."""
    on_station: float
    kink: float = np.inf
    """A distance at which the kernel is not smooth."""
    quadratic: Array | None = None
    """For a kernel that is at most 1."""
    quadratic_tolerance: float = 0.0

    def on_patch(self, patch: Patch, nodes: Array) -> Array:
        """The linear sums, then with a quadratic form its value and its error. NaN at cells next to a
        station.
        """
        extra = 0 if self.quadratic is None else 1 + len(self.stations)
        fields = np.zeros((2 + len(self.linear) + extra, *nodes.shape[1:]))
        fields[:2] = np.einsum("ka,kij->aij", self.axes, nodes)
        sums = np.zeros((len(self.linear) + (2 if extra else 0), *patch.shape))
        self._fill(sums, patch.wanted, _Level(np.arange(len(self.stations)), fields))
        return sums

    def _fill(self, sums: Array, wanted: Array, level: _Level) -> None:
        if wanted.size > _NODE_COUNT and len(level.near):
            level = self._absorbed(level)
        # Without the quadratic form a pair costs far less. With a kink, halving sheds fewer stations.
        pairs = (
            wanted.size * len(level.near) / (8 if self.quadratic is None else 1 if self.kink == np.inf else 2)
        )
        if pairs <= _CHEAP_PAIRS or wanted.size <= 3 * _NODE_COUNT:
            self._finish(sums, level)
            return
        shape = (wanted.shape[0], wanted.shape[1])
        for rows, columns in _parts(shape, level.fields[:2]):
            if wanted[rows, columns].any():
                fields = chebyshev.on_part(level.fields, shape, rows, columns)
                self._fill(sums[:, rows, columns], wanted[rows, columns], replace(level, fields=fields))

    def _absorbed(self, level: _Level) -> _Level:
        """Moves the stations that are distant at this level into the fields, if these stay smooth enough."""
        squares = self._squares(level.near, level.fields[:2].reshape(2, -1))
        nearest, farthest = np.sqrt(np.abs([squares.min(axis=1), squares.max(axis=1)]))
        width = max(_sides(level.fields[:2]))
        # The nearest cell may lie between two nodes.
        smooth = (nearest - 0.01 * width > self.kink) | (farthest < self.kink)
        for margin in _NEAR_IN_WIDTHS:
            far = smooth & (nearest > margin * width)
            if not far.any():
                return level
            absorbed = self._with_far(level, far, squares)
            if absorbed is not None:
                return absorbed
        return level

    def _with_far(self, level: _Level, far: Array, squares: Array) -> _Level | None:
        moved = level.near[far]
        near = level.near[~far]
        sum_rows = slice(2, 2 + len(self.linear))
        kernel = self.kernel(squares[far])
        flat = level.fields.reshape(-1, _NODE_COUNT)
        parts = [flat[:2], flat[sum_rows] + self.linear[:, moved] @ kernel]
        if self.quadratic is not None:
            earlier = flat[sum_rows.stop]
            crossed = flat[sum_rows.stop + 1 :]
            added = self._quadratic_times(self.quadratic, level.near, far, kernel)
            parts.append((earlier + np.einsum("sq,sq->q", kernel, 2 * crossed[far] + added[far]))[None])
            parts.append(crossed[~far] + added[~far])
        fields = np.concatenate(parts).reshape(-1, *level.fields.shape[1:])
        errors = chebyshev.interpolation_error(fields)
        # The near stations' errors have mixed signs, so they add as squares.
        own = errors[sum_rows.stop :][:1]
        crossed_errors = errors[sum_rows.stop + 1 :]
        quadratic_error = float(own.sum() + 2 * np.linalg.norm(crossed_errors))
        if (errors[sum_rows] > self.tolerances(parts[1])).any() or quadratic_error > self.quadratic_tolerance:
            return None
        return _Level(near, fields, level.quadratic_error + quadratic_error)

    def _squares(self, stations: Array, points: Array) -> Array:
        return squared_distances(self.stations[stations] - points[:, 0], points - points[:, :1])

    @staticmethod
    def _quadratic_times(quadratic: Array, near: Array, far: Array, kernel: Array) -> Array:
        if len(near) < len(quadratic):
            return product(quadratic[near[:, None], near[far]], kernel)
        # Multiplying by zeros is cheaper than copying most of a large matrix.
        padded = np.zeros((len(near), _NODE_COUNT))
        padded[far] = kernel
        return product(quadratic, padded)

    def _finish(self, sums: Array, level: _Level) -> None:
        shape = sums.shape[1:]
        count = len(self.linear)
        cells = chebyshev.at_cells(level.fields, (shape[0], shape[1])).reshape(len(level.fields), -1)
        totals = cells[2 : 2 + count + (self.quadratic is not None)]
        if len(level.near):
            squares = self._squares(level.near, cells[:2])
            # So close to a station, the squares have lost too many digits.
            close = max(self.on_station, 1e-4 * max(_sides(level.fields[:2]))) ** 2
            if squares.min() < close:
                squares[squares < close] = np.nan
            kernel = self.kernel(squares)
            totals[:count] += product(self.linear[:, level.near], kernel)
            if self.quadratic is not None:
                crossed = product(self.quadratic[level.near[:, None], level.near], kernel)
                totals[count] += np.einsum("sc,sc->c", kernel, crossed) + 2 * np.einsum(
                    "sc,sc->c", kernel, cells[3 + count :]
                )
        sums[: len(totals)] = totals.reshape(-1, *shape)
        sums[len(totals) :] = level.quadratic_error


def _sides(coordinates: Array) -> tuple[float, float]:
    """The rectangle's height and width."""
    x, y = coordinates
    return (
        float(np.hypot(x[-1, 0] - x[0, 0], y[-1, 0] - y[0, 0])),
        float(np.hypot(x[0, -1] - x[0, 0], y[0, -1] - y[0, 0])),
    )


def _parts(shape: tuple[int, int], coordinates: Array) -> list[tuple[slice, slice]]:
    """Quarters, or halves if that makes the parts squarer."""
    sides = [side if count > 1 else 0.0 for side, count in zip(_sides(coordinates), shape)]
    rows, columns = (
        [slice(0, count // 2), slice(count // 2, count)]
        if count > 1 and side >= 0.7 * max(sides)
        else [slice(0, count)]
        for side, count in zip(sides, shape)
    )
    return [(row, column) for row in rows for column in columns]
