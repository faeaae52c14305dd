"""The station of each row, and the stations' positions."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array
from ..progress import Progress
from ..wording import counted, listed
from .formats import OWN_TABLE
from .tables.table import Column, Table
from .text.names import role_of
from .text.positions import degrees, place_name, position_in
from .text.words import cell_text, key

Place = tuple[float, float]
NOWHERE: Place = (math.nan, math.nan)
_SAME_PLACE_DEGREES = 0.1
_TITLE_LABELS = (
    r"c[oó]digo \(wmo\)|climate identifier|station[ _](?:id|code|number)",
    r"station[ _]name|station|site|estaci[oó]n|esta[cç][aã]o",
)
_DOWNLOAD_NAMES = re.compile(r"power_(point|singlepoint)|open-meteo", re.I)


@dataclass(frozen=True)
class RowStations:
    codes: Array
    """Each row's index into `names`; -1 where it has no station."""
    names: list[str]
    places: list[Place]
    is_improvised: bool = False
    """Whether the only name was taken from the file's, for want of any other."""


def row_stations(
    table: Table, columns: Mapping[str, Column], rows: int, stem: str, progress: Progress
) -> RowStations:
    """`columns` has those of the roles station, lon and lat that the table has."""
    lon, lat = _row_positions(table, columns, progress)
    listed_places = _places_in_titles(table)
    if "station" in columns and any(text.strip() for text in columns["station"].texts):
        codes, names = _named(columns["station"], table)
        places = [listed_places.get(name, NOWHERE) for name in names]
        if lon is not None and lat is not None:
            places = _first_places(codes, names, lon, lat, progress)
        elif len(names) == 1 and not listed_places:
            places = [position_in(table.titles)]
        if table.format.numbers_its_stations:
            names = [
                name if math.isnan(place[0]) else place_name(*place) for name, place in zip(names, places)
            ]
        return RowStations(codes, names, places)
    place = listed_places.get("") or position_in(table.titles)
    if lon is not None and lat is not None:
        codes, found = pd.factorize(np.where(np.isnan(lon + lat), np.nan, _pair_codes(lon, lat)))
        places = _first_places(codes, [""] * len(found), lon, lat, progress)
        if len(places) > 1:
            return RowStations(codes, [place_name(*place) for place in places], places)
        place = places[0]
    name = _name_in_titles(table) or _name_in_file_name(table, stem)
    improvised = place_name(*place) if _DOWNLOAD_NAMES.match(stem) and not math.isnan(place[0]) else stem
    return RowStations(np.zeros(rows, dtype=np.int32), [name or improvised], [place], not name)


def column_places(table: Table, columns: Sequence[int]) -> list[Place]:
    """Where each column is a station, rows labelled lat and lon below the names may place them."""
    rows = {role_of(row[0]): row for row in table.below_names}
    if not {"lon", "lat"} <= set(rows):
        return [position_in(table.titles)] if len(columns) == 1 else [NOWHERE] * len(columns)
    lon, lat = (
        [degrees("".join(rows[axis][at : at + 1]), axis) for at in columns] for axis in ("lon", "lat")
    )
    return [NOWHERE if math.isnan(sum(place)) else place for place in zip(lon, lat)]


def _named(column: Column, table: Table) -> tuple[Array, list[str]]:
    names = [table.format.station(" ".join(cell_text(text).split())) for text in column.texts]
    codes, found = pd.factorize(np.array([name or None for name in names], dtype=object))
    return codes[column.codes], found.tolist()


def _row_positions(
    table: Table, columns: Mapping[str, Column], progress: Progress
) -> tuple[Array | None, Array | None]:
    if "lon" not in columns or "lat" not in columns:
        return None, None
    lon, lat = (_angles(columns[axis], axis, table) for axis in ("lon", "lat"))
    lon = _signed(lon, table, "lon", "w|west")
    lat = _signed(lat, table, "lat", "s|south")
    given = columns["lat"].parsed(lambda texts: [bool(text.strip()) for text in texts]).astype(bool)
    failed = np.flatnonzero(given & np.isnan(lon + lat))
    if len(failed) and table.format is OWN_TABLE:
        progress.warn(
            f"The position in {counted(len(failed), 'row')}, such as "
            f'"{columns["lat"].text(failed[0])}, {columns["lon"].text(failed[0])}", is not a latitude and a '
            "longitude. Correct it, or give the positions as a point layer in STATIONS."
        )
    is_projected = 2 * len(failed) > len(lon) or np.isnan(lon + lat).all()
    return (None, None) if is_projected else (lon, lat)


def _signed(angles: Array, table: Table, axis: str, side: str) -> Array:
    """A header such as "Longitude (°W)" gives the sign."""
    names = [key(name) for name in table.names if role_of(name) == axis]
    return -np.abs(angles) if names and re.search(rf" ({side})$", names[0]) else angles


def _angles(column: Column, axis: str, table: Table) -> Array:
    angles = [degrees(table.format.angle(text), axis) for text in column.texts]
    return np.array(angles, dtype=float)[column.codes]


def _pair_codes(lon: Array, lat: Array) -> Array:
    across = pd.factorize(lon)[0]
    up = pd.factorize(lat)[0]
    return np.asarray(across * (up.max() + 2.0) + up)


def _first_places(
    codes: Array, names: Sequence[str], lon: Array, lat: Array, progress: Progress
) -> list[Place]:
    placed = np.flatnonzero(~np.isnan(lon + lat) & (codes >= 0))
    stations, first = np.unique(codes[placed], return_index=True)
    points = np.full((len(names), 2), np.nan)
    points[stations] = np.column_stack([lon[placed[first]], lat[placed[first]]])
    distance = np.hypot(lon[placed] - points[codes[placed], 0], lat[placed] - points[codes[placed], 1])
    warn_of_moves(
        [names[code] for code in np.unique(codes[placed][distance > _SAME_PLACE_DEGREES])], progress
    )
    return [(x, y) for x, y in points.tolist()]


def are_apart(one: Place, other: Place) -> bool:
    return math.dist(one, other) > _SAME_PLACE_DEGREES


def warn_of_moves(names: Sequence[str], progress: Progress) -> None:
    if names:
        progress.warn(
            f"Positions far apart are given for {counted(len(names), 'station')} ({listed(names)}). "
            "The first "
            "is used. If they are different stations, give them different names."
        )


def _places_in_titles(table: Table) -> dict[str, Place]:
    matches = [re.match(table.format.places, title) for title in table.titles] if table.format.places else []
    return {m["station"] or "": (degrees(m["lon"], "lon"), degrees(m["lat"], "lat")) for m in matches if m}


def _name_in_titles(table: Table) -> str:
    separator = re.escape(table.sheet.separator)
    for label in _TITLE_LABELS:
        pattern = rf"[# ]*(?:{label}) *(?:[:=]|{separator})(?:\s|{separator})*(.+?)(?:{separator}|\s\s|$)"
        for title in table.titles:
            if match := re.match(pattern, title, re.I):
                return cell_text(match[1])
    return ""


def _name_in_file_name(table: Table, stem: str) -> str:
    match = re.fullmatch(table.format.file_name, stem) if table.format.file_name else None
    return match[1].replace("-", "") if match else ""
