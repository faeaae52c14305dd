"""Finds a table among a sheet's first rows: its titles, its columns' names, and where its data start."""

from __future__ import annotations

import functools
import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..text.date_layouts import date_layout
from ..text.names import is_speed, role_of, units_in, without_unit
from ..text.numbers import is_missing, parse_numbers
from ..text.words import cell_text, folded, key, month_number

Row = Sequence[str]
HEAD_ROWS = 1200
_SAMPLE_ROWS = 40
_VALUES = ("date", "month", "number")
_NAMING_ROLES = ("station name", "label")
_YEAR_FIRST = re.compile(r"(1[7-9]|20)\d\d(\d\d){0,4}")
_NUMBER_WITH_UNIT = re.compile(r"([\d.,]+) ?([^\d.,].*)")


@dataclass(frozen=True)
class Header:
    names: list[str]
    kinds: list[str]
    """What each column mostly holds: number, date, month, clock, text, or blank."""
    row: int
    """Where the names are; the same as `start` in a table that has none."""
    start: int
    anchor: int
    """The column that tells a row of data from any other."""
    fits: bool
    """Whether the rows are no wider than the names."""

    @property
    def is_named(self) -> bool:
        return self.row < self.start

    def is_data(self, row: Row) -> bool:
        return _is_data(row, self.anchor, self.kinds[self.anchor])


def split_unit(text: str) -> tuple[str, str]:
    """
    >>> split_unit("12 kt"), split_unit("12 or so")
    (('12', 'knots'), ('12 or so', ''))
    """
    match = _NUMBER_WITH_UNIT.fullmatch(text.strip())
    units = units_in(match[2], short=True) if match and len(match[2]) <= 8 else []
    return (match[1], units[0]) if match and units else (text, "")


def kind_of(cell: str) -> str:
    return _kind_of_shape(cell[:80].translate(_ZEROS))


_ZEROS = str.maketrans("23456789", "11111111")


@functools.lru_cache(maxsize=8192)
def _kind_of_shape(cell: str) -> str:
    text = folded(cell_text(cell))
    if is_missing(text):
        return "blank"
    if not parse_numbers([split_unit(text)[0]], calm=True).unreadable[0]:
        return "number"
    if month_number(text):
        return "month"
    if re.fullmatch(r"\d\d?[:h]\d\d(:\d\d(\.\d+)?)? ?([ap]m|utc|z)?", text):
        return "clock"
    return (
        "date" if date_layout(re.sub(r"\d", "0", text)) and re.search(r"\d\D+\d|[a-z]{3}", text) else "text"
    )


def width_of(row: Row) -> int:
    """Without the empty cells at its end."""
    return next((index + 1 for index in range(len(row) - 1, -1, -1) if row[index].strip()), 0)


def find_header(rows: Sequence[Row]) -> Header | None:
    """None if the rows hold no numbers or dates."""
    filled = [index for index, row in enumerate(rows) if width_of(row)]
    sample = _sample([rows[index] for index in filled])
    kinds = _column_kinds(sample)
    anchor = next((kinds.index(kind) for kind in _VALUES if kind in kinds), None)
    if anchor is None:
        return None
    is_data = _leading_flags([rows[index] for index in filled], anchor, kinds[anchor])
    at = _header_row([rows[index] for index in filled[: len(is_data)]], is_data, kinds, anchor)
    if at is None:
        start = filled[is_data.index(True)] if any(is_data) else 0
        return Header(_made_up_names(kinds), kinds, start, start, anchor, fits=True)
    names = [" ".join(cell_text(cell).split()) for cell in rows[filled[at]]]
    names[0] = names[0].lstrip("# ")
    row = filled[at]
    at = at + 1
    while not is_data[at] and not _has_values(rows[filled[at]]):
        names = _with_units(names, rows[filled[at]])
        at += 1
    width = max(width_of(names), anchor + 1)
    fits = statistics.median_low(map(width_of, sample)) <= width
    return Header(
        [*names, *[""] * width][:width], [*kinds, *["blank"] * width][:width], row, filled[at], anchor, fits
    )


def _header_row(rows: list[Row], is_data: list[bool], kinds: list[str], anchor: int) -> int | None:
    candidates = [
        at
        for at, row in enumerate(rows)
        if not is_data[at] and any(is_data[at + 1 : at + 6]) and _names_the_numbers(row, kinds)
        if not _describes_stations(row) and not _is_named_speeds(row)
    ]
    if not candidates:
        return None
    best = max(reversed(candidates), key=lambda at: _score(rows[at], rows[at + 1 : is_data.index(True, at)]))
    heading = rows[best][anchor : anchor + 1]
    if not "".join(heading).strip():
        return best
    # The best may be a repeat, below a short first table.
    same = [at for at in candidates if rows[at][anchor : anchor + 1] == heading]
    return next((at for at in same if any(is_data[at:best])), best)


def _sample(rows: list[Row]) -> list[Row]:
    """Rows of data, from the end, where titles are least likely."""
    valued = []
    for row in reversed(rows):
        if _has_values(row) and not _has_role(row):
            valued.append(row)
        if len(valued) == _SAMPLE_ROWS:
            break
    widest = max(map(len, valued), default=0)
    wide = [row for row in valued if 2 * len(row) > widest]
    return wide if 5 * len(wide) >= len(valued) else valued


def _column_kinds(sample: list[Row]) -> list[str]:
    kinds = []
    for column in range(max(map(width_of, sample), default=0)):
        counts = Counter(kind_of(row[column]) for row in sample if column < len(row))
        del counts["blank"]
        counts["text"] -= 0.5  # type: ignore[assignment]  # A tie goes to the values.
        kinds.append(max(counts, key=lambda kind: counts[kind]) if sum(counts.values()) > 0 else "blank")
    return kinds


def _has_role(row: Row) -> bool:
    """Whether it starts like a header, or like a title such as "Latitude, 5.48"."""
    roles = [role for cell in row[:2] if kind_of(cell) == "text" and (role := role_of(cell.lstrip("# ")))]
    return bool(roles) and not _is_observation(row, roles[0])


def _is_observation(row: Row, role: str) -> bool:
    """A station may be called Mast or MO. Its rows have both a time and a number, and no header does."""
    texts = [cell for cell in row if kind_of(cell) == "text"]
    numbers = [cell.strip() for cell in row if kind_of(cell) == "number"]
    if any(kind_of(cell) == "date" for cell in row):
        return bool(numbers) and sum(bool(role_of(text)) for text in texts) == 1
    years = sum(bool(_YEAR_FIRST.fullmatch(number)) for number in numbers)
    return role in _NAMING_ROLES and len(texts) == 1 and 0 < years < len(numbers)


def _is_named_speeds(row: Row) -> bool:
    """Such as "Town, 3.5". In a header, the numbers beside such a word are years, months, days or hours."""
    numbers = [cell.strip() for cell in row[1:] if kind_of(cell) == "number"]
    if role_of(row[0]) not in _NAMING_ROLES or len(numbers) < width_of(row) - 1:
        return False
    are_counted = len(numbers) >= 12 and all(map(str.isdigit, numbers))
    return not are_counted and not all(map(_YEAR_FIRST.fullmatch, numbers))


def _is_data(row: Row, anchor: int, kind: str) -> bool:
    return anchor < len(row) and kind_of(row[anchor]) == kind and not _has_role(row)


def _leading_flags(rows: list[Row], anchor: int, kind: str) -> list[bool]:
    """Which rows are data, up to the first run of them that is too long to be titles."""
    flags: list[bool] = []
    for row in rows:
        flags.append(_is_data(row, anchor, kind))
        if flags[-5:] == [True] * 5:
            break
    return flags


def _names_the_numbers(row: Row, kinds: list[str]) -> bool:
    columns = [index for index, kind in enumerate(kinds) if kind == "number"] or range(len(kinds))
    named = [index for index in columns if index < len(row) and row[index].strip()]
    is_title = len(kinds) > 1 and width_of(row) == 1
    return 2 * len(named) >= len(columns) and not is_title


def _score(row: Row, before_data: list[Row]) -> tuple[int, ...]:
    """A header has words that headers use, has no values between it and the data, and names every column."""
    cells = [cell for cell in row if cell.strip() and len(cell) < 80]
    known = sum(bool(role_of(cell) or is_speed(cell) or month_number(cell)) for cell in cells)
    names = sum(kind_of(cell) == "text" and bool(without_unit(cell, short=True)) for cell in cells)
    return (
        bool(known),
        bool(known) and not any(map(_has_values, before_data)),
        min(known, 3),
        names,
        len(cells),
    )


def _has_values(row: Row) -> bool:
    return any(kind_of(cell) in ("number", "date") for cell in row) and not _describes_stations(row)


def _describes_stations(row: Row) -> bool:
    """Such as "Latitude, 1.5, 2.5", where each column is a station."""
    is_labelled = role_of(row[0]) in ("lat", "lon", "height") or key(row[0]).startswith(("elev", "altitude"))
    return is_labelled and not any(role_of(cell) for cell in row[1:3])


def _with_units(names: list[str], row: Row) -> list[str]:
    units = [cell.strip().strip("()[]") if units_in(cell, short=True) else "" for cell in row]
    units += [""] * len(names)
    return [f"{name} ({unit})" if unit and name else name for name, unit in zip(names, units)]


def _made_up_names(kinds: list[str]) -> list[str]:
    usual = {"date": "date", "clock": "time", "text": "station"}
    return [
        usual[kind] if kind in usual and kinds.count(kind) == 1 else f"column {index + 1}"
        for index, kind in enumerate(kinds)
    ]
