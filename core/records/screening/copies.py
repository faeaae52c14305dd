"""Stations whose records are the same, as are those in one cell of a gridded data set."""

from __future__ import annotations

import zlib
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ..record import StationRecord
from ..timing.calendar import calendar_edges

_FEWEST_IN_A_YEAR = 12


@dataclass(frozen=True)
class Likeness:
    """Groups of stations, each in the order in which they were added."""

    copies: list[tuple[str, ...]]
    """Half or more of each record is in the group's longest."""
    partial_copies: list[tuple[str, ...]]
    """They share a year or more, and are otherwise their own."""


class Fingerprints:
    """One for each whole record and one for each year, so that copies over different periods are found."""

    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}
        self._owners: dict[tuple[Hashable, int], list[str]] = defaultdict(list)

    def add(self, record: StationRecord) -> None:
        """For a record without gaps."""
        self._sizes[record.name] = len(record.speeds)
        speeds = np.ascontiguousarray(record.speeds, dtype=float)
        self._add(record.name, None, speeds)
        times, speeds = record.dated()
        if len(times) < _FEWEST_IN_A_YEAR:
            return
        speeds = np.ascontiguousarray(speeds, dtype=float)
        edges = calendar_edges(times, "Y")
        bounds = times.searchsorted(edges).tolist()
        for year, start, stop in zip(edges.view(np.int64).tolist(), bounds, bounds[1:]):
            if stop - start >= _FEWEST_IN_A_YEAR:
                self._add(record.name, year, speeds[start:stop])

    def _add(self, name: str, year: int | None, speeds: Array) -> None:
        if speeds[0] != speeds[-1] or (speeds != speeds[0]).any():
            # Two checksums, which will not both agree by chance, and are quicker than a hash.
            digest = (year, zlib.crc32(speeds.data), zlib.adler32(speeds.data))
            self._owners[digest, len(speeds)].append(name)

    def likeness(self) -> Likeness:
        shared: Counter[tuple[str, str]] = Counter()
        for (_, size), owners in self._owners.items():
            if len(owners) > 1:
                longest = max(owners, key=self._sizes.__getitem__)
                shared.update({(name, longest): size for name in owners if name != longest})
        copied = {name: source for (name, source), size in shared.items() if 2 * size >= self._sizes[name]}
        partly = {name: source for name, source in shared if name not in copied}
        return Likeness(self._groups(copied), self._groups(partly))

    def _groups(self, sources: dict[str, str]) -> list[tuple[str, ...]]:
        groups: dict[str, list[str]] = defaultdict(list)
        for name in self._sizes:
            original = name
            while original in sources:
                original = sources[original]
            groups[original].append(name)
        return sorted((tuple(names) for names in groups.values() if len(names) > 1), key=len, reverse=True)
