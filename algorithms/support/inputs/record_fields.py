"""Which of a layer's fields hold its records. They are recognised by their names, as a file's columns are."""

from __future__ import annotations

import re
from dataclasses import astuple, dataclass

from qgis.core import QgsFields

from ....core.progress import Progress
from ....core.reading.station_rules import station_column
from ....core.reading.text.directions import direction_column
from ....core.reading.text.names import role_of
from .feature_reader import field_kind


@dataclass(frozen=True)
class ChosenFields:
    """As the layer spells them; empty where the user chose none."""

    speed: str
    station: str
    time: str
    direction: str = ""


@dataclass(frozen=True)
class RecordFields:
    """Empty where the layer has no such field."""

    speed: str
    station: str
    time: str
    height: str
    direction: str
    kind: str
    full_name: str
    unit: str
    first: str
    """The first field, if it is text: where a spreadsheet labels its rows of totals."""

    @classmethod
    def among(cls, fields: QgsFields, chosen: ChosenFields, progress: Progress) -> RecordFields:
        names = [name for name in fields.names() if name != chosen.speed]
        named = {name.lower(): name for name in reversed(names)}
        heights = [name for name in names if role_of(name) == "height"]
        # Beside a field "speed", one such as speed80 is another series, perhaps at another height.
        is_elsewhere = "speed" in named and bool(re.search(r"\d", chosen.speed))
        # Nor need one that was computed from "speed" be in its unit.
        is_derived = "speed" in named and chosen.speed.lower() not in ("day_max", "day_range")
        own = [field for field in fields if field.name().lower() not in ("fid", "ogc_fid")]
        return cls(
            speed=chosen.speed,
            station=chosen.station or named.get("station") or station_column(names) or "",
            time=chosen.time or _time_field(fields, named.get("time", ""), progress),
            height="" if is_elsewhere else named.get("height") or next(iter(heights), ""),
            direction=chosen.direction or _direction_field(names, chosen.speed, progress),
            kind=named.get("kind", "") if chosen.speed.lower() == "speed" else "",
            full_name=named.get("full_name", ""),
            unit="" if is_derived else next((name for name in names if role_of(name) == "unit"), ""),
            first=own[0].name() if own and field_kind(own[0]) == "text" else "",
        )

    @property
    def names(self) -> list[str]:
        return [name for name in astuple(self) if name]

    @property
    def companions(self) -> list[str]:
        return [name for name in (self.height, self.direction, self.kind, self.full_name, self.unit) if name]


def _direction_field(names: list[str], speed: str, progress: Progress) -> str:
    index = direction_column(names, speed, progress, "DIRECTION_FIELD")
    return "" if index is None else names[index]


def _time_field(fields: QgsFields, name: str, progress: Progress) -> str:
    """A number beside a date or a month is only a part of the time, such as the clock's 1800."""
    parts = [other for other in fields.names() if role_of(other) in ("date", "month", "day")]
    if name and parts and field_kind(fields.field(name)) == "number":
        progress.warn(
            f'TIME_FIELD is empty, and "{name}" beside "{parts[0]}" is not a whole time, so the records '
            "have no times. Choose a TIME_FIELD, or read the file with Import wind records."
        )
        return ""
    return name
