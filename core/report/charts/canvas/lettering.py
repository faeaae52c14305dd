"""Text in figures. Whatever a name holds, it is shown as it is and never read as markup."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from html import escape

FONT_SIZE = 12
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def svg_text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    """`y` is the baseline; `anchor` says whether the text's "start", "middle" or "end" is at `x`."""
    if not text:
        return ""
    placement = "" if anchor == "middle" else f' text-anchor="{anchor}"'
    return f'<text x="{x:.0f}" y="{y:.0f}"{placement}>{escape(_NOT_IN_XML.sub(" ", text))}</text>'


@lru_cache(maxsize=1024)
def text_width(text: str) -> float:
    """In pixels, for the widest of the usual sans-serif fonts, since the reader's browser picks the font."""
    return FONT_SIZE * sum(map(_width_in_ems, text))


def shortened(text: str, most: int) -> str:
    """To `most` characters.

    >>> shortened("Valentia Observatory", 9)
    'Valentia…'
    """
    return text if len(text) <= most else text[: most - 1] + "…"


def _width_in_ems(character: str) -> float:
    if character in " .,:;'()/-fijlrtIJ":
        return 0.37
    if character in "mwMW%@…" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.76 if character.isupper() or character in "<>&+=−" else 0.64
