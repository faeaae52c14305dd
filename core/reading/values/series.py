"""A table's series of speeds: one for each column of values, and each variable that is read from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...arrays import Array
from ..facts.levels import Levels
from ..facts.mast_shear import telling_levels
from ..planning.component_columns import Components, combined
from ..planning.height_choice import choose_heights
from ..planning.plan import Plan
from ..planning.speed_choice import choose_speed
from ..settings import ReadSettings
from ..tables.table import Column, Table
from ..text.heights import bare_numbers_are_heights, height_in_name
from ..text.names import is_speed
from .variables import Variables


@dataclass(frozen=True)
class Series:
    name: str
    is_described: bool
    """Whether the name is about the speeds. A station's is not, even if it is "Max Planck 10 m"."""
    height: float | None
    """As the name gives it."""
    variable: int
    """Its index into `TableSeries.variables`,"""
    index: int
    """that of its column in the table,"""
    position: int
    """and that among the plan's values."""
    rows: Array | slice
    """Among those of `TableSeries.columns`."""
    columns: Mapping[int, Column]
    """With only those rows."""
    beside: Callable[[int], Column]
    """Another variable's cells for those rows, by its index into `TableSeries.variables`."""


class TableSeries:
    def __init__(self, table: Table, plan: Plan, columns: dict[int, Column], settings: ReadSettings) -> None:
        self._table = table
        self._plan = plan
        self._settings = settings
        self.columns = columns
        """Without the rows of other variables."""
        self.variables = table.names
        self.speeds = plan.values
        """Indexes into `variables`."""
        self.speed_names = [table.names[index] for index in plan.values if plan.across in ("", "height")]
        """Empty where the columns are named for stations or times."""
        self.note = plan.note
        self.levels = plan.levels
        """Where one height is read of several: the index of each into `variables`."""
        self.components = Components([], [])
        """Those among the variables of its rows."""
        self._in_rows = Variables(columns, plan.roles) if "selector" in plan.roles else None
        if self._in_rows is not None:
            self._choose_among(self._in_rows, columns)

    def _choose_among(self, in_rows: Variables, columns: dict[int, Column]) -> None:
        table = self._table
        components = Components.find(in_rows.names, table.format, self._plan.variable)
        table.format = components.format_for(table.format)
        self.components = components
        self.variables = components.renamed
        first, note = choose_speed(self.variables, table.format, components.wanted)
        levels = Levels.around(self.variables, first)
        self.speeds, of_heights = choose_heights(levels, self.variables, first, self._settings)
        self.levels = telling_levels(levels.columns) if len(self.speeds) == 1 else {}
        self.speed_names = [self.variables[index] for index in self.speeds]
        notes = [self._plan.note or (note if self.speeds == [first] else ""), of_heights, components.note]
        self.note = " ".join(filter(None, notes))
        self._wind = np.flatnonzero(np.isin(in_rows.codes, self.speeds))
        self.columns = {index: column.at(self._wind) for index, column in columns.items()}

    def each(self) -> list[Series]:
        # With a station in every column, WS101 is a station's id.
        bare = self._settings.column.strip() != "*" and bare_numbers_are_heights(self.variables)
        found = []
        if self._in_rows is None:
            for at, index in enumerate(self._plan.values):
                name = self._table.names[index]
                is_described = bool(self.speed_names) or is_speed(name)
                height = height_in_name(name, bare) if is_described else None
                beside = self.columns.__getitem__
                found.append(
                    Series(name, is_described, height, index, index, at, slice(None), self.columns, beside)
                )
            return found
        for variable, name in zip(self.speeds, self.speed_names):
            rows = np.flatnonzero(self._in_rows.codes[self._wind] == variable)
            columns = self.columns
            if len(self.speeds) > 1:
                columns = {index: column.at(rows) for index, column in columns.items()}
            height = height_in_name(name, bare)
            for at, index in enumerate(self._plan.values):
                cells = partial(self._beside, self._in_rows, self._wind[rows], index)
                own = {**columns, index: cells(variable)} if self.components.pairs else columns
                found.append(Series(name, True, height, variable, index, at, rows, own, cells))
        return found

    def _beside(self, in_rows: Variables, rows: Array, column: int, variable: int) -> Column:
        for pair in self.components.pairs:
            if variable in (pair.eastward, pair.northward):
                speeds, directions = combined(
                    in_rows.beside(rows, column, pair.eastward),
                    in_rows.beside(rows, column, pair.northward),
                    (*self._table.format.missing, *self._settings.missing),
                )
                return speeds if variable == pair.eastward else directions
        return in_rows.beside(rows, column, variable)
