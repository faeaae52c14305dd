"""Valid observations on their way from the tables into the records."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Array
from .row_stations import RowStations


@dataclass(frozen=True)
class Rows:
    """Every array has an entry for each observation."""

    stations: Array
    """Indexes into a list of names."""
    times: Array
    speeds: Array
    factors: Array
    """What took each speed to m/s, by which its missing codes are recognised."""
    heights: Array
    directions: Array
    kinds: Array
    """Indexes into SPEED_KINDS, or -1."""

    def __len__(self) -> int:
        return len(self.speeds)

    @classmethod
    def joined(cls, parts: Sequence[Rows]) -> Rows:
        if len(parts) == 1:
            return parts[0]
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def take(self, rows: Array | slice) -> Rows:
        return Rows(*(getattr(self, each.name)[rows] for each in fields(self)))


@dataclass(frozen=True)
class Part:
    """What one table gave."""

    stations: RowStations
    rows: Rows | None
    """None for a list of stations, which gives names and places only."""
