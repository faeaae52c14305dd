"""Which rows are a station, and where it stands.

Files and layers are read by different code, and both ask here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array
from ..progress import Progress
from ..records.observations import NAMELESS
from ..wording import counted, named_stations
from .text.names import role_of

KM_PER_DEGREE = 111.0
_SAME_PLACE_KM = 1.0
"""Lists of stations round their positions, and not all alike."""


def station_column(names: Iterable[str]) -> str | None:
    """The first name of a column of stations' ids, or else of their names.

    >>> station_column(["site name", "station_id", "speed"])
    'station_id'
    """
    roles = {role_of(name): name for name in reversed(list(names))}
    return roles.get("station") or roles.get("station name")


def placeholders(lon: Array, lat: Array) -> Array:
    """Which positions are 0, 0 for want of a real one. A grid has other points on both axes."""
    at_origin = (lon == 0) & (lat == 0)
    is_in_a_grid = ((lon == 0) & (np.abs(lat) > 0)).any() and ((lat == 0) & (np.abs(lon) > 0)).any()
    return np.asarray(at_origin & (not is_in_a_grid))


def places_of_rows(x: Array, y: Array) -> tuple[Array, Array]:
    """Each row's index into the distinct places, -1 where it has none; and those places as rows of (x, y)."""
    placed = np.isfinite(x + y)
    exact, points = pd.factorize(x[placed] + 1j * y[placed])
    # Ten digits are a centimetre or less: places that differ only beyond them are one.
    rounded = np.array([complex(float(f"{each.real:.10g}"), float(f"{each.imag:.10g}")) for each in points])
    merged, distinct = pd.factorize(rounded.astype(complex))
    codes = np.full(len(x), -1, dtype=np.int32)
    codes[placed] = merged[exact]
    return codes, np.column_stack([distinct.real, distinct.imag])


@dataclass(frozen=True)
class StationPlaces:
    points: Array
    """Each station's first position; NaN where it has none."""
    wandering: Array
    """How far its rows lie from there at most, in the units of the coordinates."""

    @classmethod
    def of(cls, codes: Array, count: int, x: Array, y: Array) -> StationPlaces:
        """`codes` numbers each row's station from 0 to `count` - 1, or is -1."""
        usable = np.isfinite(x + y) & (codes >= 0)
        # Rows come in long runs of one station and place, and the first of a run speaks for it.
        is_new = np.append(True, (codes[1:] != codes[:-1]) | (x[1:] != x[:-1]) | (y[1:] != y[:-1]))
        rows = np.flatnonzero(usable & is_new[: len(codes)])
        first = rows[~pd.Series(codes[rows]).duplicated().to_numpy()]
        points = np.full((count, 2), np.nan)
        points[codes[first]] = np.column_stack([x[first], y[first]])
        distances = np.hypot(x[rows] - points[codes[rows], 0], y[rows] - points[codes[rows], 1])
        wandering = np.zeros(count)
        np.maximum.at(wandering, codes[rows][distances > 0], distances[distances > 0])
        return cls(points, wandering)

    def warn_of_moves(self, names: Sequence[str], km_per_unit: float, progress: Progress) -> None:
        moved = np.flatnonzero(self.wandering * km_per_unit > _SAME_PLACE_KM)
        if len(moved):
            progress.warn(
                "Positions far apart are given for "
                f"{named_stations(names[index] for index in moved.tolist())}. The first is used. If they "
                "are different stations, give them different names."
            )


def with_nameless(codes: Array, names: list[str], progress: Progress) -> tuple[Array, list[str]]:
    """Rows without a station become one of their own: neither lost, nor pooled with another."""
    nameless = codes < 0
    if not nameless.any():
        return codes, names
    progress.warn(f'No station is known for {counted(nameless.sum(), "row")}, here called "{NAMELESS}".')
    names = names if NAMELESS in names else [*names, NAMELESS]
    return np.where(nameless, np.int32(names.index(NAMELESS)), codes), names
