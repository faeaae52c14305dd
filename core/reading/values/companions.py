"""What a table says about its speeds, in other columns or in their names: height and kind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...progress import Progress
from ...records.record import SPEED_KINDS
from ..formats.format import OWN_TABLE
from ..planning.plan import Plan
from ..tables.table import Column, Table
from ..text import names as naming
from ..text.heights import checked_heights, height_in_titles, parse_heights
from ..text.words import key

UNKNOWN_KIND = -1


@dataclass(frozen=True)
class Companions:
    """The numbers of the columns that go with a table's speeds; None where it has no such column."""

    table: Table
    height: int | None
    kind: int | None

    @classmethod
    def find(cls, table: Table, plan: Plan) -> Companions:
        kinds = [index for index, name in enumerate(table.names) if key(name) == "kind"]
        return cls(table, plan.roles.get("height"), next(iter(kinds), None))

    @property
    def columns(self) -> list[int]:
        return [index for index in (self.height, self.kind) if index is not None]

    def heights(
        self, named: float | None, columns: Mapping[int, Column], progress: Progress
    ) -> Array | float:
        """Metres: as the speed is named, else by a column, the title or the format. NaN where unknown."""
        if named:
            return named
        known = self.table.format
        stated = (height_in_titles(self.table.titles) if known is OWN_TABLE else known.height) or np.nan
        if "height" in self.table.stated:
            stated = float(
                checked_heights(parse_heights([self.table.stated["height"]]), "height", progress)[0]
            )
        if self.height is None:
            return stated
        cells = columns[self.height]
        heights = checked_heights(parse_heights(cells.texts), self.table.names[self.height], progress)
        return stated if np.isnan(heights).all() else heights[cells.codes]

    def kinds(self, speed_name: str, columns: Mapping[int, Column]) -> Array | int:
        """Indexes into SPEED_KINDS."""
        known = self.table.format
        named = _kind_number(
            naming.speed_kind(speed_name) if known is OWN_TABLE else known.kind_of(speed_name)
        )
        if named != UNKNOWN_KIND or self.kind is None:
            return named
        return columns[self.kind].parsed(lambda texts: [_kind_number(key(text)) for text in texts])


def _kind_number(kind: str) -> int:
    return next((number for number, known in enumerate(SPEED_KINDS) if known == kind), UNKNOWN_KIND)
