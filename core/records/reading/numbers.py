"""Numbers that arrive as text."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from .words import cell_text, folded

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


def parse_numbers(texts: Sequence[str], calm: bool = False) -> Numbers:
    """One column's texts, which settle its decimal mark together. With `calm`, "Calm" is zero.

    >>> parse_numbers(["3,5", "1.200,5", "n/a", "Calm"], calm=True).values.tolist()
    [3.5, 1200.5, nan, 0.0]
    """
    plain = _plain_numbers(texts)
    if plain is not None:
        return Numbers(plain, np.isinf(plain))
    tidy = [_SPACED_THOUSANDS.sub("", folded(cell_text(text)).replace("−", "-")) for text in texts]
    thousands = _thousands_mark(tidy)
    values = np.array([0.0 if calm and _CALM.fullmatch(text) else _number(text, thousands) for text in tidy])
    unreadable = np.zeros(len(tidy), dtype=bool)
    for index in np.flatnonzero(np.isnan(values)):
        unreadable[index] = not _MISSING.fullmatch(tidy[index])
    return Numbers(values, unreadable)


def _plain_numbers(texts: Sequence[str]) -> Array | None:
    """The quick way, for a column that Python reads as it stands."""
    if "_" in "".join(texts):
        return None
    try:
        values = np.array([float(text or "nan") for text in texts], dtype=float)
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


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
