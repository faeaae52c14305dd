"""NASA POWER's GeoJSON, for a point or a region, laid out as its CSV."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ..tables.header import Row
from .layout import JsonTable
from .parsing import cell, member

_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC", "ANN"]
"""The thirteenth is the year's."""
_TIME_NAMES = {8: ["YEAR", "MO", "DY"], 10: ["YEAR", "MO", "DY", "HR"]}
_USUAL_UNITS = {"T2M": "C", "PS": "kPa"}


@dataclass(frozen=True)
class _Point:
    place: list[str]
    """Latitude, longitude and elevation."""
    series: dict[str, dict[str, Any]]
    stamps: list[str]


def power_table(document: Any) -> JsonTable | None:
    """None if it is not POWER's."""
    replies = document if isinstance(document, list) else [document]
    if not replies or not all(map(_features, replies)):
        return None
    points = [_point(feature) for reply in replies for feature in _features(reply)]
    parameters = list(dict.fromkeys(name for point in points for name in point.series))
    widths = {len(stamp) for point in points for stamp in point.stamps}
    is_climatology = max(widths, default=0) <= 3
    if not widths or not (is_climatology or widths in ({6}, {8}, {10})):
        raise InputError("It is from NASA POWER, but has no values, or mixes time steps. Download it again.")
    units = {name: _unit(replies, name) for name in parameters}
    named = [_column_name(name, units[name]) for name in parameters]
    titles = _titles(replies[0], points, units)
    places = ["LAT", "LON", "ELEVATION"] if len(points) > 1 else []
    if widths <= set(_TIME_NAMES):
        names = [*places, *_TIME_NAMES[max(widths)], *named]
        body = (row for point in points for row in _by_time(point, parameters, len(places)))
        return JsonTable(titles, names, body, sum(len(point.stamps) for point in points))
    names = ["PARAMETER", *["YEAR"] * (not is_climatology), *places, *_MONTHS]
    labels = dict(zip(parameters, named))
    rows = [row for point in points for row in _by_month(point, labels, len(places), is_climatology)]
    return JsonTable(titles, names, rows, len(rows))


def _features(reply: Any) -> list[Any]:
    features = member(reply, "features")
    features = features if isinstance(features, list) else [reply]
    parameters = [member(feature, "properties", "parameter") for feature in features]
    are_series = all(
        isinstance(each, dict) and all(isinstance(one, dict) for one in each.values()) for each in parameters
    )
    return features if are_series else []


def _point(feature: Any) -> _Point:
    coordinates = member(feature, "geometry", "coordinates")
    lon, lat, elevation = map(cell, [*(coordinates if isinstance(coordinates, list) else []), "", "", ""][:3])
    series = feature["properties"]["parameter"]
    stamps = list(dict.fromkeys(stamp for values in series.values() for stamp in values))
    return _Point([lat, lon, elevation], series, stamps)


def _unit(replies: list[Any], name: str) -> str:
    """The first version of the service called them parameterInformation."""
    lists = ("parameters", "parameterInformation")
    units = {cell(member(reply, each, name, "units")) for reply in replies for each in lists} - {""}
    if len(units) > 1:
        raise InputError(f'Its replies have "{cell(name)}" in different units. Save each as its own file.')
    return "".join(units)


def _column_name(name: str, unit: str) -> str:
    return cell(name if unit in ("", _USUAL_UNITS.get(name, unit)) else f"{name} ({unit})")


def _titles(reply: Any, points: list[_Point], units: dict[str, str]) -> list[Row]:
    fill = cell(member(reply, "header", "fill_value") or member(reply, "header", "fillValue")) or "-999"
    titles = ["-BEGIN HEADER-", "NASA/POWER Source Native Resolution"]
    if len(points) == 1:
        lat, lon, elevation = points[0].place
        titles += [f"Location: Latitude {lat} Longitude {lon}"] * bool(lat and lon)
        titles += [f"Elevation = {elevation} meters"] * bool(elevation)
    titles.append(f"The value for missing source data: {fill}")
    titles += [f"{cell(name)} ({unit})" for name, unit in units.items() if unit and name.startswith("WS")]
    return [[title] for title in (*titles, "-END HEADER-")]


def _by_time(point: _Point, parameters: list[str], place_cells: int) -> Iterator[Row]:
    place = point.place[:place_cells]
    series = [point.series.get(name, {}) for name in parameters]
    for stamp in point.stamps:
        parts = filter(None, (stamp[:4], stamp[4:6], stamp[6:8], stamp[8:]))
        yield [*place, *parts, *[cell(values.get(stamp)) for values in series]]


def _by_month(point: _Point, labels: dict[str, str], place_cells: int, is_climatology: bool) -> Iterator[Row]:
    place = point.place[:place_cells]
    for name, values in point.series.items():
        if is_climatology:  # The first version numbered the months.
            months = [values.get(month, values.get(str(at))) for at, month in enumerate(_MONTHS, 1)]
            yield [labels[name], *place, *map(cell, months)]
            continue
        for year in dict.fromkeys(stamp[:4] for stamp in values):
            months = [values.get(f"{year}{at:02}") for at, _ in enumerate(_MONTHS, 1)]
            yield [labels[name], year, *place, *map(cell, months)]
