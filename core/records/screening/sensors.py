"""Records in a wrong unit, and sensors that are dead or stuck.

Each check takes a record without gaps, and gives a few words on what it found, or none.
"""

from __future__ import annotations

import numpy as np

from ..calendar import DAY, MONTH
from ..record import StationRecord
from .missing_codes import FASTEST_WIND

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


def stuck_sensor(record: StationRecord) -> str:
    """The longest run of one value, if it lasts three days and the rest of the record makes it unlikely."""
    speeds = record.speeds
    changes = np.flatnonzero(speeds[1:] != speeds[:-1]) + 1
    bounds = np.concatenate([[0], changes, [len(speeds)]])
    longest = np.argmax(np.diff(bounds))
    start, stop = bounds[longest : longest + 2]
    if stop - start < 10:
        return ""
    # A table that was sorted by speed has each value in one run.
    if record.times is None and len(bounds) - 1 == len(np.unique(speeds)) > 3:
        return ""
    same = speeds == speeds[start]
    same[start:stop] = False
    repeating = (np.count_nonzero(same[1:] & same[:-1]) + 1) / (np.count_nonzero(same) + 4)
    if len(same) * repeating ** (stop - start) > 1e-4:
        return ""
    detail = f"{stop - start:,} times {speeds[start]:.3g} m/s in a row"
    if record.times is None or np.isnat(record.times[stop - 1]):
        return detail
    if (record.times[stop - 1] - record.times[start]) / np.timedelta64(1, "s") < 3 * DAY:
        return ""
    return f"{detail} from {record.times[start].astype('datetime64[D]')}"


def _highest_mean(record: StationRecord) -> float:
    """Of unknown kind, values that are far apart may be maxima."""
    if record.step is None or record.step > MONTH:
        return _HIGHEST_OF_YEARLY_GUSTS
    may_be_maxima = record.kind in ("gust", "maximum") or (record.kind is None and record.step >= 10 * DAY)
    return _HIGHEST_OF_GUSTS if may_be_maxima else _HIGHEST_OF_MEANS
