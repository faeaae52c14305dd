"""Finds the stations in the moving window around each point."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ..interpolator import chunks
from ..variogram.variogram import ON_STATION_KM
from .neighbourhood import MOST_NEIGHBOURS, Neighbourhood

_SECTOR_DEPTH = 256


class NeighbourSearch:
    """Gives rows of station numbers, padded with the count of stations. Padding alone means no prediction."""

    def __init__(self, xy: Array, window: Neighbourhood) -> None:
        self.window = window
        self.count = len(xy)
        # On a regular network many stations are equally far. A tenth of a millimetre settles it the same way
        # for every path, whatever the rounding.
        self.xy = xy + np.random.default_rng(0).uniform(-0.1, 0.1, xy.shape) * ON_STATION_KM
        self.tree = cKDTree(self.xy, balanced_tree=False)
        self.radius = (window.radius_km or np.inf) + ON_STATION_KM
        self.most = min((window.max_points or MOST_NEIGHBOURS) * window.sectors, MOST_NEIGHBOURS, self.count)

    def around(self, points: Array, left_out: Array | None = None) -> Array:
        """`left_out` names, for each point, the station there, which it must not use."""
        window = self.window
        width = self.most
        if window.radius_km and not window.max_points and len(points):
            inside = self.tree.query_ball_point(points, self.radius, return_length=True)
            width = int(np.clip(inside.max(), 1, width))
        skips_own = left_out is not None
        if window.sectors > 1:
            return self._by_sector(points, width, skips_own)
        neighbours = self._nearest(points, width, skips_own)
        too_few = (neighbours < self.count).sum(axis=1) < (window.min_points or 0)
        neighbours[too_few] = self.count
        return neighbours

    def usual_count(self) -> int:
        """How many stations the window holds around a typical station."""
        some = self.xy[:: max(self.count // 100, 1)]
        return int(np.median((self.around(some) < self.count).sum(axis=1)))

    def _nearest(self, points: Array, count: int, skips_own: bool) -> Array:
        # A station is its own nearest neighbour.
        first_rank = 2 if skips_own else 1
        _, nearest = self.tree.query(points, first_rank + np.arange(count), distance_upper_bound=self.radius)
        return nearest

    def _by_sector(self, points: Array, width: int, skips_own: bool) -> Array:
        """Widens the search for the points that still have a sector to fill."""
        neighbours = np.full((len(points), width), self.count)
        pending = np.arange(len(points))
        depth = min(2 * width, self.count)
        deepest = min(max(_SECTOR_DEPTH, 8 * width), self.count)
        while len(pending):
            unfilled = []
            for part in chunks(len(pending), depth):
                rows = pending[part]
                nearest = self._nearest(points[rows], depth, skips_own)
                neighbours[rows], full = self._allotted(points[rows], nearest, width)
                more_in_reach = nearest[:, -1] < self.count
                unfilled.append(rows[~full & more_in_reach])
            if depth >= deepest:
                break
            pending = np.concatenate(unfilled)
            depth = min(4 * depth, deepest)
        return neighbours

    def _allotted(self, points: Array, nearest: Array, width: int) -> tuple[Array, Array]:
        """Those of `nearest` that the sectors take, and whether each point has all its sectors full."""
        window = self.window
        present = nearest < self.count
        east = self.xy[:, 0].take(nearest, mode="clip") - points[:, [0]]
        north = self.xy[:, 1].take(nearest, mode="clip") - points[:, [1]]
        # Turned a hair, so that a station due north or east is in the sector that starts there.
        turns = np.arctan2(east, north) / (2 * np.pi) + 1e-6
        sector = np.where(present, np.floor(turns * window.sectors).astype(int) % window.sectors, -1)
        most = window.max_points or width
        taken = np.zeros_like(present)
        counts = []
        for each in range(window.sectors):
            inside = sector == each
            rank = inside.cumsum(axis=1, dtype=np.int16)
            taken |= inside & (rank <= most)
            counts.append(rank[:, -1])
        fewest = np.min(counts, axis=0)
        taken[fewest < (window.min_points or 0)] = False
        order = np.argsort(~taken, axis=1, kind="stable")[:, :width]
        allotted = np.take_along_axis(np.where(taken, nearest, self.count), order, axis=1)
        return allotted, fewest >= most
