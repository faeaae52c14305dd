"""What the one table reader needs to know about a provider's files."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ...arrays import Array
from ..text.words import key
from .marks import Mark


@dataclass(frozen=True)
class Format:
    """Column names are patterns for their words in lower case, as `words.key` gives them."""

    title: str
    signature: tuple[str, ...] = ()
    """It is recognised by having all of these columns,"""
    banner: str = ""
    """or by this in the lines above the table,"""
    heading: str = ""
    """or by this pattern in them,"""
    line: str = ""
    """or, where it has no usable header, by lines that match this; the groups are then its columns."""
    confirms: Callable[[Sequence[str]], bool] | None = None
    """A further test of the columns' names, where other tables may have its signature or its banner."""
    means: Mapping[str, str] = field(default_factory=dict)
    """Columns of mean speed, the preferred first, with their units: "" where the format leaves it open."""
    others: Mapping[str, str] = field(default_factory=dict)
    """Gusts and other speeds that COLUMN may pick."""
    gusts: str = ""
    """Those of the others that are gusts,"""
    maxima: str = ""
    """and those that are a period's highest mean."""
    directions: Mapping[str, str] = field(default_factory=dict)
    """For a column of speeds, its column of directions; \\1 stands for the speed's first group."""
    direction: Callable[[str], str] = str
    """The direction within a cell that packs more."""
    north_is_360: bool = False
    """Whether a direction of 0 means calm or variable."""
    extremes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a column of daily means, those of the highest, the lowest and the range of the day's means over an
    hour or ten minutes, as far as it has them. Never gusts."""
    air: tuple[str, ...] = ()
    """The columns of air temperature and of the pressure at the station's own level."""
    roles: Mapping[str, str] | None = None
    """The columns of station, time and position; None if their names are the usual ones."""
    missing: tuple[float, ...] = ()
    height: float | None = 10.0
    """The service's standard height in metres, for columns that name none."""
    value: Callable[[str], str] = str
    """The number within a cell that packs more."""
    station: Callable[[str], str] = str
    """A station's id as the provider's other files write it."""
    angle: Callable[[str], str] = str
    """A latitude's or a longitude's cell as degrees."""
    numbers_its_stations: bool = False
    """Whether its ids start at 0 in every download, so that a station is better named by its place."""
    marks: tuple[Mark, ...] = ()
    """Its quality flags, and its codes for calm and variable that have a column of their own."""
    spelled: Mapping[str, Callable[[str], str]] = field(default_factory=dict)
    """For columns whose cells are in a code of its own, what a cell says in the usual terms."""
    date_order: str = "auto"
    """That of dates such as 01/02/2020, unless DATE_ORDER is set."""
    places: str = ""
    """A pattern for the lines above the table that give a `station` its `lon`, `lat`, `elevation` and
    perhaps `name`."""
    stated: tuple[str, ...] = ()
    """Patterns to search for in the lines above the table of one station, whose groups are its `station`,
    `name`, `lon`, `lat` and `elevation`, and the `height` of its speeds."""
    described: Callable[[Sequence[str], Sequence[str]], list[str]] | None = None
    """From the columns' names and the lines above them, the names with what those lines add in brackets,
    as in "Vhm1 (40 m)"."""
    shown: Callable[[Sequence[str], Sequence[Sequence[str]]], list[str]] | None = None
    """From the columns' names and the first rows, more lines to count among those above the table."""
    has_sensors: bool = False
    """Whether its patterns match a column for each sensor, of which the nearest in height is wanted. Without
    `air`, temperature and pressure then go by their usual names."""
    caution: Callable[[Sequence[str]], str] | None = None
    """From the lines above the table, a warning if one is due."""
    is_typical: Callable[[Sequence[str], Array], bool] | None = None
    """From those lines and the rows' times, whether it joins months of different years."""
    file_name: str = ""
    """A pattern for the file's name whose group is the station, where the table has none."""
    needs_file_name: bool = False
    """Whether its lines could be anyone's, so that the file's name must match too."""
    unit_advice: str = ""
    convertible: bool = False
    """Whether a file of this format may be in another unit than the documented one, without saying so."""

    def stated_in(self, titles: Sequence[str]) -> dict[str, str]:
        matches = (re.search(pattern, "\n".join(titles), re.M) for pattern in reversed(self.stated))
        return {fact: text for match in matches if match for fact, text in match.groupdict().items() if text}

    def unit_of(self, column: str) -> str:
        speeds = {**self.means, **self.others}
        return next((unit for pattern, unit in speeds.items() if re.fullmatch(pattern, key(column))), "")

    def kind_of(self, column: str) -> str:
        """One of "mean", "gust" and "maximum"; "" for any other column."""
        patterns = {"gust": self.gusts, "maximum": self.maxima, "mean": "|".join(self.means)}
        return next(
            (kind for kind, pattern in patterns.items() if pattern and re.fullmatch(pattern, key(column))), ""
        )

    def direction_of(self, column: str) -> str:
        """The pattern of the column that has the directions of this column's speeds; "" if there is none."""
        for speed, direction in self.directions.items():
            if match := re.fullmatch(speed, key(column)):
                return match.expand(direction)
        return ""

    def extremes_of(self, column: str) -> list[str]:
        """The patterns that `extremes` gives for this column of speeds."""
        for speed, extremes in self.extremes.items():
            if match := re.fullmatch(speed, key(column)):
                return [match.expand(pattern) for pattern in extremes]
        return []


OWN_TABLE = Format("a table", height=None, convertible=True)
FLAGGED = "failed the provider's checks"
"""What a format's `value` gives for a cell that its provider has marked as suspect or wrong."""
DEGREES = r"-?\d+(?:\.\d+)?"
FIELD = r"(?:(?!\1).)*"
"""A cell of a line whose separator is the pattern's first group."""


def renaming(names: Mapping[str, str]) -> Callable[[Sequence[str], Sequence[str]], list[str]]:
    """For `Format.described`: gives these columns the names by which the reader knows their likes."""
    return lambda own, _titles: [names.get(key(name), name) for name in own]


def padded(digits: int, shortest: int = 1) -> Callable[[str], str]:
    """For `Format.station`: puts back the leading zeros that a spreadsheet drops."""
    return lambda name: name.zfill(digits) if name.isdigit() and len(name) >= shortest else name


def with_shared(title: str, shared: Mapping[str, object], **own: object) -> Format:
    """For formats that have some of their description in common."""
    return Format(title, **shared, **own)  # type: ignore[arg-type]
