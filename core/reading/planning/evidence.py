"""What says that columns are wind speeds, where their names do not."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..tables.cells import split_unit
from ..tables.table import Table
from ..text import names as naming
from ..text import quantities
from ..text.positions import match_stations
from ..text.units import unit_in_cell, units_in, without_unit
from ..text.words import key

_OF_A_PROJECT = re.compile(r"\b(power|energy)\b")
_IN_A_LIST = re.compile(r"\bwinds?( and\b| ?[,&])|(\band|[,&]) winds?\b", re.I)
_OF_THE_WIND_ITSELF = re.compile(r"\bwinds? (at )?\d|\b(mean|average|monthly|daily|annual) winds?\b")


@dataclass(frozen=True)
class Captions:
    """What the titles say of a table as a whole, or else the name of its sheet or file."""

    of_speed: bool
    of_wind: bool
    other_variable: str
    """The caption that names one, if none is of the wind."""

    @classmethod
    def of(cls, table: Table, stem: str) -> Captions:
        legends = {table.legend_of(name) for name in table.names}
        titles = [title for title in table.titles if title not in legends]
        for texts in (titles, [stem]):
            # A file called "wind" may hold anything about it.
            of_speed = any(_is_of_speed(text) for text in texts if texts is titles or key(text) != "wind")
            of_wind = of_speed or any(map(_is_of_wind, texts))
            other = next((text for text in texts if _names_another_variable(text)), "")
            if of_wind or other:
                return cls(of_speed, of_wind, "" if of_wind else other)
        return cls(of_speed=False, of_wind=False, other_variable="")


def has_speed_unit(table: Table, index: int) -> bool:
    """In its name or in its cells."""
    if naming.is_no_wind_speed(table.names[index]):
        return False
    cells = table.sampled(index)[:20]
    return bool(units_in(table.names[index]) or any(split_unit(cell)[1] for cell in cells))


def rows_have_speed_unit(table: Table, roles: dict[str, int]) -> bool:
    return "unit" in roles and any(map(unit_in_cell, table.sampled(roles["unit"])))


def speeds_by_legend(table: Table, columns: Sequence[int]) -> list[int]:
    """Those of which a line such as "FFM: mean wind speed" says so."""
    meanings = {index: table.legend_of(table.names[index])[len(table.names[index]) :] for index in columns}
    return [index for index, text in meanings.items() if _is_of_speed(text) and not naming.is_extreme(text)]


def listed_columns(table: Table, columns: Sequence[int], listed_stations: Sequence[str]) -> list[int]:
    """Those that the user's list of stations names, or rows of latitude and longitude below the names."""
    placed = [row for row in table.below_names if naming.role_of(row[0]) == "lat"]
    matches = match_stations([without_unit(table.names[index]) for index in columns], listed_stations)
    return [
        index
        for index, match in zip(columns, matches)
        if match >= 0 or any("".join(row[index : index + 1]).strip() for row in placed)
    ]


def _is_of_speed(text: str) -> bool:
    words = _OF_A_PROJECT.sub(" ", key(text))
    says_so = naming.has_speed_word(words) or units_in(text) or _OF_THE_WIND_ITSELF.search(key(text))
    return bool(says_so) and not naming.is_other_variable(words) and "threshold" not in words


def _is_of_wind(text: str) -> bool:
    return bool(quantities.WIND.search(key(text))) and not naming.is_other_variable(text)


def _names_another_variable(text: str) -> bool:
    words = key(text)
    is_of_wind_too = naming.has_speed_word(words) or units_in(text) or _IN_A_LIST.search(text)
    return naming.is_other_variable(_OF_A_PROJECT.sub(" ", words)) and not is_of_wind_too
