"""How values follow each other: their runs, their usual change and their step."""

from __future__ import annotations

import numpy as np

from ....arrays import Array
from ...record import StationRecord


def runs_of(mask: Array, shortest: int = 1) -> tuple[Array, Array]:
    """The first and the last row of each run of True.

    >>> [ends.tolist() for ends in runs_of(np.array([1, 1, 0, 1, 0, 1, 1, 1], bool), shortest=2)]
    [[0, 5], [1, 7]]
    """
    padded = np.zeros(len(mask) + 2, dtype=bool)
    padded[1:-1] = mask
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    long = edges[1::2] - edges[::2] >= shortest
    return edges[::2][long], edges[1::2][long] - 1


def has_step_within(record: StationRecord, seconds: float) -> bool:
    """Most records are daily, which a few of their times show sooner than `step` does."""
    times = record.dated()[0]
    middle = times[len(times) // 2 :][:50].view(np.int64)
    if len(middle) < 2 or (middle[1:] - middle[:-1]).min() > seconds:
        return False
    return 0 < (record.step or 0) <= seconds


def usual_change(speeds: Array) -> float:
    """The mean difference between one speed and the next, from a few thousand pairs."""
    stride = max(len(speeds) // 4000, 1)
    return float(np.abs(speeds[1::stride] - speeds[:-1:stride]).mean())


def rows_within(firsts: Array, lasts: Array, size: int) -> Array:
    """A mask of the rows in any of the runs."""
    mask = np.zeros(size, dtype=bool)
    for first, last in zip(firsts.tolist(), lasts.tolist()):
        mask[first : last + 1] = True
    return mask
