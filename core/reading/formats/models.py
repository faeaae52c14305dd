"""Reanalyses and other models, as their services hand them out."""

from __future__ import annotations

from .format import DEGREES, Format, with_shared

_POWER_SPEEDS = {
    "means": {"ws10m": "m/s", "ws50m": "m/s", "ws2m": "m/s", "wsc": "m/s"},
    "others": {r"ws\d+m (max|min|range)( avg)?": "m/s"},
    "maxima": r"ws\d+m max( avg)?",
    "directions": {r"ws(\d+)m": r"wd\1m"},
    "extremes": {r"(ws\d+m)": (r"\1 max", r"\1 min", r"\1 range")},
    "air": ("t2m", "ps"),
}

MODELS = (
    with_shared(
        "NASA POWER",
        _POWER_SPEEDS,
        signature=("year", "doy|mo|parameter", r"ann|ws(2|10|50)m( max| min| range)?"),
        banner="NASA/POWER",
        missing=(-999, -99),
        height=None,
    ),
    Format(
        "Open-Meteo",
        banner="utc_offset_seconds",
        means={r"wind ?speed 10m(?! max| min).*": "", r"wind ?speed(?!.* (max|min)\b).*": ""},
        others={"wind ?(speed|gusts).*": ""},
        gusts="wind ?gusts.*",
        maxima="wind ?speed.* max .*",
        directions={r"wind ?speed ([0-9]+m)(?! max| min).*": r"wind ?direction \1( dominant)?"},
        extremes={"(wind ?speed [0-9]+m) mean( .*)?": (r"\1 max\2", r"\1 min\2")},
        air=("temperature 2m( mean)? [cf]", "surface pressure( mean)? hpa"),
        roles={"station": "location id", "date": "time"},
        numbers_its_stations=True,
        height=None,
        places=rf"(?:(?P<station>\d+)[,;\t])?(?P<lat>{DEGREES})[,;\t](?P<lon>{DEGREES})[,;\t]"
        r"(?P<elevation>[^,;\t]*)[,;\t]-?\d+[,;\t][A-Za-z]",
    ),
)
