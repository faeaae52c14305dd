"""Reads the columns of a plain file in bulk, through GDAL's Arrow stream (GDAL 3.6 and later)."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from osgeo import gdal, ogr
from qgis.core import (
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ....core.arrays import Array
from ....core.progress import Progress, Stage
from ....core.reading.text.times import NO_TIME, within_calendar
from ..job import Job
from . import feature_reader

_DRIVERS = ("GPKG", "ESRI Shapefile", "FlatGeobuf")
_CHECKED_ROWS = 200
_NO_POINT = b"\x01\x01\x00\x00\x00" + np.full(2, np.nan, dtype="<f8").tobytes()
_POINT = np.dtype([("order", "u1"), ("kind", "<u4"), ("xy", "<f8", 2)])
# Booleans and single-precision numbers reach QGIS otherwise than they reach the stream.
_FIELD_TYPES = (ogr.OFTInteger, ogr.OFTInteger64, ogr.OFTReal, ogr.OFTString, ogr.OFTDate, ogr.OFTDateTime)
_FIELD_SUBTYPES = (ogr.OFSTNone, ogr.OFSTInt16)


def plain_layer(job: Job, parameter_name: str) -> QgsVectorLayer | None:
    """The parameter's layer, if its features are exactly the rows of its file."""
    value = job.parameters.get(parameter_name)
    if isinstance(value, QgsProcessingFeatureSourceDefinition) and (
        value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", "")
    ):
        return None
    layer = job.layer_behind(parameter_name)
    if layer is None or layer.providerType() != "ogr" or layer.storageType() not in _DRIVERS:
        return None
    changed = layer.subsetString() or layer.isEditable() or layer.vectorJoins()
    return None if changed or layer.fields().names() != layer.dataProvider().fields().names() else layer


def read(
    layer: QgsVectorLayer,
    source: QgsProcessingFeatureSource,
    names: Sequence[str],
    geometry: bool,
    progress: Progress,
) -> pd.DataFrame | None:
    """The same frame as the feature reader's; None where that cannot be promised."""
    geometry = geometry and feature_reader.has_geometry(source)
    is_points = QgsWkbTypes.flatType(source.wkbType()) == QgsWkbTypes.Type.Point
    if not hasattr(ogr.Layer, "GetArrowStreamAsNumPy") or (geometry and not is_points):
        return None
    try:
        frame = _read_file(layer, names, geometry, progress)
    except (ImportError, RuntimeError, UnicodeDecodeError):  # GDAL without numpy, or a file it trips over.
        return None
    if frame is None or len(frame) != source.featureCount():
        return None
    # QGIS may have been told another encoding, and GDAL's versions differ: compare the first rows.
    expected = feature_reader.read(source, names, geometry, Stage(progress, 1.0, 1.0), _CHECKED_ROWS)
    return (
        frame if all(_agree(frame[name].head(_CHECKED_ROWS), expected[name]) for name in expected) else None
    )


def _agree(ours: pd.Series, theirs: pd.Series) -> bool:
    same_gaps = ours.isna().tolist() == theirs.isna().tolist()
    return bool(same_gaps and ours.dropna().tolist() == theirs.dropna().tolist())


def _read_file(
    layer: QgsVectorLayer, names: Sequence[str], geometry: bool, progress: Progress
) -> pd.DataFrame | None:
    address = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    given = {part for part, value in address.items() if value}
    if given - {"path", "layerName", "layerId"} or not Path(address["path"]).is_file():
        return None
    dataset = gdal.OpenEx(address["path"], gdal.OF_VECTOR | gdal.OF_READONLY)
    table = dataset and dataset.GetLayer(address.get("layerName") or address.get("layerId") or 0)
    if table is None:
        return None
    fields = {field.GetName(): field for field in table.schema}
    if not all(name in fields and _is_plain(fields[name], layer) for name in names):
        return None
    table.SetIgnoredFields([*(set(fields) - set(names)), *([] if geometry else ["OGR_GEOMETRY"])])
    return _read_stream(table, names, geometry, progress)


def _is_plain(field: Any, layer: QgsVectorLayer) -> bool:
    if field.GetType() == ogr.OFTString and layer.dataProvider().encoding().upper() != "UTF-8":
        return False
    if field.GetType() == ogr.OFTDate and layer.storageType() != "GPKG":
        return False  # GDAL 3.6 streams other formats' dates before 1970 a day late.
    return field.GetType() in _FIELD_TYPES and field.GetSubType() in _FIELD_SUBTYPES


def _read_stream(table: Any, names: Sequence[str], geometry: bool, progress: Progress) -> pd.DataFrame | None:
    parts: dict[str, list[Any]] = {name: [] for name in (*names, "_x", "_y")}
    done = 0
    total = max(table.GetFeatureCount(), 1)
    identifier = table.GetFIDColumn() or "OGC_FID"
    shape = table.GetGeometryColumn() or "wkb_geometry"
    for batch in table.GetArrowStreamAsNumPy(["TIMEZONE=unknown"]):
        progress.advance(done / total)
        count = len(batch[identifier])
        points = _points(batch[shape]) if geometry else feature_reader.no_points(count)
        if points is None:
            return None
        for name in names:
            parts[name].append(_column(batch[name]))
        parts["_x"].append(points[:, 0].copy())
        parts["_y"].append(points[:, 1].copy())
        done += count
    return feature_reader.joined(parts) if done else None


def _column(values: Array) -> Any:
    """A copy, since the stream reuses its memory."""
    null = np.ma.getmaskarray(values)
    values = np.ma.getdata(values)
    if values.dtype.kind == "M":
        return np.where(null, NO_TIME, within_calendar(values.astype("datetime64[s]")))
    if values.dtype.kind in "iuf":
        is_whole = values.dtype.kind != "f" and not null.any()
        return values.astype(np.int64) if is_whole else np.where(null, np.nan, values.astype(float))
    if null.all():
        return feature_reader.categorical(np.full(len(null), -1, dtype=np.int8), [])
    texts = values.astype(object)
    texts[null] = None
    codes, found = pd.factorize(texts)
    return feature_reader.categorical(codes, [t.decode() if isinstance(t, bytes) else t for t in found])


def _points(shapes: Array) -> Array | None:
    """x and y from well-known binary; None unless all are little-endian points."""
    blobs = shapes.tolist()
    try:
        content = b"".join(blobs)
    except TypeError:
        content = b""
    if len(content) != len(blobs) * _POINT.itemsize:  # Some have no geometry.
        blobs = [_NO_POINT if blob is None or not len(blob) else blob for blob in blobs]
        content = b"".join(blobs)
    if len(content) != len(blobs) * _POINT.itemsize:  # Heights or measures follow x and y.
        content = b"".join(bytes(blob)[: _POINT.itemsize].ljust(_POINT.itemsize) for blob in blobs)
    points = np.frombuffer(content, dtype=_POINT)
    are_points = (points["order"] == 1) & ((points["kind"] & 0xFFFF) % 1000 == 1)
    return points["xy"] if are_points.all() else None
