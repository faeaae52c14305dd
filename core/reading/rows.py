"""Valid observations on their way from the tables into the records."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from ..arrays import Array
from .facts.sensor_heights import SensorHeights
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
    facts: Mapping[str, Array] = field(default_factory=dict)
    """Those further columns of the records that the tables have, by name; see `facts/`."""

    def __len__(self) -> int:
        return len(self.speeds)

    @classmethod
    def joined(cls, parts: Sequence[Rows]) -> Rows:
        if len(parts) == 1:
            return parts[0]
        facts = {
            name: np.concatenate([part._fact(name) for part in parts])
            for name in dict.fromkeys(name for part in parts for name in part.facts)
        }
        arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS}
        return cls(**arrays, facts=facts)

    def take(self, rows: Array | slice) -> Rows:
        facts = {name: values[rows] for name, values in self.facts.items()}
        return Rows(**{name: getattr(self, name)[rows] for name in _ARRAYS}, facts=facts)

    def _fact(self, name: str) -> Array:
        return self.facts.get(name, np.broadcast_to(np.nan, len(self)))


_ARRAYS = [each.name for each in fields(Rows) if each.name != "facts"]


@dataclass(frozen=True)
class Part:
    """What one table gave."""

    stations: RowStations
    rows: Rows | None
    """None for a list of stations, which gives names and places only,"""
    elevations: Mapping[str, float] = field(default_factory=dict)
    """and perhaps these, in metres."""
    sensors: Mapping[str, SensorHeights] = field(default_factory=dict)
    """What a list of instruments gives instead."""
