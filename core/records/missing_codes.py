"""Which numbers in a record cannot be wind."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

FASTEST_WIND = 120.0
"""m/s. The strongest gust ever measured was 113."""
NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_FASTEST_IN_ANY_UNIT = 1000.0
"""Only a windy place's wind run in km/day goes beyond it."""
_APART = 1.5
"""A value stands apart from the others if it is this many times the highest."""


def unusable(speeds: Array, factor: float) -> Array:
    """Negative and impossible speeds, and rows of nines in the unit that `factor` took to m/s.

    A record in a wrong unit keeps its peaks, since cutting them off would hide the mistake.
    """
    if not (speeds > 98 * factor).any():
        return speeds < 0
    nines = _nines(speeds, factor)
    others = speeds[(speeds >= 0) & (speeds <= _FASTEST_IN_ANY_UNIT) & ~nines]
    if _in_wrong_unit(others):
        fastest = max(_FASTEST_IN_ANY_UNIT, 4 * float(np.median(others)))
    else:
        fastest = FASTEST_WIND
        others = others[others <= FASTEST_WIND]
    # 99 km/h is a gale like any other, unless it stands far above the rest of the record.
    ceiling = max(_APART * others.max(), 10.0) if len(others) else 40.0
    return (speeds < 0) | (speeds > fastest) | (nines & (speeds > ceiling))


def _nines(speeds: Array, factor: float) -> Array:
    high = np.flatnonzero(speeds > 98 * factor)
    written = speeds[high] / factor
    nines = np.zeros(len(speeds), dtype=bool)
    for code in NINES:
        nines[high[np.abs(written - code) < 1e-6 * code]] = True
    return nines


def _in_wrong_unit(speeds: Array) -> bool:
    """Whether the impossible speeds belong to the rest: all are high, or they run on from the others."""
    impossible = speeds > FASTEST_WIND
    if not impossible.any():
        return False
    usual = np.median(speeds)
    if usual > FASTEST_WIND / 3:
        return True
    return bool(usual > FASTEST_WIND / 8 and speeds[impossible].min() < _APART * speeds[~impossible].max())
