"""A table in which a column says which variable each row holds."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Array
from ..tables.table import Column
from ..text.words import cell_text


class Variables:
    def __init__(self, columns: Mapping[int, Column], roles: Mapping[str, int]) -> None:
        self._columns = columns
        self._roles = roles
        selector = columns[roles["selector"]]
        codes, names = pd.factorize(np.array([cell_text(text) for text in selector.texts], dtype=object))
        self.names: list[str] = names.tolist()
        self.codes: Array = codes[selector.codes]
        """Each row's index into `names`."""

    def beside(self, rows: Array, column: int, variable: int) -> Column:
        """A variable's cells for the stations and times of these rows; blank where it has none."""
        theirs = np.flatnonzero(self.codes == variable)[::-1]
        cells = self._columns[column]
        by_occasion = np.full(self._occasions.max() + 1, len(cells.texts))
        by_occasion[self._occasions[theirs]] = cells.codes[theirs]
        return Column(by_occasion[self._occasions[rows]], [*cells.texts, ""]).at(np.arange(len(rows)))

    @cached_property
    def _occasions(self) -> Array:
        """One number for the rows that share a station, a time and a height."""
        numbers = np.zeros(len(self.codes), dtype=np.int64)
        for role, index in self._roles.items():
            if role not in ("selector", "unit"):
                cells = self._columns[index]
                numbers = pd.factorize(numbers * len(cells.texts) + cells.codes)[0]
        return numbers
