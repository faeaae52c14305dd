"""Stations whose records are the same, as are those in one cell of a gridded data set."""

from __future__ import annotations

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ..calendar import calendar_edges
from ..record import StationRecord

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
        self._owners: dict[tuple[bytes, int], list[str]] = defaultdict(list)

    def add(self, record: StationRecord) -> None:
        """For a record without gaps."""
        self._sizes[record.name] = len(record.speeds)
        for label, speeds in _parts(record):
            if speeds[0] != speeds[-1] or (speeds != speeds[0]).any():
                digest = hashlib.blake2b(speeds.tobytes(), digest_size=16).digest()
                self._owners[label + digest, len(speeds)].append(record.name)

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


def _parts(record: StationRecord) -> Iterator[tuple[bytes, Array]]:
    yield b"whole", record.speeds
    times, speeds = record.dated()
    if len(times) < _FEWEST_IN_A_YEAR:
        return
    edges = calendar_edges(times, "Y")
    bounds = np.searchsorted(times, edges).tolist()
    for year, start, stop in zip(edges, bounds, bounds[1:]):
        if stop - start >= _FEWEST_IN_A_YEAR:
            yield year.tobytes(), speeds[start:stop]
