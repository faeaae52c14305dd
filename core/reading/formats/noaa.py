"""NOAA's archives, and Iowa's copy of its airport reports."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from .format import FLAGGED, Format, renaming, with_shared
from .marks import Mark

GSOD_HEADING = "STN--- WBAN"


def _isd_speed(cell: str) -> str:
    """Direction, its quality, type, speed, its quality. A calm may have no speed."""
    parts = re.fullmatch(r"\d{3},?.,?(.),?(\d{4}),?(.)", cell.strip())
    if parts is None:
        return cell
    kind, speed, quality = parts.groups()
    return FLAGGED if quality in "2367" else "0" if (kind, speed) == ("C", "9999") else speed


def _isd_direction(cell: str) -> str:
    parts = re.match(r"(\d{3}),?([^2367]),?[^CV,]", cell.strip())
    return parts[1] if parts and parts[2] != "," else ""


def _ghcn_value(cell: str) -> str:
    """A value, then flags for the measurement and for its quality."""
    parts = re.fullmatch(r" *(-?\d+),([^,]?),([^,]?)", cell) or re.fullmatch(r"([ \d-]{5})(.?)(.?)", cell)
    return cell if parts is None else FLAGGED if parts[3].strip() else parts[1]


def _ghcn_direction(cell: str) -> str:
    return _ghcn_value(cell).replace(FLAGGED, "")


def monthly_summaries(
    head: list[Sequence[str]], rest: Iterator[Sequence[str]]
) -> Iterator[Sequence[str]] | None:
    """With a title, since only their dates tell the archive's months and years from its days.

    Orders from Climate Data Online may be in mph, and have their columns in another order.
    """
    is_archived = list(head[0][: len(_ARCHIVED)]) == _ARCHIVED and "AWND" in head[0]
    if is_archived and len(head) > 1 and re.fullmatch(r"\d{4}(-\d\d)?", "".join(head[1][1:2])):
        return chain([[_SUMMARIES]], head, rest)
    return None


_ARCHIVED = ["STATION", "DATE", "LATITUDE", "LONGITUDE", "ELEVATION", "NAME"]
_SUMMARIES = "NOAA Global Summary of the Month or Year"
_GHCN_GUSTS = "wsf[125gim]"
_GHCN_WIND = {
    "gusts": "wsf[5gi]",
    "maxima": "wsf[12m]",
    "directions": {"awnd": "awdr", "wsf(.)": r"wdf\1"},
    "missing": (-9999,),
}
_GHCN_TENTHS = {**_GHCN_WIND, "means": {"awnd": "0.1 m/s"}, "others": {_GHCN_GUSTS: "0.1 m/s"}}
_GHCN_DAYS = "".join(f"(?P<_{day}>.{{7}})." for day in range(1, 31)) + "(?P<_31>.{5,7}).?"
_GSOD_SPEEDS = {
    "means": {"wdsp": "knots"},
    "others": {"mxspd|gust": "knots"},
    "gusts": "gust",
    "maxima": "mxspd",
    "missing": (999.9,),
}
_ISD_WIND = {
    "means": {"wnd": "0.1 m/s"},
    "directions": {"wnd": "wnd"},
    "missing": (9999,),
    "value": _isd_speed,
    "direction": _isd_direction,
    "north_is_360": True,
}

NOAA = (
    with_shared("NOAA GSOD", _GSOD_SPEEDS, signature=("station", "date", "wdsp", "mxspd")),
    with_shared(
        "NOAA GSOD",
        _GSOD_SPEEDS,
        line=r"(?P<station>\w{6} \d{5})  (?P<date>\d{8}).{56}(?P<WDSP>.{5})"
        r".{5}(?P<MXSPD>.{5})..(?P<GUST>.{5}).+",
        station=lambda ids: ids.replace(" ", ""),
    ),
    with_shared("NOAA ISD", _ISD_WIND, signature=("station", "date", "wnd")),
    with_shared(
        "NOAA ISD",
        _ISD_WIND,
        line=r"\d{4}(?P<station>\w{6}\d{5})(?P<date>\d{12}).(?P<lat>[+-]\d{5})"
        r"(?P<lon>[+-]\d{6}).{5}(?P<elevation>.{5}).{9}(?P<WND>.{10}).+",
        angle=lambda thousandths: f"{thousandths[:-3]}.{thousandths[-3:]}",
    ),
    Format(
        "NOAA ISD-Lite",
        line=r"(?P<year>\d{4}) (?P<month>\d\d) (?P<day>\d\d) (?P<hour>\d\d)"
        r"[ \d-]{18}(?P<direction>[ \d-]{6})(?P<speed>[ \d-]{6})[ \d-]{18}",
        means={"speed": "0.1 m/s"},
        directions={"speed": "direction"},
        north_is_360=True,
        missing=(-9999,),
        file_name=r"(\w{6}-\d{5})-\d{4}",
    ),
    with_shared(
        _SUMMARIES,
        _GHCN_WIND,
        banner=_SUMMARIES,
        means={"awnd": "m/s"},
        others={_GHCN_GUSTS: "m/s"},
        convertible=True,
    ),
    with_shared(
        "NOAA GHCN-Daily",
        _GHCN_TENTHS,
        signature=("id", "date", "element", "data value"),
        roles={"station": "id", "date": "date", "selector": "element"},
        described=renaming({"data value": "value"}),
        marks=(Mark("q flag", "[A-Z]"),),
    ),
    with_shared(
        "NOAA GHCN-Daily",
        _GHCN_WIND,
        signature=("station", "date", f"awnd|{_GHCN_GUSTS}"),
        means={"awnd": ""},
        others={_GHCN_GUSTS: ""},
        # A day has flags for measurement, quality and source; a month has a count and a source.
        marks=(Mark("{} attributes", "[^,]*,[A-Z],.*"),),
        unit_advice=" GHCN-Daily's own files are in 0.1 m/s, and the monthly ones in m/s; orders from "
        "Climate Data Online are in mph (standard) or m/s (metric).",
    ),
    *(
        with_shared(
            "NOAA GHCN-Daily",
            _GHCN_TENTHS,
            line=line,
            value=_ghcn_value,
            direction=_ghcn_direction,
        )
        for line in (
            rf"(?P<station>[A-Z]{{2}}[\w-]{{9}})(?P<year>\d{{4}})(?P<month>\d\d)(?P<element>\w{{4}}){_GHCN_DAYS}",
            r"(?P<station>[A-Z]{2}[\w-]{9}),(?P<date>\d{8}),(?P<element>\w{4}),(?P<value>-?\d+,.?,.?),.?,\d*",
        )
    ),
    Format(
        "Iowa Environmental Mesonet",
        signature=("station", "valid( .*)?", "sknt|sped|tmpf"),
        means={"sknt": "knots", "sped": "mph"},
        others={"gust|gust sknt|peak wind gust": "knots", "gust mph|peak wind gust mph": "mph"},
        gusts="(peak wind )?gust( mph| sknt)?",
        directions={
            "sknt|sped|gust( mph)?": "drct",
            "peak wind gust( mph)?": "peak wind drct",
            "gust sknt": "gust drct",
        },
        north_is_360=True,
    ),
)
