"""A text file as rows of cells, like a sheet of a workbook."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from ...errors import InputError
from ..formats.format import Format
from ..formats.headerless import with_header
from ..formats.noaa import GSOD_HEADING
from ..formats.recognition import by_lines
from ..text.decoding import decoded
from .aligned import placed_header, runs_numbers_together
from .cells import Row, width_of
from .header import HEAD_ROWS, find_header

_HEAD_BYTES = 4_000_000
_TAIL_BYTES = 20_000
_ALIGNED = "  "
_SPACES = " "
_MOST_IN_A_TITLE = 8
"""Numbers between spaces."""
_SEPARATORS = ("\t", ";", "|", ",", _ALIGNED, _SPACES)


@dataclass(frozen=True)
class Sheet:
    """Rows of cells as text: numbers with a decimal point, and dates as year, month, day."""

    rows: Iterable[Row]
    share_read: Callable[[], float]
    name: str = ""
    separator: str = ";"
    encoding_is_assumed: bool = False
    known: Format | None = None
    """The format, where the lines themselves gave it away."""
    last_rows: Callable[[], list[Row]] = list
    """Those at the end, where they can be had without reading the rest."""

    @property
    def keeps_empty_cells(self) -> bool:
        return self.separator not in (_ALIGNED, _SPACES)


def text_sheet(content: bytes, stem: str, encoding: str = "") -> Sheet:
    content, assumed = decoded(content, encoding)
    head = content[:_HEAD_BYTES].decode("utf-8", "replace").split("\n", HEAD_ROWS)[:HEAD_ROWS]
    _refuse_other_content(head)
    lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", "replace", newline="\n")

    def share_read() -> float:
        return lines.buffer.tell() / len(content)

    if (headed := with_header(head, lines, content)) is not None:
        return Sheet(headed, share_read, encoding_is_assumed=assumed)
    known = by_lines(head, stem)
    if known is not None:
        return Sheet(_matched(lines, known.line), share_read, known=known)
    separator = _separator(head)
    rows = _split(lines, separator, b'"' in content)
    if separator in (_ALIGNED, _SPACES) and (placed := placed_header(head, _head_rows(head, separator))):
        first = [placed.get(at, row) for at, row in enumerate(islice(rows, max(placed) + 1))]
        rows = chain(first, rows)
    if not content.endswith(b"\n"):
        rows = _marked_if_cut(rows)

    def last_rows() -> list[Row]:
        return _head_rows(content[-_TAIL_BYTES:].decode("utf-8", "replace").split("\n")[1:][-200:], separator)

    return Sheet(rows, share_read, "", separator, assumed, last_rows=last_rows)


def _refuse_other_content(head: Sequence[str]) -> None:
    start = "".join(head[:20]).lstrip().lower()
    if not "".join(head).strip():
        raise InputError("It is empty. Download or export it again.")
    if start.startswith(("<!doctype", "<html", "<?xml")):
        raise InputError("It is a web page or XML, as a failed download leaves. Download it again as CSV.")
    if any(re.match(r'\s*\[? *\{ *"[^"]*" *:', line) for line in head[1:5]):
        raise InputError("It is JSON below some other text. Remove the lines above it.")


def _separator(head: Sequence[str]) -> str:
    """The first that gives named columns as wide as the rows; the comma, also a decimal mark, is late."""
    # A separator that only the titles have is not the table's.
    numeric = [
        line for line in head[:200] if len(re.findall(r"(?<!\S)-?[\d.]+(?!\S)", line)) > _MOST_IN_A_TITLE
    ]
    numeric = numeric if len(numeric) > 2 else []
    best = ","
    best_rank = (False, False, False, False)
    for separator in _SEPARATORS:
        if separator != _SPACES and not any(separator in line for line in numeric or head):
            continue
        rows = _head_rows(head, separator)
        header = find_header(rows)
        if header is not None:
            has_columns = sum(kind != "blank" for kind in header.kinds) > 1
            is_parted = not (separator == _ALIGNED and runs_numbers_together(rows, header))
            rank = (
                header.is_named and header.fits and is_parted,
                has_columns and is_parted,
                header.is_named,
                True,
            )
            if all(rank):
                return separator
            if rank > best_rank:
                best = separator
                best_rank = rank
    return best


def _head_rows(head: Sequence[str], separator: str) -> list[Row]:
    try:
        return list(islice(_split((line + "\n" for line in head), separator), HEAD_ROWS))
    except InputError:  # A quote that seems open may only be the wrong separator's doing.
        return [line.split(separator) for line in head]


def _split(lines: Iterable[str], separator: str, has_quotes: bool = True) -> Iterator[Row]:
    if separator == _ALIGNED:
        return (re.split(r"\s{2,}", line.strip()) for line in lines)
    if separator == _SPACES:
        return (_words(line) for line in lines)
    return _delimited(lines, separator, has_quotes)


def _words(line: str) -> Row:
    if '"' not in line and "(" not in line:
        return line.lstrip("# ").split()
    return [word.strip('"') for word in re.findall(r'"[^"]*"|\S+(?: \([^)]*\))?', line.lstrip("# "))]


def _delimited(lines: Iterable[str], separator: str, has_quotes: bool) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 0
    try:
        if not has_quotes:  # Then no row runs on into the next line.
            yield from reader
        for row in reader:
            if reader.line_num > line + 1 and any(_swallows_rows(cell, separator) for cell in row):
                raise csv.Error
            line = reader.line_num
            yield row
    except csv.Error:
        faulty = line + 1 if has_quotes else reader.line_num
        raise InputError(
            f"Line {faulty:,} has a quotation mark that is never closed, or is far too long. "
            "Correct that line."
        ) from None


def _swallows_rows(cell: str, separator: str) -> bool:
    """A name may have a line break; a cell whose lines have separators and digits is rows of data."""
    return any(separator in line and re.search(r"\d", line) for line in cell.split("\n")[1:])


def _marked_if_cut(rows: Iterator[Row]) -> Iterator[Row]:
    """A last row that stops short, with no line end, may stop within a number."""
    before = 0
    last = next(rows, [])
    for row in rows:
        yield last
        before = len(last)
        last = row
    is_cut = len(last) < before and width_of(last) == len(last) > 1
    yield [*last[:-1], f"{last[-1]} (cut off)"] if is_cut else last


def _matched(lines: Iterable[str], pattern: str) -> Iterator[Row]:
    """The pattern's groups under their names. A line that does not match comes too wide, to be rejected."""
    compiled = re.compile(pattern)
    yield [name.lstrip("_") for name in compiled.groupindex]
    for line in lines:
        match = compiled.fullmatch(line.rstrip("\n"))
        if match:
            yield match.groups()
        elif line.strip() and not line.startswith(GSOD_HEADING):
            yield [line.strip()] * (compiled.groups + 1)
