"""Which numbers stand for a missing value, and which cannot be wind."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...arrays import Array

FASTEST_WIND = 120.0
"""m/s. The strongest gust ever measured was 113."""

_SHORT_CODES = (99, 99.9, 99.99)
_LONG_CODES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 32767)
_CODES = (*_SHORT_CODES, *_LONG_CODES)
_NEGATIVE_CODES = (-9, -9.9, -9.99, -32768, *(-code for code in _CODES))
_FASTEST_LIKE_A_CODE = 75.0
"""m/s. A faster speed that is written like a code is one."""
_SLOWEST_CODE = 10.0
"""m/s. In tenths of a m/s, 99 is a breeze."""
_FASTEST_IN_ANY_UNIT = 1000.0
"""Only a windy place's wind run in km/day goes beyond it."""
_APART = 1.5
"""A value stands apart from the others if it is this many times the highest."""


def unusable(speeds: Array, factor: Array | float) -> Array:
    """A station's negative and impossible speeds, and its codes in the unit that `factor` took to m/s.

    A record in a wrong unit keeps its peaks, since cutting them off would hide the mistake.
    """
    high = speeds > 98 * factor
    if not high.any():
        return speeds < 0
    like_codes = high.copy()
    like_codes[high] = _is_among((speeds / factor)[high], _CODES)
    others = speeds[(speeds >= 0) & (speeds <= _FASTEST_IN_ANY_UNIT) & ~like_codes]
    if _in_wrong_unit(others):
        fastest = max(_FASTEST_IN_ANY_UNIT, 4 * float(np.median(others)))
        ceiling = _ceiling(others)
    else:
        fastest = FASTEST_WIND
        ceiling = min(_ceiling(others[others <= FASTEST_WIND]), _FASTEST_LIKE_A_CODE)
    like_codes[like_codes] = (speeds > ceiling)[like_codes] | certain_codes(speeds / factor, factor)[
        like_codes
    ]
    return (speeds < 0) | (speeds > fastest) | like_codes


def without_unusable(speeds: Array, factor: Array | float, stations: Array) -> Array:
    """With NaN for what is `unusable`, among the rows of several stations."""
    found = speeds < 0
    high = speeds > 98 * factor
    if high.any():
        factors = np.broadcast_to(factor, speeds.shape)
        rows_of = pd.Series(stations).groupby(stations).indices
        for station in pd.unique(stations[high]):
            rows = rows_of[station]
            found[rows] = unusable(speeds[rows], factors[rows])
    return np.where(found, np.nan, speeds)


def could_be_wind(speeds: Array) -> Array:
    """Which of the `unusable` speeds are so only because they stand apart from the rest."""
    return (speeds > 0) & (speeds <= _FASTEST_LIKE_A_CODE)


def certain_codes(written: Array, factor: Array | float) -> Array:
    """The part of `unusable` that is a code whatever else the station recorded, among numbers as written."""
    found = (written < 0) | (written * factor > _FASTEST_LIKE_A_CODE)
    found[found] = _is_among(written[found], (*_NEGATIVE_CODES, *_LONG_CODES))
    return found


def codes_among(values: Array) -> Array:
    """The same for one value at each station, which may be of any quantity and sign."""
    like_codes = _is_among(np.abs(values), (*_CODES, 32768))
    others = np.abs(values[np.isfinite(values) & ~like_codes])
    return like_codes & (np.abs(values) > _ceiling(others)) if len(others) > 1 else np.zeros_like(like_codes)


def _ceiling(others: Array) -> float:
    """99 km/h is a gale like any other, unless it stands far above the rest of the record."""
    return max(_APART * float(others.max()), _SLOWEST_CODE) if len(others) else FASTEST_WIND / 3


def _is_among(written: Array, codes: tuple[float, ...]) -> Array:
    """To the precision of a single-precision field, or of a change of unit and back."""
    found = np.zeros(len(written), dtype=bool)
    for code in codes:
        found |= np.abs(written - code) < 1e-6 * abs(code)
    return found


def _in_wrong_unit(speeds: Array) -> bool:
    """Whether the impossible speeds belong to the rest: all are high, or they run on from the others."""
    impossible = speeds > FASTEST_WIND
    if not impossible.any():
        return False
    usual = np.median(speeds)
    if usual > FASTEST_WIND / 3:
        return True
    return bool(usual > FASTEST_WIND / 8 and speeds[impossible].min() < _APART * speeds[~impossible].max())
