"""A small copy of a map, kept while its tiles pass by, for colour ramps and reports."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..arrays import Array
from .geometry.grid import Grid, Window

_MOST_CELLS = 700


class Preview:
    """Keeps every n-th cell of `grid`, and the extremes of all cells."""

    def __init__(self, grid: Grid, bands: int = 1) -> None:
        self.whole = grid
        step = math.ceil(max(grid.shape) / _MOST_CELLS)
        self._step = step
        self.grid = replace(
            grid,
            left=grid.left - grid.cell_width * (step - 1) / 2,
            top=grid.top + grid.cell_height * (step - 1) / 2,
            cell_width=grid.cell_width * step,
            cell_height=grid.cell_height * step,
            rows=math.ceil(grid.rows / step),
            columns=math.ceil(grid.columns / step),
        )
        self.values = np.full((bands, *self.grid.shape), np.nan, dtype=np.float32)
        self.lowest = np.full(bands, np.nan)
        self.highest = np.full(bands, np.nan)

    def add(self, window: Window, bands: Array) -> None:
        """Takes a tile: bands by rows by columns."""
        rows, columns = window
        row = math.ceil(rows.start / self._step)
        column = math.ceil(columns.start / self._step)
        kept = bands[:, -rows.start % self._step :: self._step, -columns.start % self._step :: self._step]
        self.values[:, row : row + kept.shape[1], column : column + kept.shape[2]] = kept
        self.lowest = np.fmin(self.lowest, np.fmin.reduce(bands, axis=(1, 2)))
        self.highest = np.fmax(self.highest, np.fmax.reduce(bands, axis=(1, 2)))

    def usual_range(self, band: int | list[int] = 0) -> tuple[float, float]:
        """Without the most extreme half percent at each end, which would take most of a colour ramp."""
        known = self.values[band][np.isfinite(self.values[band])]
        low, high = np.percentile(known, [0.5, 99.5]) if known.size else (0.0, 0.0)
        if low == high:
            low, high = np.nan_to_num([np.min(self.lowest[band]), np.max(self.highest[band])])
        return float(low), float(high)
