"""Which of a table's columns name the station, the time and the position."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..tables.table import Table
from ..text import names as naming
from ..text.column_names import column_named, is_none
from ..text.words import key

TIME_ROLES = ("date", "year", "month", "day", "ordinal", "hour", "minute")
_ADDED_ROLES = ("station", "station name", "lon", "lat")
_UNNAMED = re.compile(r"|column 1|unnamed 0")
_PACKED_DATE = r"(1[89]|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-4])([0-5]\d){0,2})?"
_OF_A_PERIOD = re.compile(r"\b(von|bis|from|to|since|begin|start|end|first|last|open|close)")
"""As a list of stations gives the years that each has run."""
_ZONE = re.compile(r"utc|gmt|lst|lt|[ecmph]st|cet|mez|jst|ist")
_YEAR = r"(1[7-9]|20)\d\d([.,]0)?"


def find_roles(table: Table, station_column: str = "") -> dict[str, int]:
    found = _named_roles(table)
    label = found.pop("label", None)
    name = found.pop("station name", None)
    if table.format.roles is None:
        _find_time(table, found)
    if "station" not in found and name is not None:
        found["station"] = name
    elif "station" not in found and label is not None and not _counts_rows(table, label, found):
        found["station"] = label
    if is_none(station_column, table.names):
        found.pop("station", None)
    elif station_column:
        found["station"] = column_named(table.names, station_column, "STATION_COLUMN")
    x = found.pop("x", None)
    y = found.pop("y", None)
    # Beside a column of speeds, as in a CSV from QGIS; otherwise they may be stations.
    if x is not None and y is not None and "lat" not in found and any(map(naming.is_speed, table.names)):
        found.update(lon=x, lat=y)
    return found


def time_columns(roles: Mapping[str, int]) -> list[int]:
    return [roles[role] for role in TIME_ROLES if role in roles]


def count_sampled_times(table: Table, roles: Mapping[str, int]) -> int:
    """How many different ones the first rows have."""
    columns = time_columns(roles)
    return len({tuple(row[index] for index in columns) for row in table.sample})


def role_at(table: Table, index: int) -> str:
    """The role that a column's name gives it, unless it holds measurements: a station may be called MO."""
    role = naming.role_of(table.names[index])
    if role in ("", "lat", "lon", "x", "y", "hour", "height") or table.kinds[index] != "number":
        return role
    return "" if any(re.fullmatch(r"\d{1,3}[.,]\d*[1-9]\d*", text) for text in table.sampled(index)) else role


def _named_roles(table: Table) -> dict[str, int]:
    usual: dict[str, int] = {}
    # Of two with a role, "Datum" may be geodetic beside a date, and a code says less than a name.
    unfit = {"date": "text", "selector": "number"}
    for index in reversed(range(len(table.names))):
        role = role_at(table, index)
        if role and (role not in usual or table.kinds[index] != unfit.get(role)):
            usual[role] = index
    own = table.format.roles
    if own is None:
        return usual
    # Whoever joins a provider's files adds the stations under the usual names.
    found = {role: usual[role] for role in _ADDED_ROLES if role in usual}
    for index, name in reversed(list(enumerate(table.names))):
        found.update({role: index for role, pattern in own.items() if re.fullmatch(pattern, key(name))})
    if not set(TIME_ROLES) & set(found):
        found.update({role: usual[role] for role in TIME_ROLES if role in usual})
    return found


def _find_time(table: Table, roles: dict[str, int]) -> None:
    """A column's content outranks its name: "month" may hold 1987-01, and "date" the day of the month."""
    named = {role: roles.pop(role) for role in TIME_ROLES if role in roles}
    for role, index in named.items():
        shown = time_role(table, index, role, "month" in named)
        if shown == role or shown not in named:
            roles.setdefault(shown, index)
    dates = _candidates(table, "date")
    if not {"date", "year"} & set(roles):
        packed = (
            index
            for index, name in enumerate(table.names)
            if not _OF_A_PERIOD.search(key(name)) and all_match(table, index, _PACKED_DATE)
        )
        if found := dates or [index for index in packed if _varies(table, index)]:
            roles["date"] = max(found, key=lambda index: _varies(table, index))
        elif len(table.names) > 1 and _UNNAMED.fullmatch(key(table.names[0])) and all_match(table, 0, _YEAR):
            roles["year"] = 0
    elif "date" in roles and all_match(table, roles["date"], r"\d{9,}([.,]\d+)?"):
        # A logger counts its seconds from a day of its own.
        written = (index for index in dates if role_at(table, index) in ("date", "hour"))
        roles["date"] = next(written, roles["date"])
    _find_month_and_day(table, roles)
    if "month" not in roles and table.kinds.count("month") == 1:
        roles["month"] = table.kinds.index("month")
    if "hour" not in roles and len(clocks := _clocks(table, roles)) == 1:
        roles["hour"] = clocks[0]
    after_hour = roles.get("hour", len(table.names)) + 1
    if [key(name) for name in table.names[after_hour : after_hour + 1]] in (["min"], ["mm"]):
        roles.update({"minute": after_hour} if all_match(table, after_hour, r"[0-5]?\d") else {})


def _candidates(table: Table, kind: str) -> list[int]:
    """The time of the day's highest gust is not that of the row."""
    own = [index for index, each in enumerate(table.kinds) if each == kind]
    plain = [index for index in own if not naming.is_extreme(table.names[index])]
    return plain or (own if kind == "date" else [])


def _varies(table: Table, index: int) -> bool:
    return len(set(table.sampled(index))) > 1


def _clocks(table: Table, roles: dict[str, int]) -> list[int]:
    """Nor is that of sunrise: under an unknown name, a clock is steady or tells a day's rows apart."""
    days_repeat = count_sampled_times(table, roles) < len(table.sample)
    zones = [
        index
        for index, name in enumerate(table.names)
        if _ZONE.fullmatch(key(name))
        and days_repeat
        and all_match(table, index, r"([01]?\d|2[0-4])?[0-5]?\d")
    ]
    return zones or [
        index for index in _candidates(table, "clock") if days_repeat or not _varies(table, index)
    ]


def _find_month_and_day(table: Table, roles: dict[str, int]) -> None:
    """Right after the year, MN is the month rather than the minute."""
    if roles.get("minute") == roles.get("year", -2) + 1 and "month" not in roles:
        roles["month"] = roles.pop("minute")
        if roles.get("date") == roles["month"] + 1 and all_match(table, roles["date"], r"\d\d?"):
            roles["day"] = roles.pop("date")


def time_role(table: Table, index: int, role: str, has_month: bool) -> str:
    kind = table.kinds[index]
    if role == "hour" and _has_other_date(table, index):
        return role
    if kind == "date" or all_match(table, index, r"\d{5,}([.,]\d+)?"):
        return "date"
    if role in ("date", "hour") and all_match(table, index, _YEAR):
        return "year"
    if role == "date" and kind == "month":
        return "month"
    return "day" if role == "date" and has_month and all_match(table, index, r"\d\d?") else role


def _has_other_date(table: Table, index: int) -> bool:
    others = [at for at in range(len(table.names)) if at != index]
    return any(table.kinds[at] == "date" or role_at(table, at) in ("date", "day", "ordinal") for at in others)


def all_match(table: Table, index: int, pattern: str) -> bool:
    """Nearly all, since a row of totals may be among them."""
    texts = [text for text in table.sampled(index) if not naming.is_summary(text)]
    return sum(bool(re.fullmatch(pattern, text)) for text in texts) > 0.6 * len(texts)


def _counts_rows(table: Table, index: int, roles: dict[str, int]) -> bool:
    """An "id" that goes up by one from each time to the next numbers the rows, not the stations."""
    texts = table.sampled(index)
    if len(texts) < 3 or not re.fullmatch(r"0|[1-9][0-9]{0,9}", texts[0]):
        return False
    go_up_by_one = texts == [str(int(texts[0]) + step) for step in range(len(texts))]
    return go_up_by_one and 2 * count_sampled_times(table, roles) > len(texts)
