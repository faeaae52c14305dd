"""The polygons that limit a map."""

from __future__ import annotations

import numpy as np
from osgeo import gdal, ogr
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsRectangle,
)

from ....core.arrays import Array
from ....core.errors import InputError
from ....core.spatial.geometry.crs import reproject
from ....core.spatial.geometry.grid import Extent, Grid, extent_around
from ..job import Job
from .crs import LayerCrs

_EDGE_PIECES = 200


class MaskLayer:
    """The polygons of MASK, in their own CRS."""

    def __init__(self, job: Job) -> None:
        source = job.source("MASK")
        self._job = job
        self.crs = LayerCrs(source.sourceCrs(), job.context, f'The mask "{source.sourceName()}"')
        self.polygons: list[QgsGeometry] = []
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        for feature in source.getFeatures(QgsFeatureRequest().setNoAttributes(), unchecked):
            job.progress.advance(0.0)
            self.polygons += _valid_parts(feature.geometry())
        if not self.polygons:
            raise InputError(
                f'The mask "{source.sourceName()}" has no polygon. Check its filter and selection, or leave '
                "MASK empty."
            )

    def extent(self, crs: LayerCrs) -> Extent:
        boxes = _boxes(self._in_crs(self.polygons, crs))
        # With their middles, a polygon that spans the globe is not taken for two ends that meet.
        return extent_around(
            np.vstack([boxes[:, :2], boxes[:, 2:], (boxes[:, :2] + boxes[:, 2:]) / 2]), crs, margin=0.0
        )

    def on(self, grid: Grid, crs: LayerCrs) -> GridMask:
        """Cut to the grid first, since polygons on the far side of the globe would fold over it."""
        outline = reproject(grid.lattice(41), crs, self.crs)
        if not np.isfinite(outline).all(axis=1).any():
            return GridMask([])
        left, bottom, right, top = extent_around(outline, self.crs)
        boxes = [QgsRectangle(left + turn, bottom, right + turn, top) for turn in _turns(self.crs)]
        pieces = [
            part
            for box in boxes
            for polygon in self.polygons
            if polygon.boundingBoxIntersects(box)
            for part in _valid_parts(polygon.clipped(box))
        ]
        placed = []
        for piece in self._in_crs(pieces, crs):
            for turn in _turns(crs):
                placed.append(QgsGeometry(piece))
                placed[-1].translate(turn, 0.0)
        return GridMask(placed)

    def _in_crs(self, polygons: list[QgsGeometry], crs: LayerCrs) -> list[QgsGeometry]:
        if crs.wkt == self.crs.wkt or not polygons:
            return polygons
        transform = QgsCoordinateTransform(self.crs.qgis, crs.qgis, self._job.context.transformContext())
        longest_edge = np.ptp(_boxes(polygons).reshape(-1, 2), axis=0).max() / _EDGE_PIECES
        moved = []
        for polygon in polygons:
            self._job.progress.advance(0.0)
            # A long straight edge is a curve in another CRS.
            dense = polygon.densifyByDistance(longest_edge)
            try:
                dense.transform(transform)
            except QgsCsException:
                dense = None
            if dense is None or not dense.boundingBox().isFinite():
                raise InputError(
                    "MASK reaches outside the area of the map's CRS. Select only the polygons that you "
                    "need, or give an EXTENT."
                )
            moved += _valid_parts(dense)
        return moved


class GridMask:
    """A cell is inside if its centre is."""

    def __init__(self, polygons: list[QgsGeometry]) -> None:
        self._polygons = polygons
        self._boxes = _boxes(polygons)

    def __call__(self, tile: Grid) -> Array:
        left, bottom, right, top = tile.extent
        touching = (self._boxes[:, :2] <= (right, top)).all(axis=1) & (
            self._boxes[:, 2:] >= (left, bottom)
        ).all(axis=1)
        around = QgsRectangle(left, bottom, right, top).buffered(max(tile.cell_width, tile.cell_height))
        clipped = [self._polygons[index].clipped(around) for index in np.flatnonzero(touching)]
        pieces = [bytes(piece.asWkb()) for piece in clipped if not piece.isEmpty()]
        return _rasterised(pieces, tile) if pieces else np.zeros(tile.shape, dtype=bool)


def _valid_parts(geometry: QgsGeometry) -> list[QgsGeometry]:
    """Clipping turns a polygon that crosses itself inside out."""
    if geometry.isEmpty():
        return []
    geometry.convertToStraightSegment()
    valid = geometry if geometry.isGeosValid() else geometry.makeValid()
    parts = [part for member in valid.asGeometryCollection() for part in member.asGeometryCollection()]
    return [part for part in parts if part.area() > 0]


def _boxes(polygons: list[QgsGeometry]) -> Array:
    boxes = [polygon.boundingBox() for polygon in polygons]
    return np.array(
        [(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()) for box in boxes]
    ).reshape(-1, 4)


def _turns(crs: LayerCrs) -> list[float]:
    """In degrees, a place lies again a full turn to the east and to the west."""
    return [0.0] if crs.km_per_unit else [-360.0, 0.0, 360.0]


def _rasterised(polygons: list[bytes], tile: Grid) -> Array:
    store = ogr.GetDriverByName("MEM" if int(gdal.VersionInfo()) >= 3110000 else "Memory").CreateDataSource(
        ""
    )
    layer = store.CreateLayer("mask")
    for polygon in polygons:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkb(polygon))
        layer.CreateFeature(feature)
    cells = gdal.GetDriverByName("MEM").Create("", tile.columns, tile.rows, 1, gdal.GDT_Byte)
    cells.SetGeoTransform(tile.geotransform)
    # GDAL would warn that neither has a CRS; they share the map's.
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        gdal.RasterizeLayer(cells, [1], layer, burn_values=[1])
    finally:
        gdal.PopErrorHandler()
    return np.frombuffer(cells.ReadRaster(), dtype=np.uint8).reshape(tile.shape) > 0
