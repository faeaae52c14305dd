"""The Japan Meteorological Agency's downloads of past observations."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, takewhile

from ...tables.cells import Row
from ..format import FLAGGED, Format
from ..marks import Mark

_DATE = "年月日時?|年月"
_ROLES = {"station": "地点", "date": _DATE, "year": "年", "month": "月", "day": "日", "hour": "時"}
_LETTERS = str.maketrans("北東南西", "NESW")


def _speed(cell: str) -> str:
    """Downloads for display mark a value with ) if a little is missing, ] if too much, # if in doubt."""
    return FLAGGED if "]" in cell or "#" in cell else cell.replace("×", "").strip(" )")


def _direction(cell: str) -> str:
    """
    >>> _direction("北北東"), _direction("静穏")
    ('NNE', '')
    """
    point = _speed(cell)
    return "" if point in (FLAGGED, "静穏") else point.translate(_LETTERS)


JAPAN = (
    Format(
        "JMA",
        signature=(f"{_DATE}|年", "(平均|最大|最大瞬間)?風速 m s"),
        means={"(平均)?風速 m s": "m/s"},
        others={"最大(瞬間)?風速 m s": "m/s"},
        gusts="最大瞬間風速 m s",
        maxima="最大風速 m s",
        directions={"平均風速 m s": "最多風向 16方位", "(.*風速 m s)": r"\1 風向"},
        value=_speed,
        direction=_direction,
        roles=_ROLES,
        # Its anemometers stand anywhere from 6 m up to the roofs of towers.
        height=None,
        # 2 is doubtful, and 4 was made from too few observations.
        marks=(Mark("{} 品質情報", "[24]"),),
    ),
)


def jma_table(head: list[Row], rest: Iterator[Row]) -> Iterator[Row] | None:
    """Its stations stand side by side, below up to four rows of names. This gives each its own rows."""
    start = next((at for at, row in enumerate(head) if row and re.fullmatch(f"{_DATE}|年", row[0])), None)
    if start is None or not any("風速" in name for name in head[start]):
        return None
    header = head[start]
    below = list(takewhile(lambda row: not "".join(row[:1]).strip(), head[start + 1 :]))
    names = [
        " ".join(filter(None, ("".join(row[at : at + 1]).strip() for row in (header, *below))))
        for at in range(len(header))
    ]
    body = chain(head[start + 1 + len(below) :], rest)
    stations = head[start - 1] if start else []
    if len(stations) < 2 or stations[0].strip():
        return chain([names], body)
    when = [at for at, name in enumerate(names) if re.fullmatch("|".join(_ROLES.values()), name)]
    columns: dict[str, dict[str, int]] = {}
    for at, (station, name) in enumerate(zip(stations, names)):
        if station.strip() and "風" in name:
            columns.setdefault(station, {}).setdefault(name, at)
    wind = list(dict.fromkeys(name for own in columns.values() for name in own))

    def stacked() -> Iterator[Row]:
        for row in filter(any, body):
            cells = [*row, *[""] * (len(header) - len(row)), ""]
            for station, own in columns.items():
                yield [*(cells[at] for at in when), station, *(cells[own.get(name, -1)] for name in wind)]

    return chain([[*(names[at] for at in when), "地点", *wind]], stacked())
