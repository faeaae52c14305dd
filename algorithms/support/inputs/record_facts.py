"""What a layer's other fields add to its speeds: the day's extremes, elevation, air density and shear."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ....core.arrays import Array
from ....core.progress import Progress
from ....core.reading.facts.air import AirColumns
from ....core.reading.facts.day_extremes import DayExtremes, Means
from ....core.reading.facts.elevations import column_elevations, elevation_column
from ....core.reading.facts.levels import Levels, factors_beside
from ....core.reading.facts.mast_shear import shear_of_rows
from ....core.reading.formats import by_header
from ....core.reading.tables.roles import quoted
from ....core.reading.text.columns import distinct_texts
from ....core.reading.text.numbers import parse_numbers
from ....core.wording import listed


class RecordFacts:
    """The fields are recognised as a file's columns are."""

    def __init__(self, names: list[str], speed: str) -> None:
        known = by_header(names, [])
        self._names = names
        self._speed = speed
        self._air = AirColumns.find(names, known)
        self._extremes = DayExtremes.find(names, speed, known)
        elevation = elevation_column(names)
        self.elevation = "" if elevation is None or names[elevation] == speed else names[elevation]
        levels = Levels.around(names, names.index(speed)).columns
        self._levels = levels if len(levels) > 1 and names.index(speed) in levels.values() else {}
        named = {name.lower(): name for name in names}
        is_synthetic = speed.lower() == "speed" and "mean_err" in named
        self.carried = {fact: named[fact] for fact in ("mean_err", "shear") if is_synthetic and fact in named}
        """The fields in which synthetic years tell of the record behind them."""

    @property
    def fields(self) -> list[str]:
        indexes = (*self._air.columns, *self._extremes.columns, *self._levels.values())
        return [self.elevation, *self.carried.values(), *(self._names[index] for index in indexes)]

    def read(
        self,
        frame: pd.DataFrame,
        observations: Mapping[str, Any],
        stations: Array,
        factor: float,
        progress: Progress,
    ) -> dict[str, Array]:
        """Further columns for `settle_facts`. `factor` took the speeds to m/s."""

        def numbers(index: int) -> Array:
            return _numbers(frame[self._names[index]])

        times = observations["time"]
        means = Means(observations["speed"], factor, stations, times, observations.get("height", np.nan))
        facts = {**self._air.read(numbers, progress), **self._extremes.read(numbers, means)}
        sources = {
            "air density": ("air_dens", self._air.columns),
            "the day's extremes": ("day_max", self._extremes.columns),
        }
        used = [
            f"{words} from {quoted([self._names[index] for index in indexes])}"
            for words, (fact, indexes) in sources.items()
            if fact in facts
        ]
        if self.elevation:
            facts["elevation"] = column_elevations(frame[self.elevation])
            used += [f'elevation from "{self.elevation}"'] * bool(np.isfinite(facts["elevation"]).any())
        facts.update({fact: _numbers(frame[name]) for fact, name in self.carried.items()})
        used += [f"{quoted(list(self.carried.values()))}, as of synthetic years"] * bool(self.carried)
        if used:
            progress.info(f"Also read: {'; '.join(used)}.")
        if self._levels:
            levels = {}
            for height, index in self._levels.items():
                own = factors_beside(self._names[index], self._speed, factor)
                levels[height] = (numbers(index) * own, own)
            facts["shear"] = shear_of_rows(stations, times, levels, progress)
            self._report_shear(facts["shear"], bool(np.isnat(times).all()), progress)
        return facts

    def _report_shear(self, exponents: Array, is_undated: bool, progress: Progress) -> None:
        fields = quoted([self._names[index] for index in self._levels.values()], 12)
        found = listed(f"{exponent:.3f}" for exponent in pd.unique(exponents[~np.isnan(exponents)]))
        if found:
            progress.info(
                f'The fields {fields} give a shear of {found}. The speeds are those of "{self._speed}".'
            )
        else:
            progress.info(f"The fields {fields} give no usable shear{' without a TIME_FIELD' * is_undated}.")


def _numbers(column: pd.Series) -> Array:
    """What cannot be read is unknown, and stops nothing."""
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isinf(values), np.nan, values)
    codes, texts = distinct_texts(column)
    return np.append(parse_numbers(texts, calm=True).values, np.nan)[codes]
