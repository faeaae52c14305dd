"""Records in a wrong unit, and sensors that are dead or stuck.

Each check takes a record without gaps, and gives a few words on what it found, or none.
"""

from __future__ import annotations

import numpy as np

from ....arrays import Array
from ...record import StationRecord
from ...timing.calendar import DAY, MONTH
from ..findings import Period, Sign
from ..missing_codes import FASTEST_WIND
from .calms import STILL
from .runs import rows_within, runs_of

_SHORTEST_RUN = 10
_MOST_RUNS = 50
_LEAST_MEAN = 0.2
_HIGHEST_OF_MEANS = 25.0
"""m/s. The windiest places average about 20."""
_HIGHEST_OF_GUSTS = 40.0
"""m/s, for the gusts and maxima of days or months."""
_HIGHEST_OF_YEARLY_GUSTS = 60.0
"""m/s. On a summit they average 50."""


def wrong_unit(record: StationRecord) -> str:
    mean = float(record.speeds.mean())
    too_fast = record.speeds.max() > FASTEST_WIND or (
        mean > _HIGHEST_OF_MEANS and mean > _highest_mean(record)
    )
    too_slow = mean < _LEAST_MEAN and not dead_sensor(record)
    return f"mean {mean:.4g} m/s" if too_fast or too_slow else ""


def dead_sensor(record: StationRecord) -> str:
    speeds = record.speeds
    if speeds.min() == speeds.max():
        return f"always {speeds[0]:.3g} m/s"
    calm_share = 1 - np.count_nonzero(speeds) / len(speeds)
    return f"{calm_share:.0%} zeros" if calm_share >= 0.9 else ""


def stuck_sensor(record: StationRecord) -> tuple[Sign | None, Array | None]:
    """Runs of one value, of three days or more, that the rest makes unlikely; and a mask of their rows."""
    speeds = record.speeds
    repeats = speeds[1:] == speeds[:-1]
    if np.count_nonzero(repeats) < _SHORTEST_RUN - 1:
        return None, None
    firsts, lasts = runs_of(repeats, _SHORTEST_RUN - 1)
    lasts = lasts + 1
    if record.times is not None:
        long = ~(record.times[lasts] - record.times[firsts] < np.timedelta64(3 * DAY, "s"))
        firsts = firsts[long]
        lasts = lasts[long]
    if not len(firsts) or (record.times is None and _is_sorted_by_speed(speeds, repeats)):
        return None, None
    longest = np.argsort(firsts - lasts, kind="stable")[:_MOST_RUNS]
    stuck = [run for run in longest if _is_unlikely(speeds, firsts, lasts, run)]
    events = [_stuck_event(record, int(firsts[run]), int(lasts[run])) for run in stuck]
    return Sign.of_events(events), rows_within(firsts[stuck], lasts[stuck], len(speeds)) if stuck else None


def _is_sorted_by_speed(speeds: Array, repeats: Array) -> bool:
    """Such a table has each value in one run."""
    return bool(len(speeds) - np.count_nonzero(repeats) == len(np.unique(speeds)) > 3)


def _is_unlikely(speeds: Array, firsts: Array, lasts: Array, run: int) -> bool:
    same = speeds == speeds[firsts[run]]
    same[firsts[run] : lasts[run] + 1] = False
    # Only the start of the other long runs counts, or a sensor that stops twice would pass for usual.
    others = speeds[firsts] == speeds[firsts[run]]
    same &= ~rows_within(firsts[others] + _SHORTEST_RUN, lasts[others], len(speeds))
    repeating = (np.count_nonzero(same[1:] & same[:-1]) + 1) / (np.count_nonzero(same) + 4)
    return bool(len(same) * repeating ** (lasts[run] - firsts[run] + 1) <= 1e-4)


def _stuck_event(record: StationRecord, first: int, last: int) -> tuple[str, Period | None]:
    speed = record.speeds[first]
    has_died = speed < STILL and last == len(record.speeds) - 1
    words = f"{last - first + 1:,} times {speed:.3g} m/s in a row"
    return f"dead, {words}" if has_died else words, Period.of_rows(record, first, last)


def _highest_mean(record: StationRecord) -> float:
    """Of unknown kind, values that are far apart may be maxima."""
    if record.step is None or record.step > MONTH:
        return _HIGHEST_OF_YEARLY_GUSTS
    may_be_maxima = record.holds_peaks or (record.kind is None and record.step >= 10 * DAY)
    return _HIGHEST_OF_GUSTS if may_be_maxima else _HIGHEST_OF_MEANS
