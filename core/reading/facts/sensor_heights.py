"""The heights at which a station's anemometer has stood over the years, as DWD lists them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...progress import Progress
from ...wording import listed, named_stations
from ..tables.table import Table
from ..text.heights import HIGHEST_MEASUREMENT, parse_heights
from ..text.times import parse_times
from ..text.words import key, label

_COLUMNS = ("stations id", "von datum", "geberhoehe ueber grund m")


@dataclass(frozen=True)
class SensorHeights:
    starts: Array
    """In order."""
    heights: Array

    def at(self, times: Array) -> Array:
        """Each holds until the next starts, and the first also before its start."""
        return self.heights[np.maximum(np.searchsorted(self.starts, times, side="right") - 1, 0)]


def lists_sensors(table: Table) -> bool:
    return set(_COLUMNS) <= set(map(key, table.names))


def sensor_heights(table: Table, progress: Progress) -> dict[str, SensorHeights]:
    """By station."""
    indexes = [[key(name) for name in table.names].index(name) for name in _COLUMNS]
    columns = table.read(indexes, progress)
    stations = columns[indexes[0]].parsed(lambda texts: [label(text) for text in texts])
    starts = columns[indexes[1]].parsed(lambda texts: parse_times(texts, table.names[indexes[1]]))
    heights = columns[indexes[2]].parsed(parse_heights)
    rows = np.flatnonzero(~np.isnat(starts) & (heights > 0) & (heights <= HIGHEST_MEASUREMENT))
    rows = rows[np.argsort(starts[rows], kind="stable")]
    own = {name: rows[stations[rows] == name] for name in dict.fromkeys(stations[rows].tolist())}
    progress.info("Taken for the heights of a station's anemometers, by period.")
    return {name: SensorHeights(starts[at], heights[at]) for name, at in own.items()}


def put_sensor_heights(
    heights: Array,
    times: Array,
    rows: Mapping[str, Array],
    sensors: Mapping[str, SensorHeights],
    progress: Progress,
) -> None:
    """Into `heights`, for the `rows` of each station."""
    stated = []
    for name, own in rows.items():
        if name in sensors and len(own):
            heights[own] = sensors[name].at(times[own])
            stated.append(f"{name}: {_metres(np.unique(heights[own]).tolist())}")
    if stated:
        progress.info(f"The instrument's file replaces the standard height at {named_stations(stated)}.")


def _metres(heights: Sequence[float]) -> str:
    return f"{listed(f'{height:g}' for height in heights)} m"
