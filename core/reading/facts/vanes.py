"""The directions that go with a table's speeds, in another column or in the rows of another variable."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...progress import Progress
from ..formats.format import OWN_TABLE, Format
from ..tables.table import Column
from ..text import names as naming
from ..text import quantities
from ..text.column_names import column_named, is_none, quoted
from ..text.directions import checked_degrees, direction_column, parse_directions
from ..text.heights import height_in_name
from ..text.words import key

_SCALED = re.compile(r"(.+?) ?\* ?(\d+(?:\.\d+)?)")


@dataclass(frozen=True)
class Vanes:
    names: Sequence[str]
    """Of the variables."""
    known: Format
    of_speeds: Mapping[int, int]
    """Indexes into `names`, for those speeds that have directions."""
    degrees_per_unit: float | None = None
    """Where DIRECTION_COLUMN states them, as in "dd*10"."""

    @classmethod
    def find(
        cls, names: Sequence[str], speeds: Sequence[int], known: Format, wanted: str, progress: Progress
    ) -> Vanes:
        if is_none(wanted, names):
            return cls(names, known, {})
        if wanted.strip():
            scaled = _SCALED.fullmatch(wanted.strip()) if wanted.strip() not in names else None
            index = column_named(names, scaled[1] if scaled else wanted, "DIRECTION_COLUMN")
            return cls(names, known, dict.fromkeys(speeds, index), float(scaled[2]) if scaled else None)
        found = {speed: _vane(names, names[speed], known, progress) for speed in speeds}
        return cls(names, known, {speed: vane for speed, vane in found.items() if vane is not None})

    @classmethod
    def of_stations(cls, names: Sequence[str], speeds: Sequence[int], known: Format) -> Vanes:
        """Such as "Cork dir" beside "Cork speed". A direction that names no station could be anyone's."""
        vanes = {
            naming.station_words(name): at
            for at, name in enumerate(names)
            if naming.has_direction_word(name)
            and not naming.is_extreme(name)
            and not quantities.ABOUT_A_SPEED.search(key(name))
        }
        vanes.pop((), None)
        found = {speed: vanes.get(naming.station_words(names[speed])) for speed in speeds} if vanes else {}
        return cls(names, known, {speed: vane for speed, vane in found.items() if vane not in (None, speed)})

    @property
    def note(self) -> str:
        return quoted(list(dict.fromkeys(self.names[index] for index in self.of_speeds.values())), 6)

    def degrees(self, speeds: int, cells: Column, progress: Progress) -> Array:
        """NaN where unknown or variable. `cells` are those of the speeds' vane."""
        known = self.known
        name = self.names[self.of_speeds[speeds]]
        values = parse_directions([known.direction(text) for text in cells.texts], name, progress)
        if known.north_is_360:
            values[values == 0] = np.nan
        if self.degrees_per_unit is not None:
            return checked_degrees(
                values[cells.codes] * self.degrees_per_unit, "", progress, are_degrees=True
            )
        if_tens = f'Set DIRECTION_COLUMN to "{name}*10" for tens, or to "{name}*1" for degrees.'
        return checked_degrees(values[cells.codes], name, progress, known is not OWN_TABLE, if_tens)


def _vane(names: Sequence[str], speed_name: str, known: Format, progress: Progress) -> int | None:
    if known is OWN_TABLE:
        return direction_column(names, speed_name, progress)
    pattern = known.direction_of(speed_name)
    own = next(
        (index for index, name in enumerate(names) if pattern and re.fullmatch(pattern, key(name))), None
    )
    if own is None and pattern and height_in_name(speed_name):  # That of the nearest height will do.
        return direction_column(names, speed_name, progress)
    return own
