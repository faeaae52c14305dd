"""What an instrument's first rows show, written as the lines above the table that it lacks."""

from __future__ import annotations

import re
import statistics
from collections.abc import Sequence

import numpy as np

from ...records.units import METRES_PER_SECOND
from ..text.numbers import parse_numbers
from ..text.words import key

_PROVEN = "Speeds are in "
_DAVIS_SPEEDS = re.compile(r"(wind|hi) speed")
_FEWEST_TO_PROVE = 8
"""Distinct speeds. One in five fits the steps of m/s by chance, and eight do so once in 160,000 times."""


def davis_unit(names: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The console stores whole miles an hour, so each unit has its own steps: 1.6, 3.2, 4.8 for km/h."""
    columns = [index for index, name in enumerate(names) if _DAVIS_SPEEDS.fullmatch(key(name))]
    texts = sorted({row[index] for row in rows for index in columns if index < len(row)})
    values = parse_numbers(texts).values
    speeds = np.unique(values[values > 0])
    # Speeds without decimals may have been rounded in any unit.
    if len(speeds) < _FEWEST_TO_PROVE or not any(re.search(r"\d[.,]\d", text) for text in texts):
        return []
    fitting = []
    for unit in ("mph", "km/h", "m/s", "knots"):
        step = METRES_PER_SECOND["mph"] / METRES_PER_SECOND[unit]
        if (np.abs(speeds - np.round(speeds / step) * step) < 0.056).all():
            fitting.append(unit)
    return [_PROVEN + fitting[0]] if len(fitting) == 1 else []


def with_davis_unit(names: Sequence[str], titles: Sequence[str]) -> list[str]:
    unit = next((title[len(_PROVEN) :] for title in titles if title.startswith(_PROVEN)), "")
    return [f"{name} ({unit})" if unit and _DAVIS_SPEEDS.fullmatch(key(name)) else name for name in names]


def zephir_position(names: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The median of its receiver's fixes, which wander by some metres."""
    columns = [index for index, name in enumerate(names) if key(name) == "gps"]
    cells = [row[index].replace(",", ".") for row in rows for index in columns if index < len(row)]
    matches = [re.fullmatch(r"(-?\d\d?\.\d+) +(-?\d{1,3}\.\d+)", cell.strip()) for cell in cells]
    fixes = [(float(match[1]), float(match[2])) for match in matches if match]
    latitudes_and_longitudes = zip(*(fix for fix in fixes if any(fix)))
    return [
        f"{axis}: {statistics.median_low(angles):.6f}"
        for axis, angles in zip(("Latitude", "Longitude"), latitudes_and_longitudes)
    ]
