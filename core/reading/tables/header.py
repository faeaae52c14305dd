"""Finds a table among a sheet's first rows: its titles, its columns' names, and where its data start."""

from __future__ import annotations

import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile

from ..text.names import is_speed, role_of
from ..text.units import without_unit
from ..text.words import key, month_number
from .cells import Row, is_remark, kind_of, width_of
from .stacked_names import is_group_row, is_height_row, is_labelled_heights, stacked_names

HEAD_ROWS = 1200
_SAMPLE_ROWS = 40
_VALUES = ("date", "month", "number")
_NAMING_ROLES = ("station name", "label")
_TIME_ROLES = ("date", "year", "month", "day", "hour")
_YEAR_FIRST = re.compile(r"(1[7-9]|20)\d\d(\d\d){0,4}")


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
    row = filled[at]
    below = []
    for start in filled[at + 1 :]:
        is_heights = start != filled[-1] and is_height_row(rows[start], rows[row], kinds, sample)
        if not is_heights and (_is_data(rows[start], anchor, kinds[anchor]) or _has_values(rows[start])):
            break
        below.append(rows[start])
    above = rows[row - 1] if row and is_group_row(rows[row - 1], rows[row], kinds) else []
    if row and is_labelled_heights(rows[row - 1], kinds):
        below.insert(0, rows[row - 1])
    names = stacked_names(above, rows[row], below, kinds)
    width = max(width_of(names), anchor + 1)
    if not _splits_decimals(sample, width):
        width = max(width, min(len(names), len(kinds)))
    fits = statistics.median_low(map(width_of, sample)) <= width
    return Header(
        [*names, *[""] * width][:width], [*kinds, *["blank"] * width][:width], row, start, anchor, fits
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
    best = max(reversed(candidates), key=lambda at: _score(rows[at : is_data.index(True, at) + 1], kinds))
    heading = rows[best][anchor : anchor + 1]
    if not "".join(heading).strip():
        return best
    # The best may be a repeat, below a short first table.
    same = [at for at in candidates if rows[at][anchor : anchor + 1] == heading]
    return next((at for at in same if any(is_data[at:best])), best)


def _sample(rows: list[Row]) -> list[Row]:
    """Rows of data, from the end, where titles are least likely."""
    under: dict[tuple[str, ...], list[Row]] = {}
    block: list[Row] = []
    taken = 0
    for row in list(dropwhile(is_remark, reversed(rows))) or reversed(rows):
        if _has_values(row) and not _has_role(row):
            block.append(row)
            taken += 1
        elif block and width_of(row) > 1 and any(role_of(cell) or is_speed(cell) for cell in row[:20]):
            under.setdefault(tuple(row), []).extend(block)
            block = []
        if taken == _SAMPLE_ROWS:
            break
    if len(under) + bool(block) == 1:
        return _widest(block or next(iter(under.values())))
    # Titles may be small tables of their own, but theirs have no times, no speeds, or fewer rows.
    is_long = 2 * len(block) > _SAMPLE_ROWS
    ranked = [
        (any(role_of(cell) in _TIME_ROLES for cell in names[:20]), any(map(is_speed, names[:200])), own)
        for names, own in under.items()
    ]
    *_, valued = max([*ranked, (is_long, is_long, block)], key=lambda rank: (*rank[:2], len(rank[2])))
    return _widest(valued)


def _widest(valued: list[Row]) -> list[Row]:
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


def _score(down_to_data: list[Row], kinds: list[str]) -> tuple[int, ...]:
    """A header has words that headers use, stands right above rows like the rest, and names every column."""
    row, *before_data, first = down_to_data
    alike = [
        kind_of(cell) == kind for cell, kind in zip(first, kinds) if "blank" not in (kind, kind_of(cell))
    ]
    alike += [False for cell in first[len(kinds) :] if cell.strip()]
    cells = [cell for cell in row if cell.strip() and len(cell) < 80]
    known = sum(bool(role_of(cell) or is_speed(cell) or month_number(cell)) for cell in cells)
    names = sum(kind_of(cell) == "text" and bool(without_unit(cell, short=True)) for cell in cells)
    return (
        bool(known),
        3 * sum(alike) >= 2 * len(alike),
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


def _splits_decimals(sample: list[Row], column: int) -> bool:
    """Whether an unnamed column may hold what followed the decimal commas of the one before it."""
    pairs = [row[column - 1 : column + 1] for row in sample if width_of(row) > column]
    return all(cell.strip().lstrip("-").isdigit() for pair in pairs for cell in pair)


def _made_up_names(kinds: list[str]) -> list[str]:
    usual = {"date": "date", "clock": "time", "text": "station"}
    return [
        usual[kind] if kind in usual and kinds.count(kind) == 1 else f"column {index + 1}"
        for index, kind in enumerate(kinds)
    ]
