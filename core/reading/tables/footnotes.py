"""Tells a legend or notes below a table from its last rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .cells import Row, is_remark, kind_of, width_of
from .header import Header

_MARKED_NUMBER = re.compile(r"\W{0,2}\d[\d.,]*\D{0,8}")
_PROSE = re.compile(r"[^\W\d_]{2}.*[ :=]|[ :=].*[^\W\d_]{2}")


def first_footnote(rows: Sequence[Row], header: Header, is_delimited: bool) -> int:
    """Of a file's last rows; their number if there are none. A row that may hold a speed is never one."""
    start = len(rows)
    while start and _is_wording(rows[start - 1], header, is_delimited):
        start -= 1
    # Without a gap, a row of words may be a spoilt observation, which must be counted.
    return next((at for at in range(start, len(rows)) if _opens_notes(rows[at], is_delimited)), len(rows))


def _is_wording(row: Row, header: Header, is_delimited: bool) -> bool:
    if header.is_data(row):
        return False
    if is_remark(row) or not width_of(row):
        return True
    if not is_delimited:  # Each word of a sentence is a cell, and some are numbers.
        kinds = [kind_of(cell) for cell in row]
        return kinds.count("text") > 2 * kinds.count("number")
    measured = [cell for cell, kind in zip(row, header.kinds) if kind == "number"]
    return not any(kind_of(cell) == "number" or _MARKED_NUMBER.fullmatch(cell.strip()) for cell in measured)


def _opens_notes(row: Row, is_delimited: bool) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    if not cells or cells[0].startswith(("#", "*")) or is_remark(row):
        return True
    return (len(cells) == 1 or not is_delimited) and bool(_PROSE.search(cells[0][:200]))
