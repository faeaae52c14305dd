"""The grid of MERRA-2, the model behind POWER's wind: 576 x 361 cells, one centred on 180° W, 90° S."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..reading.text.positions import place_name
from ..spatial.geometry.grid import Extent

CELL_WIDTH = 0.625
CELL_HEIGHT = 0.5
_COLUMNS = 576
_LAST_ROW = 360


@dataclass(frozen=True, order=True)
class ModelCell:
    """Known by its centre, in degrees."""

    lat: float
    lon: float

    @property
    def name(self) -> str:
        return place_name(self.lon, self.lat)


def centres_of(points: Array) -> Array:
    """The centre of the cell that holds each (lon, lat). An edge belongs to the cell north or east of it.

    >>> centres_of(np.array([[32.6, 0.3], [179.9, -89.9]])).tolist()
    [[32.5, 0.5], [-180.0, -90.0]]
    """
    columns = np.floor((points[:, 0] + 180) / CELL_WIDTH + 0.5)
    rows = np.floor((points[:, 1] + 90) / CELL_HEIGHT + 0.5)
    return _centres(columns, np.clip(rows, 0, _LAST_ROW))


def centres_around(extent: Extent) -> Array:
    """Those in an extent in degrees, and two cells beyond. It may run past 180°."""
    left, bottom, right, top = extent
    first_column = np.floor((left + 180) / CELL_WIDTH) - 2
    count = min(np.ceil((right - left) / CELL_WIDTH) + 6, _COLUMNS)
    first_row = max(np.floor((bottom + 90) / CELL_HEIGHT) - 2, 0)
    last_row = min(np.ceil((top + 90) / CELL_HEIGHT) + 2, _LAST_ROW)
    columns, rows = np.meshgrid(first_column + np.arange(count), np.arange(first_row, last_row + 1))
    return _centres(columns.ravel(), rows.ravel())


def distinct_cells(centres: Array) -> list[ModelCell]:
    """From south to north. The cells that meet at a pole are one place, and the first stands for all."""
    cells = [ModelCell(lat, lon) for lat, lon in np.unique(centres[:, ::-1], axis=0).tolist()]
    poles = {cell.lat: cell for cell in reversed(cells) if abs(cell.lat) == 90}
    return [cell for cell in cells if poles.get(cell.lat, cell) == cell]


def _centres(columns: Array, rows: Array) -> Array:
    return np.column_stack([columns % _COLUMNS * CELL_WIDTH - 180, rows * CELL_HEIGHT - 90])
