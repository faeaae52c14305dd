"""A column of cells as speeds in m/s: its unit, and the cells that hold no speed."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress
from ...records.screening.lattices import how_written
from ...records.screening.missing_codes import certain_codes
from ...records.units import METRES_PER_SECOND
from ...wording import listed
from ..formats.format import FLAGGED, OWN_TABLE
from ..settings import ReadSettings
from ..tables.cells import split_unit
from ..tables.table import Column, Table
from ..text.names import is_speed
from ..text.numbers import is_missing, parse_numbers
from ..text.units import rare_unit, unit_in_cell, units_in

_MOST_NEGATIVE = 0.2


@dataclass(frozen=True)
class Speeds:
    values: Array
    """m/s; NaN where missing or rejected. Screening judges the rest, once a station's files are joined."""
    factors: Array
    """What took each value to m/s."""
    unreadable: Array
    of_others: Array
    """The rows whose unit is not one of speed, where other rows' is."""
    flagged: Array
    negative: Array
    unit: str
    """As the log should name it."""


def stated_unit(table: Table, name: str) -> str:
    """From the column's name, its line in the legend, its format, or the table's title."""
    in_titles = (
        {unit for title in table.titles for unit in units_in(title)} if table.format is OWN_TABLE else ()
    )
    for units in (
        units_in(name, short=is_speed(name)),
        units_in(table.legend_of(name)),
        [unit for unit in [table.format.unit_of(name)] if unit],
        [] if re.search(r"[(\[].*(/|bft|beaufort)", name, re.I) else list(in_titles),
    ):
        if len(units) == 1:
            return units[0]
    return ""


def unit_to_use(table: Table, name: str, stated: str, settings: ReadSettings, progress: Progress) -> str:
    """UNIT outranks a user's own header, but not a provider's, so that it can be set for a mixed folder."""
    if settings.unit == "auto" or stated in ("", settings.unit):
        return stated if settings.unit == "auto" else settings.unit
    used = settings.unit if table.format.convertible else stated
    progress.warn(f'UNIT is {settings.unit}, but the file has "{name}" in {stated}. It was read as {used}.')
    return used


def read_speeds(
    table: Table,
    name: str,
    cells: Column,
    unit: str,
    row_units: Column | None,
    settings: ReadSettings,
    progress: Progress,
) -> Speeds:
    texts = [table.format.value(text) for text in cells.texts]
    numbers = parse_numbers(texts, True, progress)
    own_units = [""] * len(texts)
    if numbers.unreadable.any():
        for index in np.flatnonzero(numbers.unreadable).tolist():
            texts[index], own_units[index] = split_unit(texts[index])
        numbers = parse_numbers(texts, True, progress) if any(own_units) else numbers
    factors = np.array([METRES_PER_SECOND.get(own, math.nan) for own in own_units], dtype=float)[cells.codes]
    of_others = np.zeros(len(factors), dtype=bool)
    if row_units is not None:
        if any(map(unit_in_cell, row_units.texts)):
            of_others = row_units.parsed(
                lambda cells: [not (is_missing(cell) or unit_in_cell(cell)) for cell in cells]
            )
        factors = np.where(np.isnan(factors), row_units.parsed(unit_factors), factors)
        _warn_of_other_units(row_units.texts, settings, progress)
    has_own = bool(np.isfinite(factors).any())
    if not has_own and _was_imported(table, name, numbers.values, unit):
        progress.warn(converted_already(name, unit))
        unit = "m/s"
    unit, size = _sized(name, unit, progress)
    factors[np.isnan(factors)] = size
    codes = (*table.format.missing, *_code_in_titles(table), *settings.missing)
    raw = np.where(np.isin(numbers.values, codes), np.nan, numbers.values)[cells.codes]
    raw[of_others] = np.nan
    if (np.isnan(factors) & (raw > 0)).any():
        raise InputError(
            f'It does not say what unit "{name}" is in. Set UNIT to one of: {", ".join(METRES_PER_SECOND)}.'
            + table.format.unit_advice
        )
    factors = np.nan_to_num(factors, nan=1.0)
    values = np.where(raw == 0, 0.0, raw * factors)
    values[certain_codes(raw, factors)] = np.nan
    negative = values < 0
    if negative.sum() > _MOST_NEGATIVE * np.isfinite(values).sum() and len(np.unique(values[negative])) > 2:
        raise InputError(
            f'"{name}" is often below 0, so it is no wind speed. Choose another COLUMN. If it is a component '
            'of the wind, name both, as in "hypot(u, v)".'
        )
    values[negative] = np.nan
    described = "the units given row by row" if has_own else unit or "no stated unit"
    flagged = np.array([text == FLAGGED for text in texts], dtype=bool)
    return Speeds(
        values,
        factors,
        (numbers.unreadable & ~flagged)[cells.codes] & ~of_others,
        of_others,
        flagged[cells.codes],
        negative,
        described,
    )


def _sized(name: str, unit: str, progress: Progress) -> tuple[str, float]:
    """The unit and its size in m/s. No choice of UNIT is right for one that it does not offer."""
    rare = rare_unit(name)
    if rare is None:
        return unit, METRES_PER_SECOND.get(unit, math.nan)
    if math.isnan(rare[1]):
        raise InputError(
            f'"{name}" is in {rare[0]} numbers, which are classes of speed. Convert them to m/s.'
        )
    if unit:
        progress.warn(f'"{name}" was read as {rare[0]}, as its name says, and not as {unit}.')
    return rare


def unit_factors(texts: list[str]) -> list[float]:
    return [METRES_PER_SECOND.get(unit_in_cell(text), math.nan) for text in texts]


def has_imported_names(names: Sequence[str], speed: str) -> bool:
    """Those that every import has written. The first imports have no field `unit`."""
    return speed.lower() == "speed" and {"station", "time"} <= {name.lower() for name in names}


def converted_already(name: str, unit: str) -> str:
    return (
        f'UNIT is {unit}, but the digits of "{name}" show that it was converted from {unit} to m/s already, '
        "as by an import. It is not converted again. Set UNIT to m/s."
    )


def _was_imported(table: Table, name: str, values: Array, unit: str) -> bool:
    is_open = (
        unit not in ("", "m/s") and has_imported_names(table.names, name) and not stated_unit(table, name)
    )
    return is_open and how_written(values, unit) == "converted"


def _warn_of_other_units(texts: list[str], settings: ReadSettings, progress: Progress) -> None:
    others = sorted({unit_in_cell(text) for text in texts} - {"", settings.unit})
    if others and settings.unit != "auto":
        progress.warn(
            f"UNIT is {settings.unit}, but the column of units says {listed(others)}, and that is used. "
            "If the column is wrong, correct or remove it."
        )


def _code_in_titles(table: Table) -> list[float]:
    pattern = (
        r"(?:value for missing.*|missing(?: (?:values?|data|code))+|no ?data)\s*[:=][\s,;]*(-?\d+\.?\d*)\W*$"
    )
    matches = (re.search(pattern, title, re.I) for title in table.titles)
    return [code for match in matches if match and not 0 <= (code := float(match[1])) < 88]
