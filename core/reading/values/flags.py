"""Applies what a provider says of single values: that they are wrong, doubtful, calm or variable."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...progress import Progress
from ...wording import counted
from ..formats.marks import Mark
from ..planning.plan import Plan
from ..tables.table import Column, Table
from ..text.numbers import is_missing
from ..text.words import key

_GAPS = frozenset(["NA", "<NA>", "nan", "NaN", "None", "null", "NULL"])


@dataclass(frozen=True)
class Flags:
    table: Table
    plan: Plan
    marks: Mapping[int, list[tuple[Mark, list[int]]]]
    """For the columns of speeds and those that go with them: each mark, with the columns that hold it."""

    @classmethod
    def find(cls, table: Table, plan: Plan) -> Flags:
        marks = {}
        for index in [*plan.values, *_read_beside(table, plan)] if table.format.marks else []:
            found = [(mark, mark.columns_for(table.names, index)) for mark in table.format.marks]
            marks[index] = [(mark, columns) for mark, columns in found if columns]
        return cls(table, plan, marks)

    @property
    def columns(self) -> list[int]:
        """All that are needed, to be read with the table's body."""
        return [index for marks in self.marks.values() for _, columns in marks for index in columns]

    def applied(self, columns: Mapping[int, Column]) -> dict[int, Column]:
        """With the provider's spellings and calms written out, and without failed values other than speeds.

        Failed speeds stay, to be counted.
        """
        mended = dict(columns)
        for pattern, spell in self.table.format.spelled.items():
            for index, cells in columns.items():
                if re.fullmatch(pattern, key(self.table.names[index])):
                    mended[index] = Column(cells.codes, [spell(text.strip()) for text in cells.texts])
        for index in self.marks.keys() & columns.keys():
            cells = mended[index]
            unusable = self._marked(index, columns, "failed", "variable")
            if index not in self.plan.values:
                mended[index] = _written(cells, unusable, "")
            elif "selector" in self.plan.roles:
                variables = columns[self.plan.roles["selector"]]
                is_speed = variables.parsed(lambda names: list(map(self._is_speed, names))).astype(bool)
                mended[index] = _written(cells, unusable & ~is_speed, "")
            elif (calm := self._marked(index, columns, "calm")).any():
                is_blank = cells.parsed(lambda texts: list(map(is_missing, texts)))
                mended[index] = _written(cells, calm & is_blank, "0")
        return mended

    def failed(self, values: int, columns: Mapping[int, Column]) -> Array:
        """Which rows of the column `values` are rejected."""
        return self._marked(values, columns, "failed")

    def warn_of_doubts(
        self, values: int, columns: Mapping[int, Column], kept: Array, progress: Progress
    ) -> None:
        for mark, indexes in self.marks.get(values, []):
            if mark.meaning == "doubtful" and (count := (_rows(mark, indexes, columns) & kept).sum()):
                progress.warn(mark.doubt.format(f"{count:,} of {counted(kept.sum(), 'value')}"))

    def _is_speed(self, name: str) -> bool:
        return bool(self.table.format.kind_of(name))

    def _marked(self, values: int, columns: Mapping[int, Column], *meanings: str) -> Array:
        marked = np.zeros(len(columns[values].codes), dtype=bool)
        for mark, indexes in self.marks.get(values, []):
            if mark.meaning in meanings:
                marked |= _rows(mark, indexes, columns)
        return marked


def _read_beside(table: Table, plan: Plan) -> list[int]:
    """The columns of directions, of the day's extremes and of the air."""
    known = table.format
    patterns = list(known.air)
    for index in plan.values:
        patterns += [known.direction_of(table.names[index]), *known.extremes_of(table.names[index])]
    wanted = re.compile("|".join(filter(None, patterns)))
    return [index for index, name in enumerate(table.names) if key(name) and wanted.fullmatch(key(name))]


def _rows(mark: Mark, indexes: list[int], columns: Mapping[int, Column]) -> Array:
    rows = _matching(columns[indexes[0]], mark.codes)
    return rows & _matching(columns[indexes[1]], mark.sources[1]) if mark.sources else rows


def _matching(cells: Column, pattern: str) -> Array:
    # Saved from a data frame, a column of codes with gaps has 2.0 for 2, and words for its gaps.
    codes = [text.strip().removesuffix(".0") for text in cells.texts]
    matches = [code not in _GAPS and bool(re.fullmatch(pattern, code)) for code in codes]
    return np.array(matches, dtype=bool)[cells.codes]


def _written(cells: Column, rows: Array, text: str) -> Column:
    if not rows.any():
        return cells
    return Column(np.where(rows, len(cells.texts), cells.codes), [*cells.texts, text])
