"""TIME_COLUMN: the columns that the user names as the time, and the warning that asks for them."""

from __future__ import annotations

from ...errors import InputError
from ...progress import Progress
from ..tables.table import Table
from ..text import names as naming
from ..text.column_names import choices, columns_named, is_none
from .plan import Plan
from .roles import TIME_ROLES, all_match, role_at, time_role

_IN_TURN = ("year", "month", "day", "hour", "minute")


def has_times_across(told: str) -> bool:
    """A last * stands for the numbered columns."""
    return told.strip().endswith("*")


def with_told_times(table: Table, roles: dict[str, int], told: str) -> dict[str, int]:
    told = told.strip().rstrip("*,; ") if has_times_across(told) else told.strip()
    if not told:
        return roles
    columns = [] if is_none(told, table.names) else columns_named(table.names, told, "TIME_COLUMN")
    kept = {role: index for role, index in roles.items() if index not in columns}
    if len(columns) == 1 and _is_clock(table, columns[0]) and {"date", "day", "ordinal"} & set(kept):
        return {**kept, "hour": columns[0]}
    found: dict[str, int] = {}
    for index in columns:
        role = _part(table, index, found)
        if not role or role in found:
            break
        found[role] = index
    if len(found) < len(columns) or (columns and not {"date", "year"} & set(found)):
        raise InputError(
            f"TIME_COLUMN has {choices(table.names, columns)}, which do not spell a time. Name a column of "
            "dates, or the date and the clock, or the year, month, day, hour and minute in that order."
        )
    return {**{role: index for role, index in kept.items() if role not in TIME_ROLES}, **found}


def warn_of_lost_times(table: Table, plan: Plan, progress: Progress) -> None:
    """For a table that gave no times, if any of its columns could have held them."""
    used = [*plan.values, *(index for role, index in plan.roles.items() if role not in TIME_ROLES)]
    possible = [
        index
        for index, name in enumerate(table.names)
        if index not in used and any(map(str.isdigit, "".join(table.sampled(index)[:20])))
        if not (naming.has_speed_word(name) or naming.is_plainly_another_variable(name))
    ]
    possible += [index for role, index in plan.roles.items() if role in TIME_ROLES and index not in possible]
    if "month" in plan.roles or plan.across == "month":
        progress.warn(
            "It has months but no years, so the records have no times. Add a column called year, or set "
            "TIME_COLUMN to none."
        )
    elif possible or plan.across not in ("", "station", "height"):
        progress.warn(
            "No date with a year was found, so the records have no times. "
            + (
                f"If {choices(table.names, possible, 6)} holds them, name it in TIME_COLUMN. "
                * bool(possible)
            )
            + "If there are none, set TIME_COLUMN to none."
        )


def _is_clock(table: Table, index: int) -> bool:
    is_number = all_match(table, index, r"([01]?\d|2[0-4])?[0-5]?\d") and not all_match(
        table, index, r"(19|20)\d\d"
    )
    return table.kinds[index] == "clock" or is_number


def _part(table: Table, index: int, before: dict[str, int]) -> str:
    """By what the column holds, else by its name, else by its turn."""
    kind = table.kinds[index]
    if kind == "clock" or ("date" in before and "hour" not in before):
        return "hour"
    if kind in ("date", "month"):
        return kind
    named = role_at(table, index)
    if not before:
        return time_role(table, index, named if named in TIME_ROLES else "date", has_month=False)
    if named in TIME_ROLES and named not in ("date", "minute", *before):
        return named
    if list(before) == ["year"] and any(text.isdecimal() and int(text) > 12 for text in table.sampled(index)):
        return "ordinal"
    done = {*before, *(("year", "month", "day") if {"date", "ordinal"} & set(before) else ())}
    return next((role for role in _IN_TURN if role not in done), "")
