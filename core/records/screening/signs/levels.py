"""Periods whose speeds are a multiple of the rest: a change of unit, of sensor or of place."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....arrays import Array
from ...record import StationRecord
from ...timing.calendar import DAY, calendar_edges
from ...units import METRES_PER_SECOND
from ..findings import Period, Sign
from .level_search import BEYOND_SEASONS, Blocks, Shift, find_shifts

_FEWEST_VALUES = 12
_BY_STEP_ALONE = {False: 1.6, True: 3.0}
"""What a new time step may do to means, as from noon to all hours; and to gusts, as from hours to months."""
_UNIT_TOLERANCE = (0.06, 0.15)
"""In the logarithm of the ratio: two standard errors, but within these; or a tenth of it, if that is more."""
_CALENDAR_ODDS = {"D": 5, "M": 5, "Y": 4}
"""How much likelier a change is at the start of a day, of a month and of a year, where files begin."""


@dataclass(frozen=True)
class _Change:
    first: int
    last: int
    """Rows, both within the period."""
    ratio: float
    units: str


def level_changes(record: StationRecord, factor: float) -> Sign | None:
    """For dated rows in time order and without gaps. `factor` took their speeds to m/s."""
    if record.times is None or len(record.speeds) < _FEWEST_VALUES:
        return None
    blocks = Blocks.of(record)
    if blocks is None:
        return None
    changes: list[_Change] = []
    for shift in find_shifts(blocks):
        change = _dated(record, blocks, shift, factor)
        is_apart = all(change.last < other.first or other.last < change.first for other in changes)
        if is_apart and not _is_of_the_step(record, change):
            changes.append(change)
    return Sign.of_events([_event(record, change, blocks.allow_for_seasons) for change in changes])


def _dated(record: StationRecord, blocks: Blocks, shift: Shift, factor: float) -> _Change:
    size = len(record.speeds)
    first = _row_of_change(record, blocks, shift, shift.start, 1) if shift.start else 0
    stop = _row_of_change(record, blocks, shift, shift.stop, -1) if shift.stop < len(blocks.logs) else size
    stop = max(stop, first + 1)
    units, is_this_part = _likely_units(shift, factor)
    has_two_parts = (first == 0) != (stop == size)
    if has_two_parts and not (2 * (stop - first) <= size if is_this_part is None else is_this_part):
        ratio = math.exp(-shift.size)
        return _Change(stop, size - 1, ratio, units) if first == 0 else _Change(0, first - 1, ratio, units)
    return _Change(first, stop - 1, math.exp(shift.size), units if is_this_part else "")


def _row_of_change(record: StationRecord, blocks: Blocks, shift: Shift, block: int, into: int) -> int:
    """The first row of the new level near a block's start, by the likelihood of two Weibull scales.

    `into` is 1 where the shifted period begins, and -1 where it ends.
    """
    near = np.arange(max(block - 3, 0), min(block + 3, len(blocks.logs)))
    near = near[near < shift.stop] if into > 0 else near[near >= shift.start]
    start = blocks.firsts[near[0]]
    rows = np.arange(start, blocks.stops[near[-1]])
    own = near[np.searchsorted(blocks.firsts[near], rows, side="right") - 1]
    relative = record.speeds[rows] / np.exp(shift.expected[own])
    inside = (own >= shift.start) & (own < shift.stop)
    levelled = relative / np.exp(shift.size * inside)
    shape = float(np.clip(max(levelled.std() / max(levelled.mean(), 1e-9), 0.01) ** -1.086, 1, 8))
    powers = (relative * math.gamma(1 + 1 / shape)) ** shape
    for_shifted = powers * (1 - math.exp(-shape * shift.size)) - shape * shift.size
    times = record.dated()[0][rows]
    # Weather lasts, so that two days count as one independent value, or as a few if they have hours.
    days_each = (times[-1] - times[0]) / np.timedelta64(DAY, "s") / (len(rows) - 1)
    weight = min(days_each / 2 if days_each > 0.9 else min(2 * days_each, 0.5), 1.0)
    scores = -weight * np.cumsum(into * for_shifted)[:-1]
    for unit, odds in _CALENDAR_ODDS.items():
        starts = np.searchsorted(times, calendar_edges(times, unit)[1:-1])
        scores[starts - 1] += math.log(odds)
    return int(start + scores.argmax() + 1)


def _likely_units(shift: Shift, factor: float) -> tuple[str, bool | None]:
    """The units that would give this ratio, and whether the shifted period is the one that is in them."""
    tolerance = max(float(np.clip(2 * shift.std_error, *_UNIT_TOLERANCE)), abs(shift.size) / 10)
    misses = {
        unit: abs(abs(math.log(factor / own)) - abs(shift.size))
        for unit, own in METRES_PER_SECOND.items()
        if own != factor and abs(math.log(factor / own)) > 0.4
    }
    likely = sorted((unit for unit in misses if misses[unit] < tolerance), key=misses.__getitem__)
    if not likely:
        return "", None
    reads_high = METRES_PER_SECOND[likely[0]] < factor
    alike = [unit for unit in likely if (METRES_PER_SECOND[unit] < factor) == reads_high]
    return " or ".join(alike), reads_high == (shift.size > 0)


def _is_of_the_step(record: StationRecord, change: _Change) -> bool:
    if max(change.ratio, 1 / change.ratio) > _BY_STEP_ALONE[record.holds_peaks]:
        return False
    ends: Array = record.dated()[0][[change.first, change.last]]
    near = np.timedelta64(92 * DAY, "s")
    return any((abs(ends - stretch.start) < near).any() for stretch in record.stretches[1:])


def _event(record: StationRecord, change: _Change, knows_seasons: bool) -> tuple[str, Period | None]:
    remarks = [f"as if in {change.units}"] if change.units else []
    if not knows_seasons and 1 / BEYOND_SEASONS < change.ratio < BEYOND_SEASONS:
        remarks.append("unless that is the season")
    ratio = f"{change.ratio:.2f}" if 0.1 < change.ratio < 10 else f"{change.ratio:.2g}"
    words = f"{ratio} times the rest" + (f" ({', '.join(remarks)})" if remarks else "")
    return words, Period.of_rows(record, change.first, change.last)
