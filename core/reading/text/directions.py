"""Wind directions as people write them, in degrees clockwise from north."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress
from ...wording import listed
from .columns import distinct_texts
from .numbers import parse_numbers
from .words import key

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_NO_DIRECTION = re.compile(r"c|calm\w*|vrb|var\w*|v")
_FEWEST_TO_DOUBT = 10


def parse_directions(texts: Sequence[str], name: str, progress: Progress) -> Array:
    """Numbers as they are, and points of the English compass in degrees; NaN for calm and variable.

    Other languages are not read, since O is east in some and west in others.

    >>> from ...progress import LOGGED
    >>> parse_directions(["225", "SSW", "north-east", "VRB", "90°"], "dir", LOGGED).tolist()
    [225.0, 202.5, 45.0, nan, 90.0]
    """
    numbers = parse_numbers([text.rstrip("°º ") for text in texts])
    values = numbers.values.copy()
    unknown = []
    for index in np.flatnonzero(numbers.unreadable).tolist():
        letters = re.sub(r"orth|outh|ast|est| ", "", key(texts[index]))
        values[index] = _COMPASS.get(letters, np.nan)
        if letters not in _COMPASS and not _NO_DIRECTION.fullmatch(letters):
            unknown.append(f'"{texts[index].strip()[:20]}"')
    if 4 * len(unknown) > len(texts):
        # Reading only the points that two languages share would lose whole sectors.
        progress.warn(
            f'The directions in "{name}" are left out: {listed(unknown, 3)} cannot be read. Write them in '
            "degrees, or as points of the English compass."
        )
        values[:] = np.nan
    elif unknown:
        progress.warn(
            f'"{name}" has directions that cannot be read ({listed(unknown, 3)}). They count as unknown.'
        )
    return values


def checked_degrees(values: Array, name: str, are_degrees: bool, progress: Progress) -> Array:
    """NaN for codes such as 990. What may be tens of degrees or radians is never taken for degrees."""
    degrees = np.where((values >= 0) & (values <= 360), values, np.nan)
    if are_degrees or (degrees[degrees != 99] > 36).any() or np.count_nonzero(degrees > 0) < _FEWEST_TO_DOUBT:
        return degrees
    progress.warn(
        f'The directions in "{name}" are left out: none is above 36, so they may be tens of degrees or '
        "sectors. Write them in degrees."
    )
    return np.full(len(values), np.nan)


def column_directions(column: pd.Series, progress: Progress) -> Array:
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan)
    else:
        codes, texts = distinct_texts(column)
        values = np.append(parse_directions(texts, str(column.name), progress), np.nan)[codes]
    return checked_degrees(values, str(column.name), False, progress)
