"""From bytes to text."""

from __future__ import annotations

import codecs
import re

from ...errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_JMA_DATES = re.compile("(?m)^年,?月".encode("cp932"))
"""How JMA heads its dates."""
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def decoded(content: bytes, encoding: str = "") -> tuple[bytes, bool]:
    """The content as UTF-8 with Unix line ends, and whether Windows-1252 was assumed to get there."""
    assumed = False
    wide = next((name for mark, name in _MARKS if content.startswith(mark)), _unmarked_utf16(content[:2000]))
    if wide:
        content = content.decode(wide, "replace").encode()
    elif not content.isascii():
        content, assumed = _eight_bit(content, encoding)
    start = content[:8000].rstrip(b"\0").decode("utf-8", "replace")
    if len(_CONTROL.findall(start)) > max(3, 0.05 * len(start)):
        raise InputError("It is not a text table or a workbook. Download or save it as CSV.")
    content = content.replace(codecs.BOM_UTF8, b"").replace(b"\0", b"").rstrip(b"\x1a")
    if content.startswith(b"```"):  # Copied with the fence around it.
        content = re.sub(rb"(?m)^```.*$", b"", content)
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n"), assumed


def is_garbled(name: str) -> bool:
    """Whether a name read as Windows-1252 looks like another script, or another code page's letters.

    >>> is_garbled("São João"), is_garbled("Ìîñêâà"), is_garbled("£ód")
    (False, True, True)
    """
    foreign = sum(not letter.isascii() for letter in name)
    return (foreign >= 3 and 2 * foreign >= len(name)) or bool(
        re.search("[\ufffdƒ•†‡‰£¥¤¦¨©«¬®¯±³¶¹¼½¾¿]", name)
    )


def _unmarked_utf16(start: bytes) -> str:
    even = start[0::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 5 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _eight_bit(content: bytes, encoding: str) -> tuple[bytes, bool]:
    text = content.decode("utf-8", "surrogateescape")
    if not re.search("[\udc80-\udcff]", text):
        return content, False
    if not encoding and _JMA_DATES.search(content[:20_000]):
        encoding = "cp932"
    if encoding:
        return content.decode(encoding, "replace").encode("utf-8", "replace"), False
    # Byte by byte, since a file edited on two systems holds both encodings.
    western = re.sub("[\udc80-\udcff]+", lambda stray: stray[0].translate(_WESTERN), text)
    return western.encode(), True
