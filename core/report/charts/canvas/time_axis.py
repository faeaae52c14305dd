"""An axis of dates and times. Its values are seconds since 1970."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ....arrays import Array
from ...station_phrases import MONTH_NAMES
from .axis import Axis

# numpy's units, each with the steps at which a calendar or a clock is read, the shortest first.
_STEPS = {
    "s": (1, 5, 15, 30),
    "m": (1, 2, 5, 15, 30),
    "h": (1, 2, 3, 6, 12),
    "D": (1, 2, 4, 7, 14),
    "M": (1, 2, 3, 6),
    "Y": (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000),
}
_MOST_TICKS = 9
_MOST_YEAR_TICKS = 19


def seconds(times: Array) -> Array:
    return times.astype("datetime64[s]").astype(np.int64).astype(float)


def time_axis(*moments: Array) -> Axis:
    """Around these times in seconds, for a chart as wide as the page."""
    axis = Axis.around("", *moments, margin=0.015)
    for unit, steps in _STEPS.items():
        # One second earlier, so that a tick at the very start counts.
        before = _units_since_1970(math.ceil(axis.start) - 1, unit)
        last = _units_since_1970(math.floor(axis.end), unit)
        for step in steps:
            if (last - before) / step <= (_MOST_YEAR_TICKS if unit == "Y" else _MOST_TICKS):
                return _marked(axis, unit, _multiples(before, last, step, 1970 if unit == "Y" else 0))
    return replace(axis, marks=[])


def _units_since_1970(second: int, unit: str) -> int:
    return int(np.datetime64(second, "s").astype(f"datetime64[{unit}]").astype(np.int64))


def _multiples(before: int, last: int, step: int, origin: int) -> Array:
    """The counts after `before`, up to `last`, that are multiples of `step` once `origin` is added."""
    return np.arange(before + step - (before + origin) % step, last + 1, step)


def _marked(axis: Axis, unit: str, counts: Array) -> Axis:
    times = counts.astype(f"datetime64[{unit}]")
    texts = [_tick_text(time, unit) for time in times]
    # Times of day say nothing of the date, unless one of them is a midnight.
    undated = bool(texts) and all(":" in text for text in texts)
    label = _tick_text(times[0], "D") if undated else ""
    return replace(axis, label=label, marks=list(zip(seconds(times).tolist(), texts)))


def _tick_text(time: np.datetime64, unit: str) -> str:
    date, clock = str(time.astype("datetime64[s]")).split("T")
    if unit in "hms" and clock != "00:00:00":
        return clock if unit == "s" else clock[:5]
    year, month, day = map(int, date.rsplit("-", 2))
    if unit == "Y":
        return str(year)
    month_and_year = f"{MONTH_NAMES[month - 1]} {year}"
    return month_and_year if unit == "M" else f"{day} {month_and_year}"
