"""Which of a table's columns name the station, the time and the position."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...errors import InputError
from ...wording import listed
from ..text import names as naming
from ..text.words import folded, key
from .table import Table

TIME_ROLES = ("date", "year", "month", "day", "ordinal", "hour", "minute")
_UNNAMED = re.compile(r"|column 1|unnamed 0")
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
    if station_column:
        found["station"] = column_named(table.names, station_column, "STATION_COLUMN")
    x = found.pop("x", None)
    y = found.pop("y", None)
    # Beside a column of speeds, as in a CSV from QGIS; otherwise they may be stations.
    if x is not None and y is not None and "lat" not in found and any(map(naming.is_speed, table.names)):
        found.update(lon=x, lat=y)
    return found


def column_named(names: Sequence[str], wanted: str, setting: str) -> int:
    for spelling in (
        str,
        folded,
        key,
        lambda name: key(naming.without_unit(name, short=True)),
        _before_brackets,
    ):
        matches = [index for index, name in enumerate(names) if spelling(name) == spelling(wanted.strip())]
        if matches:
            return matches[0]
    raise InputError(f'{setting} is "{wanted}", which it does not have. It has: {quoted(names)}.')


def _before_brackets(name: str) -> str:
    return key(re.sub(r"[(\[].*", "", name)) or name


def quoted(names: Sequence[str], most: int = 30) -> str:
    return listed((f'"{name[:60]}"' for name in names if name), most) or "nothing"


def role_at(table: Table, index: int) -> str:
    """The role that a column's name gives it, unless it holds measurements: a station may be called MO."""
    role = naming.role_of(table.names[index])
    if role in ("", "lat", "lon", "x", "y", "hour", "height") or table.kinds[index] != "number":
        return role
    return "" if any(re.fullmatch(r"\d{1,3}[.,]\d*[1-9]\d*", text) for text in table.sampled(index)) else role


def _named_roles(table: Table) -> dict[str, int]:
    own = table.format.roles
    found = {}
    for index, name in reversed(list(enumerate(table.names))):
        if own is None:
            found[role_at(table, index)] = index
        else:
            found.update({role: index for role, pattern in own.items() if re.fullmatch(pattern, key(name))})
    found.pop("", None)
    return found


def _find_time(table: Table, roles: dict[str, int]) -> None:
    """A column's content outranks its name: "month" may hold 1987-01, and "date" the day of the month."""
    named = {role: roles.pop(role) for role in TIME_ROLES if role in roles}
    for role, index in named.items():
        found = _time_role(table, index, role, "month" in named)
        if found == role or found not in named:
            roles.setdefault(found, index)
    if not {"date", "year"} & set(roles):
        if "date" in table.kinds:
            roles["date"] = table.kinds.index("date")
        elif len(table.names) > 1 and _UNNAMED.fullmatch(key(table.names[0])) and all_match(table, 0, _YEAR):
            roles["year"] = 0
    for role, kind in (("month", "month"), ("hour", "clock")):
        if role not in roles and table.kinds.count(kind) == 1:
            roles[role] = table.kinds.index(kind)
    after_hour = roles.get("hour", len(table.names)) + 1
    if [key(name) for name in table.names[after_hour : after_hour + 1]] in (["min"], ["mm"]):
        roles.update({"minute": after_hour} if all_match(table, after_hour, r"[0-5]?\d") else {})


def _time_role(table: Table, index: int, role: str, has_month: bool) -> str:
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
    when = [roles[role] for role in TIME_ROLES if role in roles]
    moments = {tuple(row[column] for column in when) for row in table.sample}
    return texts == [str(int(texts[0]) + step) for step in range(len(texts))] and 2 * len(moments) > len(
        texts
    )
