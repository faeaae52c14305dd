"""Reads a field at some of its cells, a slab at a time, so that a large file never fills the memory."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress, stages
from .cells import ChosenCells
from .fields import VERSIONS, GridField
from .stored import StoredVariable

_SLAB_VALUES = 2_000_000
_SMALLEST_TILE = 32


def read_cells(
    field: GridField, variable: StoredVariable, cells: ChosenCells, moments: range, progress: Progress
) -> Array:
    """A row for each cell, and a column for each of `moments`, which are indexes into the field's times."""
    axes = field.axes
    first = "".join(axes.along[:1])
    inner = math.prod(variable.sizes[name] for name in axes.along[1:])
    whole = {name: (0, size) for name, size in variable.sizes.items() if name in (VERSIONS, *axes.along[1:])}
    fixed = {name: (index, 1) for name, index in field.level.items()}
    begin = moments.start // inner
    end = -(-moments.stop // inner)
    values = np.empty((len(cells.rows), (end - begin) * inner))
    for tile, stage in stages(_tiles(field, cells), progress):
        rows = cells.rows[tile]
        columns = cells.columns[tile]
        window = {axes.down: _covering(rows), axes.across: _covering(columns)}
        # A chunk is unpacked whole, however little of it is wanted.
        area = math.prod(max(count, variable.chunks.get(name, 1)) for name, (_, count) in window.items())
        per_time = area * math.prod(count for _, count in whole.values())
        for start, stop in _runs(begin, end, variable.chunks.get(first) or 1, per_time):
            stage.advance((start - begin) / (end - begin))
            slab = _slab(field, variable, {**whole, **fixed, **window, first: (start, stop - start)})
            versions = variable.unpacked(slab[:, rows - rows.min(), columns - columns.min()])
            known = versions[0]
            for later in versions[1:]:
                known = np.where(np.isnan(known), later, known)
            values[tile, (start - begin) * inner : (stop - begin) * inner] = known
    return values[:, moments.start - begin * inner : moments.stop - begin * inner]


def _tiles(field: GridField, cells: ChosenCells) -> list[Array]:
    """The cells in groups of neighbours that share the file's chunks."""
    chunks = [field.variable.chunks.get(name) or 1 for name in (field.axes.down, field.axes.across)]
    height, width = (chunk * math.ceil(_SMALLEST_TILE / chunk) for chunk in chunks)
    tiles = cells.rows // height * len(field.axes.lon) + cells.columns // width
    return list(pd.Series(tiles).groupby(tiles).indices.values())


def _covering(indexes: Array) -> tuple[int, int]:
    return int(indexes.min()), int(indexes.max() - indexes.min()) + 1


def _runs(begin: int, end: int, chunk: int, per_time: int) -> Iterator[tuple[int, int]]:
    """Of whole chunks, so that none is unpacked twice."""
    length = chunk * max(_SLAB_VALUES // (per_time * chunk), 1)
    for start in range(begin - begin % length, end, length):
        yield max(start, begin), min(start + length, end)


def _slab(field: GridField, variable: StoredVariable, wanted: dict[str, tuple[int, int]]) -> Array:
    """By version, row, column and time. Of any other dimension, the first entry."""
    names = list(variable.sizes)
    starts = [wanted.get(name, (0, 1))[0] for name in names]
    counts = [wanted.get(name, (0, 1))[1] for name in names]
    leading = [VERSIONS, field.axes.down, field.axes.across]
    order = [names.index(name) for name in (*leading, *field.axes.along) if name in names]
    order += [index for index in range(len(names)) if index not in order]
    shape = [counts[names.index(name)] if name in names else 1 for name in leading]
    return variable.read(starts, counts).reshape(counts).transpose(order).reshape(*shape, -1)
