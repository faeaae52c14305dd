"""Decides which columns are read. Where nothing says that they hold wind speeds, it asks."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ...errors import InputError
from ..formats.format import OWN_TABLE
from ..settings import ReadSettings
from ..tables.table import Table
from ..text import names as naming
from ..text.column_names import column_named, quoted
from ..text.units import units_in
from .evidence import may_be_of_something_else
from .not_records import refuse_summaries
from .periods import find_periods
from .plan import Plan
from .selectors import with_selector
from .speed_choice import EVERY_COLUMN, choose_speed, named_speeds
from .survey import Survey
from .told_columns import as_told, of_every_column, of_variables
from .told_times import has_times_across
from .unnamed_speeds import of_one_quantity, without_a_named_speed

_WHERE = re.compile(r"(.+?) where (.+?)=(.*)", re.I)


def split_where(column: str, names: Sequence[str]) -> tuple[str, tuple[int, str] | None]:
    """COLUMN without its choice of rows, and that choice as `Plan.only`."""
    where = _WHERE.fullmatch(column.strip()) if column not in names else None
    return (
        (column, None)
        if where is None
        else (where[1], (column_named(names, where[2], "COLUMN"), where[3].strip()))
    )


def make_plan(
    table: Table, roles: dict[str, int], settings: ReadSettings, stem: str, only: tuple[int, str] | None
) -> Plan:
    if only is not None:
        roles = {role: index for role, index in roles.items() if role != "selector"}
        plan = _plan(Survey(table, roles, settings, stem, only[0]))
        return replace(plan, only=only, is_one_of_several=False)
    plan = _plan(Survey(table, with_selector(table, roles, settings.column), settings, stem))
    if table.format is OWN_TABLE and not settings.column and not plan.across and "selector" not in plan.roles:
        name = table.header.names[plan.values[0]]
        if beside := may_be_of_something_else(table, name, stem):
            raise InputError(
                f'It has "{beside}", so "{name}" may be of water or of a vehicle. If it is the wind\'s, '
                "name it in COLUMN."
            )
    return plan


def _plan(survey: Survey) -> Plan:
    table = survey.table
    are_told = has_times_across(survey.settings.time_column)
    across, periods = find_periods(table, survey.roles, are_told)
    if are_told and not across:
        raise InputError(
            "TIME_COLUMN ends in *, but no columns are numbered for the hours, days or months that the "
            "rows leave open. Remove the *."
        )
    if "selector" in survey.roles:
        return of_variables(survey, across, periods)
    if across and (
        not survey.wanted or (survey.wanted == "*" and (are_told or survey.filter_column is not None))
    ):
        plan = Plan(survey.roles, periods, across)
        return plan if survey.wanted else of_one_quantity(survey, plan)
    if table.format is OWN_TABLE:
        refuse_summaries(table, survey.roles, bool(survey.wanted))
    if survey.wanted == "*" and survey.free:
        return of_every_column(survey)
    if survey.wanted:
        return as_told(survey, bool(across))
    if table.format is not OWN_TABLE:
        chosen, note = choose_speed(table.names, table.format, "", survey.other_answers)
        return Plan(survey.roles, [chosen], note=note)
    if any(map(naming.is_speed, table.names)):
        return _with_a_named_speed(survey)
    return without_a_named_speed(survey)


def _with_a_named_speed(survey: Survey) -> Plan:
    """The name may be a station's, such as Speed River or WS, if the others could be stations too."""
    table = survey.table
    free = survey.free
    if not survey.rows_are_stations and len(free) > 1 and survey.listed(free) == free:
        return Plan(survey.roles, free, "station")
    means, speeds = named_speeds(table.names, OWN_TABLE)
    if not means and len(survey.plain_means) == 1 and survey.plain_means[0] + 1 in speeds:
        return Plan(survey.roles, survey.plain_means)
    if len(free) == 1 and free[0] in speeds:
        return Plan(survey.roles, free)
    chosen, note = choose_speed(table.names, OWN_TABLE, "", survey.other_answers)
    others = [index for index in free if index != chosen and table.kinds[index] != "blank"]
    if survey.rows_are_stations or not survey.could_be_stations(others):
        return Plan(survey.roles, [chosen], note=note)
    name = table.names[chosen]
    unread = [table.names[index] for index in others]
    alone_has_unit = units_in(name) and not any(map(units_in, unread))
    if naming.could_be_place(name) and not alone_has_unit:
        raise InputError(
            f'"{name}" may be the column of speeds, or a station like {quoted(unread, 3)}. Name it in '
            f"COLUMN{EVERY_COLUMN}."
        )
    return Plan(survey.roles, [chosen], note=f"Not read: {quoted(unread, 6)}.")
