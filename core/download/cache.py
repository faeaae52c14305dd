"""Checked replies on disk, so that no cell is asked for twice and a broken download resumes."""

from __future__ import annotations

import gzip
import hashlib
import re
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from ..progress import Progress
from ..records.timing.calendar import DAY
from .period import PROVISIONAL
from .queries import PowerQuery

_LIFE_SECONDS = 365 * DAY
"""POWER reprocesses its archive now and then."""
_PROVISIONAL_LIFE_SECONDS = DAY
_REPLY_NAME = re.compile(r"power_(\d{4}-\d\d-\d\d)_(\d{4}-\d\d-\d\d)\.csv\.gz")
_STEPS = "[hdm]*ly_*"


class ReplyCache:
    """A folder for each kind of request, in it one for each cell, and in that a file for each period."""

    def __init__(self, folder: Path, address: str) -> None:
        self.folder = folder
        self._address = address

    def covering(self, query: PowerQuery) -> Iterator[tuple[PowerQuery, bytes]]:
        """The replies that hold the query's period or a longer one, newest first, with what each answered."""
        found = []
        with suppress(OSError):
            found = sorted((path.stat().st_mtime, path) for path in self._cell_folder(query).glob("*.gz"))
        for saved, path in reversed(found):
            days = _days_in(path)
            if days is None or _is_stale(days[1], saved):
                continue
            first, last = days
            if first <= query.period.first and query.period.last <= last:
                try:
                    content = gzip.decompress(path.read_bytes())
                except (OSError, EOFError, zlib.error):
                    continue
                yield replace(query, period=replace(query.period, first=first, last=last)), content

    def keep(self, query: PowerQuery, content: bytes, progress: Progress) -> None:
        """The file appears whole or not at all, also to another run. A full disk stops no download."""
        path = self._cell_folder(query) / f"power_{query.period.first}_{query.period.last}.csv.gz"
        unfinished = path.with_name(f"power_{uuid.uuid4().hex}.part")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            unfinished.write_bytes(gzip.compress(content, compresslevel=3))
            unfinished.replace(path)
        except OSError as error:
            with suppress(OSError):
                unfinished.unlink()
            progress.warn(
                f'Replies cannot be kept in "{self.folder}": {error.strerror}. A later run must fetch them '
                "again. Make room there, or choose another CACHE_FOLDER."
            )

    def drop_stale(self, progress: Progress) -> None:
        """Only files of our own naming, since the user may have chosen a folder that holds others."""
        for path in self.folder.glob(f"{_STEPS}/*/power_*"):
            progress.advance(0.0)
            with suppress(OSError):
                saved = path.stat().st_mtime
                days = _days_in(path)
                is_abandoned = path.suffix == ".part" and time.time() - saved > DAY
                if is_abandoned or (days is not None and _is_stale(days[1], saved)):
                    path.unlink()

    def _cell_folder(self, query: PowerQuery) -> Path:
        kind = " ".join([self._address, query.time_standard, *query.variables])
        digest = hashlib.sha256(kind.encode()).hexdigest()[:12]
        return self.folder / f"{query.period.step}_{digest}" / query.cell.name.replace(" ", "_")


def _days_in(path: Path) -> tuple[date, date] | None:
    match = _REPLY_NAME.fullmatch(path.name)
    try:
        return (date.fromisoformat(match[1]), date.fromisoformat(match[2])) if match else None
    except ValueError:
        return None


def _is_stale(last: date, saved: float) -> bool:
    """What counts is whether the days were provisional when they were fetched, not whether they are now."""
    was_provisional = date.fromtimestamp(saved) - last < PROVISIONAL
    return abs(time.time() - saved) > (_PROVISIONAL_LIFE_SECONDS if was_provisional else _LIFE_SECONDS)
