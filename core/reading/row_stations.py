"""The station of each row, and the stations' positions."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress
from ..wording import counted
from .formats.format import OWN_TABLE
from .formats.recognition import is_model
from .station_rules import KM_PER_DEGREE, StationPlaces, placeholders, places_of_rows
from .tables.table import Column, Table
from .text.decoding import is_garbled
from .text.names import role_of
from .text.positions import degrees, place_name, position_in
from .text.words import cell_text, key, label

Place = tuple[float, float]
"""Longitude and latitude."""
NOWHERE: Place = (math.nan, math.nan)
_ID_HEADING = r"c[oó]digo \(wmo\)|climate identifier|station[ _](?:id|code|number)"
_NAME_HEADING = r"station[ _]name|station|site|estaci[oó]n|esta[cç][aã]o"
_DOWNLOAD_NAMES = re.compile(r"power_(point|singlepoint)|open-meteo", re.I)


@dataclass(frozen=True)
class RowStations:
    codes: Array
    """Each row's index into `names`; -1 where it has no station."""
    names: list[str]
    places: list[Place]
    is_improvised: bool = False
    """Whether the only name was taken from the file's, for want of any other."""
    full_names: Mapping[str, str] = field(default_factory=dict)
    """For those of `names` that are ids with a name beside them."""
    ids: Sequence[str] = ()
    """As the table has them, where `names` are others."""


def is_nowhere(place: Place) -> bool:
    return math.isnan(sum(place))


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
            places = [_stated_place(table)]
        if table.format.numbers_its_stations:
            renamed = [name if is_nowhere(at) else place_name(*at) for name, at in zip(names, places)]
            return RowStations(codes, renamed, places, ids=names)
        return RowStations(codes, names, places)
    place = listed_places.get("") or _stated_place(table)
    if lon is not None and lat is not None:
        codes, found = places_of_rows(lon, lat)
        places = _first_places(codes, [""] * len(found), lon, lat, progress)
        if len(places) > 1:
            return RowStations(codes, [place_name(*place) for place in places], places)
        place = places[0]
    name = table.format.station(label(table.stated.get("station", ""))) or _in_titles(table, _ID_HEADING)
    name = name or _stated_name(table) or _name_in_file_name(table, stem)
    improvised = place_name(*place) if _DOWNLOAD_NAMES.match(stem) and not is_nowhere(place) else stem
    return RowStations(np.zeros(rows, dtype=np.int32), [name or improvised], [place], not name)


def column_places(table: Table, columns: Sequence[int]) -> list[Place]:
    """Where each column is a station, rows labelled lat and lon below the names may place them."""
    rows = {role_of(row[0]): row for row in table.below_names}
    if not {"lon", "lat"} <= set(rows):
        return [_stated_place(table)] if len(columns) == 1 else [NOWHERE] * len(columns)
    lon = [degrees("".join(rows["lon"][at : at + 1]), "lon") for at in columns]
    lat = [degrees("".join(rows["lat"][at : at + 1]), "lat") for at in columns]
    return [_real(place, table) for place in zip(lon, lat)]


def _stated_place(table: Table) -> Place:
    if {"lon", "lat"} <= set(table.stated):
        return _real((degrees(table.stated["lon"], "lon"), degrees(table.stated["lat"], "lat")), table)
    return _real(position_in(table.titles), table)


def _real(place: Place, table: Table) -> Place:
    """Loggers and archives write 0, 0 for a position that nobody entered. Only a model has wind there."""
    is_placeholder = place == (0, 0) and not is_model(table.format)
    return NOWHERE if is_placeholder or is_nowhere(place) else place


def _stated_name(table: Table) -> str:
    return label(table.stated.get("name", "")) or _in_titles(table, _NAME_HEADING)


def _named(column: Column, table: Table) -> tuple[Array, list[str]]:
    names = [table.format.station(label(text)) for text in column.texts]
    codes, found = pd.factorize(np.array([name or None for name in names], dtype=object))
    return codes[column.codes], found.tolist()


def _row_positions(
    table: Table, columns: Mapping[str, Column], progress: Progress
) -> tuple[Array | None, Array | None]:
    if "lon" not in columns or "lat" not in columns:
        return None, None
    lon = _signed(_angles(columns["lon"], "lon", table), table, "lon", "w|west")
    lat = _signed(_angles(columns["lat"], "lat", table), table, "lat", "s|south")
    given = columns["lat"].parsed(lambda texts: [bool(text.strip()) for text in texts]).astype(bool)
    failed = np.flatnonzero(given & np.isnan(lon + lat))
    if len(failed) and table.format is OWN_TABLE:
        progress.warn(
            f"The position in {counted(len(failed), 'row')}, such as "
            f'"{columns["lat"].text(failed[0])}, {columns["lon"].text(failed[0])}", is not a latitude and a '
            "longitude. Correct it, or give the positions as a point layer in STATIONS."
        )
    if not is_model(table.format):
        lon[placeholders(lon, lat)] = np.nan
    is_projected = 2 * len(failed) > len(lon) or np.isnan(lon + lat).all()
    return (None, None) if is_projected else (lon, lat)


def _signed(angles: Array, table: Table, axis: str, side: str) -> Array:
    """A header such as "Longitude (°W)" gives the sign."""
    names = [key(name) for name in table.names if role_of(name) == axis]
    return -np.abs(angles) if names and re.search(rf" ({side})$", names[0]) else angles


def _angles(column: Column, axis: str, table: Table) -> Array:
    angles = [degrees(table.format.angle(text), axis) for text in column.texts]
    return np.array(angles, dtype=float)[column.codes]


def listed_in_titles(table: Table) -> dict[str, re.Match[str]]:
    matches = [re.match(table.format.places, title) for title in table.titles] if table.format.places else []
    return {match["station"] or "": match for match in matches if match}


def _in_titles(table: Table, heading: str) -> str:
    """What follows a heading such as "Station:" above the table."""
    separator = re.escape(table.sheet.separator)
    pattern = rf"[# ]*(?:{heading}) *(?:[:=]|{separator})(?:\s|{separator})*(.+?)(?:{separator}|\s\s|$)"
    matches = (re.match(pattern, title, re.I) for title in table.titles)
    return next((cell_text(match[1]) for match in matches if match), "")


def full_name_column(table: Table, station_column: int | None) -> int | None:
    """The column of names beside the one of ids."""
    if station_column is None:
        return None
    for index, name in enumerate(table.names):
        if index != station_column and re.fullmatch(r"((station|site|full) ?)?name", key(name)):
            return index
    return None


def with_full_names(
    stations: RowStations, table: Table, column: Column | None, progress: Progress
) -> RowStations:
    if column is not None:
        codes, rows = np.unique(stations.codes, return_index=True)
        found = {stations.names[code]: label(column.text(row)) for code, row in zip(codes, rows) if code >= 0}
    elif table.format.places:
        found = {
            name: label(at.groupdict().get("name") or "") for name, at in listed_in_titles(table).items()
        }
    else:
        found = {stations.names[0]: _stated_name(table)} if len(stations.names) == 1 else {}
    garbled = [full for full in found.values() if table.sheet.encoding_is_assumed and is_garbled(full)]
    if garbled:
        progress.warn(
            f'Full names such as "{garbled[0]}" are in an unknown encoding, and are left out. Set ENCODING.'
        )
        return stations
    return replace(
        stations, full_names={name: full for name, full in found.items() if full not in ("", name)}
    )


def _first_places(
    codes: Array, names: Sequence[str], lon: Array, lat: Array, progress: Progress
) -> list[Place]:
    places = StationPlaces.of(codes, len(names), lon, lat)
    places.warn_of_moves(names, KM_PER_DEGREE, progress)
    return [(x, y) for x, y in places.points.tolist()]


def _places_in_titles(table: Table) -> dict[str, Place]:
    listed_here = listed_in_titles(table)
    return {
        name: _real((degrees(at["lon"], "lon"), degrees(at["lat"], "lat")), table)
        for name, at in listed_here.items()
    }


def _name_in_file_name(table: Table, stem: str) -> str:
    match = re.fullmatch(table.format.file_name, stem) if table.format.file_name else None
    return table.format.station(match[1].replace("-", "")) if match else ""


def check_encoding(table: Table, stations: RowStations, progress: Progress) -> None:
    """A code page matters only where it spells a station's name."""
    doubtful = [] if stations.is_improvised else [name for name in stations.names if not name.isascii()]
    if not doubtful or not table.sheet.encoding_is_assumed:
        return
    if garbled := [name for name in doubtful if is_garbled(name)]:
        raise InputError(
            f'It is not UTF-8, and its station names, such as "{garbled[0]}", are in an unknown encoding. '
            "Set ENCODING (cp1251, gbk, cp932, cp949, ...), or save it as UTF-8."
        )
    progress.info(f'Read as Windows-1252. If the name "{doubtful[0]}" looks wrong, set ENCODING.')
