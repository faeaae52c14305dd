"""Wind directions as people write them, in degrees clockwise from north."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress
from ...wording import counted, listed
from .columns import distinct_texts
from .names import height_in, is_direction, is_in_degrees, is_in_tens_of_degrees, speed_kind
from .numbers import parse_numbers
from .words import key

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_LETTERS = ("nesw", "neso", "nosw", "nozw", "nosv", "свюз", "北東南西", "北东南西")
"""North, east, south and west: in English, the Romance languages, German, Dutch, the Nordic
languages, Russian, Japanese and Chinese."""
_COMPASSES = [
    {point: 22.5 * index for index, point in enumerate(_POINTS.translate(str.maketrans("nesw", own)).split())}
    for own in _LETTERS
]
_COMPASSES[1].update(l=90.0, lne=67.5, lse=112.5)  # Portuguese has both E and L for east.
_COMPASSES[-1].update({"东北": 45.0, "东南": 135.0, "西南": 225.0, "西北": 315.0})
_WORDS = re.compile(
    r"(?P<n>nor(?:th|te|d)?)|(?P<s>south|su[rdl]|sued)|(?P<w>west|oeste|o[uv]est)|(?P<e>east|l?este?|ost)"
)
_NO_DIRECTION = re.compile(r"c|calm\w*|vrb|var\w*|v|штиль|静穏|静风")
_FEWEST_TO_DOUBT = 10
_NEGATIVE_CODES = (-1, -3, -9, -99, -99.9)


def parse_directions(texts: Sequence[str], name: str, progress: Progress) -> Array:
    """Numbers as they are, and points of the compass in degrees; NaN for calm and variable.

    O is east in some languages and west in others, so the column's other points must show which it is.

    >>> from ...progress import LOGGED
    >>> parse_directions(["225", "SSW", "north-east", "VRB", "90°"], "dir", LOGGED).tolist()
    [225.0, 202.5, 45.0, nan, 90.0]
    """
    numbers = parse_numbers([text.rstrip("°º ") for text in texts])
    values = numbers.values.copy()
    worded = np.flatnonzero(numbers.unreadable).tolist()
    letters = [_letters(texts[index]) for index in worded]
    values[worded] = _compass_degrees(letters)
    unknown = [
        f'"{texts[index].strip()[:20]}"'
        for index, own in zip(worded, letters)
        if np.isnan(values[index]) and not _NO_DIRECTION.fullmatch(own)
    ]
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


def _letters(text: str) -> str:
    """
    >>> _letters("South-West"), _letters("Noroeste"), _letters("Südost")
    ('sw', 'nw', 'se')
    """
    return _WORDS.sub(lambda word: word.lastgroup or "", key(text).replace("ø", "o")).replace(" ", "")


def _compass_degrees(points: list[str]) -> Array:
    """In the language that knows most of the points; NaN where such languages disagree."""
    if not points:
        return np.empty(0)
    readings = np.array([[compass.get(point, np.nan) for point in points] for compass in _COMPASSES])
    known = (~np.isnan(readings) | [bool(_NO_DIRECTION.fullmatch(point)) for point in points]).sum(axis=1)
    best = readings[known == known.max()]
    return np.where((best == best[0]).all(axis=0), best[0], np.nan)


def checked_degrees(
    values: Array, name: str, progress: Progress, are_degrees: bool = False, if_tens: str = ""
) -> Array:
    """NaN for codes such as 990. Numbers on another scale are never taken for degrees.

    `if_tens` is the remedy for tens of degrees, where there is a setting for them.
    """
    if is_in_tens_of_degrees(name):
        values = values * 10
    in_range = (values >= 0) & (values <= 360)
    degrees = np.where(in_range, values, np.nan)
    are_small = not (degrees[degrees != 99] > 36).any() and np.count_nonzero(degrees > 0) >= _FEWEST_TO_DOUBT
    if len(pd.unique(values[~in_range & (np.abs(values) <= 400)])) >= _FEWEST_TO_DOUBT:
        doubt = "many are not between 0 and 360."
    elif are_small and not (are_degrees or is_in_degrees(name)):
        doubt = f"none is above 36, so they may be tens of degrees or sectors. {if_tens}".strip()
    else:
        if strays := np.count_nonzero((values < 0) & (values >= -180) & ~np.isin(values, _NEGATIVE_CODES)):
            progress.warn(f'"{name}" has {counted(strays, "direction")} below 0. They count as unknown.')
        return degrees
    progress.warn(f'The directions in "{name}" are left out: {doubt} Degrees run from 0 to 360.')
    return np.full(len(values), np.nan)


def direction_column(
    names: Sequence[str], speed_name: str, progress: Progress, setting: str = "DIRECTION_COLUMN"
) -> int | None:
    """Which of a table's columns has the directions that go with these speeds, if that is clear."""
    found = [index for index, name in enumerate(names) if is_direction(name)]
    keys = [key(re.sub(r"[(\[].*", "", name)) for name in (speed_name, *names)]
    if not found and keys[0] == "ff" and not {"mm", "mo", "month"} & set(keys):  # The letters of SYNOP.
        found = [index for index, words in enumerate(keys[1:]) if words in ("dd", "ddd")]
    if speed_kind(speed_name) == "gust":
        found = [index for index, name in enumerate(names) if is_direction(name, of_gusts=True)] or found
    found = _nearest_in_height(found, names, height_in(speed_name))
    for preferred in ("direction", "wind ?dir(ection)?( deg(rees)?)?"):
        found = [index for index in found if re.fullmatch(preferred, key(names[index]))] or found
    if len(found) > 1:
        choices = listed(names[at] for at in found)
        progress.info(f"No direction is read, since it could be any of {choices}. Choose one in {setting}.")
    return found[0] if len(found) == 1 else None


def _nearest_in_height(found: list[int], names: Sequence[str], height: float | None) -> list[int]:
    """A mast's vanes sit a little below its cups. Of two that are as near, the first."""
    heights = [height_in(names[index]) for index in found]
    if height is not None and height in heights:
        return [found[heights.index(height)]]
    if height is None or not found or None in heights:
        return found
    distances = [abs((own or 0.0) - height) for own in heights]
    return [found[distances.index(min(distances))]]


def column_directions(column: pd.Series, progress: Progress) -> Array:
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan)
    else:
        codes, texts = distinct_texts(column)
        values = np.append(parse_directions(texts, str(column.name), progress), np.nan)[codes]
    return checked_degrees(values, str(column.name), progress)
