"""Small phrases for messages."""

from __future__ import annotations

from collections.abc import Iterable
from typing import SupportsInt


def counted(count: SupportsInt, noun: str, plural: str = "") -> str:
    """
    >>> counted(1, "station"), counted(1200, "row")
    ('1 station', '1,200 rows')
    """
    number = int(count)
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 5) -> str:
    """
    >>> listed(range(7), most=3)
    '0, 1, 2 and 4 more'
    """
    names = [str(item) for item in items]
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def named_stations(names: Iterable[object], most: int = 8) -> str:
    """How every message says which stations it concerns.

    >>> named_stations(["Birr", "Cork"])
    '2 stations (Birr, Cork)'
    """
    every = list(names)
    return f"{counted(len(every), 'station')} ({listed(every, most)})"
