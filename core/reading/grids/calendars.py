"""The times of a NetCDF file. Source: the CF conventions, section 4.4."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...records.timing.calendar import DAY
from ..text.times import NO_TIME, from_parts, within_calendar
from .stored import StoredVariable

_SECONDS = {
    "nanoseconds?|ns": 1e-9,
    "microseconds?|us": 1e-6,
    "milliseconds?|ms": 1e-3,
    "seconds?|secs?|s": 1,
    "minutes?|mins?": 60,
    "hours?|hrs?|h": 3600,
    "days?|d": DAY,
}
_SINCE = re.compile(
    r"(\w+) +since +(\d{1,4})-(0?[1-9]|1[0-2])-(\d\d?)(?:[ t]+(\d\d?)(?::(\d\d?)(?::(\d\d?))?)?)?(?!\d)"
)
_REAL = ("", "standard", "gregorian", "proleptic_gregorian")
_WITHOUT_LEAP_DAYS = ("noleap", "365_day")
_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_JULIAN_DAY_OF_1970 = 2_440_588
_REFORM = (1582, 10, 15)
_LONGEST_SPAN = 1e12


def decoded_times(variable: StoredVariable) -> Array:
    """datetime64[s], flattened; NaT where the file has a fill value."""
    numbers = variable.whole().ravel()
    known = np.abs(numbers) < np.inf
    numbers = np.where(known, numbers, 0.0)
    units = variable.text("units").lower()
    if units.startswith("day as") or (variable.name == "date" and "since" not in units):  # As 20200131.
        seconds = np.round(numbers % 1 * DAY)
        times = from_parts(numbers // 10_000, numbers // 100 % 100, numbers // 1 % 100, seconds)
    else:
        times = _counted(numbers, units, variable)
    return np.where(known, within_calendar(times), NO_TIME)


def _counted(numbers: Array, units: str, variable: StoredVariable) -> Array:
    match = _SINCE.match(units)
    step = next((size for name, size in _SECONDS.items() if match and re.fullmatch(name, match[1])), 0)
    calendar = variable.text("calendar").lower()
    if not match or not step:
        raise InputError(
            f'The unit of "{variable.name}" is "{units[:60]}", which gives no dates. Save it with times in '
            'a unit such as "hours since 1900-01-01".'
        )
    if calendar not in (*_REAL, *_WITHOUT_LEAP_DAYS):
        raise InputError(
            f'Its calendar is "{calendar[:30]}", whose days are not real dates. Convert it to the standard '
            "calendar."
        )
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[1:])
    elapsed = np.round(np.clip(numbers * step, -_LONGEST_SPAN, _LONGEST_SPAN)).astype(np.int64)
    elapsed += 3600 * hour + 60 * minute + second
    if calendar in _WITHOUT_LEAP_DAYS:
        years, days = np.divmod(elapsed // DAY + _DAYS_BEFORE_MONTH[month - 1] + day - 1, 365)
        months = np.digitize(days, _DAYS_BEFORE_MONTH)
        return from_parts(year + years, months, days - _DAYS_BEFORE_MONTH[months - 1] + 1, elapsed % DAY)
    is_julian = calendar != "proleptic_gregorian" and (year, month, day) < _REFORM
    return (elapsed + DAY * _days_since_1970(year, month, day, is_julian)).astype("datetime64[s]")


def _days_since_1970(year: int, month: int, day: int, is_julian: bool) -> int:
    """By the Julian day number, with years that begin in March.

    >>> _days_since_1970(1582, 10, 4, is_julian=True), _days_since_1970(1582, 10, 15, is_julian=False)
    (-141428, -141427)
    """
    years = year + 4800 - (month < 3)
    days = day + (153 * ((month + 9) % 12) + 2) // 5 + 365 * years + years // 4
    return days - (32_083 if is_julian else 32_045 + years // 100 - years // 400) - _JULIAN_DAY_OF_1970
