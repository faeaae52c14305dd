"""Values that stand far above the rest of a record, or above those just before and after them."""

from __future__ import annotations

import numpy as np

from ....arrays import Array
from ...record import StationRecord
from ...timing.calendar import HOUR
from ..findings import Period, Sign
from .runs import has_step_within, usual_change

_FEWEST_VALUES = 15
_APART = 1.5
"""A spike is this many times the highest of the other values."""
_TAIL_SIZE = 10
_TAIL_SCALES = 8
"""In an exponential tail, the highest value leads by so many mean excesses once in 3,000 records."""
_LEAST_LEAD = 3.0
"""m/s."""
_LONE_RATIO = 4
_LONE_CHANGES = 12
_LONE_JUMP = 15.0
"""m/s. A squall may add less than this to one hour's mean wind, and nothing to the next."""


def spikes(record: StationRecord) -> Sign | None:
    """For a record in time order and without gaps."""
    speeds = record.speeds
    if len(speeds) < _FEWEST_VALUES:
        return None
    highest = float(speeds.max())
    rows = _above_the_rest(speeds, highest)
    if highest > _LONE_JUMP and len(lone := _above_their_neighbours(record)):
        rows = np.union1d(rows, lone)
    if not len(rows):
        return None
    rows = rows[np.argsort(-speeds[rows], kind="stable")].tolist()
    return Sign.of_events([(f"{speeds[row]:.3g} m/s", Period.of_rows(record, row, row)) for row in rows])


def _above_the_rest(speeds: Array, highest: float) -> Array:
    """The rows above the lowest wide gap among the highest values, so that spikes do not hide each other."""
    most = min(max(len(speeds) // 200, 3), 1000)
    wanted = most + _TAIL_SIZE + 1
    high = speeds[speeds > highest / 2]
    high = high if len(high) >= wanted else speeds
    top = np.sort(np.partition(high, -wanted)[-wanted:])[::-1]
    for last in np.flatnonzero(top[:most] >= _APART * top[1 : most + 1])[::-1]:
        tail = top[last + 1 : last + _TAIL_SIZE + 2]
        scale = (tail[:-1] - tail[-1]).mean()
        if top[last] - tail[0] > max(_TAIL_SCALES * scale, _LEAST_LEAD):
            return np.flatnonzero(speeds >= top[last])
    return np.empty(0, dtype=np.intp)


def _above_their_neighbours(record: StationRecord) -> Array:
    """A storm builds up and dies down. A gust need not, nor need the wind from one day to the next."""
    speeds = record.speeds
    if record.times is None or record.holds_peaks or not has_step_within(record, 3 * HOUR):
        return np.empty(0, dtype=np.intp)
    jump = max(_LONE_JUMP, 2.5 * float(speeds.mean()))
    rows = np.flatnonzero(speeds[1:-1] > jump) + 1
    if not len(rows):
        return rows
    jump = max(jump, _LONE_CHANGES * usual_change(speeds))
    beside = np.maximum(speeds[rows - 1], speeds[rows + 1])
    rows = rows[(speeds[rows] > _LONE_RATIO * beside) & (speeds[rows] - beside > jump)]
    return rows[record.times[rows + 1] - record.times[rows - 1] <= np.timedelta64(6 * HOUR, "s")]
