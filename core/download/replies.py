"""Whether a reply is the whole of what was asked for. Its numbers are left to the shared reader."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from ..errors import InputError
from ..progress import Progress
from ..reading.extraction import extract
from ..reading.row_stations import is_nowhere
from ..reading.rows import Rows
from ..reading.settings import ReadSettings
from ..reading.tables.sheets import text_sheet
from ..reading.tables.table import Table
from .cells import centres_of
from .queries import PowerQuery

_END_OF_HEADER = "-END HEADER-"
_NUMBER = r"-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?"
_LONGEST_QUOTE = 300
_LONGEST_DELAY = 31
"""Days by which POWER may be behind. It says two or three."""


class BadReplyError(Exception):
    """Says what is wrong with it, as a clause."""


@dataclass(frozen=True)
class PowerReply:
    rows: Rows | None
    """None where recent days have no values yet."""
    warnings: list[str]


def read_reply(content: bytes, query: PowerQuery, height: str, today: date, progress: Progress) -> PowerReply:
    lacking = _checked_table(content.decode("utf-8", "replace"), query, today)
    if f"WS{height}M" in lacking:
        raise BadReplyError(f"the reply lacks WS{height}M")
    notes = _Notes(progress)
    if lacking:
        notes.warn(f"POWER left out {', '.join(lacking)}, so the fields that need them are NULL or absent.")
    try:
        sheet = text_sheet(content, "POWER")
        part = extract(Table(sheet, iter(sheet.rows), None), "POWER", ReadSettings(heights=height), notes)
    except InputError as error:
        if (today - query.period.first).days <= _LONGEST_DELAY:
            return PowerReply(None, [])
        cause = str(error).split(". ")[0]
        raise BadReplyError(f"the reply has no wind ({cause})") from None
    place = part.stations.places[0]
    if not is_nowhere(place) and centres_of(np.array([place])).tolist() != [[query.cell.lon, query.cell.lat]]:
        raise BadReplyError("the reply is for another place")
    return PowerReply(part.rows, notes.warnings)


def stated_reason(content: bytes) -> str:
    """What the JSON of a refusal says: POWER's own `messages`, or the `detail` of its web framework."""
    try:
        body = json.loads(content)
    except (ValueError, RecursionError):
        return ""
    found = (
        body.get("messages") or body.get("detail") or body.get("message") if isinstance(body, dict) else ""
    )
    reasons = found if isinstance(found, list) else [found or ""]
    text = " ".join(str(each.get("msg", "") if isinstance(each, dict) else each) for each in reasons)
    return " ".join(text.split())[:_LONGEST_QUOTE]


def _checked_table(text: str, query: PowerQuery, today: date) -> list[str]:
    """The variables that POWER left out, as it may without calling it an error."""
    header, end, body = text.partition(_END_OF_HEADER)
    if not end or "NASA/POWER" not in header:
        raise BadReplyError("the reply is not POWER's table, but perhaps the page of a proxy or a login")
    names, *lines = body.strip().splitlines() or [""]
    period = query.period
    is_monthly = period.step == "monthly"
    present = {line.split(",")[0] for line in lines} if is_monthly else set(names.split(","))
    whole_row = re.compile(rf"\w+(?:,{_NUMBER}){{{names.count(',')}}}")
    lacking = [name for name in query.variables if name not in present]
    if not all(map(whole_row.fullmatch, lines)) or set(lacking) & set(header.split()):
        raise BadReplyError("the reply is cut off or garbled")
    if f"{period.first:%m/%d/%Y} through" not in header:
        raise BadReplyError("the reply is for other dates")
    expected = period.size // 12 * len(present) if is_monthly else period.size
    # The latest days may not be there yet.
    late_days = 0 if is_monthly else max(_LONGEST_DELAY - (today - period.last).days, 0)
    may_lack = late_days * (24 if period.step == "hourly" else 1) * text.endswith("\n")
    if len(lines) < expected - may_lack:
        raise BadReplyError(f"the reply is cut off after {len(lines):,} of {expected:,} rows")
    return lacking


@dataclass
class _Notes:
    """Keeps the reader's warnings. Its account of each of hundreds of replies would bury the log."""

    whole: Progress
    warnings: list[str] = field(default_factory=list)

    def advance(self, fraction: float) -> None:
        self.whole.advance(fraction)

    def info(self, message: str) -> None:
        """Dropped."""

    def warn(self, message: str) -> None:
        self.warnings.append(message)
