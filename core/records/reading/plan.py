"""Decides what a table's columns are: which name the station and the time, and which hold the speeds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...wording import counted, listed
from . import names as naming
from .formats import OWN_TABLE, Format
from .header import kind_of
from .settings import ReadSettings
from .table import Table
from .words import folded, key, month_number

TIME_ROLES = ("date", "year", "month", "day", "ordinal", "hour", "minute")
_YEAR = r"(1[7-9]|20)\d\d"
_LAYOUTS = {
    "": "one row per observation",
    "station": "one column per station",
    **{part: f"one column per {part}" for part in ("date", "year", "month", "day", "hour")},
}


@dataclass(frozen=True)
class Plan:
    roles: dict[str, int]
    """The column of each role that the table has; see names.ROLES."""
    values: list[int]
    across: str = ""
    """What differs from one column of values to the next: station, date, year, month, day or hour."""
    note: str = ""

    @property
    def layout(self) -> str:
        return _LAYOUTS[self.across]


def find_roles(table: Table, station_column: str = "") -> dict[str, int]:
    found = _named_roles(table)
    label, name = found.pop("label", None), found.pop("station name", None)
    _find_time(table, found)
    if "station" not in found and name is not None:
        found["station"] = name
    elif "station" not in found and label is not None and not _counts_rows(table, label, found):
        found["station"] = label
    if station_column:
        found["station"] = column_named(table.names, station_column, "STATION_COLUMN")
    x, y = found.pop("x", None), found.pop("y", None)
    # Beside a column of speeds, as in a CSV from QGIS; otherwise they may be stations.
    if x is not None and y is not None and "lat" not in found and any(map(naming.is_speed, table.names)):
        found.update(lon=x, lat=y)
    return found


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
        chosen, note = choose_speed(table.names, table.format, "")
        return Plan(roles, [chosen], note=note)
    return _without_a_named_speed(table, roles, free)


def column_named(names: Sequence[str], wanted: str, setting: str) -> int:
    for spelling in (str, folded, key, lambda name: key(naming.without_unit(name, short=True))):
        matches = [index for index, name in enumerate(names) if spelling(name) == spelling(wanted.strip())]
        if matches:
            return matches[0]
    raise InputError(f'{setting} is "{wanted}", which it does not have. It has: {_quoted(names)}.')


def choose_speed(names: Sequence[str], known: Format, wanted: str) -> tuple[int, str]:
    """Which of the names is the mean wind speed, or the one wanted, and a note on the others."""
    if known is OWN_TABLE:
        speeds = [name for name in names if naming.is_speed(name)]
        means = _nearest_ten_metres([name for name in speeds if naming.is_mean_speed(name)])
    else:
        means = [name for pattern in known.means for name in names if re.fullmatch(pattern, key(name))][:1]
        speeds = [
            name for name in names if any(re.fullmatch(p, key(name)) for p in (*known.means, *known.others))
        ]
    if wanted:
        return column_named(names, wanted, "COLUMN"), ""
    if len(means) == 1:
        others = [name for name in speeds if name != means[0]]
        return names.index(means[0]), f"COLUMN could also be {_quoted(others, 6)}." if others else ""
    if means:
        raise InputError(
            f"It has several columns of wind speed: {_quoted(means)}. Name one in COLUMN, or set COLUMN to * "
            "if each is a station."
        )
    if speeds:
        raise InputError(f"It has no mean wind speed, only {_quoted(speeds)}. Name one in COLUMN to use it.")
    raise _no_wind(names, known)


def _no_wind(names: Sequence[str], known: Format) -> InputError:
    remedy = "Name the column of speeds in COLUMN, or set COLUMN to * if each column is a station."
    if known is not OWN_TABLE:
        remedy = f"Download it again from {known.title} with wind speed selected, or name a column in COLUMN."
    return InputError(f"It has no wind speed: it holds {_quoted(names)}. {remedy}")


def _quoted(names: Sequence[str], most: int = 30) -> str:
    return listed((f'"{name[:60]}"' for name in names if name), most) or "nothing"


def _nearest_ten_metres(names: list[str]) -> list[str]:
    """Of one speed at several heights, the one nearest to the standard height."""
    heights = {naming.height_in(name): name for name in names}
    if not names or None in heights or len(heights) < len(names):
        return names
    return [heights[min(heights, key=lambda height: abs((height or 0) - 10))]]


def _role(table: Table, index: int) -> str:
    """The role that a column's name gives it, unless it holds measurements: a station may be called MO."""
    role = naming.role_of(table.names[index])
    if role in ("", "lat", "lon", "x", "y", "hour") or table.kinds[index] != "number":
        return role
    return "" if any(re.fullmatch(r"\d{1,3}[.,]\d*[1-9]\d*", text) for text in table.sampled(index)) else role


def _named_roles(table: Table) -> dict[str, int]:
    own, found = table.format.roles, {}
    for index, name in reversed(list(enumerate(table.names))):
        if own is None:
            found[_role(table, index)] = index
        else:
            found.update({role: index for role, pattern in own.items() if re.fullmatch(pattern, key(name))})
    found.pop("", None)
    return found


def _find_time(table: Table, roles: dict[str, int]) -> None:
    """A column's content outranks its name: "month" may hold 1987-01, and "date" the day of the month."""
    if table.format.roles is not None:
        return
    dated = [index for index, kind in enumerate(table.kinds) if kind == "date"]
    named = [roles[role] for role in TIME_ROLES if role in roles]
    long_numbers = [index for index in named if _all_match(table, index, r"\d{5,}([.,]\d+)?")]
    if "date" in roles and "month" in roles and _all_match(table, roles["date"], r"\d\d?"):
        roles.setdefault("day", roles.pop("date"))
    if "hour" in roles and "year" not in roles and "date" not in roles and not dated:
        long_numbers += [roles["hour"]] * _all_match(table, roles["hour"], _YEAR)
    best = [index for index in named if index in dated] or long_numbers[:1] * ("date" not in roles)
    if not best and not {"date", "year"} & set(roles):
        best = dated
    if (
        not {"date", "year"} & set(roles)
        and not best
        and _is_unnamed(table.names[0])
        and len(table.names) > 1
    ):
        roles.update({"year": 0} if _all_match(table, 0, _YEAR) else {})
    if best:
        for role in [role for role in TIME_ROLES if roles.get(role) == best[0]]:
            del roles[role]
        roles["date"] = best[0]
    for role, kind in (("month", "month"), ("hour", "clock")):
        if role not in roles and table.kinds.count(kind) == 1:
            roles[role] = table.kinds.index(kind)


def _is_unnamed(name: str) -> bool:
    return bool(re.fullmatch(r"|column 1|unnamed 0|year month|month year", key(name)))


def _all_match(table: Table, index: int, pattern: str) -> bool:
    """Nearly all, since a row of totals may be among them."""
    texts = table.sampled(index)
    return sum(bool(re.fullmatch(pattern, text)) for text in texts) > 0.7 * len(texts)


def _counts_rows(table: Table, index: int, roles: dict[str, int]) -> bool:
    """An "id" that differs in every row of a time series numbers the rows, not the stations."""
    texts = table.sampled(index)
    when = [roles[role] for role in TIME_ROLES if role in roles]
    moments = {tuple(row[column] for column in when) for row in table.sample}
    return (
        table.kinds[index] == "number" and len(set(texts)) == len(texts) > 1 and 2 * len(moments) > len(texts)
    )


def _free_columns(table: Table, roles: dict[str, int]) -> list[int]:
    """Those that could hold speeds."""
    return [
        index
        for index, kind in enumerate(table.kinds)
        if index not in roles.values()
        and kind in ("number", "blank")
        and _role(table, index) in ("", "x", "y")
    ]


def find_periods(table: Table, roles: dict[str, int]) -> tuple[str, list[int]]:
    """The columns, if they are named for months, years, days, hours or dates."""
    names = {index: naming.without_unit(table.names[index]) for index in _free_columns(table, roles)}
    dated = "date" in roles or "year" in roles
    months = [index for index, name in names.items() if month_number(name)]
    if len(months) >= 3 and "month" not in roles and 2 * len(months) >= len(names):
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
    for part, above, runs in (
        ("month", "year", [(1, 13)]),
        ("day", "month", [(1, 32)]),
        ("hour", "", [(0, 24), (1, 25)]),
    ):
        has_above = above in roles if above else bool({"date", "day"} & set(roles))
        is_open = part not in roles and (part == "hour" or "date" not in roles)
        if has_above and is_open and any(numbers == list(range(*run)) for run in runs):
            return part, list(numbered)
    for part, kind, possible in (("date", "date", not dated), ("hour", "clock", dated)):
        columns = [index for index, name in names.items() if kind_of(name) == kind]
        if possible and len(columns) > 1:
            return part, columns
    return "", []


def _as_told(table: Table, roles: dict[str, int], free: list[int], wanted: str) -> Plan:
    if wanted.strip() == "*" and free:
        return Plan(roles, free, "station")
    try:
        columns = [column_named(table.names, wanted, "COLUMN")]
    except InputError:
        columns = [column_named(table.names, part, "COLUMN") for part in re.split("[,;]", wanted)]
    # One column of a table that has a column per station is still that station.
    is_wide = table.format is OWN_TABLE and "station" not in roles and _are_stations(table, free)
    return Plan(roles, list(dict.fromkeys(columns)), "station" if is_wide or len(columns) > 1 else "")


def _are_stations(table: Table, free: list[int]) -> bool:
    names = [table.names[index] for index in free]
    generic = re.compile(r"values?|data|v|u|w|obs|observed|mean|avg|average|wert|valor|column \d+|")
    return bool(names) and not any(
        naming.is_speed(name)
        or naming.is_other_variable(name)
        or generic.fullmatch(key(naming.without_unit(name)))
        for name in names
    )


def _without_a_named_speed(table: Table, roles: dict[str, int], free: list[int]) -> Plan:
    if not {"station", "lat"} & set(roles) and _are_stations(table, free):
        unused = [
            name for index, name in enumerate(table.names) if index not in (*free, *roles.values()) and name
        ]
        note = f"Not taken for stations: {counted(len(unused), 'column')} ({_quoted(unused, 6)})."
        return Plan(roles, free, "station", note if unused else "")
    possible = [index for index in free if not naming.is_other_variable(table.names[index])]
    with_unit = [index for index in possible if naming.units_in(table.names[index])]
    if len(with_unit) == 1 or (len(possible) == len(free) == 1):
        return Plan(roles, with_unit or possible)
    raise _no_wind(table.names, table.format)
