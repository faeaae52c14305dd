"""Reanalyses and other models, as their services hand them out."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..text.names import is_speed
from ..text.words import key
from .format import DEGREES, Format

_POWER_SPEED = r"ws(2|10|50)m( max| min| range)?"
_NO_MEAN = r"(?!.* (?:max|min|spread|anomaly)\b)"
_UNIT = "(?: (?:km h|m s|ms|mp h|mph|kn|undefined))?"


def _has_names_of_power(names: Sequence[str]) -> bool:
    """Others' tables cite POWER in their titles, or have a year and a parameter too."""
    if any(re.fullmatch(rf"{_POWER_SPEED}|wsc", key(name)) for name in names):
        return True
    return bool({"PARAMETER", "YEAR"} & set(names)) and all(
        name == name.upper() and not is_speed(name) for name in names
    )


POWER = Format(
    "NASA POWER",
    signature=("year", "doy|mo|parameter", rf"ann|{_POWER_SPEED}"),
    banner="NASA/POWER",
    confirms=_has_names_of_power,
    means={"ws10m": "m/s", "ws50m": "m/s", "ws2m": "m/s", "wsc": "m/s"},
    others={r"ws\d+m (max|min|range)( avg)?": "m/s"},
    maxima=r"ws\d+m max( avg)?",
    directions={r"ws(\d+)m": r"wd\1m"},
    extremes={r"(ws\d+m)": (r"\1 max", r"\1 min", r"\1 range")},
    air=("t2m( [cfk])?", r"ps( \w+)?"),
    missing=(-999, -99),
    height=None,
)
# With several models, or an ensemble's members, each name ends in that of its own.
OPEN_METEO = Format(
    "Open-Meteo",
    banner="utc_offset_seconds",
    means={
        f"wind ?speed 10m( mean)?{_UNIT}": "",
        f"wind ?speed 10m{_NO_MEAN}.*": "",
        rf"wind ?speed(?! \d+hpa){_NO_MEAN}.*": "",
    },
    others={r"wind ?(speed|gusts)(?!.* (spread|anomaly)\b).*": ""},
    gusts=r"wind ?gusts(?!.* (spread|anomaly)\b).*",
    maxima="wind ?speed.* max( .*)?",
    directions={
        f"wind ?speed ([0-9]+(?:m|hpa)){_NO_MEAN}(?: mean)?(.*?){_UNIT}": r"wind ?direction \1( dominant)?\2"
    },
    extremes={"(wind ?speed [0-9]+m) mean( .*)?": (r"\1 max\2", r"\1 min\2")},
    air=(f"temperature 2m{_NO_MEAN}.* [cf]", f"surface pressure{_NO_MEAN}.* hpa"),
    roles={"station": "location id", "date": "time"},
    numbers_its_stations=True,
    height=None,
    places=rf"(?:(?P<station>\d+)[,;\t])?(?P<lat>{DEGREES})[,;\t](?P<lon>{DEGREES})[,;\t]"
    r"(?P<elevation>[^,;\t]*)[,;\t]-?\d+[,;\t][A-Za-z]",
)
MODELS = (POWER, OPEN_METEO)
