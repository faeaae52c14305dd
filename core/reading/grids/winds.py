"""The winds that a grid's fields make up, and which of them COLUMN and HEIGHTS ask for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...records.shear import STANDARD_HEIGHT
from ..components import monthly_components
from ..facts.levels import Levels
from ..facts.mast_shear import telling_levels
from ..planning.height_choice import choose_heights
from ..settings import ReadSettings
from ..text.column_names import quoted
from .fields import WHAT_TO_DOWNLOAD, GridField, identity
from .quantities import SPEEDS, is_neutral


@dataclass(frozen=True, eq=False)
class GridWind:
    """One speed at one height, with a field for each file that has it."""

    leading: list[GridField]
    """The speeds, or the eastward components,"""
    northward: list[GridField]
    """and then these."""

    @property
    def height(self) -> float | None:
        return self.leading[0].height

    @property
    def names(self) -> list[str]:
        return [fields[0].name for fields in (self.leading, self.northward) if fields]

    @property
    def kind(self) -> str:
        return {"gust": "gust", "other": ""}.get(self.leading[0].quantity, "mean")

    @property
    def is_ordinary(self) -> bool:
        return self.kind == "mean" and not is_neutral(self.leading[0].variable)

    @property
    def vector_period(self) -> str:
        """The day or the month over which its components may have been averaged; else empty."""
        return self.leading[0].period if self.northward else ""


@dataclass(frozen=True)
class WindChoice:
    read: list[list[GridWind]]
    """For each height, the preferred first. The others fill the times that it lacks."""
    levels: dict[float, list[GridWind]]
    """Where one height is read of several: each, for the shear."""
    note: str


def winds_among(fields: Sequence[GridField]) -> list[GridWind]:
    groups: dict[object, list[GridField]] = {}
    for field in fields:
        if field.quantity in SPEEDS:
            is_component = field.quantity in ("u", "v")
            group = groups.setdefault(identity(field) if is_component else (field.name, field.height), [])
            # Of two at one height in a file, the second has no partner that is surely its own.
            if not group or group[-1].path is not field.path:
                group.append(field)
    winds = []
    for group in groups.values():
        quantity, *rest = identity(group[0])
        northward = groups.get(("v", *rest), []) if quantity == "u" else []
        if northward or quantity not in ("u", "v"):
            winds.append(GridWind(group, northward))
    return winds


def lone_component(field: GridField) -> InputError:
    return InputError(
        f'"{field.name}" is one component of the wind, and no file has the other for the same cells and '
        "times. Add that file to FILES, or download both together."
    )


def choose_winds(fields: Sequence[GridField], settings: ReadSettings) -> WindChoice:
    winds = winds_among(fields)
    if not winds:
        raise lone_component(next(field for field in fields if field.quantity in ("u", "v")))
    # Over a day or longer, only a mean of speeds is the mean speed.
    winds.sort(key=lambda wind: bool(wind.northward) == bool(wind.leading[0].period))
    named = _named(winds, settings.column) if settings.column else _ordinary(winds)
    first = min(named, key=lambda wind: abs((wind.height or float("inf")) - STANDARD_HEIGHT))
    alike = [wind for wind in winds if wind.is_ordinary and wind.vector_period == first.vector_period]
    by_height: dict[float | None, list[GridWind]] = {}
    for wind in alike if first.is_ordinary else named:
        if wind in named or wind.height != first.height:
            by_height.setdefault(wind.height, []).append(wind)
    heights = list(by_height)
    columns = {height: index for index, height in enumerate(heights) if height}
    chosen, note = choose_heights(
        Levels(columns, []), [""] * len(heights), heights.index(first.height), settings
    )
    levels = {height: by_height[height] for height in telling_levels(columns)} if len(chosen) == 1 else {}
    others = [",".join(wind.names) for wind in winds if wind.kind and wind not in alike]
    others += [",".join(wind.names) for wind in alike if wind.height == first.height and wind is not first]
    if others and not settings.column:
        note = f"COLUMN could also be {quoted(list(dict.fromkeys(others)), 6)}. {note}".strip()
    return WindChoice([by_height[heights[index]] for index in chosen], levels, note)


def _ordinary(winds: list[GridWind]) -> list[GridWind]:
    ordinary = [wind for wind in winds if wind.is_ordinary]
    if usable := [wind for wind in ordinary if wind.vector_period != "month"]:
        return usable
    if ordinary:
        raise monthly_components(ordinary[0].names)
    names = [",".join(wind.names) for wind in winds]
    raise InputError(
        f"It has no mean wind speed, only {quoted(names)}. Name one in COLUMN to use it. {WHAT_TO_DOWNLOAD}"
    )


def _named(winds: list[GridWind], column: str) -> list[GridWind]:
    wanted = set(re.findall(r"[^\s,;\"]+", column.lower()))
    named = [wind for wind in winds if wanted and wanted <= {name.lower() for name in wind.names}]
    if not named:
        names = list(dict.fromkeys(",".join(wind.names) for wind in winds))
        raise InputError(f'COLUMN is "{column}", which is none of its speeds. It has: {quoted(names)}.')
    return named
