"""The shear of masts of which only one height is among the rows, from the other heights' speeds beside it.

On import, those speeds travel with the rows as facts, until the files of a station are joined.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress, Stage, stages
from ...records.adjusting.masts import series_near
from ...records.record import StationRecord
from ...records.screening.exclusions import Exclusions
from ...records.screening.missing_codes import without_unusable
from ...records.shear import STANDARD_HEIGHT
from ...wording import listed, named_stations
from ..rows import Rows
from ..text.words import key

_LEVEL = "speed at "


def shear_column(names: Sequence[str]) -> int | None:
    """That of exponents, as an import writes it."""
    return next((index for index, name in enumerate(names) if key(name) == "shear"), None)


def telling_levels(levels: Mapping[float, int]) -> dict[float, int]:
    """Those from 10 m up, if there are two."""
    high = {height: index for height, index in levels.items() if height >= STANDARD_HEIGHT}
    return high if len(high) > 1 else {}


def level_fact(height: float) -> str:
    return f"{_LEVEL}{height}"


def levels_beside(rows: Rows, kept: Array) -> dict[str, Array]:
    """Of a table with a column of heights: the speeds at each, for the stations and times that are `kept`."""
    heights = pd.unique(rows.heights[rows.heights >= STANDARD_HEIGHT]).tolist()
    if len(heights) < 2 or np.isnat(rows.times).all():
        return {}
    moments, distinct = pd.factorize(rows.times.view(np.int64))
    occasions = pd.factorize(rows.stations.astype(np.int64) * len(distinct) + moments)[0]
    facts = {}
    for height in heights:
        own = np.flatnonzero(rows.heights == height)[::-1]  # Of repeated times, the first counts.
        speeds = np.full(len(rows), np.nan)
        speeds[occasions[own]] = without_unusable(rows.speeds[own], rows.factors[own], rows.stations[own])
        facts[level_fact(height)] = speeds[occasions[kept]]
    return facts


def settle_shear(records: pd.DataFrame, progress: Progress) -> None:
    """Replaces the facts of `level_fact` with the column `shear`."""
    names = [name for name in records if name.startswith(_LEVEL)]
    if not names:
        return
    levels = {float(name[len(_LEVEL) :]): records.pop(name).to_numpy() for name in names}
    found = shear_of_stations(records, levels, Stage(progress, 0.0, 0.0))
    heights = listed((f"{height:g} m" for height in sorted(levels)), most=12)
    if found:
        progress.info(f'The speeds at {heights} give the field "shear", at {described(found)}.')
        records["shear"] = shear_of_rows(records, found)
    else:
        progress.info(f"The speeds at {heights} give no usable shear.")


def shear_of_stations(
    records: pd.DataFrame,
    levels: Mapping[float, Array],
    progress: Progress,
    exclude: Exclusions | None = None,
) -> dict[str, float]:
    """The exponents that are usable. `levels` has, by height, each row's speed in m/s or NaN."""
    times = records["time"].to_numpy(dtype="datetime64[s]")
    names = records["station"].cat.categories
    codes = records["station"].cat.codes.to_numpy()
    masts = [
        _mast(names[code], times[rows], {height: speeds[rows] for height, speeds in levels.items()})
        for code, rows in pd.Series(codes).groupby(codes).indices.items()
    ]
    if exclude is not None:
        masts = [mast.take(~rows) for mast, rows in zip(masts, exclude.held_rows(masts))]
    found = {}
    for mast, _ in stages(masts, progress):
        if len(mast.distinct_heights) > 1:
            shear = series_near(mast, mast.distinct_heights[0]).shear
            if shear.source == "measured":
                found[mast.name] = shear.exponent
    return found


def shear_of_rows(records: pd.DataFrame, exponents: Mapping[str, float]) -> Array:
    """Each row's station's exponent; without one, what the records state already."""
    stations = records["station"].cat
    found = np.array([exponents.get(name, np.nan) for name in stations.categories])[stations.codes.to_numpy()]
    return np.where(np.isnan(found), records.get("shear", np.nan), found)


def described(exponents: Mapping[str, float]) -> str:
    return named_stations(f"{name}: {exponent:.3f}" for name, exponent in exponents.items())


def _mast(name: str, times: Array, levels: Mapping[float, Array]) -> StationRecord:
    speeds = np.concatenate(list(levels.values()))
    heights = np.repeat(list(levels), len(times))
    return StationRecord(name, speeds, np.tile(times, len(levels)), heights=heights).without_gaps()
