"""A QGIS coordinate reference system as the core's Crs, with the project's datum transformations."""

from __future__ import annotations

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsLineString,
    QgsProcessingContext,
    QgsUnitTypes,
)

from ....core.arrays import Array
from ....core.errors import InputError

_WKB_HEADER_BYTES = 9


class LayerCrs:
    def __init__(self, crs: QgsCoordinateReferenceSystem, context: QgsProcessingContext, owner: str) -> None:
        """`owner` names the layer or parameter in a message."""
        if not crs.isValid():
            raise InputError(
                f"{owner} has no CRS, so distances on the ground are unknown. Assign one in the layer's "
                "properties or with Assign projection: EPSG:4326 for longitude and latitude."
            )
        self.qgis = crs
        self.wkt = str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL))
        self.km_per_unit = km_per_unit(crs)
        lonlat = QgsCoordinateReferenceSystem("EPSG:4326")
        self._forward = QgsCoordinateTransform(crs, lonlat, context.transformContext())
        self._backward = QgsCoordinateTransform(lonlat, crs, context.transformContext())

    def to_lonlat(self, points: Array) -> Array:
        return _transformed(points, self._forward)

    def from_lonlat(self, points: Array) -> Array:
        return _transformed(points, self._backward)


def km_per_unit(crs: QgsCoordinateReferenceSystem) -> float | None:
    """None for longitude and latitude."""
    km = QgsUnitTypes.DistanceUnit.DistanceKilometers
    return None if crs.isGeographic() else float(QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), km))


def _transformed(points: Array, transform: QgsCoordinateTransform) -> Array:
    if transform.isShortCircuited() and transform.sourceCrs() == transform.destinationCrs():
        return points
    result = np.full(points.shape, np.nan)
    known = np.isfinite(points).all(axis=1)
    if known.any():
        result[known] = _as_line(points[known], transform)
    return result


def _as_line(points: Array, transform: QgsCoordinateTransform) -> Array:
    """One call for all points. One that is outside the CRS fails the call, so halving singles it out."""
    line = QgsLineString(points[:, 0].tolist(), points[:, 1].tolist())
    try:
        line.transform(transform)
    except QgsCsException:
        if len(points) == 1:
            return np.full((1, 2), np.nan)
        return np.vstack([_as_line(half, transform) for half in np.array_split(points, 2)])
    return np.frombuffer(bytes(line.asWkb()), dtype=float, offset=_WKB_HEADER_BYTES).reshape(-1, 2)
