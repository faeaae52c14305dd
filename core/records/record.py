"""Records as the rest of the core takes them: a table of observations, split by station.

The table has the columns `station` (text, usually categorical), `time` (datetime64 without a zone; NaT
or absent where unknown) and `speed` (m/s; NaN where missing).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError

NAMELESS = "(no name)"


@dataclass(frozen=True)
class StationRecord:
    """One station's observations, in time order where it has times (NaT last)."""

    name: str
    speeds: Array
    times: Array | None = None


def by_station(observations: pd.DataFrame) -> list[StationRecord]:
    """The stations in order of first appearance. Times are datetime64[s]."""
    if "speed" not in observations:
        raise InputError('The records have no column "speed". Name the column of speeds in m/s so.')
    speeds = observations["speed"].to_numpy(dtype=float, na_value=np.nan)
    times = observations["time"].to_numpy(dtype="datetime64[s]") if "time" in observations else None
    codes, names = _station_codes(observations)
    order = np.argsort(codes, kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(codes, minlength=len(names)))[:-1])
    return [_record(name, speeds, times, rows) for name, rows in zip(names, groups)]


def _station_codes(observations: pd.DataFrame) -> tuple[Array, list[str]]:
    if "station" not in observations:
        return np.zeros(len(observations), dtype=np.int16), ["1"]
    codes, found = pd.factorize(observations["station"])
    names = [str(name) for name in found]
    if (codes < 0).any():
        codes = np.where(codes < 0, len(names), codes)
        names.append(NAMELESS)
    # numpy sorts 16-bit integers by radix, several times faster.
    return codes.astype(np.int16 if len(names) < 2**15 else np.int64), names


def _record(name: str, speeds: Array, times: Array | None, rows: Array) -> StationRecord:
    own_times = None if times is None else times[rows]
    if own_times is None or np.isnat(own_times).all():
        return StationRecord(name, speeds[rows])
    order = np.argsort(own_times, kind="stable")
    return StationRecord(name, speeds[rows[order]], own_times[order])
