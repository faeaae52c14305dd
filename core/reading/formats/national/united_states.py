"""NOAA's hourly archive GHCNh, and the buoys and coastal stations of its NDBC."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from ...text.words import key
from ..format import Format
from ..marks import Mark

# Table 3 of NOAA's documentation of GHCNh. Letters name those of its own checks that a value failed; digits
# are its source's. A, U, P, I, M, C and R are ISD's for a value that was accepted or put right by hand.
_GHCNH_MARKS = (
    Mark("{} quality code", "[2367]|.*[^0-9AUPIMCR].*"),
    Mark("{} quality code", "[AUPIMCR]+", sources=("{} source code", "(?!(31[345]|322|335|34[346])$).+")),
    Mark("{} quality code", "5", sources=("{} source code", "22[0-3]|34[78]")),
    Mark("{} quality code", "1", sources=("{} source code", "345")),
    Mark("wind (speed|direction) measurement code", "C(-Calm)?", "calm", about="wind speed"),
    Mark("{} measurement code", "C(-Calm)?|V(-Variable)?", "variable", about="wind direction"),
)
_NDBC_SPEED = "w?spd( m s)?"
_NDBC_GUST = "gs[tp]( m s)?"
_NDBC_DIRECTION = "(wdir|wd|dir)( degt?)?"


def _with_minutes(names: Sequence[str], _titles: Sequence[str]) -> list[str]:
    """Only letter case tells MM from mm, and a spreadsheet's user may not keep it."""
    before = ["", *map(key, names)]
    return ["minute" if (last, key(name)) == ("hh", "mm") else name for last, name in zip(before, names)]


def with_tides(head: list[Sequence[str]], rest: Iterator[Sequence[str]]) -> Iterator[Sequence[str]] | None:
    """NDBC added its last column in the course of a year, whose earlier rows lack it."""
    # Above such rows, the last two names are taken for one.
    names = " ".join(head[0]).split()
    if names[:1] != ["YYYY"] or names[-2:] != ["VIS", "TIDE"]:
        return None
    short = len(names) - 1
    return ([*row, "99.00"] if len(row) == short else row for row in chain([names], head[1:], rest))


UNITED_STATES = (
    Format(
        "NOAA GHCNh",
        signature=("station( id)?", "wind speed", "wind speed (quality|measurement|source) code"),
        means={"wind speed": "m/s"},
        others={"wind gust": "m/s"},
        gusts="wind gust",
        directions={"wind speed": "wind direction"},
        north_is_360=True,
        air=("temperature", "station level pressure"),
        roles={
            "station": "station( id)?",
            "lon": "longitude",
            "lat": "latitude",
            **{part: part for part in ("date", "year", "month", "day", "hour", "minute")},
        },
        missing=(-9999, -999, 999.9),
        marks=_GHCNH_MARKS,
    ),
    Format(
        "NOAA NDBC",
        signature=("yy|yyyy", "mm", "dd", "hh|hhmm", _NDBC_SPEED, _NDBC_DIRECTION, _NDBC_GUST),
        means={_NDBC_SPEED: "m/s"},
        others={_NDBC_GUST: "m/s"},
        gusts=_NDBC_GUST,
        directions={_NDBC_SPEED: _NDBC_DIRECTION, _NDBC_GUST: "gdr( degt?)?"},
        roles={
            "station": "stn",
            "year": "yy|yyyy",
            "month": "mm",
            "day": "dd",
            "hour": "hh|hhmm",
            "minute": "minute",
            "lon": "lon",
            "lat": "lat",
        },
        described=_with_minutes,
        spelled={
            # Years have had four digits since 1999.
            "yy": lambda year: f"19{year}" if len(year) == 2 and year >= "70" else year,
            "(w?spd|gs[tp]|wdir|wd|dir|gdr)( .*)?": lambda cell: "" if cell == "MM" else cell,
        },
        missing=(99,),
        height=None,
        station=str.upper,
        file_name=r"(?i)(?:.*(?:ndbc|buoy|station)\D*?)?(\d{5}|\d\d[a-z]\d\d|[a-z]{3}[a-z\d]\d)"
        r"(?:[a-z\d]\d{4}\w*|[_. -].*)?",
    ),
)
