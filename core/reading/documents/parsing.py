"""From bytes to JSON's values, within limits: parsed, a file takes many times its size in memory."""

from __future__ import annotations

import json
import re
import sys
from typing import Any

import numpy as np

from ...errors import InputError
from ...progress import Progress
from ..text.decoding import decoded

MAX_JSON_BYTES = 100 * 10**6
MAX_CONTAINERS = 2_000_000
MAX_NESTING = 32
_START = re.compile(rb'\s*(?:[\[\s]*\{\s*["}]|\[\s*[\[\]]|\[\s*(?:-?[\d.]+|"[^"]*")\s*,)')
_SNIFFED_BYTES = 4096
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_BETWEEN_DOCUMENTS = re.compile(r"[\s,]*")
_OBJECTS_BETWEEN_REPORTS = 5000


def is_json(content: bytes) -> bool:
    start = content[:_SNIFFED_BYTES]
    return (b"{" in start or b"[" in start) and bool(_START.match(decoded(start)[0]))


def parse(content: bytes, encoding: str, progress: Progress) -> tuple[Any, bool]:
    """And whether the encoding was assumed. Numbers stay text; documents in a row become a list."""
    if len(content) > MAX_JSON_BYTES:
        raise InputError(
            f"It holds more than {MAX_JSON_BYTES / 1e6:g} MB of JSON, which is the limit. Download it as "
            "CSV, or in parts."
        )
    content, assumed = decoded(content, encoding)
    _check_structure(content)
    objects = 0

    def counted_object(found: dict[str, Any]) -> dict[str, Any]:
        nonlocal objects
        objects += 1
        if not objects % _OBJECTS_BETWEEN_REPORTS:
            progress.advance(0.0)
        return found

    # Records repeat their values, so interned texts take less memory than floats.
    decoder = json.JSONDecoder(
        object_hook=counted_object,
        parse_float=sys.intern,
        parse_int=sys.intern,
        parse_constant=lambda _: None,
        strict=False,
    )
    text = content.decode("utf-8", "replace").strip()
    documents = []
    at = 0
    try:
        while at < len(text):
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
            at = _BETWEEN_DOCUMENTS.match(text, at).end()  # type: ignore[union-attr]
    except json.JSONDecodeError as error:
        raise InputError(
            f"Its JSON is cut short or damaged at line {error.lineno:,}, column {error.colno:,}. Download it "
            "again."
        ) from None
    if len(documents) == 1:
        return documents[0], assumed
    return [each for one in documents for each in (one if isinstance(one, list) else [one])], assumed


def cell(value: Any) -> str:
    """A value as a table would have it."""
    if isinstance(value, str):
        # JSON can spell half a character, which no output can hold.
        return value if value.isascii() else value.encode("utf-8", "replace").decode()
    return "" if value is None else str(value).lower()


def member(value: Any, *path: str) -> Any:
    """What lies at the end of these keys; None if anything on the way is missing or no object."""
    for name in path:
        value = value.get(name) if isinstance(value, dict) else None
    return value


def _check_structure(content: bytes) -> None:
    """Before parsing, since deep nesting can overflow the stack of one of QGIS's threads."""
    if b"\\" in content:
        content = content.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(content.translate(None, _NOT_STRUCTURE), np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(quotes | np.logical_xor.accumulate(quotes))]
    if len(brackets) > 2 * MAX_CONTAINERS:
        raise InputError(
            f"Its JSON has more than {MAX_CONTAINERS:,} records and lists, which is the limit. Download it "
            "as CSV, or in parts."
        )
    if np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0) > MAX_NESTING:
        raise InputError(
            f"Its JSON is nested more than {MAX_NESTING} deep, which no table is. Save the records as CSV."
        )
