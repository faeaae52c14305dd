"""The heights above the ground at which speeds were measured."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress
from .columns import distinct_texts
from .names import height_in, is_speed
from .numbers import parse_numbers
from .words import key

HIGHEST_MEASUREMENT = 300.0
"""m. No mast or wind lidar reaches higher."""
_METRES = {"ft|feet|foot": 0.3048, "cm": 0.01, "dm": 0.1}
_OF_THE_GROUND = re.compile(r"\b(m? ?a ?m? ?s ?l|msl|sea|elev\w*|alt\w*|nn|nhn)\b")
_OF_STATISTICS = {"dist", "basis", "median", "skewness"}
_IN_A_TITLE = re.compile(
    r"(?:\bat|(?P<site>(?:station|site|ground|terrain) )?height\W*) ?(?P<height>\d+(?:[.,]\d+)? ?m\w*)\b"
    r"(?!/| \(?(?:a\.?m?\.?s\.?l|above (?:mean )?sea|elev|alt))",
    re.I,
)


def parse_heights(texts: Sequence[str]) -> Array:
    """
    >>> parse_heights(["10", "2,5 m", "tall"]).tolist()
    [10.0, 2.5, nan]
    """
    return parse_numbers([re.sub(r"(?<=\d) ?m$", "", text.strip()) for text in texts]).values


def metres_per_unit(name: str) -> float:
    """Of the unit of length in a column's name, which is the metre if there is none."""
    return next((size for unit, size in _METRES.items() if re.search(rf"\b({unit})\b", key(name))), 1.0)


def checked_heights(values: Array, name: str, progress: Progress) -> Array:
    """In metres, by the unit in the column's name. NaN where unknown, and throughout for elevations."""
    metres = values * metres_per_unit(name)
    if _OF_THE_GROUND.search(key(name)) or (metres > HIGHEST_MEASUREMENT).any():
        progress.info(
            f'"{name}" seems to hold elevations, so it is not taken for the height of the measurements.'
        )
        return np.full(len(values), np.nan)
    return np.where(metres > 0, metres, np.nan)


def height_in_name(speed_name: str, bare: bool = True) -> float | None:
    """That which the name of a column of speeds gives. It outranks any column of heights."""
    # The P1M of "mean(wind_speed P1M)" is a month, in ISO 8601.
    height = height_in(re.sub(r" PT?\d+M\)", ")", speed_name), bare)
    return height if height and height <= HIGHEST_MEASUREMENT else None


def heights_in_names(names: Sequence[str]) -> list[float | None]:
    """For all the columns of a table, which show together whether the 80 of ws80 is a height.

    >>> heights_in_names(["ws80", "ws60"]), heights_in_names(["ws9", "ws10"])
    ([80.0, 60.0], [None, None])
    """
    bare = bare_numbers_are_heights(names)
    return [height_in_name(name, bare) for name in names]


def bare_numbers_are_heights(names: Sequence[str]) -> bool:
    """Not where they count sensors or stations, nor among statistics, where ws50 is the median."""
    keys = [key(name) for name in names]
    numbered = {
        (match[1], int(match[2]))
        for words in keys
        if (match := re.fullmatch(r"(\D+)(\d{1,9})", words)) and is_speed(words)
    }
    are_counted = any((stem, number + 1) in numbered for stem, number in numbered)
    return not are_counted and not _OF_STATISTICS & set(keys)


def height_in_titles(titles: Sequence[str]) -> float | None:
    """
    >>> height_in_titles(["Wind at 2 m"]), height_in_titles(["Wind speed. Station height: 47 m"])
    (2.0, None)
    """
    about_wind = " ".join(title for title in titles if re.search("wind|anemometer", title, re.I))
    found = [match["height"] for match in _IN_A_TITLE.finditer(about_wind) if not match["site"]]
    return height_in_name(found[0]) if len(found) == 1 else None


def column_heights(column: pd.Series, progress: Progress) -> Array:
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan)
    else:
        codes, texts = distinct_texts(column)
        values = np.append(parse_heights(texts), np.nan)[codes]
    return checked_heights(values, str(column.name), progress)
