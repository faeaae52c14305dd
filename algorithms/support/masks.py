"""The polygons that limit a map."""

from __future__ import annotations

import numpy as np
from osgeo import gdal, ogr
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsProcessingFeatureSource,
    QgsRectangle,
)

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.spatial.grid import Extent, Grid
from .crs import LayerCrs
from .job import Job

_EDGE_PIECES = 200


class PolygonMask:
    """A cell is inside if its centre is."""

    def __init__(self, job: Job, crs: LayerCrs) -> None:
        source = job.source("MASK")
        own = LayerCrs(source.sourceCrs(), job.context, f'The mask "{source.sourceName()}"')
        transform = QgsCoordinateTransform(own.qgis, crs.qgis, job.context.transformContext())
        longest_edge = max(source.sourceExtent().width(), source.sourceExtent().height()) / _EDGE_PIECES
        self._polygons = []
        # A self-intersection does not matter to a mask.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        for feature in source.getFeatures(QgsFeatureRequest().setNoAttributes(), unchecked):
            job.progress.advance(0.0)
            polygon = feature.geometry()
            if polygon.isEmpty():
                continue
            polygon.convertToStraightSegment()
            if own.wkt != crs.wkt:
                # A long straight edge is a curve in another CRS.
                polygon = polygon.densifyByDistance(longest_edge)
                try:
                    polygon.transform(transform)
                except QgsCsException:
                    raise InputError(
                        "MASK reaches outside the area of the map's CRS. Select only the polygons that you "
                        "need."
                    ) from None
            self._polygons += polygon.asGeometryCollection()
        if not self._polygons:
            raise InputError(
                f'The mask "{source.sourceName()}" has no polygon. Check its filter and selection, or leave '
                "MASK empty."
            )
        boxes = [polygon.boundingBox() for polygon in self._polygons]
        self._boxes = np.array(
            [(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()) for box in boxes]
        )

    @property
    def extent(self) -> Extent:
        (left, bottom), (right, top) = (
            self._boxes[:, :2].min(axis=0).tolist(),
            self._boxes[:, 2:].max(axis=0).tolist(),
        )
        return left, bottom, right, top

    def __call__(self, tile: Grid) -> Array:
        left, bottom, right, top = tile.extent
        touching = (self._boxes[:, :2] <= (right, top)).all(axis=1) & (
            self._boxes[:, 2:] >= (left, bottom)
        ).all(axis=1)
        around = QgsRectangle(left, bottom, right, top).buffered(max(tile.cell_width, tile.cell_height))
        clipped = [self._polygons[index].clipped(around) for index in np.flatnonzero(touching)]
        pieces = [bytes(piece.asWkb()) for piece in clipped if not piece.isEmpty()]
        return _rasterised(pieces, tile) if pieces else np.zeros(tile.shape, dtype=bool)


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
