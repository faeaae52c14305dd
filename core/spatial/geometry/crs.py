"""Coordinate reference systems, as far as the core needs to know them."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

import numpy as np
import pyproj

from ...arrays import Array
from ...errors import InputError

Result = TypeVar("Result")


class Crs(Protocol):
    """Points are rows of (x, y), east first. One that cannot be transformed becomes NaN or infinite."""

    wkt: str
    km_per_unit: float | None
    """None for longitude and latitude."""

    def to_lonlat(self, points: Array) -> Array: ...

    def from_lonlat(self, points: Array) -> Array: ...


def reproject(points: Array, source: Crs, target: Crs) -> Array:
    return points if source.wkt == target.wkt else target.from_lonlat(source.to_lonlat(points))


def unit_name(crs: Crs) -> str:
    if crs.km_per_unit is None:
        return "degrees"
    return {1_000_000: "km", 1000: "m", 305: "feet"}.get(round(crs.km_per_unit * 1e6), "CRS units")


def as_crs(crs: Crs | str) -> Crs:
    return ProjCrs(crs) if isinstance(crs, str) else crs


class ProjCrs:
    """Any CRS that pyproj knows, such as "EPSG:32636"."""

    wkt: str
    km_per_unit: float | None

    def __init__(self, definition: str) -> None:
        try:
            _in_own_thread(lambda: self._describe(definition))
        except pyproj.exceptions.CRSError:
            raise InputError(f'"{definition}" is not a known CRS. Give one such as "EPSG:4326".') from None

    def to_lonlat(self, points: Array) -> Array:
        return _in_own_thread(lambda: _transformed(points, self.wkt, "EPSG:4326"))

    def from_lonlat(self, points: Array) -> Array:
        return _in_own_thread(lambda: _transformed(points, "EPSG:4326", self.wkt))

    def _describe(self, definition: str) -> None:
        crs = pyproj.CRS(definition)
        self.wkt = crs.to_wkt()
        self.km_per_unit = None if crs.is_geographic else crs.axis_info[0].unit_conversion_factor / 1000


def _in_own_thread(work: Callable[[], Result]) -> Result:
    """pyproj 3.7 crashes a thread of QGIS's pool that has used it before; a fresh Python thread is safe."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(work).result()


def _transformed(points: Array, source: str, target: str) -> Array:
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
