"""Decides which of a table's columns hold the speeds, and what differs from one to the next."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...errors import InputError
from ...wording import counted
from ..facts.levels import quantity_words
from ..formats.format import OWN_TABLE, Format
from ..settings import ReadSettings
from ..text import names as naming
from ..text.heights import bare_numbers_are_heights
from ..text.words import key, month_number
from .header import kind_of
from .roles import all_match, column_named, quoted, role_at
from .table import Table

_LAYOUTS = {
    "": "one row per observation",
    "station": "one column per station",
    "height": "one column per height",
    **{part: f"one column per {part}" for part in ("date", "year", "month", "day", "hour")},
}


@dataclass(frozen=True)
class Plan:
    roles: dict[str, int]
    """The column of each role that the table has; see names.ROLES."""
    values: list[int]
    across: str = ""
    """What differs from one column of values to the next: station, height, date, year, month, day or hour."""
    note: str = ""
    levels: Mapping[float, int] = field(default_factory=dict)
    """Where one height is read of several: the column of each, for the shear."""

    @property
    def layout(self) -> str:
        return _LAYOUTS[self.across]


def make_plan(table: Table, roles: dict[str, int], settings: ReadSettings) -> Plan:
    free = _free_columns(table, roles)
    across, periods = find_periods(table, roles)
    if across and ("selector" in roles or not settings.column):
        return Plan(roles, periods, across)
    if "selector" in roles:
        values = [index for index in free if key(table.names[index]) in ("value", "wert", "valor", "valeur")]
        if values:
            return Plan(roles, values[:1])
        roles = {role: index for role, index in roles.items() if role != "selector"}
    free = [index for index in free if naming.could_be_station(table.names[index])] or free
    if settings.column:
        return _as_told(table, roles, free, settings.column)
    if table.format is OWN_TABLE and len(free) == 1 and naming.is_speed(table.names[free[0]]):
        return Plan(roles, free)
    if table.format is not OWN_TABLE or any(map(naming.is_speed, table.names)):
        return _with_a_named_speed(table, roles, free)
    return _without_a_named_speed(table, roles, free)


def choose_speed(names: Sequence[str], known: Format, wanted: str) -> tuple[int, str]:
    """Which of the names is the mean wind speed, or the one wanted, and a note on the others."""
    if known is OWN_TABLE:
        speeds = [name for name in names if naming.is_speed(name)]
        means = _nearest_ten_metres([name for name in speeds if naming.is_mean_speed(name)], names)
    else:
        means = [name for pattern in known.means for name in names if re.fullmatch(pattern, key(name))][:1]
        speeds = [
            name for name in names if any(re.fullmatch(p, key(name)) for p in (*known.means, *known.others))
        ]
    if wanted:
        return column_named(names, wanted, "COLUMN"), ""
    if len(means) == 1:
        others = [name for name in speeds if name != means[0]]
        return names.index(means[0]), f"COLUMN could also be {quoted(others, 6)}." if others else ""
    if means:
        raise InputError(
            f"It has several columns of wind speed: {quoted(means)}. Name one in COLUMN, or set COLUMN to * "
            "if each is a station."
        )
    if speeds:
        raise InputError(f"It has no mean wind speed, only {quoted(speeds)}. Name one in COLUMN to use it.")
    raise _no_wind(names, known)


def _no_wind(names: Sequence[str], known: Format) -> InputError:
    remedy = "Name the column of speeds in COLUMN, or set COLUMN to * if each column is a station."
    if known is not OWN_TABLE:
        remedy = f"Download it again from {known.title} with wind speed selected, or name a column in COLUMN."
    return InputError(f"It has no wind speed: it holds {quoted(names)}. {remedy}")


def _nearest_ten_metres(means: list[str], names: Sequence[str]) -> list[str]:
    """Of one speed at several heights, the first that is nearest to the standard height."""
    bare = bare_numbers_are_heights(names)
    heights = [naming.height_in(name, bare) for name in means]
    if None in heights or len(set(heights)) < 2:
        return means
    are_sensors = all(quantity_words(name) == quantity_words(means[0]) for name in means)
    if len(set(heights)) < len(means) and not are_sensors:
        return means
    distances = [abs((height or 0) - 10) for height in heights]
    return [means[distances.index(min(distances))]]


def _free_columns(table: Table, roles: dict[str, int]) -> list[int]:
    """Those that could hold speeds, even if many carry a mark, as in "4.5*"."""
    return [
        index
        for index, kind in enumerate(table.kinds)
        if index not in roles.values() and role_at(table, index) in ("", "x", "y")
        if kind in ("number", "blank")
        or (kind == "text" and all_match(table, index, r"[<>~]?[\d.,]+\D{0,3}"))
    ]


def find_periods(table: Table, roles: dict[str, int]) -> tuple[str, list[int]]:
    """The columns, if they are named for months, years, days, hours or dates."""
    names = {index: naming.without_unit(table.names[index]) for index in _free_columns(table, roles)}
    dated = "date" in roles or "year" in roles
    months = [index for index, name in names.items() if month_number(name)]
    if len(months) >= 3 and not {"month", "date"} & set(roles) and 2 * len(months) >= len(names):
        return "month", months
    numbered = {index: int(name) for index, name in names.items() if re.fullmatch(r"[0-9]{1,4}", name)}
    numbers = sorted(numbered.values())
    if (
        not dated
        and numbers
        and numbers[0] >= 1800
        and numbers[-1] <= 2100
        and {"month", "station"} & set(roles)
    ):
        return "year", list(numbered)
    for part, runs in _numbered_parts(table, roles).items():
        if part not in roles and any(numbers == list(range(*run)) for run in runs):
            return part, list(numbered)
    for part, kind, possible in (("date", "date", not dated), ("hour", "clock", dated)):
        columns = [index for index, name in names.items() if kind_of(name) == kind]
        if possible and len(columns) > 1:
            return part, columns
    return "", []


def _numbered_parts(table: Table, roles: dict[str, int]) -> dict[str, list[tuple[int, int]]]:
    """The part of the time that the rows leave open, and the ranges of numbers that would name it."""
    is_monthly = "date" in roles and all_match(table, roles["date"], r"\d{4}\W?\d\d?|\w+\W\d{4}|\D+\d\d")
    if is_monthly or ("month" in roles and not {"date", "day"} & set(roles)):
        return {"day": [(1, 32)]}
    if {"date", "day"} & set(roles):
        return {"hour": [(0, 24), (1, 25)]}
    return {"month": [(1, 13)]} if "year" in roles else {}


def _as_told(table: Table, roles: dict[str, int], free: list[int], wanted: str) -> Plan:
    if wanted.strip() == "*" and free:
        return Plan(roles, free, "station")
    try:
        columns = [column_named(table.names, wanted, "COLUMN")]
    except InputError:
        columns = [column_named(table.names, part, "COLUMN") for part in re.split("[,;]", wanted)]
    # One column of a table that has a column per station is still that station.
    is_wide = table.format is OWN_TABLE and "station" not in roles and _are_stations(table, free)
    is_wide = is_wide and not find_periods(table, roles)[0]
    return Plan(roles, list(dict.fromkeys(columns)), "station" if is_wide or len(columns) > 1 else "")


def _are_stations(table: Table, free: list[int]) -> bool:
    names = [table.names[index] for index in free]
    generic = re.compile(r"values?|data|v|u|w|obs|observed|mean|avg|average|wert|valor|column \d+|")
    return bool(names) and not any(
        (naming.is_speed(name) and not naming.could_be_place(name))
        or naming.is_other_variable(name)
        or generic.fullmatch(key(naming.without_unit(name)))
        for name in names
    )


def _with_a_named_speed(table: Table, roles: dict[str, int], free: list[int]) -> Plan:
    """The name may be a station's, such as Speed River or WS, if the other columns could be stations too."""
    chosen, note = choose_speed(table.names, table.format, "")
    others = [index for index in free if index != chosen and table.kinds[index] != "blank"]
    if table.format is not OWN_TABLE or {"station", "lat"} & set(roles) or not _are_stations(table, others):
        return Plan(roles, [chosen], note=note)
    name = table.names[chosen]
    unread = [table.names[index] for index in others]
    alone_has_unit = naming.units_in(name) and not any(map(naming.units_in, unread))
    if naming.could_be_place(name) and not alone_has_unit:
        raise InputError(
            f'"{name}" may be the column of speeds, or a station like {quoted(unread, 3)}. Name it in '
            "COLUMN, or set COLUMN to * if each column is a station."
        )
    return Plan(
        roles, [chosen], note=f"Not read: {quoted(unread, 6)}. For a column per station, set COLUMN to *."
    )


def _without_a_named_speed(table: Table, roles: dict[str, int], free: list[int]) -> Plan:
    if not {"station", "lat"} & set(roles) and _are_stations(table, free):
        # Beside a whole date, a column of whole numbers called MO may be a station.
        used = [index for role, index in roles.items() if "date" not in roles or role not in ("month", "day")]
        unused = [name for index, name in enumerate(table.names) if index not in (*free, *used) and name]
        note = f"Not taken for stations: {counted(len(unused), 'column')} ({quoted(unused, 6)})."
        return Plan(roles, free, "station", note if unused else "")
    possible = [index for index in free if not naming.is_other_variable(table.names[index])]
    with_unit = [index for index in possible if naming.units_in(table.names[index])]
    means = [index for index in possible if key(naming.without_unit(table.names[index])) in ("mean", "avg")]
    if len(means) == 1 and all(naming.is_summary(table.names[index]) for index in free):
        return Plan(roles, means)
    if len(with_unit) == 1 or (len(possible) == len(free) == 1):
        return Plan(roles, with_unit or possible)
    raise _no_wind(table.names, table.format)
