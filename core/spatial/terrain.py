"""Covariates of wind from a DEM: elevation, roughness, relative height and share of sea."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..arrays import Array
from ..errors import InputError
from ..parallel import mapped
from ..progress import LOGGED, Progress, Stage, stages
from .fast.matrix_products import product
from .geometry.grid import Grid, Window
from .geometry.raster import ArrayRaster, Raster

DEFAULT_SCALES_KM = (2.0, 5.0, 20.0)
MOST_SCALES = 12
LARGEST_SCALE_KM = 1000.0
_TILE_SIZE = 512
_REACH = 4.0
"""In standard deviations of the Gaussian window."""
_SIGMA_IN_BLOCKS = 4.0
_SMALLEST_BLOCK = 4


@dataclass(frozen=True)
class _Spacing:
    """The size of the cells on the ground, row by row."""

    heights_km: Array
    widths_km: Array

    def rows(self, rows: slice) -> _Spacing:
        return _Spacing(self.heights_km[rows], self.widths_km[rows])


@dataclass(frozen=True)
class _Piece:
    window: Window
    padded: Window
    heights: Array


class Terrain:
    """Each scale is the standard deviation of a Gaussian window. Sea is no-data or a height of at
    most zero.
    """

    def __init__(
        self, dem: Raster, scales_km: Sequence[float] = DEFAULT_SCALES_KM, progress: Progress = LOGGED
    ) -> None:
        self.grid = dem.grid
        self._dem = dem
        self._scales = _checked(scales_km)
        self.grid.refuse_too_large()
        self.names = ["elevation", "roughness"]
        self.names += [
            f"{kind}_{scale:g}km" for scale in self._scales for kind in ("rel_height", "sea_share")
        ]
        self._spacing = _spacing(self.grid)
        self._cell_km = float(max(np.median(self._spacing.heights_km), np.median(self._spacing.widths_km)))
        if self._scales[0] < self._cell_km / 2:
            progress.info(
                f"The DEM's cells are {self._cell_km:.3g} km, so a scale below half that sees only the "
                "adjoining cells."
            )

    def tiles(self, progress: Progress = LOGGED) -> Iterator[tuple[Window, Array]]:
        """Bands by rows by columns, NaN where the DEM has no data."""
        sigmas = sorted({self._sigma(scale) for scale in self._scales})
        coarse = [sigma for sigma in sigmas if self._block(sigma) >= _SMALLEST_BLOCK]
        smoothed = {
            sigma: self._in_blocks(sigma, stage) for sigma, stage in stages(coarse, Stage(progress, 0.0, 0.2))
        }
        reach_km = _REACH * max((sigma for sigma in sigmas if sigma not in coarse), default=0.0)
        pieces = (self._piece(window, reach_km) for window in self.grid.windows(_TILE_SIZE))
        count = self.grid.window_count(_TILE_SIZE)
        land = False
        for piece, bands in mapped(
            lambda piece: self._bands(piece, smoothed), pieces, count, Stage(progress, 0.2, 1.0)
        ):
            land = land or bool((bands[0] > 0).any())
            yield piece.window, bands
        if not land:
            raise InputError(
                "The DEM has no cell above sea level. Check that its first band holds heights in metres."
            )

    def in_memory(self, progress: Progress = LOGGED) -> ArrayRaster:
        values = np.full((len(self.names), *self.grid.shape), np.nan, dtype=np.float32)
        for (rows, columns), bands in self.tiles(progress):
            values[:, rows, columns] = bands
        return ArrayRaster(self.grid, self.names, values)

    def _sigma(self, scale: float) -> float:
        """A window much narrower than a cell would hold that cell alone."""
        return max(scale, self._cell_km / 2)

    def _block(self, sigma: float) -> int:
        return int(sigma / (_SIGMA_IN_BLOCKS * self._cell_km))

    def _piece(self, window: Window, reach_km: float) -> _Piece | None:
        near = self._spacing.rows(window[0])
        margins = (
            math.ceil(min(reach_km / sizes.min(), _TILE_SIZE)) for sizes in (near.heights_km, near.widths_km)
        )
        rows, columns = (
            slice(max(span.start - margin, 0), min(span.stop + margin, count))
            for span, margin, count in zip(window, margins, self.grid.shape)
        )
        heights = self._dem.read([0], (rows, columns))[0]
        return None if np.isnan(heights).all() else _Piece(window, (rows, columns), heights)

    def _bands(self, piece: _Piece, smoothed: dict[float, Array]) -> Array:
        rows, columns = (
            slice(own.start - padded.start, own.stop - padded.start)
            for own, padded in zip(piece.window, piece.padded)
        )
        elevation = np.maximum(piece.heights[rows, columns], 0.0)
        layers = _layers(piece.heights)
        bands = [elevation]
        for scale in self._scales:
            sigma = self._sigma(scale)
            first = len(bands) == 1
            needed = slice(None) if first else slice(-1)
            if sigma in smoothed:
                sums = _enlarged(smoothed[sigma][needed], self._block(sigma), piece.window)
            else:
                sums = _blurred(layers[needed], self._spacing.rows(piece.padded[0]), sigma, rows)[
                    ..., columns
                ]
            with np.errstate(invalid="ignore", divide="ignore"):
                mean = sums[3] / sums[2]
                if first:
                    bands.append(np.sqrt(np.maximum(sums[4] / sums[2] - mean**2, 0.0)))
                bands += [elevation - mean, np.clip(sums[1] / sums[0], 0.0, 1.0)]
        return np.where(np.isnan(elevation), np.nan, bands).astype(np.float32)

    def _in_blocks(self, sigma: float, progress: Progress) -> Array:
        """A window many cells wide is applied to blocks of cells, which fit in memory."""
        block = self._block(sigma)
        shape = tuple(math.ceil(count / block) for count in self.grid.shape)
        sums = np.zeros((5, *shape))
        for window, _ in stages(list(self.grid.windows(_TILE_SIZE)), Stage(progress, 0.0, 0.8)):
            layers = _layers(self._dem.read([0], window)[0])
            blocks = []
            for axis, span in enumerate(window, start=1):
                numbers, starts = np.unique(np.arange(span.start, span.stop) // block, return_index=True)
                layers = np.add.reduceat(layers, starts, axis=axis)
                blocks.append(slice(numbers[0], numbers[-1] + 1))
            sums[:, blocks[0], blocks[1]] += layers
        middles = np.minimum(np.arange(shape[0]) * block + block // 2, self.grid.rows - 1)
        spacing = _Spacing(
            self._spacing.heights_km[middles] * block, self._spacing.widths_km[middles] * block
        )
        for layer, _ in stages(list(sums), Stage(progress, 0.8, 1.0)):
            # Summing into blocks and interpolating back add a quarter of a block's square to the variance.
            layer[:] = _blurred(layer[None], spacing, sigma, slice(0, shape[0]), already=0.25)[0]
        return sums


def _checked(scales_km: Sequence[float]) -> list[float]:
    scales = sorted(set(scales_km))
    if not 1 <= len(scales) <= MOST_SCALES or scales[0] <= 0 or scales[-1] > LARGEST_SCALE_KM:
        raise InputError(
            f"SCALES_KM needs 1 to {MOST_SCALES} distances, each above 0 and at most {LARGEST_SCALE_KM:g} "
            "km, such as 2,5,20."
        )
    return scales


def _spacing(grid: Grid) -> _Spacing:
    rows = np.arange(grid.rows) + 0.5
    sizes = np.array(grid.cell_km(rows, np.full(grid.rows, grid.columns / 2)))
    known = (sizes > 0).all(axis=0) & np.isfinite(sizes).all(axis=0)
    if not known.any():
        raise InputError(
            "The DEM's coordinates are impossible in its CRS. Assign the CRS in which it was made."
        )
    return _Spacing(*(np.interp(rows, rows[known], each[known]) for each in sizes))


def _layers(heights: Array) -> Array:
    """What is averaged: cells, sea, cells with data, height and its square. The sea's surface is at zero."""
    valid = ~np.isnan(heights)
    surface = np.where(valid, np.maximum(heights, 0.0), 0.0)
    return np.array([np.ones(heights.shape), surface == 0, valid, surface, surface**2])


def _blurred(layers: Array, spacing: _Spacing, sigma_km: float, rows: slice, already: float = 0.0) -> Array:
    """Gaussian sums for the given rows. `already` is blur, in cells squared, that is to be left to others."""
    south = np.cumsum(spacing.heights_km) - spacing.heights_km / 2
    variances = sigma_km**2 - already * spacing.heights_km[rows, None] ** 2
    apart = np.abs(south[rows, None] - south)
    within = apart <= _REACH * sigma_km + spacing.heights_km / 2
    weights = within * np.exp(-np.minimum(apart**2 / np.maximum(variances, sigma_km**2 / 4), 50) / 2)
    result = np.array([product(weights, layer) for layer in layers])
    sigmas = np.sqrt(np.maximum((sigma_km / spacing.widths_km[rows]) ** 2 - already, 0.01))
    # In degrees the cells narrow towards the poles; rows within half a percent share a filter.
    sigmas = np.minimum(sigmas, 4 * layers.shape[2])
    steps = np.round(np.log(sigmas) * 200)
    for step in np.unique(steps):
        alike = steps == step
        result[:, alike] = gaussian_filter1d(
            result[:, alike], sigmas[alike].mean(), mode="constant", truncate=_REACH
        )
    return result


def _enlarged(sums: Array, block: int, window: Window) -> Array:
    """Bilinear, from the centres of the blocks to those of the window's cells."""
    spans = []
    for axis, span in enumerate(window, start=1):
        at = np.clip((np.arange(span.start, span.stop) + 0.5) / block - 0.5, 0, sums.shape[axis] - 1)
        spans.append((slice(int(at[0]), math.ceil(at[-1]) + 1), at - int(at[0])))
    down, across = (
        np.maximum(1 - np.abs(at[:, None] - np.arange(span.stop - span.start)), 0) for span, at in spans
    )
    return down @ sums[:, spans[0][0], spans[1][0]] @ across.T
