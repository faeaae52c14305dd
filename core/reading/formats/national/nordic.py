"""MET Norway's Frost and Seklima, and Sweden's SMHI."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from ...tables.cells import Row
from ...text.words import key
from ..format import Format, renaming, with_shared
from ..marks import Mark


def _level(cell: str) -> str:
    """
    >>> _level("{'levelType': 'height_above_ground', 'unit': 'm', 'value': 10}"), _level("2")
    ('10', '2')
    """
    match = re.search(r"value\W+([\d.]+)", cell)
    return match[1] if match else cell


_FROST_GUSTS = "(max )?wind speed of gust.*"
_FROST = {
    "means": {"wind speed(?! of).*": "m/s", "mean wind speed p.*": "m/s"},
    "others": {f"{_FROST_GUSTS}|(max|min) wind speed p.*": "m/s"},
    "gusts": _FROST_GUSTS,
    "maxima": "max wind speed p.*",
    "directions": {
        "wind speed(?! of).*": "wind from direction(?! of).*",
        r"mean wind speed (p\w+).*": r"mean wind from direction \1.*",
    },
    "north_is_360": True,
    # What follows the colon numbers a station's sensors; 0 is the main one.
    "station": lambda source: source.removesuffix(":0"),
    "spelled": {"level": _level},
    # 5 and 6 are "very uncertain", and 7 is "erroneous".
    "marks": (Mark("quality ?code", "[567]", about="value"),),
}
_FROST_ROLES = {
    "station": "source ?id",
    "date": "reference ?time",
    "height": "level( value)?|height above ground m",
}
_SEKLIMA_TIME = "tid norsk normaltid|time norwegian mean time"
# What follows a name is its period, such as "(1 t)" or "(døgn)", and never a further statistic.
_PERIOD = r"( \d+)?( \w+)?"
_SEKLIMA_MEAN = f"(middelvind|mean wind speed){_PERIOD}"
_SEKLIMA_AVERAGE = (
    f"(gjennomsnitt|middel|average|mean) (av |of )?(middelvind|mean wind speed)( [^0-9]*obs\\w*)?{_PERIOD}"
)
_SEKLIMA_GUSTS = "(høyeste|kraftigste) vindkast.*|(maximum|highest) (wind )?gust.*"
_SEKLIMA_MAXIMA = "(høyeste|kraftigste) middelvind.*|(maximum|highest) mean wind.*"
_SMHI_DATE = "datum|representativt? (dygn|manad)"

NORDIC = (
    with_shared(
        "MET Norway Frost",
        _FROST,
        signature=("source ?id", "reference ?time", "element ?id", "value"),
        roles={**_FROST_ROLES, "selector": "element ?id", "unit": "unit"},
    ),
    with_shared("MET Norway Frost", _FROST, signature=("source ?id", "reference ?time"), roles=_FROST_ROLES),
    Format(
        "MET Norway Seklima",
        signature=("stasjon|station", _SEKLIMA_TIME),
        means={_SEKLIMA_MEAN: "m/s", _SEKLIMA_AVERAGE: "m/s"},
        others={f"{_SEKLIMA_GUSTS}|{_SEKLIMA_MAXIMA}": "m/s"},
        gusts=_SEKLIMA_GUSTS,
        maxima=_SEKLIMA_MAXIMA,
        directions={_SEKLIMA_MEAN: "vindretning|wind direction"},
        north_is_360=True,
        roles={"station": "stasjon|station", "date": _SEKLIMA_TIME},
        date_order="day-month-year",
        described=renaming({"navn": "name"}),
    ),
    Format(
        "SMHI",
        signature=(_SMHI_DATE, "kvalitet", "tid utc|fran datum tid utc"),
        means={"vindhastighet": "m/s"},
        others={"byvind|max av medel ?vindhastighet": "m/s"},
        gusts="byvind",
        maxima="max av medel ?vindhastighet",
        directions={"vindhastighet": "vindriktning"},
        north_is_360=True,
        roles={"date": _SMHI_DATE, "hour": "tid utc"},
        stated=tuple(
            rf"^{heading}.*?: (?P<{fact}>.+)"
            for fact, heading in (
                ("station", "(?:stations|klimat)nummer"),
                ("name", "stationsnamn"),
                ("height", "mathojd"),
                ("elevation", "hojd"),
                ("lon", "longitud"),
                ("lat", "latitud"),
            )
        ),
        # Yellow is also the mark of all that is only roughly checked, or recent, and is kept.
        marks=(Mark("kvalitet", "R", beside=1),),
    ),
)


def smhi_table(head: list[Row], rest: Iterator[Row]) -> Iterator[Row] | None:
    """With the small tables above it as titles, and without the notes to the right of its first rows."""
    if not any(row and key(row[0]) == "stationsnamn" for row in head[:10]):
        return None
    start = next((at for at, row in enumerate(head) if "Kvalitet" in row), None)
    if start is None:
        return None
    facts: dict[str, str] = {}
    headings: Row = []
    for row in head[:start]:
        if row and re.fullmatch("stationsnamn|parameternamn|tidsperiod.*", key(row[0])):
            headings = row
        else:  # Of a station that has moved, the last position stands.
            facts.update({key(heading): cell for heading, cell in zip(headings, row) if cell.strip()})
    width = 1 + max(at for at, name in enumerate(head[start]) if name == "Kvalitet")
    titles = [[f"{heading}: {cell}"] for heading, cell in facts.items()]
    return chain(titles, (row[:width] for row in chain(head[start:], rest)))
