"""Which stations take part in the prediction at a point."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress
from .interpolator import chunks
from .variogram import ON_STATION_KM

ALL_STATIONS_UP_TO, AUTOMATIC_POINTS, MOST_NEIGHBOURS = 3000, 32, 1000
_BLOCK = 8


@dataclass(frozen=True)
class Neighbourhood:
    """With 4 or 8 sectors, counted clockwise from north, `max_points` and `min_points` apply to each."""

    max_points: int | None = None
    min_points: int | None = None
    radius_km: float | None = None
    sectors: int = 1

    def __post_init__(self) -> None:
        if self.sectors not in (1, 4, 8):
            raise InputError(f"SECTORS is {self.sectors}. Choose 1, 4 or 8.")
        if self.radius_km is not None and not self.radius_km > 0:
            raise InputError(
                f"RADIUS_KM is {self.radius_km:g}. Give a distance above zero, or leave it empty."
            )
        if self.max_points is not None and self.max_points < max(self.min_points or 1, 1):
            raise InputError(
                f"MAX_POINTS is {self.max_points}. Give at least 1, and no fewer than MIN_POINTS."
            )

    def for_network(self, count: int, progress: Progress) -> Neighbourhood | None:
        """The moving window to use for `count` stations, or None if every point uses them all."""
        if (self.min_points or 0) * self.sectors > count:
            raise InputError(
                f"MIN_POINTS asks for more than the {count:,} stations that there are. Lower it."
            )
        unlimited = self.radius_km is None and (self.max_points or count) >= count
        if unlimited and count <= ALL_STATIONS_UP_TO and not (self.min_points and self.sectors > 1):
            return None
        if self.max_points is None and self.radius_km is None and count > MOST_NEIGHBOURS:
            window = replace(self, max_points=max(AUTOMATIC_POINTS // self.sectors, self.min_points or 1))
            progress.info(f"There are {count:,} stations, so each point uses {window}.")
            return window.for_network(count, progress)
        if min((self.max_points or 0) * self.sectors, count) > MOST_NEIGHBOURS:
            raise InputError(f"A moving window holds at most {MOST_NEIGHBOURS:,} stations. Lower MAX_POINTS.")
        if self.max_points is None and count > MOST_NEIGHBOURS:
            progress.info(
                f"Where the radius holds more than {MOST_NEIGHBOURS:,} stations, the nearest are used."
            )
        return self

    def __str__(self) -> str:
        text = f"the nearest {self.max_points} stations" if self.max_points else "all stations"
        text += f" in each of {self.sectors} sectors" if self.sectors > 1 else ""
        text += f" within {self.radius_km:g} km" if self.radius_km else ""
        return text + (f", and needs at least {self.min_points}" if self.min_points else "")


def describe_window(window: Neighbourhood | None) -> str:
    return f"Each point uses {window or 'all stations'}."


class Search:
    """Gives rows of station numbers, padded with the count of stations. A row of padding gets no
    prediction.
    """

    def __init__(self, xy: Array, window: Neighbourhood) -> None:
        self._window, self._count = window, len(xy)
        # On a regular network many stations are equally far. A tenth of a millimetre settles it the same way
        # for every path, whatever the rounding.
        self._xy = xy + np.random.default_rng(0).uniform(-0.1, 0.1, xy.shape) * ON_STATION_KM
        self._tree = cKDTree(self._xy, balanced_tree=False)
        self._radius = (window.radius_km or np.inf) + ON_STATION_KM
        self.most = min((window.max_points or MOST_NEIGHBOURS) * window.sectors, MOST_NEIGHBOURS, self._count)

    def around(self, points: Array, left_out: Array | None = None) -> Array:
        """`left_out` names, for each point, a station that it must not use."""
        window, wanted = self._window, self.most
        if window.radius_km and not window.max_points and len(points):
            inside = self._tree.query_ball_point(points, self._radius, return_length=True)
            wanted = int(np.clip(inside.max(), 1, wanted))
        if window.sectors > 1:
            return self._by_sector(points, left_out, wanted)
        found = self._nearest(points, wanted, left_out)
        found[(found < self._count).sum(axis=1) < (window.min_points or 0)] = self._count
        return found

    def around_cells(self, coordinates: Array, wanted: Array) -> Array:
        """`around` for the wanted cells of a patch, which share their candidates block by block."""
        window = self._window
        if window.sectors > 1 or window.radius_km or not np.isfinite(coordinates).all():
            return self.around(coordinates[:, wanted].T)
        padding = [(0, 0), *((0, -side % _BLOCK) for side in wanted.shape)]
        padded = np.pad(coordinates, padding, mode="edge")
        down, across = padded.shape[1] // _BLOCK, padded.shape[2] // _BLOCK
        blocks = padded.reshape(2, down, _BLOCK, across, _BLOCK).swapaxes(2, 3).reshape(2, -1, _BLOCK**2)
        found = self._in_blocks(blocks).reshape(down, across, _BLOCK, _BLOCK, -1).swapaxes(1, 2)
        return found.reshape(*padded.shape[1:], -1)[: wanted.shape[0], : wanted.shape[1]][wanted]

    def _in_blocks(self, blocks: Array) -> Array:
        """A cell is within r of its block's centre, so only stations within 2r of the window's rim are in
        doubt.
        """
        centres = blocks.mean(axis=2)
        reach = 2 * np.sqrt(((blocks - centres[:, :, None]) ** 2).sum(axis=0).max(axis=1))
        distances, candidates = self._tree.query(centres.T, np.arange(1, 2 * self.most + 9))
        sure = (distances[:, : self.most] + reach[:, None] < distances[:, [self.most]]).sum(axis=1)
        possible = (distances <= distances[:, [self.most - 1]] + reach[:, None]).sum(axis=1)
        found = np.repeat(candidates[:, None, : self.most], _BLOCK**2, axis=1)
        crowded = possible == distances.shape[1]
        if crowded.any():
            found[crowded] = self.around(blocks[:, crowded].reshape(2, -1).T).reshape(
                -1, _BLOCK**2, self.most
            )
        doubtful = ~crowded & (sure < self.most)
        for first in np.unique(sure[doubtful]):
            group = np.flatnonzero(doubtful & (sure == first))
            contested = candidates[group, first : possible[group].max()]
            found[group, :, first:] = self._closest(blocks[:, group], contested, self.most - first)
        return found

    def _closest(self, blocks: Array, contested: Array, count: int) -> Array:
        x, y = (self._xy[:, axis][contested][:, None, :] - blocks[axis][:, :, None] for axis in (0, 1))
        squares = x * x + y * y
        # With each candidate's place in the lowest bits of its distance, a plain sort does an argsort's work.
        low_bits = (1 << contested.shape[1].bit_length()) - 1
        keys = squares.view(np.int64)
        keys &= ~low_bits
        keys |= np.arange(contested.shape[1])
        keys.sort(axis=2)
        offsets = np.arange(0, contested.size, contested.shape[1])[:, None, None]
        return contested.ravel()[(keys[:, :, :count] & low_bits) + offsets]

    def _nearest(self, points: Array, count: int, left_out: Array | None) -> Array:
        ranks = np.arange(1, count + 1 + (left_out is not None))
        found = self._tree.query(points, ranks, distance_upper_bound=self._radius)[1]
        # A station is its own nearest neighbour.
        return found if left_out is None else found[:, 1:]

    def _by_sector(self, points: Array, left_out: Array | None, width: int) -> Array:
        """Widens the search for the points that still have a sector to fill."""
        found = np.full((len(points), width), self._count)
        pending, depth = np.arange(len(points)), min(2 * width, self._count)
        deepest = min(max(MOST_NEIGHBOURS, depth), self._count)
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
        window, present = self._window, nearest < self._count
        east, north = (self._xy[:, axis].take(nearest, mode="clip") - points[:, [axis]] for axis in (0, 1))
        # Turned a hair, so that a station due north or east is in the sector that starts there.
        turns = np.arctan2(east, north) / (2 * np.pi) + 1e-6
        sector = np.where(present, np.floor(turns * window.sectors).astype(int) % window.sectors, -1)
        most, taken, counts = window.max_points or width, np.zeros_like(present), []
        for each in range(window.sectors):
            inside = sector == each
            rank = inside.cumsum(axis=1)
            taken |= inside & (rank <= most)
            counts.append(rank[:, -1])
        fewest = np.min(counts, axis=0)
        taken[fewest < (window.min_points or 0)] = False
        order = np.argsort(~taken, axis=1, kind="stable")[:, :width]
        return np.take_along_axis(np.where(taken, nearest, self._count), order, axis=1), fewest >= most
