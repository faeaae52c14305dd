"""Whether UNIT is that of a layer's speeds, by the field's name and by the signs of an earlier import."""

from __future__ import annotations

import numpy as np
import pandas as pd
from qgis.core import QgsProcessingFeatureSource

from ....core.progress import Progress, Stage
from ....core.reading.text.names import units_in
from ....core.records.screening.lattices import Writing, how_written
from . import feature_reader

_RELEASED_FIELDS = {"station", "time", "speed"}
_IMPORTED_FIELDS = {*_RELEASED_FIELDS, "height", "direction", "kind", "full_name"}
_SAMPLE = 3000


def unit_to_apply(source: QgsProcessingFeatureSource, field: str, unit: str, progress: Progress) -> str:
    """`unit`, or m/s for records that an import has converted already."""
    named = units_in(field, short=True)
    if named and unit not in named:
        progress.warn(
            f'The name of the field "{field}" says {named[0]}, but UNIT is {unit}, and so the speeds are '
            f"taken to be in {unit}. If the name is right, set UNIT to {named[0]}."
        )
    if unit == "m/s" or named:
        return unit
    names = {name.lower() for name in source.fields().names()}
    may_be_imported = field.lower() == "speed" and names >= _RELEASED_FIELDS
    has_all_fields = may_be_imported and names >= _IMPORTED_FIELDS
    writing = _writing(source, field, unit, progress)
    if (has_all_fields and writing != "whole") or (may_be_imported and writing == "converted"):
        progress.warn(
            f"UNIT is {unit}, but these records were imported, and so are in m/s already. They are not "
            "converted again. Leave UNIT at m/s; if the import had the wrong unit, import them again."
        )
        return "m/s"
    if has_all_fields or writing == "converted" or (may_be_imported and _is_unclear(source, unit, writing)):
        progress.warn(
            f'The speeds in "{field}" are converted from {unit}, as UNIT says, but they look as if they may '
            "be in m/s already, as imported records are. If they are, set UNIT to m/s."
        )
    return unit


def _writing(source: QgsProcessingFeatureSource, field: str, unit: str, progress: Progress) -> Writing:
    column = feature_reader.read(source, [field], False, Stage(progress, 0.0, 0.0), _SAMPLE)[field]
    texts = column.astype(str).str.replace(",", ".", regex=False)
    return how_written(np.asarray(pd.to_numeric(texts, errors="coerce"), dtype=float), unit)


def _is_unclear(source: QgsProcessingFeatureSource, unit: str, writing: Writing) -> bool:
    """An import of `unit` does not leave round numbers, unless it is tenths; and its times are not text."""
    fields = source.fields()
    has_typed_times = feature_reader.field_kind(fields.at(fields.lookupField("time"))) == "time"
    return has_typed_times and (writing == "unknown" or (unit == "0.1 m/s" and writing == "round"))
