"""Turns a table's u and v into a speed and a direction, which are then read like any other."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ...records.screening.missing_codes import certain_codes
from ..components import speed_and_direction
from ..formats.format import OWN_TABLE, Format
from ..tables.table import Column
from ..text.column_names import column_named, find_column
from ..text.names import height_in
from ..text.numbers import parse_numbers
from ..text.units import rare_unit, units_in, without_unit
from ..text.words import key
from .component_names import Pair, component_pairs
from .speed_choice import named_speeds

_TOLD = re.compile(r"hypot\((.+)[,;](.+)\)", re.I)
Sampled = Callable[[int], list[str]]
"""Gives the first cells of a column."""
_FASTEST = 90.0
_SPEED = "wind speed"
_DIRECTION = "wind direction"


@dataclass(frozen=True)
class Components:
    """The speed takes the place of each u, and the direction that of its v."""

    names: Sequence[str]
    pairs: list[Pair]
    wanted: str = ""
    """COLUMN, in terms of `renamed`."""
    beside: int | None = None
    """A column of speeds that was computed from the only pair, which then gives its height and direction."""
    unit: str = ""
    """What a title or a legend says of them."""

    @classmethod
    def find(
        cls,
        names: Sequence[str],
        known: Format,
        wanted: str,
        sampled: Sampled | None = None,
    ) -> Components:
        """They are used where there is no mean speed, or where COLUMN names them."""
        pairs = component_pairs(names)
        told = _TOLD.fullmatch(wanted.strip())
        if told:
            pair = Pair(column_named(names, told[1], "COLUMN"), column_named(names, told[2], "COLUMN"))
            same = (own for own in pairs if (own.eastward, own.northward) == (pair.eastward, pair.northward))
            pair = next(same, pair)
            return cls(names, pairs if pair in pairs else [pair], f"#{pair.eastward + 1}")
        pairs = [pair for pair in pairs if sampled is None or _is_certain(pair, names, sampled)]
        sampled = sampled if known is OWN_TABLE else None
        if not wanted:
            means = set(named_speeds(names, known)[0]) - set(cls(names, pairs).columns)
            if not means:
                return cls(names, pairs)
            heights = {height_in(names[index]) for index in means}
            if None not in heights and (
                higher := [pair for pair in pairs if pair.height not in (None, *heights)]
            ):
                return cls(names, higher)
            return cls._beside(names, pairs, min(means), sampled, "") if len(means) == 1 else cls(names, [])
        named = {find_column(names, part) for part in re.split("[,;]", wanted)}
        for pair in pairs:
            if named <= {pair.eastward, pair.northward}:
                return cls(names, pairs, f"#{pair.eastward + 1}")
        speeds = find_column(names, wanted)
        return (
            cls(names, [], wanted) if speeds is None else cls._beside(names, pairs, speeds, sampled, wanted)
        )

    @classmethod
    def _beside(
        cls, names: Sequence[str], pairs: list[Pair], speeds: int, sampled: Sampled | None, wanted: str
    ) -> Components:
        """People's own directions from u and v are often turned by a half or a quarter."""
        for pair in pairs:
            if sampled is not None and _is_length_of(speeds, pair, sampled):
                return cls(names, [pair], f"#{speeds + 1}", speeds)
        return cls(names, [], wanted)

    @property
    def renamed(self) -> list[str]:
        names = list(self.names)
        for pair in self.pairs:
            height = f" at {pair.height:g} m" if pair.height else ""
            unit = self._unit_of(pair)
            if self.beside is None:
                names[pair.eastward] = _SPEED + height + (f" ({unit})" if unit else "")
            elif height_in(names[self.beside]) is None:
                names[self.beside] += f" ({height.strip()})" * bool(height)
            names[pair.northward] = f"{_DIRECTION}{height} (deg)"
        return names

    def _unit_of(self, pair: Pair) -> str:
        name = self.names[pair.eastward]
        named = rare_unit(name) or units_in(name)
        return named[0] if named else self.unit or "m/s" * pair.is_of_a_model

    @property
    def columns(self) -> list[int]:
        return [index for pair in self.pairs for index in (pair.eastward, pair.northward)]

    def given_by(self, speeds: Sequence[int]) -> list[str]:
        """The names of the first pair from which one of these speeds is computed."""
        pairs = [pair for pair in self.pairs if pair.eastward in speeds]
        return [self.names[index] for pair in pairs[:1] for index in (pair.eastward, pair.northward)]

    @property
    def note(self) -> str:
        pairs = [f'"{self.names[pair.eastward]}" and "{self.names[pair.northward]}"' for pair in self.pairs]
        what = "Speed and direction are" if self.beside is None else "The direction is"
        return f"{what} computed from the components {'; '.join(pairs[:3])}." * bool(pairs)

    def format_for(self, known: Format) -> Format:
        if known is OWN_TABLE or not self.pairs:
            return known
        return replace(
            known,
            means={f"{_SPEED} at 10 m.*": "", f"{_SPEED}.*": ""},
            directions={f"{_SPEED}( at [0-9]+ m|).*": rf"{_DIRECTION}\1 deg"},
            direction=str,
            north_is_360=False,
        )


def _is_certain(pair: Pair, names: Sequence[str], sampled: Sampled) -> bool:
    """A plain U and V that are never below zero may be stations."""
    is_plain = key(without_unit(names[pair.eastward])) == "u"
    texts = sampled(pair.eastward) + sampled(pair.northward)
    values = parse_numbers(texts).values
    return not is_plain or bool(((values < 0) & (values > -_FASTEST)).any())


def _is_length_of(speeds: int, pair: Pair, sampled: Sampled) -> bool:
    own, east, north = (
        parse_numbers(sampled(index)).values for index in (speeds, pair.eastward, pair.northward)
    )
    return 0 < len(own) == len(east) == len(north) and bool(
        np.allclose(own, np.hypot(east, north), atol=0.06)
    )


def combined(eastward: Column, northward: Column, missing: Sequence[float]) -> tuple[Column, Column]:
    """The cells of speed and direction. A component that cannot be read leaves its text in the speed's."""
    east, bad_east = _numbers(eastward, missing)
    north, bad_north = _numbers(northward, missing)
    speeds, directions = speed_and_direction(east, north)
    cells = _as_cells(speeds)
    shown = (
        [f"{text} (a component)" for text in (*eastward.texts, *northward.texts)]
        if (bad_east | bad_north).any()
        else []
    )
    codes = np.where(bad_north, len(cells.texts) + len(eastward.texts) + northward.codes, cells.codes)
    codes = np.where(bad_east, len(cells.texts) + eastward.codes, codes)
    return Column(codes, [*cells.texts, *shown]), _as_cells(directions.round(2))


def _numbers(cells: Column, missing: Sequence[float]) -> tuple[Array, Array]:
    numbers = parse_numbers(cells.texts)
    values = numbers.values
    # -9 is a code among speeds, and a fresh wind among components.
    is_code = np.isin(values, missing) | (certain_codes(values, 1.0) & (np.abs(values) > _FASTEST))
    return np.where(is_code, np.nan, values)[cells.codes], numbers.unreadable[cells.codes]


def _as_cells(values: Array) -> Column:
    codes, distinct = pd.factorize(values)
    return Column(np.where(codes < 0, len(distinct), codes), [*map(repr, distinct.tolist()), ""])
