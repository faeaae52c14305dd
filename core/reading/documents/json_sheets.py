"""Which kind of JSON a file is."""

from __future__ import annotations

from typing import Any

from ...errors import InputError
from ...progress import Progress
from ..settings import ReadSettings
from ..tables.sheets import Sheet
from ..text.column_names import quoted
from .open_meteo import open_meteo_table
from .parsing import cell, member, parse
from .plain import plain_table
from .power import power_table

_LONGEST_REASON = 300


def json_sheet(content: bytes, settings: ReadSettings, progress: Progress) -> Sheet:
    document, assumed = parse(content, settings.encoding, progress)
    progress.advance(0.0)
    table = power_table(document) or open_meteo_table(document, settings.column, progress)
    if table is None and (reason := _refusal(document)):
        raise InputError(
            f'It is a service\'s error message, and holds no records: "{reason[:_LONGEST_REASON]}". Correct '
            "the request, and download it again."
        )
    table = table or plain_table(document)
    if table is None:
        first = document[0] if isinstance(document, list) and document else document
        members = f" It has {quoted(list(map(cell, first)), 8)}." if isinstance(first, dict) else ""
        raise InputError(
            "It is JSON, but neither NASA POWER's, Open-Meteo's nor one list of flat records."
            f"{members} Download or save the records as CSV."
        )
    return table.sheet(assumed)


def _refusal(document: Any) -> str:
    """Open-Meteo gives a reason; POWER gives messages below a header of text, or details."""
    if member(document, "error") is True:
        return cell(member(document, "reason"))
    messages = member(document, "messages") if isinstance(member(document, "header"), str) else None
    found = messages or member(document, "detail") or []
    entries = found if isinstance(found, list) else [found]
    return " ".join(cell(member(entry, "msg") or entry) for entry in entries[:5])
