"""Reads columns feature by feature, which works for every layer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals
from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QTime

from ....core.arrays import Array
from ....core.progress import Progress
from ....core.reading.text.times import within_calendar
from ..compat import field_type, is_null

_BATCH = 10_000
_UNIX_EPOCH_DAY = QDate(1970, 1, 1).toJulianDay()
_NOT_A_TIME = np.iinfo(np.int64).min


def field_kind(field: QgsField) -> str:
    if field.isNumeric() or field.type() == field_type("boolean"):
        return "number"
    return "time" if field.type() in (field_type("date"), field_type("datetime")) else "text"


def has_geometry(source: QgsProcessingFeatureSource) -> bool:
    return bool(source.wkbType() != QgsWkbTypes.Type.NoGeometry)


def read(
    source: QgsProcessingFeatureSource,
    names: Sequence[str],
    geometry: bool,
    progress: Progress,
    limit: int | None = None,
) -> pd.DataFrame:
    fields = source.fields()
    geometry = geometry and has_geometry(source)
    indexes = {name: fields.lookupField(name) for name in names}
    request = QgsFeatureRequest()
    if not geometry:
        request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
    request.setSubsetOfAttributes(list(indexes.values()))
    iterator = source.getFeatures(request, QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)
    features = islice(iterator, limit)
    total = max(source.featureCount(), 1)
    parts: dict[str, list[Any]] = {name: [] for name in (*names, "_x", "_y")}
    done = 0
    full = True
    while full:
        progress.advance(done / total)
        batch = list(islice(features, _BATCH))
        for name, index in indexes.items():
            parts[name].append(
                _CONVERTERS[field_kind(fields.at(index))]([feature[index] for feature in batch])
            )
        points = np.reshape([_position(f) for f in batch], (-1, 2)) if geometry else no_points(len(batch))
        parts["_x"].append(points[:, 0])
        parts["_y"].append(points[:, 1])
        done = done + len(batch)
        full = len(batch) == _BATCH
    iterator.close()
    return joined(parts)


def constant_column(layer: QgsVectorLayer, name: str, count: int) -> Any:
    """The field's column if it holds one value throughout, which QGIS sees many times faster; else None."""
    index = layer.fields().lookupField(name)
    distinct = list(layer.uniqueValues(index, 2))
    if len(distinct) != 1:
        return None
    return _CONVERTERS[field_kind(layer.fields().at(index))](distinct).take(np.zeros(count, dtype=int))


def no_points(count: int) -> Array:
    return np.full((count, 2), np.nan)


def joined(parts: dict[str, list[Any]]) -> pd.DataFrame:
    """One frame from each column's batches, which are let go of column by column."""
    columns = {}
    for name in list(parts):
        batches = parts.pop(name)
        is_text = isinstance(batches[0], pd.Categorical)
        columns[name] = union_categoricals(batches) if is_text else np.concatenate(batches)
    return as_frame(columns)


def as_frame(columns: dict[str, Any]) -> pd.DataFrame:
    """Before version 2, pandas holds times in nanoseconds, and converts them one by one: numpy is quicker.

    The times must be within the calendar.
    """
    if pd.__version__.startswith("1."):
        columns = {
            name: values.astype("datetime64[ns]") if values.dtype.kind == "M" else values
            for name, values in columns.items()
        }
    return pd.DataFrame(columns, copy=False)


def categorical(codes: Array, texts: Sequence[str]) -> pd.Categorical:
    return pd.Categorical.from_codes(codes, pd.Index(texts, dtype=object))


def _position(feature: QgsFeature) -> tuple[float, float]:
    geometry = feature.geometry()
    try:
        point = geometry.asPoint()
    except (TypeError, ValueError):  # No geometry, or not a single point.
        if geometry.isEmpty():
            return math.nan, math.nan
        point = geometry.centroid().vertexAt(0)
    return point.x(), point.y()


def _numbers(values: list[Any]) -> Array:
    numbers = np.array([value if isinstance(value, (int, float)) else math.nan for value in values])
    return numbers.astype(np.int64) if numbers.dtype == bool or not values else numbers


def _times(values: list[Any]) -> Array:
    return within_calendar(np.array([_seconds(value) for value in values], dtype=np.int64).view("M8[s]"))


def _seconds(value: Any) -> int:
    """From the date and the clock apart: an instant would depend on the machine's zone."""
    clock = 0
    if isinstance(value, QDateTime):
        clock = value.time().msecsSinceStartOfDay() // 1000
        value = value.date()
    if isinstance(value, QDate) and value.isValid():
        return int((value.toJulianDay() - _UNIX_EPOCH_DAY) * 86400 + clock)
    return int(_NOT_A_TIME)


def _texts(values: list[Any]) -> pd.Categorical:
    texts = [value if type(value) is str else _text(value) for value in values]
    return categorical(*pd.factorize(np.array(texts, dtype=object)))


def _text(value: object) -> str | None:
    if is_null(value):
        return None
    return str(value.toString("HH:mm:ss") if isinstance(value, QTime) else value)


_CONVERTERS = {"number": _numbers, "time": _times, "text": _texts}
