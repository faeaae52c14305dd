"""Takes an interpolator to the cells of a grid, tile by tile, or to target points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Protocol

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..parallel import cancellable, mapped
from ..progress import LOGGED, Progress
from ..wording import counted, listed
from .covariates import Covariates
from .geometry.crs import Crs, as_crs
from .geometry.grid import Grid, Window
from .geometry.raster import Raster
from .interpolator import Interpolator, Patch, Prediction
from .stations import Stations
from .variogram.variogram import ON_STATION_KM

TILE_SIZE = 256
_TARGETS_AT_ONCE = 4096
_FAR_BEYOND = 0.5
"""A covariate is far beyond the stations' range when it passes it by this share of that range."""

Mask = Callable[[Grid], Array]
"""Which cells of a tile to map."""


class Surface(Protocol):
    """What can be mapped: any Interpolator, or something that gives several bands at once."""

    @property
    def stations(self) -> Stations: ...

    @property
    def terms(self) -> Sequence[str]: ...

    def predict_patch(self, patch: Patch, covariates: Mapping[str, Array]) -> Prediction: ...

    def prepare_for_patches(self) -> None: ...


@dataclass(frozen=True)
class MapArea:
    grid: Grid
    mask: Mask | None = None
    covariates: Covariates = field(default_factory=Covariates)


@dataclass(frozen=True)
class _Tile:
    window: Window
    patch: Patch
    covariates: dict[str, Array]


def map_tiles(
    surface: Surface,
    area: MapArea,
    progress: Progress = LOGGED,
    executor: Executor | None = None,
    tile_size: int = TILE_SIZE,
) -> Iterator[tuple[Window, Prediction]]:
    """Float32 tiles in reading order, less those that the mask leaves empty.

    Rasters and coordinate systems are used in the caller's thread; the executor gets plain arrays.
    """
    area.grid.refuse_too_large()
    cancellable(surface.prepare_for_patches, progress)
    tally = _Tally(surface.stations)
    tiles = (_tile(surface, area, window, tally) for window in area.grid.windows(tile_size))
    count = area.grid.window_count(tile_size)
    for tile, estimate in mapped(partial(_predicted, surface), tiles, count, progress, executor):
        tally.predicted += int(np.isfinite(estimate.values).reshape(-1, tile.patch.wanted.size)[0].sum())
        yield tile.window, estimate
    if not tally.predicted:
        raise InputError(
            "No cell of the map has a value. Check that EXTENT, MASK and the covariates overlap, that the "
            "cells are smaller than the mask, and that RADIUS_KM and MIN_POINTS leave some stations in "
            "reach."
        )
    tally.report("cell", progress)


def map_grid(
    surface: Surface, area: MapArea | Grid, progress: Progress = LOGGED, executor: Executor | None = None
) -> Prediction:
    """The whole map in memory, north up."""
    area = MapArea(area) if isinstance(area, Grid) else area
    layers: dict[str, Array] = {}
    for window, estimate in map_tiles(surface, area, progress, executor):
        for name, tile in vars(estimate).items():
            if name not in layers:
                layers[name] = np.full(tile.shape[:-2] + area.grid.shape, np.nan, dtype=np.float32)
            layers[name][..., window[0], window[1]] = tile
    return Prediction(**layers)


def predict_at(
    interpolator: Interpolator,
    points: Any,
    crs: Crs | str,
    rasters: Covariates | Sequence[Raster] = (),
    progress: Progress = LOGGED,
) -> pd.DataFrame:
    """Columns `pred` and `std_err`, a row for each point."""
    points = np.asarray(points, dtype=float).reshape(-1, 2)
    crs = as_crs(crs)
    plane = interpolator.stations.plane
    covariates = rasters if isinstance(rasters, Covariates) else Covariates(rasters)
    _require_terms(interpolator.terms, covariates)
    result = np.full((len(points), 2), np.nan)
    tally = _Tally(interpolator.stations)
    for start in range(0, len(points), _TARGETS_AT_ONCE):
        progress.advance(start / len(points))
        rows = start + np.flatnonzero(np.isfinite(points[start : start + _TARGETS_AT_ONCE]).all(axis=1))
        xy = plane.project(points[rows], crs)
        values = covariates.at_points(points[rows], crs, plane, interpolator.terms)
        usable = tally.usable(np.isfinite(xy.sum(axis=1)), values)
        estimate = interpolator.predict(xy[usable], {name: column[usable] for name, column in values.items()})
        result[rows[usable]] = np.column_stack([estimate.values, estimate.std_errors])
    tally.predicted = int(np.isfinite(result[:, 0]).sum())
    if tally.usable_count < len(points):
        progress.warn(
            f"No prediction at {counted(len(points) - tally.usable_count, 'target')} with no position or no "
            "covariate."
        )
    tally.report("target", progress)
    return pd.DataFrame(result, columns=["pred", "std_err"])


def _require_terms(terms: Sequence[str], covariates: Covariates) -> None:
    for term in terms:
        if term not in covariates.names:
            raise InputError(
                f'The trend uses "{term}". Pass the covariates that were attached to the stations.'
            )


def _tile(surface: Surface, area: MapArea, window: Window, tally: _Tally) -> _Tile | None:
    _require_terms(surface.terms, area.covariates)
    grid = area.grid.part(window)
    plane = surface.stations.plane
    wanted = np.ones(grid.shape, dtype=bool) if area.mask is None else area.mask(grid)
    if not wanted.any():
        return None
    project = partial(plane.project, crs=grid.crs)
    nodes = grid.smooth_nodes(project, ON_STATION_KM / 2)
    centres = None
    if nodes is None:
        centres = project(grid.centres()).T.reshape(2, *grid.shape)
        wanted = wanted & np.isfinite(centres).all(axis=0)
    covariates = area.covariates.on_grid(grid, plane, surface.terms)
    wanted = tally.usable(wanted, covariates)
    return _Tile(window, Patch(wanted, nodes, centres), covariates) if wanted.any() else None


def _predicted(surface: Surface, tile: _Tile) -> Prediction:
    estimate = surface.predict_patch(tile.patch, tile.covariates)
    with np.errstate(over="ignore", invalid="ignore"):
        values, std_errors, trend = (layer.astype(np.float32) for layer in vars(estimate).values())
    empty = ~(tile.patch.wanted & np.isfinite(values))
    if empty.any():
        values[empty] = std_errors[empty] = trend[empty] = np.nan
    return Prediction(values, std_errors, trend)


class _Tally:
    """Counts the places that could be predicted, and those where the trend extrapolates."""

    def __init__(self, stations: Stations) -> None:
        self._ranges = {name: (values.min(), values.max()) for name, values in stations.covariates.items()}
        self._beyond: Counter[str] = Counter()
        self.usable_count = self.predicted = 0

    def usable(self, wanted: Array, covariates: Mapping[str, Array]) -> Array:
        for values in covariates.values():
            wanted = wanted & np.isfinite(values)
        for name, values in covariates.items():
            low, high = self._ranges[name]
            self._beyond[name] += int(
                (wanted & (np.abs(values - (low + high) / 2) > (0.5 + _FAR_BEYOND) * (high - low))).sum()
            )
        self.usable_count += int(wanted.sum())
        return wanted

    def report(self, noun: str, progress: Progress) -> None:
        if self.predicted < self.usable_count:
            progress.warn(
                f"No prediction at {self.usable_count - self.predicted:,} of "
                f"{counted(self.usable_count, noun)}: too few stations are in reach. Raise RADIUS_KM or "
                "lower MIN_POINTS to fill them."
            )
        beyond = [
            f'"{name}" ({self._ranges[name][0]:.4g} to {self._ranges[name][1]:.4g}) at {counted(count, noun)}'
            for name, count in (+self._beyond).items()
        ]
        if beyond:
            progress.warn(
                f"No station supports the trend where a covariate is far beyond its range at the stations: "
                f"{listed(beyond, 8)}, of {self.usable_count:,}."
            )
