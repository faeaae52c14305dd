"""Rows that look like one series, though a column that was not understood tells them apart."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress
from ..formats.format import OWN_TABLE
from ..planning.plan import Plan
from ..planning.roles import time_columns
from ..tables.table import Column, Table
from ..text import names as naming
from ..text.column_names import choices, quoted
from ..text.numbers import is_missing
from ..text.words import key

_MOST_OF_A_KIND = 6
_MOST_CLASHES = 0.2
"""The share of rows beyond which they are no stray repeats."""
_RESOLVED = 0.9
_FEWEST_TURNS = 5
_PART_OF_A_DAY = re.compile(r"\d* ?[ap] ?m|morning|(after)?noon|midday|evening|night|day")
_MOST_TAKING_TURNS = 6


def unexplained_columns(table: Table, plan: Plan) -> list[int]:
    """The first few that could name a station, a variable or a time of day."""
    if table.format is not OWN_TABLE:
        return []
    rest = [
        index
        for index, name in enumerate(table.names)
        if index not in (*plan.roles.values(), *plan.values) and table.kinds[index] != "blank"
        if not naming.is_speed(name) and not naming.is_plainly_another_variable(name)
    ]
    worded = [index for index in rest if table.kinds[index] != "number"]
    whole = [
        index
        for index in rest
        if index not in worded and all(text.isdecimal() for text in table.sampled(index))
    ]
    return worded[:_MOST_OF_A_KIND] + whole[:_MOST_OF_A_KIND]


class Pooling:
    def __init__(
        self, table: Table, plan: Plan, columns: Mapping[int, Column], unexplained: list[int]
    ) -> None:
        self._table = table
        self._plan = plan
        self._columns = columns
        self._varying = [index for index in unexplained if len(columns[index].texts) > 1]

    def check(self, stations: Array | None, times: Array | None, is_told: bool, progress: Progress) -> None:
        """`stations` numbers each row's, unless the columns are stations. With `is_told`, the user has said
        which rows are one."""
        self._refuse_stations_both_ways()
        if not self._varying:
            return
        clashes = 0
        if times is not None:
            occasions = self._occasions(stations, np.broadcast_to(times, self._columns[0].codes.shape))
            clashes = self._clashes(occasions)
        for index in self._varying if clashes else []:
            cells = self._columns[index]
            # A row number, or a reading that keeps changing, tells any rows apart.
            is_a_label = len(cells.texts) <= 3 * np.bincount(occasions).max()
            if is_a_label and self._clashes(_paired(occasions, cells.codes)) <= (1 - _RESOLVED) * clashes:
                if (
                    clashes > _MOST_CLASHES * len(occasions)
                    and not is_told
                    and not _are_parts_of_a_day(cells)
                ):
                    raise InputError(f"Many rows share a time, and {self._question(index)} {self._if_one}")
                progress.warn(
                    f"Rows that share a time are taken for one series, though {self._question(index)}"
                )
                return
        if not is_told:
            self._refuse_taking_turns()
        if not is_told and "station" not in self._plan.roles and (stations is None or not stations.any()):
            self._warn_of_blocks(times is not None, progress)

    def _refuse_stations_both_ways(self) -> None:
        plan = self._plan
        index = plan.roles.get("station", plan.roles.get("lat"))
        if plan.across != "station" or index is None:
            return
        cells = self._columns[index]
        if 1 < sum(not is_missing(text) for text in cells.texts) <= len(cells.codes) / 2:
            raise InputError(
                f'"{self._table.names[index]}" gives each row its station, so the columns cannot be stations '
                "too. Name one in COLUMN; if they are heights, set HEIGHTS to all."
            )

    def _occasions(self, stations: Array | None, times: Array) -> Array:
        numbers = pd.factorize(times.view(np.int64))[0]
        numbers = np.where(np.isnat(times), len(times) + np.arange(len(times)), numbers)
        for role in ("height", "selector", "unit"):
            if role in self._plan.roles:
                numbers = _paired(numbers, self._columns[self._plan.roles[role]].codes)
        return numbers if stations is None else _paired(numbers, stations + 1)

    def _clashes(self, occasions: Array) -> int:
        """How many rows have another value than the first of their station and time."""
        cells = self._columns[self._plan.values[0]]
        filled = ~cells.parsed(lambda texts: [not text.strip() for text in texts]).astype(bool)
        own = occasions[filled]
        return len(pd.unique(_paired(own, cells.codes[filled]))) - len(pd.unique(own))

    def _refuse_taking_turns(self) -> None:
        """Stations or variables that are logged one after the other never share a time."""
        for index in self._varying:
            cells = self._columns[index]
            count = len(cells.texts)
            # The days of the week take turns too, but in one series.
            if (
                self._table.kinds[index] != "text"
                or count > _MOST_TAKING_TURNS
                or len(cells.codes) < _FEWEST_TURNS * count
            ):
                continue
            returns = np.mean(cells.codes[count:] == cells.codes[:-count]) > _RESOLVED
            is_a_cycle = returns and np.mean(np.diff(cells.codes) != 0) > _RESOLVED
            if is_a_cycle and not _are_parts_of_a_day(cells) and not any(map(is_missing, cells.texts)):
                raise InputError(f"Its rows take turns, and {self._question(index)} {self._if_one}")

    def _warn_of_blocks(self, is_dated: bool, progress: Progress) -> None:
        """Stations that never measured at the same time stand one below the other."""
        for index in self._varying:
            cells = self._columns[index]
            runs = 1 + np.count_nonzero(np.diff(cells.codes))
            is_named = self._table.kinds[index] == "text" and not any(map(is_missing, cells.texts))
            if is_named and runs == len(cells.texts) and (not is_dated or runs <= len(cells.codes) / 2):
                name = self._table.names[index]
                progress.warn(
                    f'All rows are taken for one station. If "{name}" ({quoted(cells.texts, 3)}) names '
                    f"stations, set STATION_COLUMN to {name or f'#{index + 1}'}."
                )
                return

    def _question(self, index: int) -> str:
        name = self._called(index)
        plan = self._plan
        texts = [text.strip() for text in self._columns[index].texts]
        is_one_column = len(plan.values) == 1 or plan.across == "height"
        answers = []
        if self._table.kinds[index] != "text":
            when = map(self._called, time_columns(plan.roles))
            is_next = bool({"date", "day", "ordinal"} & set(plan.roles))
            parts = f'"{",".join([*when, name])}"' if is_next else "all its parts, from the year down"
            answers.append(f"If it is part of the time, set TIME_COLUMN to {parts}.")
        if plan.across != "station" or is_one_column:
            answers.append(f'If it names stations, set STATION_COLUMN to "{name}".')
        values = self._called(plan.values[0]) if is_one_column else "*"
        wind = next((text for text in texts if naming.is_mean_speed(text)), texts[0])
        answers.append(
            f'If it names variables or heights, choose the rows of wind, as in COLUMN "{values} where '
            f'{name}={wind}".'
        )
        return f'"{name}" ({quoted(texts, 6)}) tells them apart. {" ".join(answers)}'

    @property
    def _if_one(self) -> str:
        station = self._plan.roles.get("station")
        answer = "none" if station is None else f'"{self._called(station)}"'
        return f"If it is none of these, set STATION_COLUMN to {answer}."

    def _called(self, index: int) -> str:
        """As the file has it, and as a setting can name it."""
        return choices(self._table.header.names, [index])[1:-1]


def _are_parts_of_a_day(cells: Column) -> bool:
    return all(_PART_OF_A_DAY.fullmatch(key(text)) for text in cells.texts)


def _paired(first: Array, second: Array) -> Array:
    """One number for each pair of numbers that occurs."""
    if not len(first):
        return first
    return np.asarray(pd.factorize(first.astype(np.int64) * (int(second.max()) + 1) + second)[0])
