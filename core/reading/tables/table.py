"""The one table reader: a sheet's tables, and their columns as distinct texts with an index for each row."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, islice
from operator import itemgetter

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress
from ..formats.recognition import by_header
from ..formats.sensors import with_nearest_sensors
from ..text.words import cell_text, key
from .cells import Row, width_of
from .footnotes import first_footnote
from .header import HEAD_ROWS, Header, find_header
from .sheets import Sheet

MAX_COLUMNS = 20_000
_CHUNK_CELLS = 20_000
_SAMPLE_ROWS = 200
_MOST_TITLES = 200


@dataclass(frozen=True)
class Column:
    """Records repeat their values, so each distinct text is parsed once."""

    codes: Array
    texts: list[str]

    def parsed(self, parse: Callable[[list[str]], Array | Sequence[object]]) -> Array:
        return np.asarray(parse(self.texts))[self.codes]

    def text(self, row: int) -> str:
        return str(self.texts[self.codes[row]])

    def at(self, rows: Array) -> Column:
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column(codes, [self.texts[index] for index in used.tolist()])


class Table:
    """Its body can be read once."""

    def __init__(self, sheet: Sheet, rows: Iterator[Row], above: Table | None) -> None:
        """`rows` is where the sheet has been read to, and `above` the table before this one."""
        head = list(above.following if above else [])
        head += islice(rows, max(HEAD_ROWS - len(head), 0))
        if max(map(len, head), default=0) > MAX_COLUMNS:
            raise InputError(f"It has more than {MAX_COLUMNS:,} columns. Save it with a row per observation.")
        header = find_header(head) if sheet.known is None else _given_header(head)
        if header is None:
            raise InputError(
                "It has no rows of numbers. Check that it is the right file, and that it is whole."
            )
        self.sheet = sheet
        self.header = header
        self.names = header.names
        self.kinds = header.kinds
        titles = [sheet.separator.join(row[: width_of(row)]) for row in head[: header.row] if width_of(row)]
        self.titles: list[str] = [title[:1000].replace("\u00a0", " ") for title in titles] or (
            above.titles if above else []
        )
        self.format = sheet.known or by_header(self.names, self.titles)
        if self.format.shown is not None:
            self.titles = [*self.titles, *self.format.shown(self.names, head[header.start :])]
        if self.format.described is not None:
            self.names = self.format.described(self.names, self.titles)
        if self.format.has_sensors:
            self.format = with_nearest_sensors(self.format, self.names)
        self.stated = self.format.stated_in(self.titles)
        """What a provider's lines above the table say of its only station; see `Format.stated`."""
        body = islice(filter(header.is_data, head[header.start :]), _SAMPLE_ROWS)
        self.sample = [[*row, *[""] * (len(self.names) - len(row))] for row in body]
        self._sampled: dict[int, list[str]] = {}
        self.below_names = [row for row in head[header.row + 1 : header.start] if row]
        self.misshapen: list[str] = []
        """Rows whose cells cannot be told apart, since there are too many or, between spaces, too few."""
        self.following: list[Row] = []
        """The rows already taken from the sheet that belong to a next table, once the body is read."""
        first = head[header.row][header.anchor : header.anchor + 1]
        self._heading = first[0] if header.is_named and first and sheet.known is None else ""
        self._header_row = head[header.row] if head else []
        self._head = iter(head[header.start :])
        self._rows = chain(self._head, rows)
        self._last_rows = head[header.start :] if len(head) < HEAD_ROWS else None

    @cached_property
    def footnotes(self) -> list[str]:
        """The legend or the notes below the table; none where a long workbook's end is not at hand."""
        rows = self._last_rows or self.sheet.last_rows()
        notes = [[cell for cell in row if cell.strip()] for row in rows[self._first_footnote(rows) :]]
        return [self.sheet.separator.join(cells)[:1000] for cells in notes if cells]

    def _first_footnote(self, rows: list[Row]) -> int:
        if self.sheet.known is not None:
            return len(rows)
        return first_footnote(rows, self.header, self.sheet.keeps_empty_cells)

    def read(self, indexes: Iterable[int], progress: Progress) -> dict[int, Column]:
        # Each numbers a text when it first meets it, so that no cell takes a step in Python.
        seen: dict[int, dict[str, int]] = {index: defaultdict(count().__next__) for index in indexes}
        codes: dict[int, list[Array]] = {index: [np.empty(0, dtype=np.int32)] for index in seen}
        for rows in self._chunks():
            progress.advance(self.sheet.share_read())
            for index, texts in seen.items():
                numbers = map(texts.__getitem__, map(itemgetter(index), rows))
                codes[index].append(np.fromiter(numbers, np.int32, len(rows)))
        return {index: Column(np.concatenate(codes[index]), list(seen[index])) for index in seen}

    def _chunks(self) -> Iterator[list[Row]]:
        """Rows of the table's width, up to the next table's titles."""
        size = max(_CHUNK_CELLS // len(self.names), 2 * _MOST_TITLES)
        held: list[Row] = []
        while not self.following:
            fresh = list(islice(self._rows, size))
            rows = held + fresh
            if len(fresh) < size:
                del rows[self._first_footnote(rows) :]
            end = self._next_header(rows)
            if end is not None:
                end = self._after_data(rows, end)
                self.following = [*rows[end:], *self._head]
            else:  # The last rows may turn out to be the titles of a table in the next chunk.
                end = self._after_data(rows, len(rows)) if fresh else len(rows)
            held = rows[end:]
            yield self._even(rows[:end])
            if not fresh:
                return

    def _next_header(self, rows: list[Row]) -> int | None:
        anchor = self.header.anchor
        heading = self._heading
        if not heading.strip():
            return None
        for at in [at for at, row in enumerate(rows) if len(row) > anchor and row[anchor] == heading]:
            if self.header.is_data(rows[at]):
                continue
            if rows[at] != self._header_row or any(map(width_of, rows[self._after_data(rows, at) : at])):
                return at
            rows[at] = ()  # The same header again, as on each page: the table goes on.
        return None

    def _after_data(self, rows: list[Row], end: int) -> int:
        """Back from `end` to just after the last row of data."""
        earliest = max(end - _MOST_TITLES, 0)
        return next((at for at in range(end, earliest, -1) if self.header.is_data(rows[at - 1])), earliest)

    def _even(self, rows: list[Row]) -> list[Row]:
        width = len(self.names)
        if set(map(len, rows)) == {width}:
            return rows
        even = []
        for row in rows:
            used = width_of(row)
            if used > width or (0 < used < width and not self.sheet.keeps_empty_cells):
                self.misshapen.append(self.sheet.separator.join(row)[:50] if len(self.misshapen) < 3 else "")
            elif used:
                even.append(row if len(row) >= width else [*row, *[""] * (width - len(row))])
        return even

    def legend_of(self, name: str) -> str:
        """The line above or below the table that starts with a column's name."""
        start = key(name) + " "
        return next((line for words, line in self._legends if key(name) and words.startswith(start)), "")

    @cached_property
    def _legends(self) -> list[tuple[str, str]]:
        return [(key(line), line) for line in (*self.titles, *self.footnotes)]

    def sampled(self, index: int) -> list[str]:
        if index not in self._sampled:
            self._sampled[index] = [text for row in self.sample if (text := cell_text(row[index]))]
        return self._sampled[index]


def _given_header(head: list[Row]) -> Header:
    names = list(head[0])
    return Header(names, ["number"] * len(names), row=0, start=1, anchor=1, fits=True)
