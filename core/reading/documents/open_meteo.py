"""Open-Meteo's JSON, for one location or several, laid out as its CSV."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...progress import Progress
from ..formats.models import OPEN_METEO
from ..tables.header import Row
from ..text.words import key
from .layout import JsonTable
from .parsing import cell, member

_BLOCKS = ("hourly", "minutely_15", "six_hourly", "daily", "weekly", "monthly")
_PLACE = ["latitude", "longitude", "elevation", "utc_offset_seconds"]
_NO_UNIT = ("", "undefined")
_LATEST_SECOND = 1e11


def open_meteo_table(document: Any, column: str, progress: Progress) -> JsonTable | None:
    """None if it is not Open-Meteo's."""
    locations = document if isinstance(document, list) else [document]
    if not locations or not all(map(_is_location, locations)):
        return None
    blocks = {block: names for block in _BLOCKS if (names := _names(locations, block))}
    if not blocks:
        raise InputError("It is from Open-Meteo, but has no series. Download it with hourly or daily wind.")
    block = _chosen(blocks, column, progress)
    ids = ["location_id"] if len(locations) > 1 else []
    titles: list[Row] = [[*ids, *_PLACE, "timezone"]]
    for number, location in enumerate(locations):
        lat, lon, elevation, offset = (cell(location.get(name)) for name in _PLACE)
        titles.append([*[str(number)] * len(ids), lat, lon, elevation, offset or "0", "local"])
    variables = list(blocks[block])
    body = (
        row
        for number, location in enumerate(locations)
        for row in _rows(location, block, variables, [str(number)] * len(ids))
    )
    length = sum(len(_series(location, block, "time")) for location in locations)
    return JsonTable([*titles, []], [*ids, "time", *blocks[block].values()], body, length)


def _is_location(value: Any) -> bool:
    if not isinstance(value, dict) or not {"latitude", "longitude"} <= set(value):
        return False
    return "generationtime_ms" in value or any(_series(value, block, "time") for block in _BLOCKS)


def _series(location: Any, block: str, name: str) -> list[Any]:
    values = member(location, block, name)
    return values if isinstance(values, list) else []


def _names(locations: list[Any], block: str) -> dict[str, str]:
    """Each variable's column. A model that does not cover a place has only nulls there, and no unit."""
    units: dict[str, set[str]] = {}
    for location in locations:
        for name in location[block] if _series(location, block, "time") else ():
            unit = cell(member(location, f"{block}_units", name))
            has_values = any(value is not None for value in _series(location, block, name))
            if name != "time" and (has_values or unit not in _NO_UNIT):
                units.setdefault(name, set()).update({unit} - set(_NO_UNIT))
    if mixed := [cell(name) for name, own in units.items() if len(own) > 1]:
        raise InputError(f'Its replies have "{mixed[0]}" in different units. Save each as its own file.')
    return {name: cell(f"{name} ({min(own)})" if own else name) for name, own in units.items()}


def _chosen(blocks: dict[str, dict[str, str]], column: str, progress: Progress) -> str:
    """One time step only: a station's hours and days must not be pooled."""

    def having(kinds: tuple[str, ...]) -> list[str]:
        return [
            block
            for block, names in blocks.items()
            if any(OPEN_METEO.kind_of(name) in kinds for name in names.values())
        ]

    wanted = key(re.sub(r"\(.*", "", column))
    named = [block for block, names in blocks.items() if wanted in map(key, names)]
    found = named or having(("mean",)) or having(("gust", "maximum")) or list(blocks)
    for block in having(("mean", "gust", "maximum")):
        if block != found[0]:
            (progress.warn if block in found else progress.info)(
                f'Its "{found[0]}" values are read, and not its "{block}" ones. To read those, name one that '
                "only they have in COLUMN, or download them alone."
            )
    return found[0]


def _rows(location: Any, block: str, variables: list[str], number: list[str]) -> Iterator[Row]:
    times = list(map(cell, _series(location, block, "time")))
    if times and re.fullmatch(r"-?\d+", times[0]):
        times = _local_times(times, cell(location.get("utc_offset_seconds")))
    columns = [_series(location, block, name) for name in variables]
    for name, values in zip(variables, columns):
        if values and len(values) != len(times):
            raise InputError(
                f'It has {len(values):,} values of "{cell(name)}" for {len(times):,} times. Download it '
                "again."
            )
    cells = [map(cell, values) if values else repeat("") for values in columns]
    return ([*number, *row] for row in zip(times, *cells))


def _local_times(texts: list[str], offset: str) -> list[str]:
    """Unix times are in UTC, even those of days, which then start on the evening before."""
    numbers = pd.to_numeric(pd.Series([offset or "0", *texts]), errors="coerce").to_numpy(dtype=float)
    seconds = numbers[1:] + numbers[0]
    known = np.abs(seconds) < _LATEST_SECOND
    times = np.datetime_as_string(np.where(known, seconds, 0).astype(np.int64).astype("datetime64[s]"))
    return [time if is_known else text for time, text, is_known in zip(times.tolist(), texts, known)]
