"""Joins what the tables gave into one set of records, with each observation once."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress
from ..wording import counted, listed
from .extraction import Part
from .row_stations import NOWHERE, Place, are_apart, warn_of_moves
from .text.positions import match_stations

MAX_VALUES = 20_000_000
_FEWEST_TO_JUDGE = 10
_USUAL_MEANS = (0.2, 25.0)
"""m/s; the windiest places average about 20."""


class Network:
    def __init__(self) -> None:
        self._parts: list[tuple[str, Part, Array]] = []
        self._codes: dict[str, int] = {}
        self._places: dict[str, Place] = {}
        self._listed: dict[str, Place] = {}
        self._improvised: dict[Place, str] = {}
        self._namesakes: dict[str, list[tuple[Part, np.datetime64, np.datetime64]]] = {}
        self._moved: dict[str, None] = {}
        self.size = 0

    def add(self, label: str, part: Part) -> None:
        stations = part.stations
        if not len(part.speeds):
            self._listed.update(zip(stations.names, stations.places))
            return
        self.size += len(part.speeds)
        if self.size > MAX_VALUES:
            raise InputError(
                f"The files hold more than {MAX_VALUES:,} values, which is the limit. Import fewer at a time."
            )
        names = [self._improvised_name(label, part)] if stations.is_improvised else stations.names
        for name, place in zip(names, stations.places):
            if not math.isnan(place[0]) and are_apart(self._places.setdefault(name, place), place):
                self._moved[name] = None
        codes = [self._codes.setdefault(name, len(self._codes)) for name in names]
        self._parts.append((label, part, np.array(codes, dtype=np.int32)))

    def records(self, progress: Progress) -> pd.DataFrame:
        """By station, in order of first appearance, and by time."""
        parts = [part for _, part, _ in self._parts]
        codes = np.concatenate([own[part.stations.codes] for _, part, own in self._parts])
        times = np.concatenate([p.times for p in parts])
        speeds = np.concatenate([p.speeds for p in parts])
        sources = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part.speeds) for part in parts])
        progress.advance(0.2)
        order = np.lexsort((times.view(np.int64), codes))
        progress.advance(0.6)
        order = order[
            self._first_of_each(codes[order], times[order], speeds[order], sources[order], progress)
        ]
        codes = codes[order]
        times = times[order]
        speeds = speeds[order]
        self._point_out(codes, speeds, progress)
        points = np.array(self._all_places(), dtype=float)
        stations = pd.Categorical.from_codes(codes, list(self._codes)).remove_unused_categories()
        columns = {"station": stations, "time": times, "speed": speeds}
        return pd.DataFrame({**columns, "lon": points[codes, 0], "lat": points[codes, 1]}, copy=False)

    def _improvised_name(self, label: str, part: Part) -> str:
        """Nameless files are one station if they are at one place, or share a name and mostly agree."""
        name = part.stations.names[0]
        place = part.stations.places[0]
        if not math.isnan(place[0]):
            return self._improvised.setdefault(place, label if name in self._codes else name)
        namesakes = self._namesakes.setdefault(name, [])
        period = (part.times.min(), part.times.max())
        earlier = next(
            (other for other, start, end in namesakes if start <= period[1] and period[0] <= end), None
        )
        if earlier is not None:
            _, ours, theirs = np.intersect1d(part.times, earlier.times, return_indices=True)
            if (part.speeds[ours] != earlier.speeds[theirs]).sum() > len(ours) / 2:
                return label
        namesakes.append((part, *period))
        return name

    def _all_places(self) -> list[Place]:
        names = list(self._codes)
        known = [*self._listed.values(), NOWHERE]
        matches = match_stations(names, list(self._listed))
        return [self._places.get(name, known[match]) for name, match in zip(names, matches)]

    def _first_of_each(
        self, codes: Array, times: Array, speeds: Array, sources: Array, progress: Progress
    ) -> Array:
        """Where files overlap, the first file's rows. Repeats within one table may be real, and are kept."""
        repeats = np.concatenate([[False], (codes[1:] == codes[:-1]) & (times[1:] == times[:-1])])
        if not repeats.any():
            return ~repeats
        first = np.maximum.accumulate(np.where(repeats, 0, np.arange(len(codes))))
        overlap = sources != sources[first]
        differing = overlap & ~np.isclose(speeds, speeds[first], rtol=1e-3)
        if overlap.any():
            progress.info(f"Left out {counted(int(overlap.sum()), 'row')} that an earlier file also has.")
        if differing.any():
            pairs = np.unique(np.column_stack([sources[first][differing], sources[differing]]), axis=0)
            files = listed(
                (f"{self._parts[a][0]} and {self._parts[b][0]}" for a, b in pairs.tolist()), most=2
            )
            progress.warn(
                f"Files disagree on {counted(int(differing.sum()), 'value')} of the same station and time "
                f"({files}). The first file's are used. Check that they have the same height and time step."
            )
        if (kept := repeats & ~overlap).any():
            progress.warn(
                f"A time is repeated within one table in {counted(int(kept.sum()), 'row')} of "
                f"{self._names(np.unique(codes[kept]))}. All are kept. If the table holds several stations, "
                "name their column in STATION_COLUMN."
            )
        return ~overlap

    def _names(self, codes: Array) -> str:
        names = list(self._codes)
        return f"{counted(len(codes), 'station')} ({listed(names[code] for code in codes.tolist())})"

    def _point_out(self, codes: Array, speeds: Array, progress: Progress) -> None:
        warn_of_moves(list(self._moved), progress)
        heights: dict[float, list[str]] = {}
        for label, part, _ in self._parts:
            if part.height is not None:
                heights.setdefault(part.height, []).append(label)
        if len(heights) > 1:
            files = "; ".join(f"{height:g} m in {listed(heights[height], 2)}" for height in sorted(heights))
            progress.warn(
                f"The speeds are from different heights: {files}. Wind grows with height, "
                "so they do not belong "
                "in one map. Pick one height with COLUMN, or import them apart."
            )
        counts = np.bincount(codes, minlength=len(self._codes))
        if (counts == 0).any():
            progress.warn(f"There is no valid value for {self._names(np.flatnonzero(counts == 0))}.")
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        present = np.flatnonzero(counts)
        enough = counts[present] >= _FEWEST_TO_JUDGE
        stuck = enough & (np.minimum.reduceat(speeds, starts) == np.maximum.reduceat(speeds, starts))
        if stuck.any():
            progress.warn(
                f"The speed never changes at {self._names(present[stuck])}: it is always "
                f"{speeds[starts[stuck][0]]:.3g} m/s at the first, as from a dead or stuck sensor. "
                "The rows are "
                "kept; leave such stations out of fits and maps."
            )
        means = np.add.reduceat(speeds, starts) / counts[present]
        unusual = enough & ~stuck & ((means < _USUAL_MEANS[0]) | (means > _USUAL_MEANS[1]))
        if unusual.any():
            progress.warn(
                f"The mean speed at {self._names(present[unusual])} is unusual: "
                f"{means[unusual][0]:.3g} m/s at the "
                "first. Unless these are extremes, check UNIT and COLUMN."
            )
