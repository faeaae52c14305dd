"""A table's columns, as they are weighed for a plan."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from ..formats.format import OWN_TABLE
from ..settings import ReadSettings
from ..tables.table import Table
from ..text import names as naming
from ..text import quantities
from ..text.decoding import is_garbled
from ..text.units import without_unit
from ..text.words import key
from .evidence import has_speed_unit, listed_columns, rows_have_speed_unit
from .periods import free_columns, numbered_periods
from .speed_choice import EVERY_COLUMN, named_speeds

VALUE = re.compile(r"(data |obs |observed )?(values?|wert|valor|valeur|valore|waarde)|sample measurement")
_NAMELESS = re.compile(rf"{VALUE.pattern}|data|v|u|w|obs|observed|mean|avg|average|max|maximum|column \d+|")


@dataclass(frozen=True)
class Survey:
    table: Table
    roles: dict[str, int]
    settings: ReadSettings
    stem: str
    """The name of its sheet or file."""
    filter_column: int | None = None
    """That by which COLUMN chooses rows."""

    @property
    def wanted(self) -> str:
        return self.settings.column.strip()

    @cached_property
    def free(self) -> list[int]:
        """The columns that could hold speeds."""
        free = [index for index in free_columns(self.table, self.roles) if index != self.filter_column]
        return [index for index in free if naming.could_be_station(self.table.names[index])] or free

    @property
    def rows_are_stations(self) -> bool:
        return bool({"station", "lat"} & set(self.roles))

    @property
    def plain_means(self) -> list[int]:
        """Such as the first of "Mean, Max"."""
        return [
            at
            for at, name in enumerate(self.table.names)
            if key(without_unit(name)) in ("mean", "avg", "average")
        ]

    def listed(self, columns: list[int]) -> list[int]:
        return listed_columns(self.table, columns, self.settings.listed_stations)

    def other_answers(self) -> str:
        table = self.table
        part, _, columns = numbered_periods(table, self.roles)
        are_named = len(named_speeds(table.names, OWN_TABLE)[0]) > 1
        is_wide = not self.rows_are_stations and len(self.free) > 1
        answers = EVERY_COLUMN * (is_wide and (are_named or self.could_be_stations(self.free)))
        if part:
            ends = f'"{table.names[columns[0]]}" to "{table.names[columns[-1]]}"'
            answers += f". If {ends} are the wind speeds of each {part}, set TIME_COLUMN to *"
        if table.sheet.encoding_is_assumed and any(map(is_garbled, table.names)):
            answers += ". If the names look wrong, first set ENCODING (cp1251, gbk, cp932, cp949, ...)"
        return answers

    def could_be_stations(self, columns: list[int]) -> bool:
        names = self.table.names
        return bool(columns) and not any(
            (naming.is_speed(names[index]) and not self.is_place(index))
            or quantities.UNLIKE_WIND.search(key(names[index]))
            or naming.is_plainly_no_speed(self.table.names[index])
            or quantities.EXTREME.fullmatch(key(without_unit(names[index])))
            or quantities.GUST.search(key(names[index]))
            or self.is_nameless(index)
            for index in columns
        )

    def is_place(self, index: int) -> bool:
        return naming.could_be_place(self.table.names[index])

    def is_nameless(self, index: int) -> bool:
        return bool(_NAMELESS.fullmatch(key(without_unit(self.table.names[index]))))

    def has_unit(self, index: int) -> bool:
        return has_speed_unit(self.table, index) or rows_have_speed_unit(self.table, self.roles)
