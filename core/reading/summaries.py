"""Rows that only sum up others. Files and layers are read by different code, and both ask here."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array
from ..wording import counted, listed
from .text.names import is_summary


class Cells(Protocol):
    """A column as its distinct texts."""

    @property
    def codes(self) -> Array:
        """Each row's index into `texts`; -1 for NULL."""

    @property
    def texts(self) -> Sequence[str]: ...


@dataclass(frozen=True)
class Summaries:
    """The rows labelled Total, Mean or the like, in place of a time or a station, or in their first cell."""

    rows: Array
    labels: list[str]

    @classmethod
    def find(
        cls, count: int, first: Cells | None, station: Cells | None, times: Sequence[Cells]
    ) -> Summaries:
        """`first` is the table's first column, unless that is the station's or a time's."""
        undated = np.full(count, bool(times))
        for cells in times:
            undated &= _rows_where(cells, _is_blank, null=True)
        labelled = [(cells, _rows_where(cells, _sums_up)) for cells in times]
        if station is not None:
            # A station may be called MAX or SD.
            labelled.append((station, _rows_where(station, _sums_up) & (undated | _are_alone(station))))
        if first is not None:
            # Beside a station and a time, such a word is a remark, or the code of a state.
            unnamed = _are_alone(first) if station is None and not times else undated
            if station is not None:
                unnamed = unnamed | _rows_where(station, _is_blank, null=True)
            labelled.append((first, _rows_where(first, _sums_up) & unnamed))
        rows = np.zeros(count, dtype=bool)
        labels = []
        for cells, marked in labelled:
            rows |= marked
            labels += [cells.texts[code].strip() for code in np.unique(cells.codes[marked]).tolist()]
        return cls(rows, labels)

    @property
    def message(self) -> str:
        return f"Left out {counted(self.rows.sum(), 'row')} of totals or means ({listed(self.labels)})."


def _rows_where(cells: Cells, holds: Callable[[str], bool], null: bool = False) -> Array:
    return np.array([*map(holds, cells.texts), null])[cells.codes]


def _sums_up(text: str) -> bool:
    # Most texts are dates, which their last character rules out.
    return not text[-1:].isdigit() and is_summary(text)


def _is_blank(text: str) -> bool:
    return not text.strip()


def _are_alone(cells: Cells) -> Array:
    shifted = cells.codes.astype(np.intp) + 1
    return np.bincount(shifted)[shifted] == 1
