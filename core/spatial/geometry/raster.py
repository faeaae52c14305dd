"""Rasters that the core reads window by window, wherever they are stored."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...arrays import Array
from ...progress import LOGGED, Progress, stages
from .grid import Grid, Window

_READ_SIZE = 1024
_ON_EDGE = 1e-6
"""In cells: a point this close to an edge is on it, and belongs to the cell to its right or below."""


class Raster(Protocol):
    @property
    def grid(self) -> Grid: ...

    @property
    def names(self) -> Sequence[str]:
        """One for each band."""

    def read(self, bands: Sequence[int], window: Window) -> Array:
        """Bands (from 0) by rows by columns, in real units, with NaN for no-data."""


@dataclass(frozen=True)
class ArrayRaster:
    grid: Grid
    names: Sequence[str]
    values: Array
    """Bands by rows by columns."""

    def read(self, bands: Sequence[int], window: Window) -> Array:
        return np.array([self.values[band][window] for band in bands], dtype=float)


def cells_holding(positions: Array) -> Array:
    return np.floor(np.clip(np.nan_to_num(positions, nan=-1.0), -1e9, 1e9) + _ON_EDGE).astype(np.int64)


def sample(raster: Raster, bands: Sequence[int], rows: Array, columns: Array) -> Array:
    """Bands by points: the values of these cells, NaN off the raster. Only windows with a point are read."""
    values = np.full((len(bands), len(rows)), np.nan)
    inside = np.flatnonzero(
        (rows >= 0) & (rows < raster.grid.rows) & (columns >= 0) & (columns < raster.grid.columns)
    )
    if not len(inside):
        return values
    groups = [inside]
    if max(np.ptp(rows[inside]), np.ptp(columns[inside])) >= _READ_SIZE:
        blocks = rows[inside] // _READ_SIZE * raster.grid.columns + columns[inside] // _READ_SIZE
        order = np.argsort(blocks, kind="stable")
        groups = np.split(inside[order], np.flatnonzero(np.diff(blocks[order])) + 1)
    for group in groups:
        row = rows[group]
        column = columns[group]
        top = int(row.min())
        left = int(column.min())
        window = raster.read(bands, (slice(top, int(row.max()) + 1), slice(left, int(column.max()) + 1)))
        values[:, group] = window[:, row - top, column - left]
    return values


def averaged(raster: Raster, window: Window, most_cells: int, progress: Progress = LOGGED) -> ArrayRaster:
    """A window of the first band, in blocks just large enough to give `most_cells`. A block that is mostly
    no-data has none.
    """
    part = raster.grid.part(window)
    block = math.ceil(math.sqrt(part.rows * part.columns / most_cells))
    shape = math.ceil(part.rows / block), math.ceil(part.columns / block)
    grid = Grid(part.crs, part.left, part.top, part.cell_width * block, part.cell_height * block, *shape)
    means = np.empty(shape, dtype=np.float32)
    for (rows, columns), _ in stages(list(grid.windows(max(_READ_SIZE // block, 1))), progress):
        cells = [
            slice(whole.start + own.start * block, min(whole.start + own.stop * block, whole.stop))
            for own, whole in zip((rows, columns), window)
        ]
        values = raster.read([0], (cells[0], cells[1]))[0]
        sums = np.array([np.ones(values.shape), ~np.isnan(values), np.nan_to_num(values)])
        for axis in (1, 2):
            sums = np.add.reduceat(sums, np.arange(0, sums.shape[axis], block), axis=axis)
        means[rows, columns] = sums[2] / np.where(2 * sums[1] >= sums[0], sums[1], np.nan)
    return ArrayRaster(grid, raster.names[:1], means[None])
