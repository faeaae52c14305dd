"""The highest of a day's hourly means and their range, beside the day's mean."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array
from ...records.screening.missing_codes import unusable
from ...records.timing.calendar import DAY
from ...records.timing.time_step import usual_step
from ..formats.format import OWN_TABLE, Format
from ..text.names import height_in, is_other_variable, is_speed, spaced, speed_kind
from ..text.units import without_unit
from ..text.words import key
from .levels import factors_beside, sensor_words

_WORDS = {"highest": "max(imum)?|highest", "lowest": "min(imum)?|lowest", "range": "range"}
_OUR_FIELDS = {"highest": "day max", "range": "day range"}
_ROUNDING = 0.051
"""m/s, by which a mean may lie outside its extremes."""
_HOURS = 24
_MOST_ROWS_A_TIME = 3
"""More are not repeats, but hours that have only their date."""


@dataclass(frozen=True)
class Means:
    """The speeds that the extremes go with. Each array has an entry for each row, or one for all."""

    speeds: Array
    factors: Array | float
    """What took them to m/s."""
    stations: Array
    times: Array
    heights: Array | float


@dataclass(frozen=True)
class DayExtremes:
    names: Sequence[str]
    speed_name: str
    found: dict[str, int]
    """Indexes into `names`, for those of "highest", "lowest" and "range" that there are."""

    @classmethod
    def find(cls, names: Sequence[str], speed_name: str, known: Format) -> DayExtremes:
        keys = [key(name) for name in names]
        if known is not OWN_TABLE:
            patterns = dict(zip(_WORDS, known.extremes_of(speed_name)))
        else:
            patterns = _OUR_FIELDS if key(without_unit(speed_name)) == "speed" else {}
        found = {
            part: index
            for part, pattern in patterns.items()
            for index, words in enumerate(keys)
            if pattern and re.fullmatch(pattern, words)
        }
        if known is OWN_TABLE and not found and speed_kind(speed_name) in ("", "mean"):
            found = _named_like(names, speed_name) or _bare_pair(names, speed_name)
        return cls(names, speed_name, found)

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(self.found.values())

    def read(self, numbers: Callable[[int], Array], means: Means) -> dict[str, Array]:
        """`day_range` and `day_max` in m/s; NaN where they contradict the mean, or it is not a day's."""
        if not self.found:
            return {}
        daily = _are_daily(means)
        if not daily.any():
            return {}
        highest, lowest, span = (self._speeds(part, numbers, means) for part in _WORDS)
        highest = np.where(np.isnan(highest), lowest + span, highest)
        span = np.where(np.isnan(highest - lowest), span, highest - lowest)
        mean = means.speeds
        contradict = (highest < mean - _ROUNDING) | (highest - span > mean + _ROUNDING)
        contradict |= (span < 0) | (span > highest + _ROUNDING)
        contradict |= np.fmax(highest, span) > _HOURS * (mean + _ROUNDING)
        sound = daily & ~contradict & (mean >= 0)
        return {"day_range": np.where(sound, span, np.nan), "day_max": np.where(sound, highest, np.nan)}

    def _speeds(self, part: str, numbers: Callable[[int], Array], means: Means) -> Array:
        if part not in self.found:
            return np.full(len(means.speeds), np.nan)
        factors = factors_beside(self.names[self.found[part]], self.speed_name, means.factors)
        speeds = numbers(self.found[part]) * factors
        return np.where(unusable(speeds, factors), np.nan, speeds)


def _named_like(names: Sequence[str], speed_name: str) -> dict[str, int]:
    """A maximum without its minimum may be a gust."""
    found: dict[str, int] = {}
    own = sensor_words(speed_name)
    has_levels = len({height_in(name) for name in names if is_speed(name)} - {None}) > 1
    heights = {height_in(speed_name)} if has_levels else {height_in(speed_name), None}
    for part in ("highest", "lowest"):
        for index, name in enumerate(names):
            rest, count = re.subn(rf"(?<![a-z])(?<!\d )({_WORDS[part]})(?![a-z])", " ", _spelt(name))
            if count and is_speed(rest) and height_in(name) in heights and sensor_words(rest) == own:
                found.setdefault(part, index)
    return found if len(found) == 2 else {}


def _bare_pair(names: Sequence[str], speed_name: str) -> dict[str, int]:
    """A plain "max" and "min" right beside the only speed. After a temperature, they would be its."""
    if speed_name not in names or any(is_speed(name) for name in names if name != speed_name):
        return {}
    at = list(names).index(speed_name)
    found = {
        part: index
        for part in ("highest", "lowest")
        for index in range(max(at - 2, 0), min(at + 3, len(names)))
        if re.fullmatch(_WORDS[part], key(without_unit(names[index], short=True)))
    }
    first = min([at, *found.values()])
    are_together = len(found) == 2 and max(at, *found.values()) - first == 2
    follow_another = 0 < first < at and is_other_variable(names[first - 1])
    return found if are_together and not follow_another else {}


def _spelt(name: str) -> str:
    """With the minutes of "10min" set apart from the minimum of "ws10_min"."""
    return re.sub(r"(?<=\d)min", " min", spaced(without_unit(name, short=True)).lower())


def _are_daily(means: Means) -> Array:
    daily = np.zeros(len(means.speeds), dtype=bool)
    rows = np.flatnonzero(~np.isnat(means.times) & (means.speeds >= 0))
    if not len(rows):
        return daily
    heights = np.nan_to_num(np.broadcast_to(means.heights, daily.shape))
    for own in pd.Series(rows).groupby([means.stations[rows], heights[rows]]).indices.values():
        times = np.unique(means.times[rows[own]])
        if len(times) > 1 and len(own) <= _MOST_ROWS_A_TIME * len(times):
            daily[rows[own]] = usual_step(times) == DAY
    return daily
