"""What a single cell holds."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence

from ..text.date_layouts import date_layout
from ..text.numbers import is_missing, parse_numbers
from ..text.units import units_in, without_unit
from ..text.words import cell_text, folded, month_number

Row = Sequence[str]
_NUMBER_WITH_UNIT = re.compile(r"([\d.,]+) ?([^\d.,].*)")


def split_unit(text: str) -> tuple[str, str]:
    """
    >>> split_unit("12 kt"), split_unit("12 or so")
    (('12', 'knots'), ('12 or so', ''))
    """
    match = _NUMBER_WITH_UNIT.fullmatch(text.strip())
    units = units_in(match[2], short=True) if match and len(match[2]) <= 8 else []
    return (
        (match[1], units[0])
        if match and units and not without_unit(match[2], short=True).strip(". ")
        else (text, "")
    )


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
    if re.fullmatch(r"\d\d?[:h]\d\d(:\d\d(\.\d+)?)? ?([ap]m?|utc|z)?", text):
        return "clock"
    return (
        "date" if date_layout(re.sub(r"\d", "0", text)) and re.search(r"\d\D+\d|[a-z]{3}", text) else "text"
    )


def width_of(row: Row) -> int:
    """Without the empty cells at its end."""
    return next((index + 1 for index in range(len(row) - 1, -1, -1) if row[index].strip()), 0)


def is_remark(row: Row) -> bool:
    """Such as "Source: Met Office, 2021"."""
    first = next((cell.strip() for cell in row if cell.strip()), "")
    return bool(re.match(r"[^\W\d_][^:]{0,40}:( |$)", first)) and "date" not in map(kind_of, row)
