"""Runs algorithms through processing.run, and moves tables and rasters in and out of QGIS."""

import numpy as np
import pandas as pd
import qgis_session
from osgeo import gdal, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingFeedback, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime

from windkrige.algorithms.support.compat import is_null
from windkrige.algorithms.support.outputs.tables import OutputTable

qgis_session.start()


class Log(QgsProcessingFeedback):
    """Keeps the messages, and cancels once the progress passes `cancel_after` percent."""

    def __init__(self, cancel_after=200):
        super().__init__()
        self.lines, self.warnings, self.percents = [], [], []
        self.progressChanged.connect(self.percents.append)
        self.progressChanged.connect(lambda percent: percent > cancel_after and self.cancel())

    def pushInfo(self, message):
        self.lines.append(message)

    def pushWarning(self, message):
        self.lines.append(message)
        self.warnings.append(message)

    @property
    def text(self):
        return "\n".join(self.lines)


def run(algorithm, log=None, **parameters):
    """Paths may be Path objects."""
    import processing

    values = {
        name: str(value) if hasattr(value, "__fspath__") else value for name, value in parameters.items()
    }
    return processing.run(
        algorithm if ":" in algorithm else f"windkrige:{algorithm}", values, feedback=log or Log()
    )


def memory_layer(frame, x=None, y=None, crs="EPSG:4326"):
    """Points from the columns named `x` and `y`, or a table without geometry."""
    table = OutputTable(frame, None if x is None else frame[[x, y]].to_numpy(dtype=float))
    layer = QgsVectorLayer("None" if x is None else "Point", "test layer", "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs))
    layer.dataProvider().addAttributes(table.fields())
    layer.updateFields()
    for features in table.batches():
        assert layer.dataProvider().addFeatures(features)[0]
    layer.updateExtents()
    return layer


def as_frame(output):
    """A layer's or a file's rows, with the points in the columns `_x` and `_y`."""
    layer = output if isinstance(output, QgsVectorLayer) else QgsVectorLayer(str(output))
    assert layer.isValid()
    features = list(layer.getFeatures())
    rows = [[_plain(value) for value in feature.attributes()] for feature in features]
    frame = pd.DataFrame(rows, columns=layer.fields().names())
    if layer.isSpatial():
        points = [feature.geometry().vertexAt(0) if feature.hasGeometry() else None for feature in features]
        frame["_x"] = [np.nan if point is None else point.x() for point in points]
        frame["_y"] = [np.nan if point is None else point.y() for point in points]
    return frame


def _plain(value):
    if isinstance(value, QDateTime):
        return pd.Timestamp(value.toString("yyyy-MM-dd HH:mm:ss")) if value.isValid() else None
    if isinstance(value, QDate):
        return pd.Timestamp(value.toString("yyyy-MM-dd")) if value.isValid() else None
    return None if is_null(value) else value


def read_raster(path, band=1):
    """A band (by number or description) with NaN for no-data, and the x and y of its cell centres."""
    dataset = gdal.Open(str(path))
    if isinstance(band, str):
        band = band_names(path).index(band) + 1
    values = dataset.GetRasterBand(band).ReadAsArray().astype(float)
    values[values == dataset.GetRasterBand(band).GetNoDataValue()] = np.nan
    left, width, _, top, _, height = dataset.GetGeoTransform()
    columns, rows = np.meshgrid(np.arange(values.shape[1]) + 0.5, np.arange(values.shape[0]) + 0.5)
    return values, left + columns * width, top + rows * height


def band_names(path):
    dataset = gdal.Open(str(path))
    return [dataset.GetRasterBand(index + 1).GetDescription() for index in range(dataset.RasterCount)]


def write_raster(path, values, transform, crs, nodata=-9999.0, names=(), kind=gdal.GDT_Float32):
    bands = np.reshape(values, (-1, *np.shape(values)[-2:]))
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), bands.shape[2], bands.shape[1], len(bands), kind
    )
    dataset.SetGeoTransform(transform)
    if crs:
        reference = osr.SpatialReference()
        reference.SetFromUserInput(crs)
        dataset.SetProjection(reference.ExportToWkt())
    for index, band in enumerate(bands):
        dataset.GetRasterBand(index + 1).SetNoDataValue(nodata)
        dataset.GetRasterBand(index + 1).WriteArray(np.where(np.isnan(band), nodata, band))
    for index, name in enumerate(names):
        dataset.GetRasterBand(index + 1).SetDescription(name)
    return str(path)
