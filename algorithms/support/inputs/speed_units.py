"""The unit of a layer's speeds: by its field of units, else by UNIT, unless they were converted already."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from qgis.core import QgsFields

from ....core.arrays import Array
from ....core.progress import Progress
from ....core.reading.text.columns import distinct_texts
from ....core.reading.text.units import unit_in_cell, units_in
from ....core.reading.values.speeds import converted_already, has_imported_names
from ....core.records.screening.lattices import how_written
from ....core.records.screening.missing_codes import without_unusable
from ....core.records.units import metres_per_second
from ....core.wording import counted, listed
from .feature_reader import field_kind
from .record_fields import RecordFields

_SAMPLE = 3000
_LEAST_PEAK_IN_TENTHS = 40
"""A record that never reaches 4 m/s is hardly one of wind."""


@dataclass(frozen=True)
class SpeedUnits:
    commonest: str
    factors: Array | float
    """To m/s; for each row if they differ."""

    def converted(self, written: Array, stations: Array, progress: Progress) -> Array:
        """Screening knows the missing codes of one unit, so those of the others are taken out here."""
        speeds = written * self.factors
        if isinstance(self.factors, np.ndarray):
            codes = np.isnan(without_unusable(speeds, self.factors, stations)) & (speeds > 0)
            codes &= self.factors != metres_per_second(self.commonest)
            if codes.any():
                examples = listed((f"{code:g}" for code in np.unique(written[codes])), most=3)
                progress.warn(f"{counted(codes.sum(), 'value')} of {examples} count as missing codes.")
                speeds[codes] = np.nan
        return speeds


def speed_units(
    frame: pd.DataFrame, written: Array, fields: RecordFields, layer: QgsFields, unit: str, progress: Progress
) -> SpeedUnits:
    """`unit` is UNIT, and `written` the speeds as the layer has them."""
    if named := units_in(fields.speed, short=True):
        if unit not in named:
            progress.warn(
                f'The name of the field "{fields.speed}" says {named[0]}, but UNIT is {unit}, and so the '
                f"speeds are taken to be in {unit}. If the name is right, set UNIT to {named[0]}."
            )
    elif fields.unit and (stated := _by_field(frame[fields.unit], unit, progress)):
        return stated
    elif unit != "m/s":
        unit = _by_digits(written[:_SAMPLE], fields.speed, layer, unit, progress)
    return SpeedUnits(unit, metres_per_second(unit))


def _by_field(column: pd.Series, unit: str, progress: Progress) -> SpeedUnits | None:
    """None if the field names no unit of speed. UNIT is that of the rows for which it names none."""
    codes, texts = distinct_texts(column)
    stated = [unit_in_cell(text) for text in texts]
    if not any(stated):
        return None
    if others := sorted(set(stated) - {"", unit}):
        outcome = "Those speeds are not converted again" if others == ["m/s"] else "The field is followed"
        progress.warn(
            f'UNIT is {unit}, but the field "{column.name}" says {listed(others)}. {outcome}. If the field '
            "is wrong, correct or remove it."
        )
    units = [unit, *(each or unit for each in stated)]
    counts = pd.Series(np.bincount(codes + 1, minlength=len(units))).groupby(units).sum()
    commonest = str(counts.idxmax())
    if np.count_nonzero(counts) == 1:
        return SpeedUnits(commonest, metres_per_second(commonest))
    return SpeedUnits(commonest, np.array([metres_per_second(each) for each in units])[codes + 1])


def _by_digits(written: Array, field: str, layer: QgsFields, unit: str, progress: Progress) -> str:
    """`unit`, or m/s for records that an import without a field of units has converted."""
    may_be_imported = has_imported_names(layer.names(), field)
    writing = how_written(written, unit)
    if may_be_imported and writing == "converted":
        progress.warn(converted_already(field, unit))
        return "m/s"
    # An import of `unit` does not leave round numbers, unless it is tenths; and its times are not text.
    is_unlike_tenths = writing == "round" or not (written >= _LEAST_PEAK_IN_TENTHS).any()
    is_odd = writing == "unknown" or (unit == "0.1 m/s" and is_unlike_tenths)
    has_typed_times = may_be_imported and field_kind(layer.at(layer.lookupField("time"))) == "time"
    if writing == "converted" or (is_odd and has_typed_times):
        progress.warn(
            f'The speeds in "{field}" are converted from {unit}, as UNIT says, but they look as if they may '
            "be in m/s already, as imported records are. If they are, set UNIT to m/s."
        )
    return unit
