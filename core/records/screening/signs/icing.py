"""Cups and vanes that stand still while the wind blows, in records of an hour or less.

No temperature is at hand, so ice cannot be told from another jam. Ice that only slows the cups is not found.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....arrays import Array
from ...record import StationRecord
from ...timing.calendar import DAY, HOUR, MINUTE
from ..findings import Period, Sign
from .calms import STILL
from .runs import has_step_within, rows_within, runs_of, usual_change

Span = tuple[int, int]
"""A first and a last row."""

_FEWEST_VALUES = 200
_MOST_CALMS = 0.05
"""Where more of the values are calms, the wind itself drops to nothing."""
_BREEZE = 2.0
"""m/s. It turns any sound cup, and any vane."""
_CLEAR_BREEZE = 1.5 * _BREEZE
_VANE_PLAYS = (0.15, 0.5)
"""Degrees, by which a frozen vane's reading may still wander. The less it does, the sooner it shows."""
_ONE_SPELL = 3 * HOUR


def icing(record: StationRecord, others: Sequence[StationRecord] = ()) -> tuple[Sign | None, Sign | None]:
    """The spells of icing, and the periods of a vane that is stuck for days.

    `record` is in time order and without gaps, as are the `others`: the station's other heights.
    """
    if record.times is None or len(record.speeds) < _FEWEST_VALUES or not has_step_within(record, HOUR):
        return None, None
    seconds = record.times.view(np.int64)
    still = record.speeds < STILL
    vanes = _joined(_frozen_vane(record, seconds), seconds)
    stuck = [(first, last) for first, last in vanes if seconds[last] - seconds[first] >= 3 * DAY]
    spans = [span for span in vanes if span not in stuck]
    if still.any():
        spans += _stalled_cups(record, seconds, still) + _stalled_beside(record, seconds, still, others)
    spells = sorted(_joined(spans, seconds), key=lambda span: span[0] - span[1])
    return (
        Sign.of_events([("", Period.of_rows(record, *span)) for span in spells]),
        Sign.of_events([("", Period.of_rows(record, *span)) for span in stuck]),
    )


def _step(record: StationRecord) -> float:
    return record.step or 0.0


def _stalled_cups(record: StationRecord, seconds: Array, still: Array) -> list[Span]:
    """Cups that stop from a breeze or start into one at once, or that rest far longer than in any calm."""
    if np.count_nonzero(still) > _MOST_CALMS * len(still):
        return []
    speeds = record.speeds
    step = _step(record)
    # Cups at rest give one value, where the lightest air gives many.
    firsts, lasts = runs_of(still[1:] & (speeds[1:] == speeds[:-1]) & (np.diff(seconds) < 2.5 * step))
    lasts = lasts + 1
    lengths = lasts - firsts + 1
    spans = []
    reach = max(round(20 * MINUTE / step), 1)
    sudden = max(2.5 if step <= 20 * MINUTE else 5.0, 4 * usual_change(speeds))
    for index in np.flatnonzero(lengths >= max(3, HOUR / step)).tolist():
        first = int(firsts[index])
        last = int(lasts[index])
        before = np.arange(max(first - reach, 0), first + 1)
        after = np.arange(last, min(last + reach + 1, len(speeds)))
        edge = max(
            speeds[before[seconds[first] - seconds[before] < (reach + 0.5) * step]].max(),
            speeds[after[seconds[after] - seconds[last] < (reach + 0.5) * step]].max(),
        )
        is_long = lengths[index] >= max(12, 4 * HOUR / step) and _is_unlike_calms(lengths, index)
        if edge >= sudden or is_long:
            spans.append((first, last))
    return spans


def _is_unlike_calms(lengths: Array, index: int) -> bool:
    """Whether the run is six times as long as the others are on average, not counting longer ones."""
    shorter = lengths[lengths < lengths[index]]
    return not len(shorter) or bool(lengths[index] >= 6 * shorter.mean())


def _stalled_beside(
    record: StationRecord, seconds: Array, still: Array, others: Sequence[StationRecord]
) -> list[Span]:
    """Cups at rest while those of another height are in a breeze.

    On a still night the wind grows by degrees with height, and far higher up it may well blow alone. So a
    breeze above counts only if the next cups that turn have half of it.
    """
    stalled = np.zeros(len(still), dtype=bool)
    rows = np.flatnonzero(still)
    own = record.height or 0
    next_above = np.zeros(len(rows))
    for other in sorted(others, key=lambda other: other.height or 0):
        height = other.height or 0
        if height > 2 * own:
            break
        speeds = _speeds_at(other, seconds[rows])
        if height > own:
            next_above = np.where(next_above < STILL, speeds, next_above)
        stalled[rows] |= (speeds >= _CLEAR_BREEZE) & ((height < own) | (next_above >= _CLEAR_BREEZE / 2))
    firsts, lasts = runs_of(still)
    counts = np.append(0, np.cumsum(stalled))
    enough = counts[lasts + 1] - counts[firsts] >= max(2, 20 * MINUTE / _step(record))
    return list(zip(firsts[enough].tolist(), lasts[enough].tolist()))


def _speeds_at(level: StationRecord, seconds: Array) -> Array:
    """0 where it has none."""
    times, speeds = level.dated()
    if not len(times):
        return np.zeros(len(seconds))
    same = np.minimum(np.searchsorted(times.view(np.int64), seconds), len(times) - 1)
    return np.where(times.view(np.int64)[same] == seconds, speeds[same], 0.0)


def _frozen_vane(record: StationRecord, seconds: Array) -> list[Span]:
    if record.directions is None:
        return []
    turns = np.abs(np.diff(record.directions))
    return [span for play in _VANE_PLAYS for span in _held_directions(record, seconds, turns, play)]


def _held_directions(record: StationRecord, seconds: Array, turns: Array, play: float) -> list[Span]:
    """A direction that holds in a breeze for longer than the rest of the record makes likely."""
    steady = turns <= play
    shortest = max(5, round(HOUR / _step(record)))
    firsts, lasts = runs_of(steady, shortest)
    if not len(firsts):
        return []
    windy = record.speeds[1:] >= _BREEZE
    long = lasts - firsts >= DAY / _step(record)
    usual = windy & np.isfinite(turns) & ~rows_within(firsts[long], lasts[long], len(steady))
    if np.count_nonzero(usual) < _FEWEST_VALUES / 2:
        # All one direction is a column that was filled in, not a vane that stopped.
        return []
    holding = (np.count_nonzero(steady & usual) + 1) / (np.count_nonzero(usual) + 2)
    counts = np.append(0, np.cumsum(windy))
    # A steady wind stays steady, so the steps are far from independent: only half of them count.
    chances = len(steady) * holding ** ((counts[lasts + 1] - counts[firsts]) / 2)
    hours = (seconds[lasts + 1] - seconds[firsts]) / HOUR
    # In tens of degrees or points of the compass, a trade wind holds its direction for days.
    unlikely = (chances < (1.0 if holding < 0.2 else 1e-6)) & (hours >= (1 if holding < 0.2 else 72))
    return list(zip(firsts[unlikely].tolist(), (lasts[unlikely] + 1).tolist()))


def _joined(spans: list[Span], seconds: Array) -> list[Span]:
    spells: list[Span] = []
    for first, last in sorted(spans):
        if spells and seconds[first] - seconds[spells[-1][1]] <= _ONE_SPELL:
            spells[-1] = (spells[-1][0], max(spells[-1][1], last))
        else:
            spells.append((first, last))
    return spells
