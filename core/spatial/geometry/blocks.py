"""Groups of neighbouring points, by which large networks are handled piece by piece."""

from __future__ import annotations

import numpy as np

from ...arrays import Array


def compact_blocks(xy: Array, most: int) -> list[Array]:
    """Row numbers in blocks of `most` down to half that, made by halving along the longer side."""
    blocks = []
    pending = [np.arange(len(xy))]
    while pending:
        rows = pending.pop()
        if len(rows) <= most:
            blocks.append(rows)
            continue
        points = xy[rows]
        half = len(rows) // 2
        order = np.argpartition(points[:, np.ptp(points, axis=0).argmax()], half)
        pending += [rows[order[:half]], rows[order[half:]]]
    return blocks


def sample_rows(count: int, most: int) -> Array:
    """All row numbers, or a random sample that is the same in every run."""
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))
