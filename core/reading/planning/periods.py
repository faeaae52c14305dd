"""Tables whose columns of values are named for months, years, days, hours or dates."""

from __future__ import annotations

import re

from ..tables.cells import kind_of
from ..tables.table import Table
from ..text.units import without_unit
from ..text.words import key, month_number
from .roles import all_match, role_at

_NUMBERED = re.compile(r"(\D*?) ?([0-9]{1,4})(?: ?h)?")
_PREFIXES = {"hour": "h|hr|hour|hora|heure|uur", "day": "d|day|dia|tag|jour|dag", "month": "m|month|mes"}


def free_columns(table: Table, roles: dict[str, int]) -> list[int]:
    """Those that could hold speeds, even if many carry a mark, as in "4.5*"."""
    return [
        index
        for index, kind in enumerate(table.kinds)
        if index not in roles.values() and role_at(table, index) in ("", "x", "y")
        if kind in ("number", "blank")
        or (kind == "text" and all_match(table, index, r"[<>~]?[\d.,]+\D{0,3}"))
    ]


def find_periods(table: Table, roles: dict[str, int], are_told: bool = False) -> tuple[str, list[int]]:
    """The columns, if they are named for months, years, days, hours or dates.

    With `are_told`, the user says that numbered columns are times, whatever stands before their numbers.
    """
    names = {index: without_unit(table.names[index]) for index in free_columns(table, roles)}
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
    part, prefix, columns = numbered_periods(table, roles)
    if part and (are_told or not prefix or re.fullmatch(_PREFIXES[part], prefix)):
        return part, columns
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


def numbered_periods(table: Table, roles: dict[str, int]) -> tuple[str, str, list[int]]:
    """Columns such as S01 to S24, which could be the part of the time that the rows leave open.

    Gives that part, what stands before their numbers, and the columns.
    """
    numbered: dict[str, dict[int, int]] = {}
    for index in free_columns(table, roles):
        if match := _NUMBERED.fullmatch(key(without_unit(table.names[index]))):
            numbered.setdefault(match[1], {})[index] = int(match[2])
    for part, runs in _numbered_parts(table, roles).items():
        for prefix, numbers in numbered.items():
            if part not in roles and any(sorted(numbers.values()) == list(range(*run)) for run in runs):
                return part, prefix, list(numbers)
    return "", "", []


def period_label(name: str, across: str) -> str:
    """
    >>> period_label("H07 (m/s)", "hour"), period_label("06:00", "hour"), period_label("Jan", "month")
    ('07', '06:00', 'Jan')
    """
    bare = without_unit(name)
    match = _NUMBERED.fullmatch(key(bare)) if across in _PREFIXES else None
    return match[2] if match else bare
