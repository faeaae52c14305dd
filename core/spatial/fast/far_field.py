"""Sums over all stations for every cell of a patch, at the cost of the few stations near each cell.

With c the kernel between a cell and the stations, it gives `linear @ c` and `c @ quadratic @ c`. Over a small
rectangle the kernel of a distant station is smooth, so its share is computed at Chebyshev nodes only. The
rectangle is halved again and again, and at each level more stations become distant.

Source: after the black-box multipole method of Fong and Darve (2009), on the side of the targets only.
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
"""Stations this far from a rectangle are distant; the second applies where the first is too rough."""
_CHEAP_PAIRS = 100_000
"""Below this many pairs of a cell and a near station, halving costs more than it saves."""


@dataclass(frozen=True)
class PatchSums:
    """NaN at the cells next to a station."""

    linear: Array
    """With a leading axis for the rows of the linear form."""
    quadratic: Array
    """Zero if there is no quadratic form."""
    quadratic_error: Array

    def part(self, rows: slice, columns: slice) -> PatchSums:
        """A view."""
        return PatchSums(
            self.linear[:, rows, columns], self.quadratic[rows, columns], self.quadratic_error[rows, columns]
        )


@dataclass(frozen=True)
class _Stack:
    """What is known of the distant stations, in one array so that one product interpolates it all."""

    layers: Array
    linear_count: int

    @property
    def xy(self) -> Array:
        return self.layers[:2]

    @property
    def linear(self) -> Array:
        return self.layers[2 : 2 + self.linear_count]

    @property
    def far_with_far(self) -> Array:
        """c'Qc over the distant stations. Only with a quadratic form Q."""
        return self.layers[2 + self.linear_count]

    @property
    def near_with_far(self) -> Array:
        """Qc over the distant stations, for each near one. Only with a quadratic form Q."""
        return self.layers[3 + self.linear_count :]

    def holding(self, layers: Array) -> _Stack:
        return _Stack(layers, self.linear_count)

    def flat(self) -> _Stack:
        return self.holding(self.layers.reshape(len(self.layers), -1))


@dataclass(frozen=True)
class _Level:
    near: Array
    """The stations that are not yet in the fields."""
    fields: _Stack
    quadratic_error: float = 0.0


@dataclass(frozen=True)
class KernelSums:
    """A linear form, and perhaps a quadratic one, of the kernel between the stations and any cell."""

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
    kinks: tuple[float, ...] = ()
    """The distances at which the kernel is not smooth."""
    quadratic: Array | None = None
    """For a kernel that is at most 1."""
    quadratic_tolerance: float = 0.0

    def on_patch(self, patch: Patch, nodes: Array) -> PatchSums:
        count = len(self.linear)
        for_quadratic = 0 if self.quadratic is None else 1 + len(self.stations)
        fields = _Stack(np.zeros((2 + count + for_quadratic, *nodes.shape[1:])), count)
        fields.xy[:] = np.einsum("ka,kij->aij", self.axes, nodes)
        sums = PatchSums(np.zeros((count, *patch.shape)), np.zeros(patch.shape), np.zeros(patch.shape))
        self._fill(sums, patch.wanted, _Level(np.arange(len(self.stations)), fields))
        return sums

    @property
    def _cheap_pairs(self) -> int:
        if self.quadratic is None:
            # A pair then costs far less.
            return 8 * _CHEAP_PAIRS
        # With a kink, halving sheds fewer stations.
        return 2 * _CHEAP_PAIRS if self.kinks else _CHEAP_PAIRS

    def _fill(self, sums: PatchSums, wanted: Array, level: _Level) -> None:
        if wanted.size > _NODE_COUNT and len(level.near):
            level = self._absorbed(level)
        shape = (wanted.shape[0], wanted.shape[1])
        if wanted.size * len(level.near) <= self._cheap_pairs or wanted.size <= 3 * _NODE_COUNT:
            self._finish(sums, shape, level)
            return
        for rows, columns in _parts(shape, level.fields.xy):
            if wanted[rows, columns].any():
                fields = level.fields.holding(chebyshev.on_part(level.fields.layers, shape, rows, columns))
                self._fill(sums.part(rows, columns), wanted[rows, columns], replace(level, fields=fields))

    def _absorbed(self, level: _Level) -> _Level:
        """Moves the stations that are distant at this level into the fields, if these stay smooth enough."""
        squares = self._squares(level.near, level.fields.xy.reshape(2, -1))
        nearest = np.sqrt(np.abs(squares.min(axis=1)))
        width = max(_sides(level.fields.xy))
        smooth = np.ones(len(nearest), dtype=bool)
        if self.kinks:
            farthest = np.sqrt(np.abs(squares.max(axis=1)))
            for kink in self.kinks:
                # The nearest cell may lie between two nodes.
                smooth &= (nearest - 0.01 * width > kink) | (farthest < kink)
        for margin in _NEAR_IN_WIDTHS:
            far = smooth & (nearest > margin * width)
            if not far.any():
                return level
            absorbed = self._with_far(level, far, squares)
            if absorbed is not None:
                return absorbed
        return level

    def _with_far(self, level: _Level, far: Array, squares: Array) -> _Level | None:
        """None if the fields would be too rough with the `far` stations in them."""
        kernel = self.kernel(squares[far])
        before = level.fields.flat()
        linear = before.linear + self.linear[:, level.near[far]] @ kernel
        layers = [before.xy, linear]
        if self.quadratic is not None:
            added = _quadratic_times(self.quadratic, level.near, far, kernel)
            gained = np.einsum("sq,sq->q", kernel, 2 * before.near_with_far[far] + added[far])
            layers.append((before.far_with_far + gained)[None])
            layers.append(before.near_with_far[~far] + added[~far])
        fields = before.holding(np.concatenate(layers).reshape(-1, chebyshev.ORDER, chebyshev.ORDER))
        errors = fields.holding(chebyshev.interpolation_error(fields.layers))
        quadratic_error = 0.0
        if self.quadratic is not None:
            # The near stations' errors have mixed signs, so they add as squares.
            quadratic_error = float(errors.far_with_far + 2 * np.linalg.norm(errors.near_with_far))
        if (errors.linear > self.tolerances(linear)).any() or quadratic_error > self.quadratic_tolerance:
            return None
        return _Level(level.near[~far], fields, level.quadratic_error + quadratic_error)

    def _squares(self, stations: Array, points: Array) -> Array:
        origin = points[:, 0]
        return squared_distances(self.stations[stations] - origin, points - origin[:, None])

    def _finish(self, sums: PatchSums, shape: tuple[int, int], level: _Level) -> None:
        """Interpolates the fields to the cells, and adds the near stations there."""
        cells = level.fields.holding(chebyshev.at_cells(level.fields.layers, shape)).flat()
        near = level.near
        if len(near):
            squares = self._squares(near, cells.xy)
            # So close to a station, the squares have lost too many digits.
            close = max(self.on_station, 1e-4 * max(_sides(level.fields.xy))) ** 2
            if squares.min() < close:
                squares[squares < close] = np.nan
            kernel = self.kernel(squares)
            linear = cells.linear
            linear += product(self.linear[:, near], kernel)
            if self.quadratic is not None:
                among_near = np.einsum(
                    "sc,sc->c", kernel, product(self.quadratic[near[:, None], near], kernel)
                )
                quadratic = cells.far_with_far
                quadratic += among_near + 2 * np.einsum("sc,sc->c", kernel, cells.near_with_far)
        sums.linear[:] = cells.linear.reshape(-1, *shape)
        if self.quadratic is not None:
            sums.quadratic[:] = cells.far_with_far.reshape(shape)
            sums.quadratic_error[:] = level.quadratic_error


def _quadratic_times(quadratic: Array, near: Array, far: Array, kernel: Array) -> Array:
    """Qc over the `far` ones among the `near` stations, for each of the `near`."""
    if len(near) < len(quadratic):
        return product(quadratic[near[:, None], near[far]], kernel)
    # Multiplying by zeros is cheaper than copying most of a large matrix.
    padded = np.zeros((len(near), _NODE_COUNT))
    padded[far] = kernel
    return product(quadratic, padded)


def _sides(coordinates: Array) -> tuple[float, float]:
    """The rectangle's height and width."""
    x, y = coordinates
    height = float(np.hypot(x[-1, 0] - x[0, 0], y[-1, 0] - y[0, 0]))
    width = float(np.hypot(x[0, -1] - x[0, 0], y[0, -1] - y[0, 0]))
    return height, width


def _parts(shape: tuple[int, int], coordinates: Array) -> list[tuple[slice, slice]]:
    """Quarters, or halves if that makes the parts squarer."""
    row_count, column_count = shape
    height, width = _sides(coordinates)
    longest = max(height if row_count > 1 else 0.0, width if column_count > 1 else 0.0)
    rows = _spans(row_count, halve=height >= 0.7 * longest)
    columns = _spans(column_count, halve=width >= 0.7 * longest)
    return [(row, column) for row in rows for column in columns]


def _spans(count: int, halve: bool) -> list[slice]:
    if halve and count > 1:
        return [slice(0, count // 2), slice(count // 2, count)]
    return [slice(0, count)]
