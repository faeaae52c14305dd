"""The columns that hold one speed at several heights."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...arrays import Array
from ...records.units import METRES_PER_SECOND
from ..text.heights import heights_in_names
from ..text.names import is_speed, spaced
from ..text.units import units_in, without_unit
from ..text.words import key

_OF_ANY_SPEED = re.compile(
    r"wind|(wind)?(speeds?|spd|velocity)|ws|wsp|wspd|si|mean|avg|ave|average|daily|day|hourly|at|m|met(er|re)s?"
)
_OF_A_SENSOR = re.compile(r"[abc]|[nsew]{1,3}|(north|south)?(east|west)?|ch|anem\w*|boom|top")


@dataclass(frozen=True)
class Levels:
    columns: dict[float, int]
    """By height in metres, in the table's order."""
    spare: list[int]
    """Second sensors at those heights."""

    @classmethod
    def around(cls, names: Sequence[str], chosen: int) -> Levels:
        """The chosen column, and those named like it but for the height and the boom. None without a height.

        >>> Levels.around(["Spd80mN", "Spd80mS", "Spd40mN", "Spd40mNStd", "Dir38mS"], 0)
        Levels(columns={80.0: 0, 40.0: 2}, spare=[1])
        """
        heights = heights_in_names(names)
        own = quantity_words(names[chosen])
        alike = [
            index
            for index, name in enumerate(names)
            if heights[chosen] and heights[index]
            if index == chosen or (is_speed(name) and quantity_words(name) == own)
        ]
        return cls.among(heights, alike, chosen)

    @classmethod
    def among(cls, heights: Sequence[float | None], indexes: Sequence[int], chosen: int) -> Levels:
        """Of the sensors at one height, the chosen one or else the first."""
        columns: dict[float, int] = {}
        for index in indexes:
            height = heights[index]
            if height and (height not in columns or index == chosen):
                columns[height] = index
        return cls(columns, [index for index in indexes if index not in columns.values()])


def sensor_words(name: str) -> set[str]:
    """What a speed's name says, beyond its height, its unit and that it is a mean speed."""
    bare = re.sub(r"\d+ ?min\b", " ", key(spaced(without_unit(name))))
    words = re.findall(r"[^\W\d_]+", bare)
    return {word for word in words if not _OF_ANY_SPEED.fullmatch(word) and word not in ("ms", "kt", "kn")}


def quantity_words(name: str) -> set[str]:
    """The same, without what tells one sensor from another."""
    words = {word for word in sensor_words(name) if not _OF_A_SENSOR.fullmatch(word)}
    # In "ws80_min" the number is no count of minutes.
    return (
        words | set(re.findall(r"(?<=\d[_ .-])min\b", name.lower())) | set(re.findall(r"(?<=\d)Min\b", name))
    )


def factors_beside(name: str, speed_name: str, factors: Array | float) -> Array | float:
    """What takes a column to m/s: the speeds' own factors, unless its name gives another unit than theirs."""
    units = units_in(name, short=True)
    if len(units) == 1 and units != units_in(speed_name, short=True):
        return METRES_PER_SECOND[units[0]]
    return factors
