"""Lengths of time in seconds, and the calendar's days, months and years."""

from __future__ import annotations

import numpy as np

from ...arrays import Array

MINUTE = 60
HOUR = 3600
DAY = 86_400
YEAR = 365.2425 * DAY
MONTH = YEAR / 12
SHORTEST_AVERAGE = 0.9 * DAY
"""Values that are closer together show the wind's whole spread."""


def calendar_edges(times: Array, unit: str) -> Array:
    """The start of each day ("D"), month ("M") or year ("Y") that sorted times span, and the last's end."""
    first, last = times[[0, -1]].astype(f"datetime64[{unit}]").astype(np.int64)
    return np.arange(first, last + 2).astype(f"datetime64[{unit}]").astype("datetime64[s]")


def block_numbers(times: Array, edges: Array) -> Array:
    """Which block each of the sorted times falls in."""
    return np.repeat(np.arange(len(edges) - 1), np.diff(np.searchsorted(times, edges)))


def month_numbers(times: Array) -> Array:
    """Months since January 1970, of sorted times. Searching is much faster than converting each."""
    edges = calendar_edges(times, "M")
    return block_numbers(times, edges) + edges[0].astype("datetime64[M]").astype(np.int64)
