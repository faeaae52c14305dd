"""The column that says which variable each row holds, where its name does not give it away."""

from __future__ import annotations

from itertools import groupby

from ..formats.format import OWN_TABLE
from ..tables.table import Table
from ..text import names as naming
from ..text.column_names import find_column
from ..text.units import units_in
from .component_names import component_pairs
from .roles import count_sampled_times
from .speed_choice import named_speeds

_MOST_VARIABLES = 60


def with_selector(table: Table, roles: dict[str, int], wanted: str) -> dict[str, int]:
    """A table whose columns are named for speeds has none."""
    if named_speeds(table.names, table.format)[1]:
        return {role: index for role, index in roles.items() if role != "selector"}
    if "selector" in roles or table.format is not OWN_TABLE:
        return roles
    if any(units_in(name) for name in table.names):  # Then the columns are the variables.
        return roles
    is_sought = bool(wanted) and find_column(table.names, wanted) is None
    for index, kind in enumerate(table.kinds):
        is_station = index == roles.get("station")
        if (
            kind != "text"
            or (index in roles.values() and not is_station)
            or not _sorts_rows(table, roles, index)
        ):
            continue
        variables = list(dict.fromkeys(table.sampled(index)))
        is_named = _are_variables(variables, is_station) or (
            is_sought and find_column(variables, wanted) is not None
        )
        if is_named and len(variables) <= _MOST_VARIABLES:
            return {**{role: at for role, at in roles.items() if at != index}, "selector": index}
    return roles


def _sorts_rows(table: Table, roles: dict[str, int], index: int) -> bool:
    """Every row has its variable, and they take turns at one time or come in blocks. Remarks do neither."""
    texts = table.sampled(index)
    in_blocks = len(list(groupby(texts))) == len(set(texts))
    return len(texts) == len(table.sample) and (count_sampled_times(table, roles) < len(texts) or in_blocks)


def _are_variables(texts: list[str], is_station: bool) -> bool:
    has_wind = any(naming.is_speed(text) and not naming.could_be_place(text) for text in texts)
    others = sum(map(naming.is_plainly_another_variable, texts))
    if is_station:  # A column called "name" or "sensor" may have either.
        return has_wind and others > 0
    return has_wind or others > 1 or bool(component_pairs(texts))
