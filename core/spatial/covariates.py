"""Covariates' values at stations, targets and cells: always that of the raster cell that holds the point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..progress import LOGGED, Progress, stages
from ..wording import counted, listed
from .geometry.crs import Crs, reproject
from .geometry.grid import Grid
from .geometry.plane import Plane
from .geometry.raster import Raster, cells_holding, sample
from .stations import Stations

MOST_COVARIATES = 200
CLOSE_KM = 2.0
CLOSE_CELLS = 2.0
"""A station on no-data takes the nearest valid cell within the larger of these."""
_COORDINATES = {"none": (), "latitude": ("latitude",), "both": ("longitude", "latitude")}
_MOST_SEARCHED_CELLS = 500


class Covariates:
    """Every band of every raster, then the coordinates in degrees if they are asked for."""

    def __init__(
        self, rasters: Sequence[Raster] = (), coordinates: Literal["none", "latitude", "both"] = "none"
    ) -> None:
        self.rasters = list(rasters)
        self._coordinates = _COORDINATES[coordinates]
        self._bands: list[dict[str, int]] = []
        taken = {"intercept", *self._coordinates}
        for raster in rasters:
            self._bands.append({_unused(name, taken): band for band, name in enumerate(raster.names)})
        self.names = [*(name for bands in self._bands for name in bands), *self._coordinates]
        if len(self.names) > MOST_COVARIATES:
            raise InputError(
                f"The covariates have {len(self.names):,} bands, and the limit is {MOST_COVARIATES}. Give "
                "fewer."
            )

    def attach(self, stations: Stations, progress: Progress = LOGGED) -> Stations:
        """The stations with their covariates, less those that have no valid cell close by."""
        if not self.names:
            return stations
        columns = self.at_points(stations.points, stations.plane.crs, stations.plane, self._coordinates)
        for (raster, bands), stage in stages(list(zip(self.rasters, self._bands)), progress):
            columns.update(zip(bands, _at_stations(raster, list(bands), stations, stage)))
        table = pd.DataFrame(columns, index=range(len(stations)))[self.names]
        complete = table.notna().all(axis=1).to_numpy()
        if not complete.any():
            raise InputError(
                "No station lies on all the covariates at once. Give rasters that cover the same area."
            )
        return replace(stations, covariates=table).take(np.flatnonzero(complete))

    def at_points(self, points: Array, crs: Crs, plane: Plane, names: Sequence[str]) -> dict[str, Array]:
        found = self._lonlat(plane.unbroken_lonlat(points, crs).T, names) if self._coordinates else {}
        for raster, bands in self._needed(names):
            rows, columns = cells_holding(_positions(raster.grid, crs, points)).T
            found.update(zip(bands, sample(raster, list(bands.values()), rows, columns)))
        return found

    def on_grid(self, grid: Grid, plane: Plane, names: Sequence[str]) -> dict[str, Array]:
        found = {}
        if set(names) & set(self._coordinates):
            found = self._lonlat(grid.converted(partial(plane.unbroken_lonlat, crs=grid.crs), 1e-8), names)
        for raster, bands in self._needed(names):
            positions = grid.converted(partial(_positions, raster.grid, grid.crs), 1e-7)
            rows, columns = cells_holding(positions).reshape(2, -1)
            found.update(
                zip(bands, sample(raster, list(bands.values()), rows, columns).reshape(-1, *grid.shape))
            )
        return found

    def _lonlat(self, lonlat: Array, names: Sequence[str]) -> dict[str, Array]:
        both = dict(zip(("longitude", "latitude"), lonlat))
        return {name: both[name] for name in self._coordinates if name in names}

    def _needed(self, names: Sequence[str]) -> list[tuple[Raster, dict[str, int]]]:
        chosen = [{name: band for name, band in bands.items() if name in names} for bands in self._bands]
        return [(raster, bands) for raster, bands in zip(self.rasters, chosen) if bands]


def _unused(name: str, taken: set[str]) -> str:
    unique = next(
        each for each in (name, *(f"{name}_{n}" for n in range(2, len(taken) + 3))) if each not in taken
    )
    taken.add(unique)
    return unique


def _positions(grid: Grid, crs: Crs, points: Array) -> Array:
    return grid.positions(reproject(points, crs, grid.crs))


def _at_stations(raster: Raster, names: list[str], stations: Stations, progress: Progress) -> Array:
    positions = _positions(raster.grid, stations.plane.crs, stations.points)
    bands = range(len(names))
    label = f'"{names[0]}"' + (" and its other bands" if len(names) > 1 else "")
    values = sample(raster, bands, *cells_holding(positions).T)
    gaps = np.flatnonzero(np.isnan(values).any(axis=0))
    moved_km = np.full(len(stations), np.nan)
    for row, _ in stages(gaps[np.isfinite(positions[gaps]).all(axis=1)].tolist(), progress):
        values[:, row], moved_km[row] = _nearest_valid(raster, positions[row])
    moved = np.isfinite(moved_km)
    lost = np.isnan(values).any(axis=0)
    if lost.all():
        raise InputError(
            f"No station lies on data of {label}. Check that it covers the stations and has the right CRS."
        )
    if moved.any():
        progress.warn(
            f"On no-data cells of {label}: {moved.sum():,} of {len(stations):,} stations "
            f"({listed(stations.names[moved], 12)}). They take the nearest valid cell, at most "
            f"{moved_km[moved].max():.2g} km away."
        )
    if lost.any():
        progress.warn(
            f"Left out {counted(lost.sum(), 'station')} with no valid cell of {label} close by: "
            f"{listed(stations.names[lost], 30)}."
        )
    return values


def _nearest_valid(raster: Raster, position: Array) -> tuple[Array | float, float]:
    """The values of the nearest cell that has all bands, and the km to its centre."""
    grid = raster.grid
    sizes = np.ravel(grid.cell_km(position[:1], position[1:]))
    if not (np.isfinite(sizes).all() and sizes.all()):
        return np.nan, np.nan
    close_km = max(CLOSE_KM, CLOSE_CELLS * sizes.max())
    reach = np.minimum(close_km / sizes, _MOST_SEARCHED_CELLS)
    first = np.maximum(cells_holding(position - reach), 0)
    last = np.minimum(cells_holding(position + reach) + 1, grid.shape)
    if (last <= first).any():
        return np.nan, np.nan
    values = raster.read(range(len(raster.names)), (slice(first[0], last[0]), slice(first[1], last[1])))
    south, east = (
        (np.arange(first[axis], last[axis]) + 0.5 - position[axis]) * sizes[axis] for axis in (0, 1)
    )
    km = np.where(np.isnan(values).any(axis=0), np.inf, np.hypot(south[:, None], east))
    row, column = np.unravel_index(km.argmin(), km.shape)
    return (values[:, row, column], float(km[row, column])) if km.min() <= close_km else (np.nan, np.nan)
