"""Text as people type it, reduced to what can be compared."""

from __future__ import annotations

import functools
import re
import unicodedata

_MONTH_NAMES = (
    "january januar jaenner janner janvier enero janeiro januari gennaio",
    "february februar fevrier febrero fevereiro februari febbraio",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio mei maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def folded(text: str) -> str:
    """Lower case, without accents or extra spaces.

    >>> folded("  Estação  Sul ")
    'estacao sul'
    """
    letters = unicodedata.normalize("NFKD", text.translate(_INVISIBLE).casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


@functools.lru_cache(maxsize=32_768)
def key(text: str) -> str:
    """The words of a column's name, whatever joins them.

    >>> key("Wind_Spd (km/h)")
    'wind spd km h'
    """
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


def month_number(word: str) -> int:
    """1 to 12 for a month's name or abbreviation in a western European language; otherwise 0."""
    return _MONTHS.get(key(word), 0)


def cell_text(text: str) -> str:
    """A cell without its padding and the marks by which a spreadsheet is told that it is text.

    >>> cell_text("'=A1"), cell_text('="007"'), cell_text("'s-Hertogenbosch ")
    ('=A1', '007', "'s-Hertogenbosch")
    """
    text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()
    if re.match(r"'([=+\-@\t\r]|[\d.,]+$)", text):
        return text[1:]
    wrapped = re.fullmatch(r'="([\d.,:/ -]*)"', text)
    return wrapped[1] if wrapped else text


def label(text: str) -> str:
    """A station's name as it is compared and shown.

    >>> label(" Malin  Head ")
    'Malin Head'
    """
    return " ".join(cell_text(text).split())
