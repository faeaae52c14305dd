"""The density of the air at a site, and how well it is known."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..spatial.geometry.crs import Crs, reproject
from ..spatial.geometry.raster import Raster, cells_holding, sample
from ..wind_power import AIR_DENSITY, ELEVATIONS, standard_air_density
from ..world.elevation import world_elevation

AirSource = Literal["given", "measured", "elevation", "unknown"]
AIR_ERRORS: dict[AirSource, float] = {"given": 0.01, "measured": 0.01, "elevation": 0.03, "unknown": 0.06}
"""As a share of the density. Climates differ from the standard atmosphere by about 9 K, which is 3%."""


@dataclass(frozen=True)
class Air:
    density: float = AIR_DENSITY
    """kg/m³."""
    source: AirSource = "unknown"
    elevation: float = np.nan
    """m, where the density comes from it."""

    @classmethod
    def best(cls, given: float | None, measured: float | None, elevation: float) -> Air:
        if given is not None:
            return cls(given, "given")
        if measured is not None:
            return cls(measured, "measured")
        if np.isnan(elevation):
            return cls()
        return cls(float(standard_air_density(np.asarray(elevation))), "elevation", elevation)

    @property
    def relative_error(self) -> float:
        return AIR_ERRORS[self.source]

    def describe(self) -> str:
        origins = {
            "given": "as given",
            "measured": "as measured",
            "elevation": f"for an elevation of {self.elevation:,.0f} m",
            "unknown": "as at sea level",
        }
        return f"{self.density:.3f} kg/m³ {origins[self.source]}"


def dem_elevations(dem: Raster, points: Array, crs: Crs) -> Array:
    """In metres, at rows of (x, y); NaN where the DEM has none."""
    if len(dem.names) != 1:
        raise InputError(
            f"DEM has {len(dem.names)} bands. Give a raster with one band, of elevations in metres."
        )
    rows, columns = cells_holding(dem.grid.positions(reproject(points, crs, dem.grid.crs))).T
    elevations = sample(dem, [0], rows, columns)[0]
    # Below the lowest land lies the sea's floor, or a code for no-data.
    return np.where((elevations >= ELEVATIONS[0]) & (elevations <= ELEVATIONS[1]), elevations, np.nan)


def ground_elevations(points: Array, crs: Crs, dem: Raster | None, known: Array | None = None) -> Array:
    """In metres: by the DEM, else as `known`, else by the world's coarse ones; NaN where none tells."""
    elevations = np.full(len(points), np.nan) if dem is None else dem_elevations(dem, points, crs)
    if known is not None:
        elevations = np.where(np.isnan(elevations), known, elevations)
    wanted = ~(elevations >= 0) & np.isfinite(points).all(axis=1)
    if wanted.any():
        lon, lat = crs.to_lonlat(points[wanted]).T
        coarse = world_elevation(lon, lat)
        # A depth is the sea's floor, unless the land there is known to lie below the sea.
        elevations[wanted] = np.fmax(
            elevations[wanted], np.where(np.isnan(elevations[wanted]), coarse, np.minimum(coarse, 0))
        )
    return elevations
