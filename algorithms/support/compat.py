"""What differs between QGIS 3.22, later 3.x and 4 (Qt 6)."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsField
from qgis.PyQt import QtCore

_QT_TYPES = {
    "text": ("String", "QString"),
    "integer": ("LongLong", "LongLong"),
    "real": ("Double", "Double"),
    "boolean": ("Bool", "Bool"),
    "date": ("Date", "QDate"),
    "datetime": ("DateTime", "QDateTime"),
}


def field_type(kind: str) -> Any:
    """The Qt type of a field of this kind, as this QGIS gives and takes it."""
    variant_name, meta_name = _QT_TYPES[kind]
    if Qgis.QGIS_VERSION_INT >= 33800:
        return getattr(QtCore.QMetaType.Type, meta_name)
    return getattr(QtCore.QVariant.Type, variant_name)


def new_field(name: str, kind: str) -> QgsField:
    return QgsField(name, field_type(kind))


def is_null(value: object) -> bool:
    """NULL is a QVariant on Qt 5 and None on Qt 6."""
    return value is None or (isinstance(value, QtCore.QVariant) and value.isNull())
