"""One name for each column, from a header of several rows: groups, names, statistics, heights and units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ..text.heights import HIGHEST_MEASUREMENT, metres_per_unit
from ..text.names import is_direction, is_speed, role_of, spaced
from ..text.units import units_in, without_unit
from ..text.words import cell_text, folded, key
from .cells import Row, kind_of, width_of

_MEAN = re.compile(r"avg|ave|average|mean|mittel(wert)?|moy(enne)?|media")
_STATISTIC = re.compile(rf"{_MEAN.pattern}|std|sd|st ?dev|std dev|max(imum)?|min(imum)?|gust|tot(al)?|sum")
_AS_SAMPLED = re.compile(r"smp|wvc|tm[xn]|sm[mx]")
"""Campbell's words for a sample, a wind vector and the time of an extreme. They add nothing to a name."""
_DEGREES = re.compile(r"°|o|deg(rees?)?( ?(t|true|n))?|grad(os)?|graus")
_OF_THE_AIR = re.compile(
    r"(°|deg(rees?)? ?)?[cfk]|cel[sc]ius|kelvin|[hk]?pa|mb(ar)?|millibars?|atm|(in|mm) ?hg"
)
_HEIGHT = re.compile(r"(\d{1,3}(?:[.,]\d+)?) ?(m?)")
_HEIGHT_LABEL = re.compile(r"((sensor|measurement|hub) )?(heights?|hohe|hoehe|hauteur|altura)( (m|ft|agl))*")


def stacked_names(above: Row, row: Row, below: Sequence[Row], kinds: Sequence[str]) -> list[str]:
    """
    >>> below = [["", "m/s", "m/s"], ["height", "80", "80"], ["", "Avg", "Max"]]
    >>> stacked_names([], ["time", "speed", ""], below, ["date", "number", "number"])
    ['time', 'speed (80 m) (Avg) (m/s)', 'speed (80 m) (Max) (m/s)']
    """
    width = max(map(len, [row, *below]))
    names = _tidy(row, width)
    if above:
        names = _joined(_tidy(above, width), names)
    elif not below:
        return names
    kinds = [*kinds, *["blank"] * width][:width]
    heights = statistics = units = [""] * width
    for cells in (_tidy(lower, width) for lower in below):
        if _holds_statistics(cells, kinds):
            statistics = cells
        elif _holds_heights(cells, kinds):
            heights = _in_metres(cells, kinds) if _are_quantities(names) else heights
        elif any(units_in(cell, short=True) and not is_speed(cell) for cell in cells):
            units = [_unit(cell) or unit for cell, unit in zip(cells, units)]
        elif _continues(names, cells, kinds):
            names = _joined(names, cells)
    names = _spread(names, [bool(height or statistic) for height, statistic in zip(heights, statistics)])
    parts = zip(names, heights, _telling(statistics, names, kinds), units)
    return [name and name + "".join(f" ({part})" for part in added if part) for name, *added in parts]


def is_group_row(row: Row, names: Row, kinds: Sequence[str]) -> bool:
    """Whether the row above the names completes them, and is no title."""
    cells = _tidy(row, len(names))
    filled = [at for at, cell in enumerate(cells) if cell]
    if (
        not filled
        or len(row) > len(names) + 1
        or any(kind_of(cells[at]) in ("number", "date") for at in filled)
    ):
        return False
    if any(":" in cells[at] or len(cells[at]) > 50 for at in filled) or filled == [0]:
        return False
    tidy = _tidy(names, len(names))
    if role_of(cells[0]) and tidy[0]:  # As in "Station, Cork".
        return False
    return _are_incomplete(tidy, kinds) or (not cells[0] and len(filled) > 1 and any(map(is_speed, cells)))


def is_height_row(row: Row, names: Row, kinds: Sequence[str], sample: Sequence[Row]) -> bool:
    """Whether a row of numbers right below the names has the sensors' heights."""
    cells = _tidy(row, len(kinds))
    if not _holds_heights(cells, kinds) or not _are_quantities(names):
        return False
    if _HEIGHT_LABEL.fullmatch(key(cells[0])):
        return True
    numbers = [cell for cell, kind in zip(cells, kinds) if kind == "number" and cell]
    if "date" in kinds:  # Otherwise it is an observation that has lost its date.
        speeds = [name for name in names if is_speed(name)]
        return not cells[kinds.index("date")] and len(set(speeds)) < len(speeds)
    # Several instruments share each level, and the observations themselves are not whole numbers.
    are_shared = len(numbers) >= 3 and min(Counter(numbers).values()) > 1
    are_whole = all(number.isdigit() and int(number) > 1 for number in numbers)
    return (
        are_shared and are_whole and any(re.search(r"\d[.,]\d", cell) for other in sample for cell in other)
    )


def is_labelled_heights(row: Row, kinds: Sequence[str]) -> bool:
    """For the row above the names. A single height there may be the station's elevation."""
    is_labelled = 2 < width_of(row) == len(kinds) and _HEIGHT_LABEL.fullmatch(key(row[0]))
    return bool(is_labelled) and _holds_heights(_tidy(row, len(kinds)), kinds) and all(row[1 : len(kinds)])


def _tidy(row: Row, width: int) -> list[str]:
    cells = [" ".join(cell_text(cell).split()) for cell in row] + [""] * width
    return [cells[0].lstrip("# "), *cells[1:width]]


def _are_quantities(names: Row) -> bool:
    """And not stations, whose names must stay as they are."""
    return any(map(is_speed, names))


def _is_fragment(name: str) -> bool:
    """Whether it says nothing without the name above it."""
    bare = without_unit(name)
    height = _HEIGHT.fullmatch(bare)
    return bool(_STATISTIC.fullmatch(key(bare)) or (height and height[2]))


def _are_incomplete(names: list[str], kinds: Sequence[str]) -> bool:
    measured = [name for name, kind in zip(names, kinds) if kind == "number" and name]
    return len(set(measured)) < len(measured) or any(map(_is_fragment, measured))


def _continues(names: list[str], cells: list[str], kinds: Sequence[str]) -> bool:
    """Whether a row of words below the names is their second line."""
    measured = [(name, cell) for name, cell, kind in zip(names, cells, kinds) if kind == "number"]
    if not all(kind_of(cell) in ("text", "blank") for cell in cells):
        return False
    is_needed = _are_incomplete(names, kinds) or any(cell and not name for name, cell in measured)
    return is_needed and any(is_speed(cell) or is_direction(cell) for cell in cells)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    counts = Counter(lower)
    groups = _spread(upper, [bool(name) and (counts[name] > 1 or _is_fragment(name)) for name in lower])
    return [name if group == name else f"{group} {name}".strip() for group, name in zip(groups, lower)]


def _spread(groups: list[str], wanting: list[bool]) -> list[str]:
    """A merged cell has its text in its first column only."""
    spread = list(groups)
    for at in range(1, len(spread)):
        if not spread[at] and wanting[at] and not role_of(spread[at - 1]):
            spread[at] = spread[at - 1]
    return spread


def _holds_statistics(cells: list[str], kinds: Sequence[str]) -> bool:
    words = [key(without_unit(cell)) for cell, kind in zip(cells, kinds) if cell and kind == "number"]
    known = [word for word in words if _STATISTIC.fullmatch(word) or _AS_SAMPLED.fullmatch(word)]
    return 2 * len(known) > len(words)


def _telling(statistics: list[str], names: list[str], kinds: Sequence[str]) -> list[str]:
    """Those that the names do not have already. A row that says "mean" throughout tells nothing apart."""
    words = [key(without_unit(cell)) if kind == "number" else "" for cell, kind in zip(statistics, kinds)]
    if all(_MEAN.fullmatch(word) for word in map(key, statistics[1:]) if word):
        return [""] * len(names)
    return [
        ") (".join(filter(None, [without_unit(cell), *units_in(cell)]))
        if word and not _AS_SAMPLED.fullmatch(word) and word not in key(spaced(name)).split()
        else ""
        for cell, word, name in zip(statistics, words, names)
    ]


def _holds_heights(cells: list[str], kinds: Sequence[str]) -> bool:
    is_labelled = bool(_HEIGHT_LABEL.fullmatch(key(cells[0])))
    if cells[0] and not is_labelled and kinds[0] != "number":
        return False
    found = [_HEIGHT.fullmatch(cell) for cell in cells[is_labelled:] if kind_of(cell) != "blank"]
    return bool(found) and all(found)


def _in_metres(cells: list[str], kinds: Sequence[str]) -> list[str]:
    matches = [
        _HEIGHT.fullmatch(cell) if kind in ("number", "blank") else None for cell, kind in zip(cells, kinds)
    ]
    size = metres_per_unit(cells[0])
    heights = [float(match[1].replace(",", ".")) * size if match else 0.0 for match in matches]
    if max(heights) > HIGHEST_MEASUREMENT:  # Then they are elevations.
        return [""] * len(cells)
    return [f"{height:g} m" if height else "" for height in heights]


def _unit(cell: str) -> str:
    bare = cell.strip("()[]")
    if _DEGREES.fullmatch(folded(bare)):
        return "deg"
    return bare if units_in(cell, short=True) or _OF_THE_AIR.fullmatch(folded(bare)) else ""
