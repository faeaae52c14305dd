"""The plan where COLUMN, or each row's variable, says which values are wind."""

from __future__ import annotations

import re
from dataclasses import replace

from ...errors import InputError
from ..formats.format import OWN_TABLE
from ..tables.table import Table
from ..text import names as naming
from ..text import quantities
from ..text.column_names import choices, columns_named, find_column
from ..text.heights import heights_in_names
from ..text.names import station_words
from ..text.numbers import parse_numbers
from ..text.positions import match_stations
from ..text.units import without_unit
from ..text.words import folded, key
from .likeness import could_be_one_quantity
from .plan import Plan
from .speed_choice import named_speeds, no_wind
from .survey import VALUE, Survey

_FASTEST = 75
"""Above it, a column that is named for a direction holds one."""


def of_variables(survey: Survey, across: str, periods: list[int]) -> Plan:
    """The rows' variable is the evidence. COLUMN may name that, or the columns of values."""
    table = survey.table
    wanted = survey.wanted
    column = None if across or not wanted else find_column(table.names, wanted)
    variable = "" if wanted == "*" or column in survey.free else wanted
    if across:
        return Plan(survey.roles, periods, across, variable=variable)
    free = [index for index in survey.free if not naming.is_plainly_no_speed(table.names[index])]
    values = [index for index in survey.free if VALUE.fullmatch(key(without_unit(table.names[index])))]
    if column is not None and not variable:
        is_station = column not in values and len(free) > 1 and not survey.rows_are_stations
        return Plan(survey.roles, [column], "station" if is_station and not values else "")
    if not values and all(naming.is_no_wind_speed(table.names[index]) for index in survey.free):
        raise no_wind(table.names, OWN_TABLE, [])
    if values or len(free) == 1:
        return Plan(survey.roles, (values or free)[:1], variable=variable)
    if free and not survey.rows_are_stations and not any(naming.is_summary(table.names[at]) for at in free):
        return Plan(survey.roles, free, "station", variable=variable)
    selector = table.names[survey.roles["selector"]]
    raise InputError(
        f'"{selector}" says which variable a row has, but its values could '
        f"be in any of {choices(table.names, survey.free)}. Name that column in COLUMN"
        + (f', as in "that name where {selector}={variable}".' if variable else ".")
    )


def of_every_column(survey: Survey) -> Plan:
    table = survey.table
    listed = survey.listed(survey.free)
    means = [index for index in named_speeds(table.names, OWN_TABLE)[0] if not survey.is_place(index)]
    with_a_mean = {station_words(table.names[index]) for index in means}
    wanted = {*listed, *means}
    values = [
        index for index in survey.free if index in wanted or not _is_no_station(table, index, with_a_mean)
    ]
    if not values:
        raise no_wind(table.names, table.format, [])
    others = [index for index in survey.free if index not in values and not _holds_directions(table, index)]
    warning = (
        f"COLUMN is *, but {choices(table.names, others, 6)} are no mean wind speeds, and are not read. "
        "If they are stations, name all the columns in COLUMN, with commas."
    )
    if survey.rows_are_stations and len(values) == 1:
        return Plan(survey.roles, values)
    return Plan(survey.roles, values, "station", warning=warning * bool(others))


def _is_no_station(table: Table, index: int, with_a_mean: set[tuple[str, ...]]) -> bool:
    """The user says that each column is one, and places are called Rain, Dir and Pierre SD."""
    name = table.names[index]
    if naming.has_direction_word(name):
        return _holds_directions(table, index)
    if naming.has_speed_word(name):
        return station_words(name) in with_a_mean
    is_named = quantities.UNLIKE_WIND.search(key(name)) or key(name) in ("temp", "air temp")
    return len(with_a_mean) > 1 or bool(is_named or quantities.OTHER_UNIT.search(folded(name)))


def _holds_directions(table: Table, index: int) -> bool:
    name = table.names[index]
    if not naming.has_direction_word(name):
        return False
    return naming.is_in_degrees(name) or bool((parse_numbers(table.sampled(index)).values > _FASTEST).any())


def as_told(survey: Survey, has_periods: bool) -> Plan:
    table = survey.table
    columns = columns_named(table.names, survey.wanted, "COLUMN")
    names = [table.names[index] for index in columns]
    listed = survey.listed(columns)
    doubts = [
        index for index in columns if index not in listed and naming.is_plainly_no_speed(table.names[index])
    ]
    warning = f"COLUMN has {choices(table.names, doubts)}, which by its name is no wind speed." * bool(doubts)
    twins = [index for index, name in enumerate(table.names) if name == names[0]]
    if len(twins) > 1 and "#" not in survey.wanted:
        warning += f" Of {choices(table.names, twins, 6)} the first is read. COLUMN can name another."
    plan = Plan(survey.roles, columns, "station" if len(columns) > 1 else "", warning=warning.strip())
    if plan.across and survey.settings.heights and not any(heights_in_names(names)):
        _name_the_heights(table, columns)
    if plan.across or table.format is not OWN_TABLE or survey.rows_are_stations or has_periods:
        return plan
    # One column of a table that has a column per station is still that station.
    if listed:
        return replace(plan, across="station")
    is_file_listed = match_stations([survey.stem], survey.settings.listed_stations)[0] >= 0
    if (
        not is_file_listed
        and survey.could_be_stations(survey.free)
        and could_be_one_quantity(table, survey.free, survey.settings.missing)
    ):
        return replace(plan, across="station", is_one_of_several=True)
    return plan


def _name_the_heights(table: Table, columns: list[int]) -> None:
    """With HEIGHTS, names such as V_46 and V_32, which differ only in a number, give the heights."""
    parts = [re.fullmatch(r"(\D*)([1-9]\d{1,2})(\D*)", table.names[index]) for index in columns]
    numbered = {index: part for index, part in zip(columns, parts) if part}
    numbers = sorted(int(part[2]) for part in numbered.values())
    are_counted = any(number + 1 in numbers for number in numbers)
    if (
        len(numbered) == len(columns)
        and len({(part[1], part[3]) for part in numbered.values()}) == 1
        and not are_counted
    ):
        table.names = [
            f"{name} ({numbered[index][2]} m)" if index in numbered else name
            for index, name in enumerate(table.names)
        ]
