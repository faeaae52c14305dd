"""Tables that have a column of wind speeds, and yet no observations."""

from __future__ import annotations

import re

import numpy as np

from ...errors import InputError
from ..tables.table import Table
from ..text import names as naming
from ..text.column_names import quoted
from ..text.numbers import parse_numbers
from ..text.words import key
from .roles import all_match

_FEWEST_STEPS = 4
_LONGER_THAN_CHANCE = 15
_MOST_SECTORS = 73
_CLASS = r"[\[(]?[<>≤≥]?=? ?[\d.,]+ ?(-|–|to|;|,) ?<? ?[\d.,]+[\])]?( ?\D{2,5})?|[<>≤≥]=? ?[\d.,]+\D{0,5}"
_OF_A_CURVE = re.compile(r"\b(power|kw|mw|cp|ct|thrust|leistung|potencia|puissance)\b")
_OF_FREQUENCIES = re.compile(
    r"\b(freq\w*|frecuencia|haufigkeit|counts?|hours|percent\w*|share|occurrences?|weights?|pdf|cdf)\b"
)


def refuse_summaries(table: Table, roles: dict[str, int], is_told: bool) -> None:
    """Only a table without dates can be one. With `is_told`, the user has named its column of speeds."""
    if {"date", "year"} & set(roles) or not table.sample:
        return
    if "station" in roles and len(set(table.sampled(roles["station"]))) == len(table.sample) > 1:
        return  # One value for each station.
    speeds = next((index for index, name in enumerate(table.names) if naming.is_speed(name)), None)
    if what := _summary(table, speeds, is_told):
        raise InputError(f"It holds no observations: {what}")
    if not is_told and "station" not in roles and _is_a_legend(table):
        phrases = quoted(table.sampled(table.kinds.index("text")), 3)
        raise InputError(
            f"It seems to be a legend, with numbers for {phrases}, and no times. "
            "Choose a file of wind records."
        )


def _is_a_legend(table: Table) -> bool:
    """A few different phrases, with whole numbers beside them."""
    if "text" not in table.kinds or len(table.sample) > _MOST_SECTORS:
        return False
    phrases = table.sampled(table.kinds.index("text"))
    numbers = [
        text for index, kind in enumerate(table.kinds) if kind == "number" for text in table.sampled(index)
    ]
    are_words = len(set(phrases)) == len(table.sample) > 1 and not any(map(str.isdigit, "".join(phrases)))
    return are_words and all(text.lstrip("-").isdecimal() for text in numbers)


def _summary(table: Table, speeds: int | None, is_told: bool) -> str:
    first = next((index for index, kind in enumerate(table.kinds) if kind != "blank"), 0)
    index = first if speeds is None else speeds
    name = table.names[index]
    words = " ".join(key(each) for each in table.names)
    frequencies = "as in a frequency table. Import the measurements that it was made from."
    if table.kinds[index] != "number" and all_match(table, index, _CLASS):
        return f'"{name}" has classes such as "{table.sampled(index)[0][:30]}", {frequencies}'
    if speeds is None:
        return ""
    values = parse_numbers(table.sampled(index)).values
    steps = np.diff(values[~np.isnan(values)])
    if len(steps) < _FEWEST_STEPS:
        return ""
    # Several turbines, sectors or stations may follow one another.
    rises = np.mean(steps > 0) >= 0.85
    if rises and _OF_A_CURVE.search(words):
        return f'"{name}" only rises, as in a power curve. Give it to Wind energy as POWER_CURVE.'
    is_even = np.median(steps) > 0 and np.mean(np.isclose(steps, np.median(steps))) >= 0.85
    if is_even:
        return f'"{name}" rises step by step, {frequencies}'
    is_ranked = is_told or bool(re.search(r"\b(rank|order|return period)\b", words))
    only_rises = (
        rises and (steps >= 0).all() and len(steps) >= _LONGER_THAN_CHANCE and table.kinds.count("number") > 1
    )
    if not is_ranked and (only_rises or (rises and _OF_FREQUENCIES.search(words))):
        return (
            f'"{name}" only rises, as in a curve or a frequency table. If they are observations sorted by '
            "size, name it in COLUMN."
        )
    by_sector = naming.is_direction(table.names[first]) or key(table.names[first]).startswith("sector")
    is_a_grid = any(map(naming.is_direction, table.names)) and 4 * len(np.unique(values)) <= len(values)
    if is_a_grid and np.mean(steps >= 0) > 0.6 and _OF_FREQUENCIES.search(words):
        return f"it has the same speeds for each direction, {frequencies}"
    if by_sector and _OF_FREQUENCIES.search(words) and len(table.sample) <= _MOST_SECTORS:
        return f"it has a row for each sector, {frequencies}"
    return ""
