"""Weather files that lack a header or times, as rows that have both."""

from __future__ import annotations

import csv
import datetime
import re
from collections.abc import Iterable, Iterator, Sequence

from ..tables.cells import Row

EPW = "EnergyPlus weather file"
SRW = "SAM wind resource file"
TMY2 = "TMY2 weather file"

_EPW_START = re.compile(r'"?LOCATION"?([,;\t])')
_TMY2_START = re.compile(r" ?(\d{5}) (.{22}) .. +-?\d+ ([NS] +\d+ +\d+) ([EW] +\d+ +\d+) +(-?\d+)\s*")
_NO_NAME = re.compile(r"unknown|n/?a|.*\?\?|loc_id|[-09 ]*|\d\d?", re.I)
_NAMES = ("year", "month", "day", "hour", "minute", "temperature (C)", "pressure", "wind direction (deg)")
_HOURS = 8760


def with_header(head: Sequence[str], lines: Iterable[str], content: bytes) -> Iterator[Row] | None:
    """None for any other file, whose `lines` are then untouched."""
    if len(head) < 2:
        return None
    if (start := _EPW_START.match(head[0])) and any("DATA PERIODS" in line[:14] for line in head[:12]):
        return _epw(lines, start[1])
    if len(head) > 5 and len(head[2]) < 2000 and _is_srw(head):
        separator = re.findall("[,;\t]", head[2])[0]
        return _srw(lines, separator, content.rstrip(b" \r\n,;\t").count(b"\n") - 4)
    if (start := _TMY2_START.fullmatch(head[0])) and re.match(r" ?\d{16}", head[1]):
        return _tmy2(lines, start)
    return None


def _is_srw(head: Sequence[str]) -> bool:
    names, _, heights = (
        [cell.strip() for cell in re.split("[,;\t]", line) if cell.strip()] for line in head[2:5]
    )
    are_known = all(
        re.fullmatch("temp(erature)?|pres(sure)?|speed|dir(ection)?", name.lower()) for name in names
    )
    are_heights = len(heights) == len(names) and all(re.fullmatch(r"[\d.]+", cell) for cell in heights)
    return len(names) > 1 and are_known and are_heights and len(re.split("[,;\t]", head[0])) >= 8


def _titles(banner: str, station: str, name: str, lat: str, lon: str, elevation: str) -> Iterator[Row]:
    yield [banner]
    for heading, text in (("Station id", station), ("Station name", name)):
        if not _NO_NAME.fullmatch(text.strip()):
            yield [f"{heading}: {text.strip()}"]
    yield from ([f"Latitude: {lat}"], [f"Longitude: {lon}"], [f"Elevation: {elevation}"])


def _cells(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line[:2000]], delimiter=separator), [])
    return [cell.strip() for cell in cells] + [""] * 10


def _unreadable(line: str) -> Row:
    """Too wide a row, so that it is counted as rejected."""
    return [line.strip()] * (len(_NAMES) + 2)


def _epw(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """EnergyPlus, Auxiliary Programs, "Weather File (EPW) Data Dictionary". Hour 1 ends at 01:00."""
    lines = iter(lines)
    _, city, _, _, source, wmo, lat, lon, _, elevation, *_ = _cells(next(lines), separator)
    yield from _titles(f"{EPW} ({source})", wmo, city, lat, lon, elevation)
    periods = next(line for line in lines if "DATA PERIODS" in line[:14])
    is_hourly = _cells(periods, separator)[2] in ("1", "")
    yield [*_NAMES, "wind speed (m/s)"]
    for line in lines:
        cells = line.split(separator)
        if len(cells) > 22:
            hour, minute = cells[3:5]
            if is_hourly or minute.strip() in ("0", "60") or not hour.strip().isdecimal():
                minute = "0"
            else:
                hour = str(int(hour) - 1)
            yield [*cells[:3], hour, minute, cells[6], cells[9], *cells[20:22]]
        elif line.strip():
            yield _unreadable(line)


def _tmy2(lines: Iterable[str], start: re.Match[str]) -> Iterator[Row]:
    """Marion and Urban (1995), User's Manual for TMY2s. Temperatures and speeds are in tenths."""
    lines = iter(lines)
    next(lines)
    yield from _titles(TMY2, start[1], start[2], _angle(start[3]), _angle(start[4]), start[5])
    yield [*_NAMES, "wind speed (0.1 m/s)"]
    for line in lines:
        text = line[1:] if line.startswith(" ") else line
        if len(text) > 98 and re.fullmatch(r" *-?\d+", text[66:70]):
            when = [f"19{text[:2]}", text[2:4], text[4:6], text[6:8], "0"]
            speed = "" if text[94:97] == "999" else text[94:97]
            yield [*when, str(int(text[66:70]) / 10), text[83:87], text[89:92], speed]
        elif line.strip():
            yield _unreadable(line)


def _angle(text: str) -> str:
    side, degrees, minutes = text.split()
    return f"{degrees}°{minutes}'{side}"


def _srw(lines: Iterable[str], separator: str, count: int) -> Iterator[Row]:
    """SAM's help, "SRW Format for Wind": one year from 1 January, in hours or whole parts of them."""
    lines = iter(lines)
    site, _, names, units, heights = (_cells(next(lines), separator) for _ in range(5))
    yield from _titles(SRW, site[0], site[1], *site[5:8])
    columns = [f"{name} ({height} m) ({unit})" for name, unit, height in zip(names, units, heights) if name]
    rows = (line.rstrip("\n").split(separator) for line in lines)
    if not re.fullmatch(r"(19|20)\d\d", site[4]):
        yield columns
        yield from rows
        return
    yield ["time", *columns]
    for time, row in zip(_srw_times(int(site[4]), count), rows):
        yield [time, *row] if "".join(row).strip() else []


def _srw_times(year: int, count: int) -> Iterator[str]:
    is_whole = count % _HOURS == 0
    steps = count // _HOURS if is_whole else count // (_HOURS + 24) if count % (_HOURS + 24) == 0 else 1
    step = datetime.timedelta(hours=1) / max(steps, 1)
    time = datetime.datetime(year, 1, 1)
    while True:
        # A year of 8,760 hours has no 29 February.
        if not (is_whole and (time.month, time.day) == (2, 29)):
            yield time.isoformat(" ", "seconds")
        time += step
