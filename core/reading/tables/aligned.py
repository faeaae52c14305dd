"""Tables whose columns are lined up with spaces."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .cells import Row, kind_of, width_of
from .header import Header, find_header

Span = tuple[int, int]
_NUMBERS = re.compile(r"[-+]?\d[\d.,]*( [-+]?\d[\d.,]*)+")
_RULE = re.compile(r"[-=_+ ]*")
_MOST_HEADER_LINES = 4
_SAMPLE_LINES = 40


def runs_numbers_together(rows: Sequence[Row], header: Header) -> bool:
    """Whether single spaces part some columns too, as in "6.3 99.00"."""
    body = rows[header.start : header.start + _SAMPLE_LINES]
    return any(_NUMBERS.fullmatch(cell) and kind_of(cell) == "text" for row in body for cell in row)


def placed_header(lines: Sequence[str], rows: Sequence[Row]) -> dict[int, Row]:
    """By their number, the header's lines that skip columns, with each word in the column below it."""
    if len({len(row) for row in rows[:_SAMPLE_LINES] if width_of(row)}) < 2:
        return {}
    header = find_header(rows)
    if header is None or not header.is_named or any("\t" in line for line in lines[: header.start + 1]):
        return {}
    body = range(header.start, min(header.start + _SAMPLE_LINES, len(rows)))
    columns = _columns([(lines[at], rows[at]) for at in body if header.is_data(rows[at])])
    above = [
        at for at in range(header.start) if not (lines[at].strip() and _RULE.fullmatch(lines[at].strip()))
    ]
    placed = {}
    edges = list(columns)
    for at in reversed(above[-_MOST_HEADER_LINES:] if columns else []):
        words = [match.span() for match in re.finditer(r"\S+", lines[at])]
        if len(rows[at]) != len(columns) and words:
            if not _are_aligned(words, edges):
                break
            placed[at] = _by_column(lines[at], words, columns)
        edges += words
    return placed


def _columns(body: list[tuple[str, Row]]) -> list[Span]:
    """Where each column's cells lie; nothing unless they keep apart."""
    width = max((width_of(row) for _, row in body), default=0)
    spans = [_spans(line, row) for line, row in body if width_of(row) == width]
    columns = [(min(start for start, _ in cells), max(end for _, end in cells)) for cells in zip(*spans)]
    return columns if all(left[1] < right[0] for left, right in zip(columns, columns[1:])) else []


def _spans(line: str, row: Row) -> list[Span]:
    spans = []
    end = 0
    for cell in row:
        start = line.find(cell, end)
        end = start + len(cell)
        spans.append((start, end))
    return spans


def _are_aligned(words: list[Span], edges: list[Span]) -> bool:
    """A title's words meet the columns' edges only by chance."""
    aligned = [
        any(start == left or end == right or abs(start + end - left - right) <= 1 for left, right in edges)
        for start, end in words
    ]
    is_sentence = words[0][0] == 0 and all(left[1] + 1 == right[0] for left, right in zip(words, words[1:]))
    return 5 * sum(aligned) >= 4 * len(words) and not is_sentence


def _by_column(line: str, words: list[Span], columns: list[Span]) -> Row:
    cells: list[list[str]] = [[] for _ in columns]
    for start, end in words:
        overlaps = [min(end, right) - max(start, left) for left, right in columns]
        best = overlaps.index(max(overlaps))
        if overlaps[best] <= 0 and line[end : end + 2].strip() and columns[best][1] <= start:
            best = min(best + 1, len(columns) - 1)  # Between two columns, it goes with the word that follows.
        cells[best].append(line[start:end])
    return [" ".join(cell) for cell in cells]
