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

_BESIDE_THE_POINT = re.compile(r"\b(and direction|sd|dev)\b")
"""SD and Dev are also parts of the names of places."""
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
    name = table.names[index]
    if naming.is_no_wind_speed(name) and not _is_a_place(name, table.names):
        return False
    return bool(units_in(name) or any(split_unit(cell)[1] for cell in table.sampled(index)[:20]))


def _is_a_place(name: str, names: Sequence[str]) -> bool:
    """Such as "Pierre SD", unless another column is plain "Pierre"."""
    rest = key(without_unit(name))
    for words in (quantities.ABOUT_A_SPEED, quantities.OF_SOMETHING_ELSE, quantities.OTHER_VARIABLE):
        rest = " ".join(words.sub(" ", rest).split())
    has_twin = any(key(without_unit(other)) == rest for other in names)
    others = sum(bool(units_in(other)) for other in names) - 1
    return len(rest) > 2 and others > 0 and not has_twin and not naming.is_plainly_no_speed(name)


def may_be_of_something_else(table: Table, name: str, stem: str) -> str:
    """The column that suggests water or a vehicle, unless the wind is named somewhere."""
    if any(quantities.WIND.search(key(text)) for text in (name, stem, *table.titles)):
        return ""
    if not re.search(r"\b(speed|velocity|u)\b", key(name)) and naming.has_speed_word(name):
        return ""
    return next((other for other in table.names if quantities.OF_WATER_OR_TRAVEL.search(key(other))), "")


def rows_have_speed_unit(table: Table, roles: dict[str, int]) -> bool:
    return "unit" in roles and any(map(unit_in_cell, table.sampled(roles["unit"])))


def speeds_by_legend(table: Table, columns: Sequence[int]) -> list[int]:
    """Those of which a line such as "FFM: mean wind speed" says so."""
    meanings = {index: table.legend_of(table.names[index])[len(table.names[index]) :] for index in columns}
    return [index for index, text in meanings.items() if _is_of_speed(text) and not naming.is_extreme(text)]


def speeds_with_a_remark(table: Table, columns: Sequence[int]) -> list[int]:
    """Such as "wind speed, QC passed", whose decimals show that it is no flag."""
    return [
        index
        for index in columns
        if naming.is_mean_speed(
            quantities.FLAGS.sub(" ", key(naming.spaced(without_unit(table.names[index]))))
        )
        if len({text for text in table.sampled(index) if re.fullmatch(r"\d+[.,]\d*[1-9]\d*", text)}) > 2
    ]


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
    words = _BESIDE_THE_POINT.sub(" ", key(text))
    says_so = naming.has_speed_word(words) or units_in(text) or _OF_THE_WIND_ITSELF.search(key(text))
    is_of_more = quantities.UNLIKE_WIND.search(words) or quantities.DERIVED_FROM_SPEEDS.search(words)
    return bool(says_so) and not is_of_more


def _is_of_wind(text: str) -> bool:
    return bool(quantities.WIND.search(key(text))) and not (
        naming.is_other_variable(text) or _is_derived(text)
    )


def _is_derived(text: str) -> bool:
    words = _BESIDE_THE_POINT.sub(" ", key(text))
    return bool(quantities.DERIVED_FROM_SPEEDS.search(words) and naming.has_speed_word(words))


def _names_another_variable(text: str) -> bool:
    words = key(text)
    is_of_wind_too = naming.has_speed_word(words) or units_in(text) or _IN_A_LIST.search(text)
    is_other = quantities.UNLIKE_WIND.search(words) or naming.is_plainly_another_variable(text)
    return _is_derived(text) or bool(is_other and not is_of_wind_too)
