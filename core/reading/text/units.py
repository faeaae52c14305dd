"""Units of speed, as people write them in names and cells."""

from __future__ import annotations

import functools
import math
import re

from .words import folded

_PER = r"(?: ?/ ?|[ _-]per[ _-]|[ _.·])"
_UNITS = {
    "0.1 m/s": rf"(?:0[.,]1 ?|1/10 ?|tenths? of (?:a )?)m(?:et(?:er|re)s?)?{_PER}s(?:ec(?:ond)?)?|dm/s",
    "m/s": rf"m(?:et(?:er|re)s?)?{_PER}s(?:ec(?:ond)?|eg)?(?:(?:\^|\*\*)?-1)?|ms\^?-1|mps|м/с",
    "km/h": rf"(?:km|kilomet(?:er|re)s?){_PER}h(?:r|our)?(?:\^?-1)?|kmh(?:-1)?|km?ph|км/ч",
    "km/day": rf"(?:km|kilomet(?:er|re)s?){_PER}(?:d|day|dia|tag|jour)(?:\^?-1)?",
    "mph": rf"mph|mp/h|mi(?:les?)?{_PER}h(?:r|our)?",
    "knots": "knots?|kts|knoten|nudos|noeuds",
}
# These are also the codes of places, so they count only in brackets or beside a word for wind.
_SHORT_UNITS = {"m/s": "ms", "knots": "kt|kn"}
_RARE_UNITS = {
    "cm/s": (rf"(?:cm|centimet(?:er|re)s?){_PER}s(?:ec(?:ond)?)?(?:\W*-1)?", 0.01),
    "ft/s": (rf"(?:ft|feet){_PER}s(?:ec(?:ond)?)?(?:\W*-1)?|fps", 0.3048),
    "m/min": (rf"m{_PER}min(?:\W*-1)?", 1 / 60),
    "Beaufort": (r"bft|(?<=[(\[])beaufort|beaufort (?:scale|number|force)", math.nan),
}
"""Those that UNIT does not offer, with their size in m/s."""
_SCALED = re.compile(r"(?<![\d.,])0[.,]0*1 ?$|1/10+ ?$|tenths? of (a )?$")


def units_in(text: str, short: bool = False) -> list[str]:
    """The units of speed that a text names. With `short`, "ms", "kt" and "kn" count outside brackets too.

    >>> units_in("wind_run_km_day"), units_in("FG (in 0.1 m/s)"), units_in("speed (cm/s)")
    (['km/day'], ['0.1 m/s'], [])
    """
    # The S of Spd80mS is the southern boom.
    rest = folded(re.sub(r"(?<=\dm)S", "", text)).replace("−", "-")
    found = []
    for unit, spelling in _UNITS.items():
        brief = _SHORT_UNITS.get(unit)
        if brief:
            spelling += f"|{brief}" if short else rf"|(?<=[(\[])(?:{brief})(?=[)\]])"
        match = re.search(_unit_pattern(spelling), rest)
        if match and not _SCALED.search(rest[: match.start()]):
            found.append(unit)
        rest = re.sub(_unit_pattern(spelling), " ", rest)
    return found


@functools.lru_cache(maxsize=32_768)
def without_unit(name: str, short: bool = False) -> str:
    """
    >>> without_unit("Cork (Airport) [km/h]"), without_unit("VAL_knots")
    ('Cork (Airport)', 'VAL')
    """
    bare = re.sub(
        r"\s*[(\[（［【][^(\[（［【]*[)\]）］】]", lambda part: "" if units_in(part[0]) else part[0], name
    )
    spellings = "|".join([*_UNITS.values(), *(_SHORT_UNITS.values() if short else ())])
    return re.sub(rf"[ _,]*(?:in )?{_unit_pattern(spellings)}$", "", bare, flags=re.I)


def _unit_pattern(spelling: str) -> str:
    return rf"(?<![a-z])(?:{spelling})(?![a-z])"


def unit_in_cell(text: str) -> str:
    """Of a column of units; empty unless it is one of speed."""
    units = units_in(text, short=True)
    return units[0] if len(units) == 1 else ""


def rare_unit(text: str) -> tuple[str, float] | None:
    """Its name and its size in m/s, which is NaN for a scale of classes.

    >>> rare_unit("speed (cm/s)"), rare_unit("speed (m/s)")
    (('cm/s', 0.01), None)
    """
    words = folded(text)
    found = (
        (unit, size)
        for unit, (spelling, size) in _RARE_UNITS.items()
        if re.search(_unit_pattern(spelling), words)
    )
    return None if units_in(text) else next(found, None)
