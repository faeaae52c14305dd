"""The ground's height above the sea."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress
from ...records.screening.missing_codes import certain_codes
from ...wind_power import ELEVATIONS
from ...wording import named_stations
from ..text.columns import distinct_texts
from ..text.heights import metres_per_unit, parse_heights
from ..text.words import key

_ABOVE_THE_SEA = r"(m ?)?(a ?m? ?s ?l|msl)|above (mean )?sea( level)?|nh?n"
_UNIT = r"m|met(?:er|re)s?|ft|feet"
_NAME = re.compile(
    r"((station|stn|site|ground|terrain) ?)?(elev(ation|acion)?|alt(itude?|itudine)?)|"
    rf"station height|stationsh(oe|o)he|(height|h(oe|o)he)(?=.* ({_ABOVE_THE_SEA})\b)"
)
_ENDING = re.compile(rf"( ({_ABOVE_THE_SEA}|{_UNIT}|in))*")
_IN_A_TITLE = re.compile(
    r"(?<!solar )(?<!sun )\b(?:elevation(?: from MERRA[^=]*(?==))?|altitude|station height)"
    rf" ?(?:[(\[](?P<before>{_UNIT})[)\]])?[\s:=,;]+(?P<number>-?\d+(?:[.,]\d+)?)"
    rf"(?![\d.]|\s+\d) ?(?P<after>(?:{_UNIT})\b)?",
    re.I,
)
_LEAST_CHANGE = 10.0
"""m. Lists of stations differ by less."""
_MOST_MOVES = 20


def elevation_column(names: Sequence[str]) -> int | None:
    """
    >>> elevation_column(["height", "Alt Ruppin", "solar elevation", "Station elevation (ft)"])
    3
    """
    for index, words in enumerate(map(key, names)):
        if (start := _NAME.match(words)) and _ENDING.fullmatch(words[start.end() :]):
            return index
    return None


def parse_elevations(texts: Sequence[str], name: str) -> Array:
    """In metres, by the unit in the name; NaN for missing codes.

    >>> parse_elevations(["1,200", "35 m", "-999.9"], "elevation").tolist()
    [1200.0, 35.0, nan]
    """
    # Nobody gives an elevation of a few metres to the millimetre.
    ungrouped = [re.sub(r"^(\s*[1-9]),(?=\d{3}\b)", r"\1", text) for text in texts]
    return _checked(parse_heights(ungrouped), name)


def column_elevations(column: pd.Series) -> Array:
    if pd.api.types.is_numeric_dtype(column):
        return _checked(column.to_numpy(dtype=float, na_value=np.nan), str(column.name))
    codes, texts = distinct_texts(column)
    return np.append(parse_elevations(texts, str(column.name)), np.nan)[codes]


def elevation_in_titles(titles: Sequence[str]) -> float:
    """NaN unless the lines above a table state one.

    >>> elevation_in_titles(["ALTITUDE:;1160,96"]), elevation_in_titles(["Elevation: 1000 ft"])
    (1160.96, 304.8)
    """
    found = {
        float(parse_elevations([match["number"]], match["before"] or match["after"] or "")[0])
        for title in titles
        for match in _IN_A_TITLE.finditer(title)
    }
    return found.pop() if len(found) == 1 else math.nan


def steady_elevations(stations: pd.Series, elevations: pd.Series, progress: Progress) -> pd.Series:
    """A station may be moved, but what keeps changing is a lidar's range, a balloon's or the sun's."""
    groups = elevations.groupby(stations, observed=True)
    spans = groups.max() - groups.min()
    if not (spans > _LEAST_CHANGE).any():
        return elevations
    moves = (groups.diff().abs() > 0).groupby(stations, observed=True).sum()
    restless = spans.index[(spans > _LEAST_CHANGE) & (moves > np.clip(groups.count() / 4, 1, _MOST_MOVES))]
    if len(restless):
        progress.warn(
            f"The elevation keeps changing at {named_stations(restless)}, so it is left out. If it is the "
            'height of the measurements, call the column "height".'
        )
    return elevations.mask(stations.isin(restless))


def _checked(written: Array, name: str) -> Array:
    metres = written * metres_per_unit(name)
    is_sound = (metres >= ELEVATIONS[0]) & (metres <= ELEVATIONS[1]) & ~certain_codes(written, 1.0)
    return np.where(is_sound, metres, np.nan)
