"""HEIGHTS: which of a table's heights are read, whether they are its columns or its rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress
from ...records.shear import STANDARD_HEIGHT
from ...wording import counted, listed
from ..facts.levels import Levels
from ..facts.mast_shear import telling_levels
from ..formats.format import Format
from ..settings import ReadSettings
from ..text.column_names import quoted
from ..text.heights import heights_in_names
from .plan import Plan

_SAME_HEIGHT = 0.05
"""m. Heights may have been converted from feet."""


def metres(heights: Iterable[float]) -> str:
    return listed((f"{height:g} m" for height in sorted(heights)), most=12)


def with_heights(plan: Plan, names: Sequence[str], settings: ReadSettings, progress: Progress) -> Plan:
    """With the columns of the heights that are wanted."""
    if (
        "selector" in plan.roles
        or plan.across not in ("", "station", "height")
        or settings.column.strip() == "*"
    ):
        return plan
    if not plan.across:
        levels = Levels.around(names, plan.values[0])
        values, note = choose_heights(levels, names, plan.values[0], settings)
        notes = f"{plan.note if values == plan.values else ''} {note}".strip()
        return _with_values(plan, values, levels, notes)
    heights = heights_in_names(names)
    levels = Levels.among(heights, plan.values, plan.values[0])
    if len(levels.columns) < 2 or not all(heights[index] for index in plan.values):
        return plan
    if plan.across == "height":
        nearest = min(levels.columns, key=lambda height: abs(height - STANDARD_HEIGHT))
        values, note = choose_heights(levels, names, levels.columns[nearest], settings)
        return _with_values(plan, values, levels, f"{plan.note} {note}".strip())
    if not settings.heights:
        progress.warn(
            f"{quoted([names[index] for index in plan.values], 6)} are read as a station each. If they are "
            "the heights of one mast, set HEIGHTS to all."
        )
        return plan
    values, note = _wanted(levels, names, settings)
    return _with_values(plan, values, levels, note)


def _with_values(plan: Plan, values: list[int], levels: Levels, note: str) -> Plan:
    if len(values) > 1:
        return replace(plan, values=values, across="height", note=note)
    return replace(plan, values=values, across="", note=note, levels=telling_levels(levels.columns))


def choose_heights(
    levels: Levels, names: Sequence[str], chosen: int, settings: ReadSettings
) -> tuple[list[int], str]:
    """Among the chosen speed and its likes at other heights; and a note for the log."""
    if settings.heights and len(levels.columns) > 1:
        return _wanted(levels, names, settings)
    others = [height for height, index in levels.columns.items() if index != chosen]
    note = f"It also has {metres(others)}: HEIGHTS=all reads them." if others else ""
    return [chosen], f"{'' if settings.column else _sensor_note(levels, names, [chosen])} {note}".strip()


def at_wanted_heights(
    heights: Array, stations: Array, known: Format, settings: ReadSettings, progress: Progress
) -> tuple[Array, Array]:
    """The rows' heights, with the one stated for stations that have none; and which rows are wanted."""
    wanted = settings.height_list
    unknown = ~np.isin(stations, pd.unique(stations[~np.isnan(heights)]))
    present = pd.unique(heights[~np.isnan(heights)]).tolist()
    if present == [known.height] and not _are_among([known.height], wanted).any():
        # In a mixed folder, HEIGHTS is meant for the other files.
        progress.warn(
            f"HEIGHTS is {settings.heights}, but {known.title} is taken to measure at {metres(present)}, and "
            "that is kept. If the station differs, set HEIGHT in the algorithm that takes the records."
        )
        return heights, np.ones(len(heights), dtype=bool)
    if unknown.any() and len(wanted) == 1:
        heights = np.where(unknown, wanted[0], heights)
    elif unknown.any():
        progress.warn(
            f"HEIGHTS is {settings.heights}, but {counted(unknown.sum(), 'value')} have no height, and are "
            "kept without one. Give one height to state it."
        )
    kept = unknown | _are_among(heights, wanted)
    elsewhere = _at_one_other_height(heights, stations, kept)
    if elsewhere.any():
        progress.warn(
            f"HEIGHTS is {settings.heights}, but {counted(len(pd.unique(stations[elsewhere])), 'station')} "
            f"measured only at {metres(pd.unique(heights[elsewhere & ~np.isnan(heights)]))}. Those speeds "
            "are kept, at their own height. If it is wrong, set HEIGHT in the algorithm that takes them."
        )
    if elsewhere.all():
        return heights, elsewhere
    kept |= elsewhere
    if not kept.any():
        raise _no_such_height(present, settings)
    if present and (lacking := [height for height in wanted if not _are_among(heights, [height]).any()]):
        progress.warn(f"It has no speeds at {metres(lacking)}, which HEIGHTS names.")
    if not kept.all():
        progress.info(f"Left out {counted((~kept).sum(), 'value')} at other heights than HEIGHTS.")
    return heights, kept


def _at_one_other_height(heights: Array, stations: Array, kept: Array) -> Array:
    """The rows of the stations that have a single height, and would lose it."""
    if kept.all():
        return ~kept
    counts = pd.Series(heights).groupby(stations).nunique()
    return (
        ~kept & np.isin(stations, counts.index[counts == 1]) & ~np.isin(stations, pd.unique(stations[kept]))
    )


def _wanted(levels: Levels, names: Sequence[str], settings: ReadSettings) -> tuple[list[int], str]:
    wanted = settings.height_list or list(levels.columns)
    values = [index for height, index in levels.columns.items() if _are_among([height], wanted).any()]
    if not values:
        raise _no_such_height(levels.columns, settings)
    return values, _sensor_note(levels, names, values)


def _sensor_note(levels: Levels, names: Sequence[str], used: list[int]) -> str:
    heights = heights_in_names(names)
    spare = [names[index] for index in levels.spare if heights[index] in {heights[at] for at in used}]
    return f"Of the sensors at one height the first is read, and not {quoted(spare, 6)}." if spare else ""


def _are_among(heights: Array | Sequence[float | None], wanted: Sequence[float]) -> Array:
    return np.any([np.abs(np.asarray(heights) - height) <= _SAME_HEIGHT for height in wanted], axis=0)


def _no_such_height(present: Iterable[float], settings: ReadSettings) -> InputError:
    return InputError(
        f"HEIGHTS is {settings.heights}, but its speeds are at {metres(present)}. Choose among those, or "
        "leave HEIGHTS empty."
    )
