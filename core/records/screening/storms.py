"""Values that are written like a missing code, such as 99 km/h, but lie in a storm."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from ..timing.calendar import DAY
from .findings import Period, Sign
from .missing_codes import could_be_wind

_HIGH_SHARE = 0.4
"""Of the value. Beside 99 km/h, 40 km/h is high."""
_NEAR_STEPS = 2.5
_LONGEST_PEAK = 2
"""More times in a row at one value are an outage."""
_HABIT = 3
"""A station that has the value this often outside storms uses it as a code."""


def storm_peaks(record: StationRecord, codes: Array, factor: Array | float) -> tuple[Array, Sign | None]:
    """Those of the rows in `codes` whose neighbours in time, at their own height, are high too."""
    peaks = np.zeros(len(codes), dtype=bool)
    doubtful = codes & could_be_wind(record.speeds)
    if record.times is None or not doubtful.any():
        return peaks, None
    doubtful &= ~np.isnat(record.times)
    written = record.speeds / factor
    sound = record.is_valid & ~codes
    if (np.abs(written[sound] - np.rint(written[sound])) < 1e-4).all():  # Among whole numbers, 99.9 is none.
        doubtful &= np.abs(written - np.rint(written)) < 1e-4
    for level in (record.rows_by_height() or {0.0: np.ones(len(codes), dtype=bool)}).values():
        rows = np.flatnonzero(doubtful & level)
        peaks[rows] = _in_storms(record.times[rows], record.speeds[rows], record.take(sound & level))
    kept = np.flatnonzero(peaks).tolist()
    events = [(f"{written[row]:g}", Period.of_rows(record, row, row)) for row in kept]
    return peaks, Sign.of_events(events)


def _in_storms(times: Array, speeds: Array, sound: StationRecord) -> Array:
    sound_times, sound_speeds = sound.dated()
    step = sound.step or 0
    if not 0 < step <= DAY:  # A storm leaves no trace in the next month.
        return np.zeros(len(times), dtype=bool)
    after = np.searchsorted(sound_times, times)
    beside = np.clip([after - 1, after], 0, len(sound_times) - 1)
    is_near = np.abs(sound_times[beside] - times) / np.timedelta64(1, "s") <= _NEAR_STEPS * step
    is_high = is_near & (sound_speeds[beside] >= _HIGH_SHARE * speeds)
    distinct = np.unique(times, return_index=True)[1]
    is_brief = np.bincount(after[distinct])[after] <= _LONGEST_PEAK
    found = is_brief & is_high.any(axis=0)
    return found & is_high.all(axis=0) if np.count_nonzero(~found) >= _HABIT else found
