"""What a table says about its speeds, in other columns or in their names: height, kind and direction."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..progress import Progress
from ..records.record import SPEED_KINDS
from .formats import OWN_TABLE
from .tables.plan import Plan
from .tables.roles import quoted
from .tables.table import Column, Table
from .text import names as naming
from .text.directions import checked_degrees, parse_directions
from .text.heights import HIGHEST_MEASUREMENT, checked_heights, parse_heights
from .text.words import key

UNKNOWN_KIND = -1


@dataclass(frozen=True)
class Companions:
    """The numbers of the columns that go with a table's speeds; None where it has no such column."""

    table: Table
    height: int | None
    kind: int | None
    direction: int | None

    @classmethod
    def find(cls, table: Table, plan: Plan, progress: Progress) -> Companions:
        kinds = [index for index, name in enumerate(table.names) if key(name) == "kind"]
        # Elsewhere a row's direction could be any station's, or is in another row.
        is_plain = not plan.across and "selector" not in plan.roles
        direction = _direction_column(table, table.names[plan.values[0]], progress) if is_plain else None
        return cls(table, plan.roles.get("height"), next(iter(kinds), None), direction)

    @property
    def columns(self) -> list[int]:
        return [index for index in (self.height, self.kind, self.direction) if index is not None]

    def heights(self, speed_name: str, columns: Mapping[int, Column], progress: Progress) -> Array | float:
        """Metres: by the speed's name, else by a column, the title or the format. NaN where unknown."""
        named = naming.height_in(speed_name)
        if named and named <= HIGHEST_MEASUREMENT:
            return named
        stated = _height_in_titles(self.table) or self.table.format.height or np.nan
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

    def directions(self, columns: Mapping[int, Column], progress: Progress) -> Array | float:
        """Degrees; NaN where unknown or variable."""
        if self.direction is None:
            return np.nan
        known = self.table.format
        name = self.table.names[self.direction]
        cells = columns[self.direction]
        values = parse_directions([known.direction(text) for text in cells.texts], name, progress)
        if naming.is_in_tens_of_degrees(name):
            values = values * 10
        if known.north_is_360:
            values[values == 0] = np.nan
        are_degrees = known is not OWN_TABLE or naming.is_in_degrees(name)
        return checked_degrees(values[cells.codes], name, are_degrees, progress)


def _kind_number(kind: str) -> int:
    return next((number for number, known in enumerate(SPEED_KINDS) if known == kind), UNKNOWN_KIND)


def _height_in_titles(table: Table) -> float | None:
    about_wind = [title for title in table.titles if re.search("wind|anemometer", title, re.I)]
    found = re.findall(
        r"(?:\bat|height\W*) ?(\d+(?:\.\d+)? ?m\w*)(?!/| a\.?s\.?l| above sea)", " ".join(about_wind)
    )
    height = naming.height_in(found[0]) if table.format is OWN_TABLE and len(found) == 1 else None
    return height if height and height <= HIGHEST_MEASUREMENT else None


def _direction_column(table: Table, speed_name: str, progress: Progress) -> int | None:
    names = dict(enumerate(table.names))
    if table.format is not OWN_TABLE:
        pattern = table.format.direction_of(speed_name)
        return next(
            (index for index, name in names.items() if pattern and re.fullmatch(pattern, key(name))), None
        )
    found = [index for index, name in names.items() if naming.is_direction(name)]
    if naming.speed_kind(speed_name) == "gust":
        found = [index for index, name in names.items() if naming.is_direction(name, of_gusts=True)] or found
    found = _nearest_in_height(found, names, naming.height_in(speed_name))
    if len(found) > 1:
        progress.info(
            f"No direction is read, since it could be any of {quoted([names[at] for at in found], 6)}."
        )
    return found[0] if len(found) == 1 else None


def _nearest_in_height(found: list[int], names: Mapping[int, str], height: float | None) -> list[int]:
    """A mast's vanes sit a little below its cups."""
    heights = [naming.height_in(names[index]) for index in found]
    if height is None or not found or None in heights:
        return found
    distances = [abs((own or 0.0) - height) for own in heights]
    return [index for index, distance in zip(found, distances) if distance == min(distances)]
