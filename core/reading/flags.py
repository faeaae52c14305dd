"""The columns in which a provider marks single values as suspect or wrong."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .tables.plan import Plan
from .tables.table import Column, Table


@dataclass(frozen=True)
class Flags:
    table: Table
    columns: list[int]
    """All that are needed, to be read with the table's body."""

    @classmethod
    def find(cls, table: Table, plan: Plan) -> Flags:
        if not table.format.flag_ending:
            return cls(table, [])
        wanted = (table.names[plan.values[0]] + table.format.flag_ending).lower()
        return cls(table, [index for index, name in enumerate(table.names) if name.lower() == wanted])

    def failed(self, values: int, columns: Mapping[int, Column]) -> Array:
        """Which rows of the column `values` are rejected."""
        pattern = self.table.format.failing_flag
        failed = np.zeros(len(columns[values].codes), dtype=bool)
        for index in self.columns:
            failed |= columns[index].parsed(
                lambda texts: [bool(re.fullmatch(pattern, text)) for text in texts]
            )
        return failed
