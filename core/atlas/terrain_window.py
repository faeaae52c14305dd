"""Terrain covariates for an atlas, from a DEM of any size."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import binary_dilation

from ..errors import InputError
from ..progress import LOGGED, Progress, Stage
from ..spatial.geometry.block_sums import averaged
from ..spatial.geometry.grid import Grid
from ..spatial.geometry.raster import ArrayRaster, Raster
from ..spatial.stations import Stations
from ..spatial.terrain import DEFAULT_SCALES_KM, Terrain

MOST_CELLS = 6_000_000
_HIGH_GROUND_M = 200.0


def terrain_for(dem: Raster, stations: Stations, grid: Grid, progress: Progress = LOGGED) -> ArrayRaster:
    """A large DEM is cut to the stations and the map, and averaged until it fits in memory."""
    if dem.grid.rows * dem.grid.columns <= MOST_CELLS:
        return _derived(dem, progress)
    extents = np.array(
        [
            dem.grid.extent_of(stations.points, stations.plane.crs),
            dem.grid.extent_of(grid.lattice(), grid.crs),
        ]
    )
    left, bottom = extents[:, :2].min(axis=0)
    right, top = extents[:, 2:].max(axis=0)
    # Three windows' widths; a degree of longitude is at least 50 km wherever much wind is mapped.
    margin = 3 * max(DEFAULT_SCALES_KM) / (dem.grid.crs.km_per_unit or 50.0)
    window = dem.grid.window_over((left - margin, bottom - margin, right + margin, top + margin))
    if any(span.stop == span.start for span in window):
        raise InputError("The DEM covers neither the stations nor the map. Check its area and its CRS.")
    smaller = averaged(dem, window, MOST_CELLS, Stage(progress, 0.0, 0.4))
    progress.info(f"The DEM is large, so terrain is derived on {smaller.grid}.")
    return _derived(smaller, Stage(progress, 0.4, 1.0))


def _derived(dem: Raster, progress: Progress) -> ArrayRaster:
    terrain = Terrain(dem, progress=progress).in_memory(progress)
    elevation = terrain.values[terrain.names.index("elevation")]
    rim = elevation[binary_dilation(np.isnan(elevation)) & ~np.isnan(elevation)]
    if rim.size and np.mean(rim > _HIGH_GROUND_M) > 0.2:
        progress.warn(
            "The DEM's no-data often adjoins high ground, so it seems cut at a land border. No-data counts "
            "as sea, which can raise the speeds along that border: use a DEM that reaches 60 km beyond it."
        )
    return terrain
