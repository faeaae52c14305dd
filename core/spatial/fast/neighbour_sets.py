"""Finds which points have the same neighbours, so that they can share the work that depends on these."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array
from ..interpolator import chunks
from ..kriging.neighbours import NeighbourSearch
from .matrix_products import squared_distances

_BLOCK = 8
"""Cells a side: a block of cells shares one search of the tree."""


@dataclass(frozen=True)
class NeighbourSets:
    """`members[of_point]` is what the plain search gives, but for the order within each row."""

    members: Array
    """A row of station numbers for each distinct set."""
    of_point: Array


@dataclass(frozen=True)
class _BlockSearch:
    signatures: Array
    """Blocks by cells."""
    candidates: Array
    """For each block, the stations among which all its cells find their neighbours."""


class SharedNeighbours:
    """A set is known by its signature: the sum of its members' random keys, in any order."""

    def __init__(self, search: NeighbourSearch) -> None:
        self._search = search
        # Whole numbers this small add exactly.
        self._keys = (
            np.random.default_rng(0).integers(0, 2**53 // search.most, search.count + 1).astype(float)
        )

    def of_points(self, points: Array, left_out: Array | None = None) -> NeighbourSets:
        """Takes what `NeighbourSearch.around` takes."""
        neighbours = self._search.around(points, left_out)
        of_point, examples = _distinct(self._keys[neighbours].sum(axis=1))
        return NeighbourSets(neighbours[examples], of_point)

    def of_cells(self, coordinates: Array, wanted: Array) -> NeighbourSets:
        """For the wanted cells of a patch, without a search for each. `coordinates` is (2, rows, columns)."""
        window = self._search.window
        sets = None
        if window.sectors == 1 and window.radius_km and not window.max_points:
            sets = self._in_radius(coordinates[:, wanted])
        elif window.sectors == 1 and not window.radius_km and np.isfinite(coordinates).all():
            sets = self._nearest(coordinates, wanted)
        return sets or self.of_points(coordinates[:, wanted].T)

    def _in_radius(self, points: Array) -> NeighbourSets | None:
        """`points` has a row of x and a row of y. None if the radius might hold too many stations."""
        search = self._search
        centre = points.mean(axis=1)
        offsets = points - centre[:, None]
        reach = search.radius + np.hypot(*offsets).max()
        near = np.array(search.tree.query_ball_point(centre, reach), dtype=int)
        if len(near) > search.most:
            return None
        signatures = np.zeros(points.shape[1])
        stations = search.xy[near] - centre
        for part in chunks(points.shape[1], 4 * len(near)):
            inside = squared_distances(stations, offsets[:, part]) < search.radius**2
            signatures[part] = np.einsum("s,sp->p", self._keys[near], inside)
        of_point, examples = _distinct(signatures)
        return NeighbourSets(search.around(points[:, examples].T), of_point)

    def _nearest(self, coordinates: Array, wanted: Array) -> NeighbourSets | None:
        """None if the stations are too dense for cells to share their candidates."""
        height, width = wanted.shape
        padded = np.pad(coordinates, [(0, 0), (0, -height % _BLOCK), (0, -width % _BLOCK)], mode="edge")
        down = padded.shape[1] // _BLOCK
        across = padded.shape[2] // _BLOCK
        blocks = padded.reshape(2, down, _BLOCK, across, _BLOCK).transpose(1, 3, 2, 4, 0)
        searched = self._search_blocks(blocks.reshape(-1, _BLOCK**2, 2))
        if searched is None:
            return None
        signatures = searched.signatures.reshape(down, across, _BLOCK, _BLOCK).swapaxes(1, 2)
        signatures = signatures.reshape(padded.shape[1:])[:height, :width]
        of_point, examples = _distinct(signatures[wanted])
        rows, columns = np.unravel_index(np.flatnonzero(wanted)[examples], wanted.shape)
        candidates = searched.candidates[rows // _BLOCK * across + columns // _BLOCK]
        east = self._search.xy[:, 0][candidates] - coordinates[0, rows, columns][:, None]
        north = self._search.xy[:, 1][candidates] - coordinates[1, rows, columns][:, None]
        most = self._search.most
        nearest = np.argpartition(east * east + north * north, most - 1, axis=1)[:, :most]
        return NeighbourSets(np.take_along_axis(candidates, nearest, axis=1), of_point)

    def _search_blocks(self, blocks: Array) -> _BlockSearch | None:
        """`blocks` is blocks by cells by (x, y).

        A cell is within r of its block's centre, so only stations within 2r of the window's rim are in doubt.
        """
        most = self._search.most
        centres = (blocks[:, 0] + blocks[:, -1]) / 2
        cells = blocks - centres[:, None]
        reach = 2 * np.sqrt(np.einsum("bck,bck->bc", cells, cells).max(axis=1))[:, None]
        for depth in (7 * most // 4 + 4, 4 * most + 16):
            distances, candidates = self._search.tree.query(centres, depth)
            possible = (distances <= distances[:, [most - 1]] + reach).sum(axis=1)
            if possible.max() < depth:
                break
        else:
            return None
        sure = (distances[:, :most] + reach < distances[:, [most]]).sum(axis=1)
        keys = self._keys[candidates]
        of_sure = (keys * (np.arange(depth) < sure[:, None])).sum(axis=1)
        signatures = np.repeat(of_sure[:, None], cells.shape[1], axis=1)
        for first in np.unique(sure[sure < most]):
            group = np.flatnonzero(sure == first)
            contested = slice(first, possible[group].max())
            offsets = self._search.xy[candidates[group, contested]] - centres[group, None]
            squares = squared_distances(cells[group], offsets.swapaxes(1, 2))
            inside = squares <= np.sort(squares, axis=2)[:, :, [most - first - 1]]
            signatures[group] += (inside.astype(float) @ keys[group, contested, None])[..., 0]
        return _BlockSearch(signatures, candidates[:, : possible.max()])


def _distinct(signatures: Array) -> tuple[Array, Array]:
    """Each point's number among the distinct signatures, and one point that has each."""
    of_point, distinct = pd.factorize(signatures)
    examples = np.empty(len(distinct), dtype=np.intp)
    examples[of_point] = np.arange(len(of_point))
    return of_point, examples
