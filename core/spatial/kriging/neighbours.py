"""Finds the neighbours of points and of cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from ...arrays import Array
from ..fast.matrix_products import squared_distances
from ..interpolator import chunks
from ..variogram.variogram import ON_STATION_KM
from .neighbourhood import MOST_NEIGHBOURS, Neighbourhood

_BLOCK = 8
_SECTOR_DEPTH = 256


@dataclass(frozen=True)
class NeighbourSets:
    members: Array
    """A row of station numbers for each distinct set."""
    of_point: Array


class Search:
    """Gives rows of station numbers, padded with the count of stations. A row of padding gets no
    prediction.
    """

    def __init__(self, xy: Array, window: Neighbourhood) -> None:
        self._window = window
        self._count = len(xy)
        # On a regular network many stations are equally far. A tenth of a millimetre settles it the same way
        # for every path, whatever the rounding.
        self._xy = xy + np.random.default_rng(0).uniform(-0.1, 0.1, xy.shape) * ON_STATION_KM
        self._tree = cKDTree(self._xy, balanced_tree=False)
        self._radius = (window.radius_km or np.inf) + ON_STATION_KM
        self.most = min((window.max_points or MOST_NEIGHBOURS) * window.sectors, MOST_NEIGHBOURS, self._count)
        # The sum of its members' random keys identifies a set, in any order. Whole numbers this small add
        # exactly.
        self._keys = np.random.default_rng(0).integers(0, 2**53 // self.most, self._count + 1).astype(float)

    def around(self, points: Array, left_out: Array | None = None) -> Array:
        """`left_out` names, for each point, a station that it must not use."""
        window = self._window
        wanted = self.most
        if window.radius_km and not window.max_points and len(points):
            inside = self._tree.query_ball_point(points, self._radius, return_length=True)
            wanted = int(np.clip(inside.max(), 1, wanted))
        if window.sectors > 1:
            return self._by_sector(points, left_out, wanted)
        found = self._nearest(points, wanted, left_out)
        found[(found < self._count).sum(axis=1) < (window.min_points or 0)] = self._count
        return found

    def sets(self, points: Array, left_out: Array | None = None) -> NeighbourSets:
        neighbours = self.around(points, left_out)
        of_point, examples = _distinct(self._keys[neighbours].sum(axis=1))
        return NeighbourSets(neighbours[examples], of_point)

    def sets_of_cells(self, coordinates: Array, wanted: Array) -> NeighbourSets:
        """`sets` for the wanted cells of a patch, which share their candidates block by block."""
        if self._window.sectors == 1 and self._window.radius_km and not self._window.max_points:
            return self._sets_in_radius(coordinates[:, wanted])
        if self._window.sectors > 1 or self._window.radius_km or not np.isfinite(coordinates).all():
            return self.sets(coordinates[:, wanted].T)
        padded = np.pad(coordinates, [(0, 0), *((0, -side % _BLOCK) for side in wanted.shape)], mode="edge")
        down = padded.shape[1] // _BLOCK
        across = padded.shape[2] // _BLOCK
        blocks = (
            padded.reshape(2, down, _BLOCK, across, _BLOCK).transpose(1, 3, 2, 4, 0).reshape(-1, _BLOCK**2, 2)
        )
        centres = (blocks[:, 0] + blocks[:, -1]) / 2
        found = self._signatures(centres, blocks - centres[:, None])
        if found is None:
            return self.sets(coordinates[:, wanted].T)
        signatures, candidates = found
        in_order = signatures.reshape(down, across, _BLOCK, _BLOCK).swapaxes(1, 2).reshape(padded.shape[1:])
        of_point, examples = _distinct(in_order[: wanted.shape[0], : wanted.shape[1]][wanted])
        rows, columns = np.unravel_index(np.flatnonzero(wanted)[examples], wanted.shape)
        own = candidates[rows // _BLOCK * across + columns // _BLOCK]
        east, north = (self._xy[:, axis][own] - coordinates[axis, rows, columns][:, None] for axis in (0, 1))
        nearest = np.argpartition(east * east + north * north, self.most - 1, axis=1)[:, : self.most]
        return NeighbourSets(np.take_along_axis(own, nearest, axis=1), of_point)

    def usual_count(self) -> int:
        """How many stations the window holds around a typical station."""
        some = self._xy[:: max(self._count // 100, 1)]
        return int(np.median((self.around(some) < self._count).sum(axis=1)))

    def _sets_in_radius(self, points: Array) -> NeighbourSets:
        """`points` has a row of x and a row of y."""
        centre = points.mean(axis=1)
        offsets = points - centre[:, None]
        near = np.array(
            self._tree.query_ball_point(centre, self._radius + np.hypot(*offsets).max()), dtype=int
        )
        if len(near) > self.most:
            return self.sets(points.T)
        signatures = np.zeros(points.shape[1])
        stations = self._xy[near] - centre
        for part in chunks(points.shape[1], 4 * len(near)):
            inside = squared_distances(stations, offsets[:, part]) < self._radius**2
            signatures[part] = np.einsum("s,sp->p", self._keys[near], inside)
        of_point, examples = _distinct(signatures)
        return NeighbourSets(self.around(points[:, examples].T), of_point)

    def _signatures(self, centres: Array, cells: Array) -> tuple[Array, Array] | None:
        """Each cell's sum of keys and each block's candidates; None if the stations are too dense.

        A cell is within r of its block's centre, so only stations within 2r of the window's rim are in doubt.
        """
        most = self.most
        reach = 2 * np.sqrt(np.einsum("bck,bck->bc", cells, cells).max(axis=1))[:, None]
        for depth in (7 * most // 4 + 4, 4 * most + 16):
            distances, candidates = self._tree.query(centres, depth)
            possible = (distances <= distances[:, [most - 1]] + reach).sum(axis=1)
            if possible.max() < depth:
                break
        else:
            return None
        sure = (distances[:, :most] + reach < distances[:, [most]]).sum(axis=1)
        keys = self._keys[candidates]
        signatures = np.repeat(
            (keys * (np.arange(depth) < sure[:, None])).sum(axis=1)[:, None], cells.shape[1], axis=1
        )
        for first in np.unique(sure[sure < most]):
            group = np.flatnonzero(sure == first)
            contested = slice(first, possible[group].max())
            offsets = self._xy[candidates[group, contested]] - centres[group, None]
            squares = squared_distances(cells[group], offsets.swapaxes(1, 2))
            inside = squares <= np.sort(squares, axis=2)[:, :, [most - first - 1]]
            signatures[group] += (inside.astype(float) @ keys[group, contested, None])[..., 0]
        return signatures, candidates[:, : possible.max()]

    def _nearest(self, points: Array, count: int, left_out: Array | None) -> Array:
        ranks = np.arange(1, count + 1 + (left_out is not None))
        found = self._tree.query(points, ranks, distance_upper_bound=self._radius)[1]
        # A station is its own nearest neighbour.
        return found if left_out is None else found[:, 1:]

    def _by_sector(self, points: Array, left_out: Array | None, width: int) -> Array:
        """Widens the search for the points that still have a sector to fill."""
        found = np.full((len(points), width), self._count)
        pending = np.arange(len(points))
        depth = min(2 * width, self._count)
        deepest = min(max(_SECTOR_DEPTH, 8 * width), self._count)
        while len(pending):
            unfilled = []
            for part in chunks(len(pending), depth):
                rows = pending[part]
                nearest = self._nearest(points[rows], depth, None if left_out is None else left_out[rows])
                found[rows], full = self._allotted(points[rows], nearest, width)
                unfilled.append(rows[~full & (nearest[:, -1] < self._count)])
            pending = np.concatenate(unfilled) if depth < deepest else pending[:0]
            depth = min(4 * depth, deepest)
        return found

    def _allotted(self, points: Array, nearest: Array, width: int) -> tuple[Array, Array]:
        window = self._window
        present = nearest < self._count
        east, north = (self._xy[:, axis].take(nearest, mode="clip") - points[:, [axis]] for axis in (0, 1))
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
        return np.take_along_axis(np.where(taken, nearest, self._count), order, axis=1), fewest >= most


def _distinct(signatures: Array) -> tuple[Array, Array]:
    """Each point's number among the distinct signatures, and one point that has each."""
    of_point, distinct = pd.factorize(signatures)
    examples = np.empty(len(distinct), dtype=np.intp)
    examples[of_point] = np.arange(len(of_point))
    return of_point, examples
