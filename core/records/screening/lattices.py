"""What the digits of speeds tell: observers write round numbers, and a conversion leaves its factor."""

from __future__ import annotations

from typing import Literal

import numpy as np

from ...arrays import Array
from ..units import metres_per_second

Writing = Literal["whole", "round", "converted", "unknown"]

_ROUND_PARTS = (1000, 2400)
"""Three decimals; and the means of a day's readings, which would pass for km/h or km/day."""
_CONVERTED_PARTS = (100, 24)
_FEWEST_DISTINCT = 5
_PRECISION = 2e-7
"""Relative: that of a single-precision field."""


def how_written(values: Array, unit: str) -> Writing:
    """Whether they are round as they stand, or are "converted": round only when taken from m/s to `unit`.

    >>> knots = np.array([3, 4.5, 7, 11, 12.25, 20])
    >>> how_written(knots, "knots"), how_written(knots * 1852 / 3600, "knots")
    ('round', 'converted')
    """
    distinct = np.unique(values[np.isfinite(values) & (values > 0)])
    if _lie_on(distinct, (1,)):
        return "whole"
    factor = metres_per_second(unit)
    is_round = _lie_on(distinct, _ROUND_PARTS)
    if not is_round and len(distinct) >= _FEWEST_DISTINCT and _lie_on(distinct / factor, _CONVERTED_PARTS):
        return "converted"
    return "round" if is_round else "unknown"


def _lie_on(values: Array, parts: tuple[int, ...]) -> bool:
    """Whether nine in ten are a whole number of these parts of one. The others may have been edited."""
    found = np.zeros(len(values), dtype=bool)
    for each in parts:
        scaled = values * each
        found |= np.abs(scaled - np.rint(scaled)) <= _PRECISION * scaled
    return bool(np.count_nonzero(found) >= 0.9 * len(values))
