"""The plan for a table in which no column is named for the wind's speed."""

from __future__ import annotations

import re
from dataclasses import replace

from ...errors import InputError
from ...wording import counted
from ..formats.format import OWN_TABLE
from ..text import names as naming
from ..text.column_names import choices, quoted
from ..text.units import units_in, without_unit
from ..text.words import key
from .evidence import Captions, has_speed_unit, speeds_by_legend, speeds_with_a_remark
from .likeness import are_one_above_the_other, could_be_one_quantity, vary_as_a_network
from .plan import Plan
from .speed_choice import no_wind
from .survey import Survey

_ONLY_A_HEIGHT = re.compile(r"(h|z|at|height)? ?\d+( \d+)? ?m")
_RANKED = (
    "{} are read as a station each, but rank alike in every row, as a mean and its gust do. If they are "
    "of one station, name the mean in COLUMN."
)
_ALIKE = (
    "Nothing but UNIT says that these are wind speeds. Each column is taken for a station, as they rise and "
    "fall together. Set COLUMN to * to confirm it, or name the columns of wind."
)


def without_a_named_speed(survey: Survey) -> Plan:
    table = survey.table
    free = survey.free
    possible = [index for index in free if not naming.is_no_wind_speed(table.names[index])]
    explained = speeds_by_legend(table, possible) or speeds_with_a_remark(table, free)
    if len(explained) == 1:
        return Plan(survey.roles, explained)
    if len(free) > 1 and all(_ONLY_A_HEIGHT.fullmatch(key(without_unit(table.names[at]))) for at in free):
        return of_one_quantity(survey, Plan(survey.roles, free, "height"))
    if not survey.rows_are_stations and (plan := _of_stations(survey)):
        return plan
    means = survey.plain_means
    if len(means) == 1 and all(naming.is_summary(table.names[index]) for index in free):
        return of_one_quantity(survey, Plan(survey.roles, means))
    with_unit = [
        index
        for index in possible
        if has_speed_unit(table, index) and not naming.is_extreme(table.names[index])
    ]
    if len(with_unit) == 1:
        others = [index for index in free if index not in with_unit and units_in(table.names[index])]
        warning = (
            f"{choices(table.names, others, 6)} seem to be no mean speeds, and are not read. If each "
            "column is a station, set COLUMN to *."
        )
        return Plan(survey.roles, with_unit, warning=warning * bool(others))
    if len(possible) == len(free) == 1:
        if survey.is_nameless(free[0]):
            return of_one_quantity(survey, Plan(survey.roles, free))
        if survey.has_unit(free[0]) or Captions.of(table, survey.stem).of_speed:
            return Plan(survey.roles, free)
    raise no_wind(table.names, OWN_TABLE, explained or with_unit or free, survey.other_answers())


def of_one_quantity(survey: Survey, plan: Plan) -> Plan:
    """There is no column to choose, and so UNIT says enough."""
    table = survey.table
    captions = Captions.of(table, survey.stem)
    if table.format is not OWN_TABLE or survey.has_unit(plan.values[0]) or captions.of_wind:
        return plan
    if any(map(naming.is_speed, table.names)):  # In the corner, or before each number.
        return plan
    if captions.other_variable:
        raise InputError(
            f'It has no wind speed: it is called "{captions.other_variable[:60]}". Choose another file, '
            "or write Wind speed above the table."
        )
    if survey.settings.unit != "auto":
        return replace(plan, note="Nothing but UNIT says that these are wind speeds.")
    if not plan.across:
        raise no_wind(table.names, OWN_TABLE, plan.values)
    raise InputError(
        f"Nothing says what its values are. It holds {quoted(table.names, 8)}. If they are wind speeds, "
        "set UNIT."
    )


def _of_stations(survey: Survey) -> Plan | None:
    """A column for each, if their units, a list of stations or a title say that they are wind."""
    table = survey.table
    free = survey.free
    listed = survey.listed(free)
    filled = [index for index in free if table.kinds[index] != "blank"] or free
    could_be = survey.could_be_stations(free)
    if not listed and not could_be:
        return None
    plan = Plan(survey.roles, free, "station", _unused_note(survey))
    if not listed and are_one_above_the_other(table, free, survey.settings.missing):
        plan = replace(plan, warning=_RANKED.format(choices(table.names, free)))
    if all(index in listed or survey.has_unit(index) for index in filled):
        return plan
    captions = Captions.of(table, survey.stem)
    if could_be and captions.of_speed and could_be_one_quantity(table, free, survey.settings.missing):
        return plan
    is_vouched = bool(listed) or survey.settings.unit != "auto"
    if (
        could_be
        and is_vouched
        and not captions.other_variable
        and vary_as_a_network(table, free, survey.settings.missing)
    ):
        return plan if listed else replace(plan, warning=_ALIKE)
    if not listed:
        return None
    others = choices(table.names, [index for index in free if index not in listed], 8)
    warning = (
        f"Not read, since no list of stations has them: {others}. If they are stations' wind speeds too, set "
        "COLUMN to *."
    )
    return replace(plan, values=listed, warning=warning)


def _unused_note(survey: Survey) -> str:
    roles = survey.roles
    # Beside a whole date, a column of whole numbers called MO may be a station.
    used = [index for role, index in roles.items() if "date" not in roles or role not in ("month", "day")]
    unused = [name for at, name in enumerate(survey.table.names) if at not in (*survey.free, *used) and name]
    return f"Not taken for stations: {counted(len(unused), 'column')} ({quoted(unused, 6)})." * bool(unused)
