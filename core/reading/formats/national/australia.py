"""The Bureau of Meteorology: Daily Weather Observations, and the data files that it sends on order."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from ...tables.cells import Row
from ...text.words import key
from ..format import Format, padded
from ..marks import Mark

_TITLE = "Australia's Bureau of Meteorology"
_HOURS = {"9am": "09:00", "3pm": "15:00"}
_CLOCKS = ("local standard time", "local time", "universal coordinated time")
_PARTS = ("year", "month", "day", "hour", "minute")


def _with_one_clock(names: Sequence[str], _titles: Sequence[str]) -> list[str]:
    """The time is given in up to three clocks. Standard time has no hour twice, as summer time has."""
    keys = [key(name) for name in names]
    for clock in _CLOCKS:
        for at, name in enumerate(keys):
            if name == f"mi format in {clock}" and at >= len(_PARTS):
                return [*names[: at + 1 - len(_PARTS)], *_PARTS, *names[at + 1 :]]
            if name.endswith(f"mi format in {clock}"):
                return [*names[:at], "date", *names[at + 1 :]]
    return list(names)


_SPEED = "(mean daily )?wind( 1 minute)? speed (measured )?in .*"
_GUSTS = "(speed of )?maximum wind ?gust (?!.*quality).*"
_FROM = r"from (?P<name>[^{\n]+?) \{station (?P<station>\d+)\}"

AUSTRALIA = (
    Format(
        _TITLE,
        signature=("date", "9am wind speed km h", "3pm wind speed km h"),
        means={"wind speed km h": "km/h", "(9am|3pm) wind speed km h": "km/h"},
        others={"speed of maximum wind gust km h": "km/h"},
        gusts="speed of maximum wind gust km h",
        directions={
            "(9am |3pm |)wind speed km h": r"\1wind direction",
            "speed of maximum wind gust km h": "direction of maximum wind gust",
        },
        roles={"date": "date", "hour": "hour"},
        date_order="day-month-year",
        # A town's page may take its wind from another station than its temperatures.
        stated=(rf"(?i)\bwind\b[^{{\n]* {_FROM}", _FROM),
    ),
    Format(
        _TITLE,
        signature=("station number", "h[mdc]|aw|dc|.*mi format in .*", f"{_SPEED}|{_GUSTS}"),
        means={_SPEED: ""},
        others={_GUSTS: ""},
        gusts=_GUSTS,
        directions={
            _SPEED: "wind( 1 minute)? direction (measured )?in degrees.*",
            _GUSTS: "direction of maximum wind ?gust in .*",
        },
        north_is_360=True,
        air=("air temperature in degrees c.*", "station level pressure in hpa"),
        roles={
            "station": "station number",
            "date": "date",
            "lon": "longitude.*",
            "lat": "latitude.*",
            **{part: part for part in _PARTS},
        },
        station=padded(6),
        date_order="day-month-year",
        described=_with_one_clock,
        # Wrong, suspect, and inconsistent with other information.
        marks=(Mark(".*quality.*", "[WSI]", beside=1),),
    ),
    Format(
        f"{_TITLE}'s list of stations",
        line=r"st,(?P<station>[ \d]{6}),[^,]*,(?P<name>[^,]*),[ \d/]{7},[ \d/]{7},(?P<lat>[ \d.-]+),"
        r"(?P<lon>[ \d.-]+),[^,]*,[^,]*,(?P<elevation>[ \d.-]*),.*",
        station=padded(6),
    ),
)


def daily_observations(head: list[Row], rest: Iterator[Row], column: str) -> Iterator[Row] | None:
    """With a row for 9am and one for 3pm, or for the one that COLUMN names. Gusts keep a row for the day."""
    names = [f"{hour} wind speed (km/h)" for hour in _HOURS]
    start = next((at for at, row in enumerate(head) if all(name in row for name in names)), None)
    if start is None or not re.match("(9am|3pm)|wind speed|$", key(column)):
        return None
    hours = [hour for hour in _HOURS if key(column).startswith(hour)] or list(_HOURS)
    header = head[start]
    keys = [key(name) for name in header]
    # A direction that the table lacks is taken from the empty cell that each row is given.
    cells = {
        hour: [
            keys.index(name) if name in keys else -1
            for name in (f"{hour} wind speed km h", f"{hour} wind direction")
        ]
        for hour in hours
    }

    def stacked() -> Iterator[Row]:
        for row in chain(head[start:], rest):
            if row == header:
                yield [*header, "hour", "wind speed (km/h)", "wind direction"]
            elif not any(cell.strip() for cell in row[1:]):
                yield row
            else:
                whole = [*row, *[""] * (len(header) - len(row))]
                for hour, indexes in cells.items():
                    yield [*whole, _HOURS[hour], *([*whole, ""][at] for at in indexes)]

    return chain(head[:start], stacked())
