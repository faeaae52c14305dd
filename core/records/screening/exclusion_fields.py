"""The fields of a table of exclusions, and their cells as text."""

from __future__ import annotations

import re
from collections.abc import Sequence

import pandas as pd

from ...errors import InputError
from ...reading.text import columns
from ...reading.text.numbers import parse_numbers
from ...reading.text.words import key, label
from ...wording import listed

_WHEN = r"(date ?time|date|time|timestamp|day)"
_CLOCK = r"(time|hour|hr|hhmm|clock|zeit|uhrzeit|heure|hora)( (utc|gmt|local))?"
_BOUNDS = {
    "start": "(start|begin|beginning|from|first|since|von|beginn|debut|inicio)",
    "end": "(end|stop|to|until|till|last|finish|bis|ende|fin|fim)",
}
_NAMES = {
    "station": r"(stations?|stn|site|mast)( ?(id|code|name|no))?|sensor( ?(id|name))?|location|name|id",
    **{role: rf"({_WHEN} ?)?{word}( ?{_WHEN})?" for role, word in _BOUNDS.items()},
    "height": r"height( m)?",
}
_CLOCK_AT_END = r"\d\d?:\d\d(:\d\d)?( ?[ap]m)?(?=(\.\d+)?(z|\+00:00)?$)"


def fields_by_role(names: Sequence[str]) -> dict[str, str]:
    """Which of a table's fields are its start and end; and its station, height and clock times, if any.

    >>> fields_by_role(["Sensor", "Start", "Stop", "Reason"])
    {'station': 'Sensor', 'start': 'Start', 'end': 'Stop'}
    >>> fields_by_role(["From time", "From date", "To"])
    {'start': 'From date', 'start time': 'From time', 'end': 'To'}
    """
    found = {}
    for role, pattern in _NAMES.items():
        like = [name for name in names if re.fullmatch(pattern, key(name))]
        word = _BOUNDS.get(role)
        clocks = [n for n in names if word and re.fullmatch(f"{word} ?{_CLOCK}|{_CLOCK} ?{word}", key(n))]
        like = [name for name in like if name not in clocks] or like
        if like:
            # An id or a name may be that of the period, where another field is plainly the station.
            found[role] = min(like, key=lambda name: (key(name) != role, key(name) in ("id", "name")))
            if clocks and found[role] not in clocks:
                found[f"{role} time"] = clocks[0]
    others = [name for name in names if name not in found.values() and key(name) not in ("fid", "ogc fid")]
    # A field that was not recognised may hold the stations, and without it every station would lose rows.
    if not {"start", "end"} <= set(found) or ("station" not in found and others):
        raise InputError(
            f"EXCLUDE has the fields {listed(names, most=12)}. Give it fields called station, start and end."
        )
    return found


def cells_by_role(table: pd.DataFrame, fields: dict[str, str]) -> dict[str, list[str]]:
    """The station, start, end and height of each row. A field of clock times is joined to its dates."""
    cells = {role: [""] * len(table) for role in _NAMES}
    cells.update({role: _texts(table.rename(columns=str)[name]) for role, name in fields.items()})
    clocks = {role: cells.pop(f"{role} time") for role in _BOUNDS if f"{role} time" in cells}
    are_packed = any(re.fullmatch(r"\d{3,4}", text) for texts in clocks.values() for text in texts)
    for role, texts in clocks.items():
        pairs = enumerate(zip(cells[role], texts))
        cells[role] = [_with_clock(date, clock, are_packed, row) for row, (date, clock) in pairs]
    return cells


def heights_in(texts: list[str]) -> list[float]:
    """NaN for an empty cell."""
    heights = parse_numbers([re.sub(r" ?m$", "", text) for text in texts])
    if heights.unreadable.any():
        row = int(heights.unreadable.argmax())
        raise InputError(f'Row {row + 1} of EXCLUDE has the height "{texts[row]}". Give metres, or nothing.')
    return list(heights.values.tolist())


def _texts(column: pd.Series) -> list[str]:
    codes, texts = columns.distinct_texts(column)
    return [label(texts[code]) if code >= 0 else "" for code in codes.tolist()]


def _with_clock(date: str, clock: str, are_packed: bool, row: int) -> str:
    """A spreadsheet may give a date its midnight, and a clock time some day."""
    day = re.sub(r"[ T]00:00(:00)?$", "", date)
    if not clock:
        return day
    written = clock
    if re.fullmatch(r"\d{1,4}", clock):
        digits = clock.zfill(4) if are_packed else clock + "00"
        written = f"{digits[:-2]}:{digits[-2:]}"
    match = re.search(_CLOCK_AT_END, written, re.I)
    if not day or match is None:
        raise InputError(
            f'Row {row + 1} of EXCLUDE has the time "{clock}" beside the date "{date}". Write them as '
            "2016-03-09 and 06:20, or leave the time empty for the whole day."
        )
    return day if ":" in day else f"{day} {match[0]}"
