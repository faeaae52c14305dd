"""A file's variables that bear on wind, each at one height, before any of their numbers are read."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ..components import SHORTEST_MONTH
from ..text.column_names import quoted
from ..text.heights import HIGHEST_MEASUREMENT
from ..text.units import rare_unit
from .axes import GridAxes
from .quantities import SPEEDS, is_aloft, is_neutral, quantity_of, speed_unit, stated_height
from .stored import StoredVariable

VERSIONS = "expver"
"""The dimension on which ERA5's final and preliminary values lie side by side, each with the other's gaps."""
MEMBERS = ("number", "realization")
_PRESSURE_UNITS = ("hpa", "pa", "mb", "mbar", "millibar", "millibars")
_MONTHLY_STEP_TYPES = ("avgua", "avgid", "avgad", "avgas", "avgia")
_MOST_LEVELS = 200
NO_WIND = "It has no wind"
WHAT_TO_DOWNLOAD = (
    'From ERA5\'s single levels, download "10m u-component of wind" and "10m v-component of wind".'
)


@dataclass(frozen=True, eq=False)
class GridField:
    label: str
    """Its file, as the log names it."""
    path: Path
    variable: StoredVariable
    quantity: str
    height: float | None
    level: Mapping[str, int]
    """Its index on a dimension of heights."""
    axes: GridAxes

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def period(self) -> str:
        """ "month" or "day" where each number is, or may be, a mean over one; otherwise ""."""
        step_type = self.variable.text("GRIB_stepType")
        if step_type in _MONTHLY_STEP_TYPES or self.axes.step >= SHORTEST_MONTH:
            return "month"
        if step_type != "instant" and self.axes.has_only_first_days:
            return "month"
        return "day" if self.axes.step >= 1 else ""

    @property
    def has_members(self) -> bool:
        return any(self.variable.sizes.get(name, 1) > 1 for name in MEMBERS)


def fields_of(
    label: str, path: Path, variables: Mapping[str, StoredVariable]
) -> tuple[list[GridField], InputError | None]:
    """And why no wind is among them, if none is."""
    fields: list[GridField] = []
    problems = []
    known_axes: dict[tuple[str, ...], GridAxes] = {}
    for variable in variables.values():
        quantity = quantity_of(variable)
        if not quantity or 0 in variable.sizes.values():
            continue
        try:
            dimensions = tuple(variable.sizes)
            if dimensions not in known_axes:
                known_axes[dimensions] = GridAxes.of(variable, variables)
            axes = known_axes[dimensions]
            levels = _levels(variable, quantity, axes, variables)
        except InputError as error:
            problems += [error] * (quantity in SPEEDS)
        else:
            fields += [GridField(label, path, variable, quantity, *level, axes) for level in levels]
    if any(field.quantity in SPEEDS for field in fields):
        return fields, None
    held = [name for name, variable in variables.items() if name not in variable.sizes and variable.sizes]
    no_wind = InputError(f"{NO_WIND}: it holds {quoted(held, 12)}. {WHAT_TO_DOWNLOAD}")
    return fields, next(iter(problems), no_wind)


def identity(field: GridField) -> tuple[str, float | None, bool]:
    """What fields of several files share if they continue each other."""
    if field.quantity in ("temperature", "pressure"):
        return field.quantity, None, False
    return field.quantity, field.height, is_neutral(field.variable)


def _levels(
    variable: StoredVariable, quantity: str, axes: GridAxes, variables: Mapping[str, StoredVariable]
) -> list[tuple[float | None, dict[str, int]]]:
    further = [name for name in variable.sizes if name not in (axes.across, axes.down, *axes.along)]
    scalars = [name for name in variable.text("coordinates").split() if name in variables]
    scalars = [name for name in scalars if not variables[name].sizes]
    coordinates = [variables[name] for name in (*further, *scalars) if name in variables]
    height = stated_height(variable)
    if quantity in SPEEDS and height is None and (is_aloft(variable) or any(map(_is_level, coordinates))):
        raise InputError(
            f'"{variable.name}" is on levels of pressure or of the model, which are no heights above the '
            f"ground. {WHAT_TO_DOWNLOAD}"
        )
    vertical = next((each for each in coordinates if _is_height(each)), None)
    for name in further:
        is_known = name in (VERSIONS, *MEMBERS) or (vertical is not None and name in vertical.sizes)
        if variable.sizes[name] > (_MOST_LEVELS if is_known else 1):
            raise InputError(
                f'"{variable.name}" has {variable.sizes[name]:,} values along "{name}" for each place and '
                "time. Save it with one of them."
            )
    if vertical is None or (height is not None and max(vertical.sizes.values(), default=1) == 1):
        return [(height, {})]
    heights = enumerate(vertical.whole().ravel().round(2).tolist())
    return [(own, dict.fromkeys(vertical.sizes, at)) for at, own in heights if 0 < own <= HIGHEST_MEASUREMENT]


def _is_level(coordinate: StoredVariable) -> bool:
    is_named = re.fullmatch(r"p?lev(el)?|(model|pressure)_level|hybrid", coordinate.name)
    return coordinate.text("units").lower() in _PRESSURE_UNITS or bool(
        is_named and not _is_height(coordinate)
    )


def _is_height(coordinate: StoredVariable) -> bool:
    is_named = "height" in f"{coordinate.name} {coordinate.text('standard_name')}".lower()
    return is_named and bool(re.fullmatch("m|met(er|re)s?", coordinate.text("units")))


def unit_of(field: GridField, given: str) -> str:
    """The file's own, or else the one that the user gave."""
    unit = speed_unit(field.variable)
    written = field.variable.text("units")
    if not unit and rare_unit(f"({written})"):
        raise InputError(f'"{field.name}" is in {written}, which is not read from NetCDF. Convert it to m/s.')
    if not unit and given == "auto":
        raise InputError(f'It does not say what unit of speed "{field.name}" is in. Set UNIT.')
    return unit or given
