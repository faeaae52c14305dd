"""Numbers that arrive as text."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...progress import LOGGED, Progress
from .words import cell_text, folded

_BATCH = 20_000
_MISSING = re.compile(
    r"[-–—_.*/?x ]*|m|na|n/a|n\.a\.?|nan|nd|n/d|n\.d\.?|s/d|nr|null|none|missing|no ?data|<na>|\\n|"
    r"\(null\)|k\.a\.?|#n/a|#nv|#n/d"
)
_CALM = re.compile(r"calm[aeo]?|calmaria|clm|still|windstille?|windstil")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(\D|$))")


@dataclass(frozen=True)
class Numbers:
    values: Array
    """NaN where a text is missing or unreadable."""
    unreadable: Array
    """True where a text is neither a number nor a usual way to write "missing"."""


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(folded(text)))


def parse_numbers(texts: Sequence[str], calm: bool = False, progress: Progress = LOGGED) -> Numbers:
    """One column's texts, which settle its decimal mark together. With `calm`, "Calm" is zero.

    >>> parse_numbers(["3,5", "1.200,5", "n/a", "Calm"], calm=True).values.tolist()
    [3.5, 1200.5, nan, 0.0]
    """
    joined = "".join(texts)
    if "," not in joined:
        values = _plain_numbers(texts, progress)
    elif "." not in joined and any(re.fullmatch(r"\d*,(\d\d?|\d{4,})", text) for text in texts):
        values = _plain_numbers([text.replace(",", ".") for text in texts], progress)
    else:
        values = np.full(len(texts), np.nan)
    rest = np.flatnonzero(np.isnan(values))
    tidy = [
        _SPACED_THOUSANDS.sub("", folded(cell_text(texts[at])).replace("−", "-"))
        for at in _watched(rest.tolist(), progress)
    ]
    thousands = _thousands_mark(tidy)
    values[rest] = [
        0.0 if calm and _CALM.fullmatch(text) else _number(text, thousands)
        for text in _watched(tidy, progress)
    ]
    unreadable = np.zeros(len(texts), dtype=bool)
    unreadable[rest] = np.isnan(values[rest]) & np.array(
        [not _MISSING.fullmatch(t) for t in tidy], dtype=bool
    )
    return Numbers(values, unreadable)


def _watched(items: Sequence[Any], progress: Progress) -> Iterator[Any]:
    """The items, with a chance to cancel between batches."""
    for start in range(0, len(items), _BATCH):
        progress.advance(0.0)
        yield from items[start : start + _BATCH]


def _plain_numbers(texts: Sequence[str], progress: Progress) -> Array:
    """The quick way, for the texts that Python reads as they stand; NaN for the others."""
    values = np.array([_plain_number(text) for text in _watched(texts, progress)], dtype=float)
    return np.where(np.isinf(values), np.nan, values)


def _plain_number(text: str) -> float:
    try:
        return math.nan if "_" in text else float(text)
    except ValueError:
        return math.nan


def _thousands_mark(texts: list[str]) -> str:
    """The mark that groups thousands in "1,234" or "1.234", if the column's other numbers show it."""
    numbers = [text for text in texts if re.fullmatch(r"[+-]?[\d.,]*\d", text)]
    decimal = {
        mark
        for text in numbers
        for mark in re.findall("[.,]", text)[-1:]
        if not _GROUPED[mark].fullmatch(text)
    }
    if decimal:
        return {".": ",", ",": "."}[decimal.pop()] if len(decimal) == 1 else ""
    # Beside 850, "1,234" is over a thousand; beside 3 and 12 it has three decimals.
    return "," if any(text.isdecimal() and 100 <= float(text) < 999 for text in numbers) else ""


def _number(text: str, thousands: str) -> float:
    marks = re.findall("[.,]", text)
    if len(set(marks)) == 2:
        thousands = marks[0]
        if not _GROUPED[thousands].fullmatch(text.rpartition(marks[-1])[0]):
            return math.nan
        text = text.replace(thousands, "")
    elif thousands and _GROUPED[thousands].fullmatch(text):
        text = text.replace(thousands, "")
    text = text.replace(",", ".")
    value = float(text) if _NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else math.nan
