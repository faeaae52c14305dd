"""Coarsens a raster of any size by summing its cells in square blocks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...progress import LOGGED, Progress, stages
from .grid import Grid, Window
from .raster import READ_SIZE, ArrayRaster, Raster


def grid_of_blocks(grid: Grid, block: int) -> Grid:
    """A cell for each block of `block` cells a side. The last ones may reach beyond the grid."""
    return replace(
        grid,
        cell_width=grid.cell_width * block,
        cell_height=grid.cell_height * block,
        rows=math.ceil(grid.rows / block),
        columns=math.ceil(grid.columns / block),
    )


def block_sums(
    raster: Raster,
    window: Window,
    block: int,
    layers_of: Callable[[Array], Array],
    progress: Progress,
    read_size: int = READ_SIZE,
) -> Iterator[tuple[Window, Array]]:
    """Groups of blocks in a window of the first band, each with its sums: layers by rows by columns.

    `layers_of` turns cells into the layers to sum. At most `read_size` cells a side are read at once.
    """
    blocks = grid_of_blocks(raster.grid.part(window), block)
    for group, stage in stages(list(blocks.windows(max(read_size // block, 1))), progress):
        cells = _within(window, group, block)
        sums = []
        # There are several pieces only if one block is too large to read at once.
        for piece, _ in stages(list(raster.grid.part(cells).windows(read_size)), stage):
            (values,) = raster.read([0], _within(cells, piece))
            layers = layers_of(values)
            for axis in (1, 2):
                layers = np.add.reduceat(layers, np.arange(0, layers.shape[axis], block), axis=axis)
            sums.append(layers)
        yield group, np.sum(sums, axis=0)


def averaged(raster: Raster, window: Window, most_cells: int, progress: Progress = LOGGED) -> ArrayRaster:
    """A window of the first band, in blocks just large enough to give `most_cells`.

    A block that is mostly no-data has none.
    """
    part = raster.grid.part(window)
    block = math.ceil(math.sqrt(part.rows * part.columns / most_cells))
    grid = grid_of_blocks(part, block)
    means = np.empty(grid.shape, dtype=np.float32)
    for group, sums in block_sums(raster, window, block, _counts_and_values, progress):
        cells, with_data, total = sums
        means[group] = total / np.where(2 * with_data >= cells, with_data, np.nan)
    return ArrayRaster(grid, raster.names[:1], means[None])


def _counts_and_values(values: Array) -> Array:
    return np.array([np.ones(values.shape), ~np.isnan(values), np.nan_to_num(values)])


def _within(outer: Window, inner: Window, step: int = 1) -> Window:
    """The raster's cells for a window counted from the corner of `outer`, in steps of `step` cells."""

    def span(whole: slice, own: slice) -> slice:
        return slice(whole.start + own.start * step, min(whole.start + own.stop * step, whole.stop))

    outer_rows, outer_columns = outer
    rows, columns = inner
    return span(outer_rows, rows), span(outer_columns, columns)
