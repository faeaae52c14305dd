"""Latitudes and longitudes as people write them, and matching stations to a list of them."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable, Sequence

from .words import cell_text, folded

_PART = r"\d+(?:[.,]\d+)?"
_MINUTES = rf"(?:\s*{_PART}\s*['′’´]?(?:\s*{_PART}\s*(?:\"|″|”|'')?)?)?"
_SPACED = rf"\d+(?:[ :]{_PART}){{1,2}}\s*[NSEW]\b"
_EXPONENT = r"\d(?:\.\d+)?e[-+]?\d\d?(?![\w.°])"
_ANGLE = rf"(?:\b[NSEW]\s*)?[-+−]?(?:{_EXPONENT}|{_SPACED}|{_PART}(?:\s*(?:[°º˚]|deg(?:rees)?){_MINUTES})?)"
_SIDE = r"(?:\s*(?:north|south|east|west|[NSEW])\b)?"
_LABELS = {"lat": "lat|latitude|latitud|breite", "lon": "lon|long|lng|longitude|longitud|länge|laenge"}
_HEMISPHERES = {"lat": "ns", "lon": "ew"}


def degrees(text: str, axis: str) -> float:
    """Decimal degrees on the axis "lat" or "lon"; NaN if the text is no such angle.

    >>> degrees("5°30'S", "lat"), degrees("W 7 33 36", "lon"), degrees("-15,75", "lat"), degrees("95", "lat")
    (-5.5, -7.56, -15.75, nan)
    """
    tidy = folded(cell_text(text).replace("º", "°")).replace("−", "-").replace(",", ".")
    if re.fullmatch(r"[-+]?\d*\.?\d+(e[-+]?\d+)?", tidy):
        return _on_axis(float(tidy), axis)
    tidy = re.sub(r"(?<=\d) ?(?:degrees|deg|d)|(?<=\d) ?min|(?<=\d)m(?= ?\d|\W*[nsew]$)", " ", tidy)
    sides = re.findall(r"[a-z]+", tidy)
    parts = [float(part) for part in re.findall(r"\d+(?:\.\d+)?", tidy)]
    side = sides[0][0] if len(sides) == 1 and re.fullmatch("[nsew]|north|south|east|west", sides[0]) else "?"
    if (sides and side not in _HEMISPHERES[axis]) or not 1 <= len(parts) <= 3:
        return math.nan
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return math.nan
    angle = sum(part / 60**place for place, part in enumerate(parts))
    return _on_axis(round(-angle if tidy.startswith("-") or side in "sw" else angle, 9), axis)


def _on_axis(angle: float, axis: str) -> float:
    if axis == "lon" and 180 < angle <= 360:
        return angle - 360
    return angle if abs(angle) <= (90 if axis == "lat" else 180) else math.nan


def position_in(titles: Sequence[str]) -> tuple[float, float]:
    """The longitude and latitude that the lines above a table state; NaN unless they state one of each.

    >>> position_in(["Umudike (5°30'N, 7°33'E)"]), position_in(["Latitude: -38.9  Longitude: 146.25"])
    ((7.55, 5.5), (146.25, -38.9))
    """
    text = "\n".join(titles)
    found = []
    for axis in ("lon", "lat"):
        labelled = rf"\b(?:{_LABELS[axis]})\b(?: ?\((?![sw]|°[sw])[^)\n]*\))?[ \t.:=,;|]*({_ANGLE}{_SIDE})"
        bare = rf"(?<![\d.])({_PART}\s*[°º˚]{_MINUTES}\s*[{_HEMISPHERES[axis]}])\b"
        angles = re.findall(labelled, text, re.I) or re.findall(bare, text, re.I)
        distinct = {degrees(angle, axis) for angle in angles}
        found.append(distinct.pop() if len(distinct) == 1 else math.nan)
    return (math.nan, math.nan) if math.isnan(sum(found)) else (found[0], found[1])


def place_name(lon: float, lat: float) -> str:
    """
    >>> place_name(-79.3835, 43.5)
    '43.5N 79.3835W'
    """
    return f"{abs(lat):.8g}{'S' if lat < 0 else 'N'} {abs(lon):.8g}{'W' if lon < 0 else 'E'}"


def match_stations(names: Sequence[str], listed_names: Sequence[str]) -> list[int]:
    """Each name's index in the list, or -1. Letter case and leading zeros count only to tell entries apart.

    >>> match_stations(["007", "val", "01", "X"], ["VAL", "7", "1", "01"])
    [1, 0, 3, -1]
    """
    matches = [-1] * len(names)
    for spelling, entries in _spelt(tuple(listed_names)):
        for at, name in enumerate(names):
            candidates = entries.get(spelling(name), {})
            if matches[at] < 0 and len(candidates) == 1:
                matches[at] = next(iter(candidates.values()))
    return matches


@functools.lru_cache(maxsize=2)
def _spelt(listed_names: tuple[str, ...]) -> list[tuple[Callable[[str], str], dict[str, dict[str, int]]]]:
    """The list's entries under each spelling. Every file of an import is matched against the same list."""
    spellings: tuple[Callable[[str], str], ...] = (str, folded, _bare_id)
    found = []
    for spelling in spellings:
        entries: dict[str, dict[str, int]] = {}
        for index, name in enumerate(listed_names):
            entries.setdefault(spelling(name), {}).setdefault(name, index)
        found.append((spelling, entries))
    return found


def _bare_id(name: str) -> str:
    return re.sub(r"^ghcnd:|^0+(?=\d)|\.0$", "", folded(name)).replace("_", " ")
