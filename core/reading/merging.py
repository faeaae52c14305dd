"""Joins what the tables gave into one set of records, and screens it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress, Stage, stages
from ..records.record import SPEED_KINDS, StationRecord
from ..records.screening.missing_codes import unusable
from ..records.screening.repeats import Repeats
from ..records.screening.screen import Screening
from ..wording import counted, listed, named_stations
from .facts.sensor_heights import SensorHeights, put_sensor_heights
from .facts.settling import add_listed_elevations
from .row_stations import NOWHERE, Place, is_nowhere
from .rows import Part, Rows
from .station_rules import KM_PER_DEGREE, StationPlaces
from .text.positions import match_stations

MAX_VALUES = 20_000_000


class Merger:
    def __init__(self) -> None:
        self.size = 0
        self._labels: list[str] = []
        self._tables: list[Rows] = []
        """With the stations numbered as in `_codes`."""
        self._codes: dict[str, int] = {}
        self._full_names: dict[str, str] = {}
        self._stated_places: list[tuple[float, ...]] = []
        """A station's number, longitude and latitude, each time a table gives them."""
        self._listed: dict[str, Place] = {}
        self._listed_elevations: dict[str, float] = {}
        self._sensors: dict[str, SensorHeights] = {}
        self._improvised: dict[Place, str] = {}
        self._namesakes: dict[str, list[_Namesake]] = {}

    def add(self, label: str, part: Part) -> None:
        stations = part.stations
        if part.rows is None:
            self._listed.update(zip(stations.names, stations.places))
            self._listed_elevations.update(part.elevations)
            self._sensors.update(part.sensors)
            return
        self.size += len(part.rows)
        if self.size > MAX_VALUES:
            raise InputError(
                f"The files hold more than {MAX_VALUES:,} values, which is the limit. Import fewer at a time."
            )
        names = stations.names
        if stations.is_improvised:
            names = [self._improvised_name(label, names[0], stations.places[0], part.rows)]
        codes = [self._codes.setdefault(name, len(self._codes)) for name in names]
        self._stated_places += [(code, *place) for code, place in zip(codes, stations.places)]
        for name, full_name in stations.full_names.items():
            self._full_names.setdefault(name, full_name)
        self._labels.append(label)
        self._tables.append(replace(part.rows, stations=np.array(codes, dtype=np.int32)[part.rows.stations]))

    def records(self, progress: Progress) -> pd.DataFrame:
        """By station, in order of first appearance, and by time. The facts are yet to be settled."""
        sources = np.repeat(
            np.arange(len(self._tables), dtype=np.int32), [len(each) for each in self._tables]
        )
        rows = Rows.joined(self._tables)
        self._tables.clear()
        progress.advance(0.1)
        order = np.lexsort((rows.times.view(np.int64), rows.stations))
        progress.advance(0.4)
        rows = rows.take(self._screened(rows, sources, order, Stage(progress, 0.4, 0.9)))
        if not len(rows):
            raise InputError(
                "Every value in FILES is a code for missing data. Choose other files, or another COLUMN."
            )
        names = list(self._codes)
        if len(empty := np.flatnonzero(np.bincount(rows.stations, minlength=len(names)) == 0)):
            progress.warn(f"There is no valid value for {named_stations(names[code] for code in empty)}.")
        points = self._points(progress)
        full_names = pd.Categorical([self._full_names.get(name) for name in names])
        columns = {
            "station": pd.Categorical.from_codes(rows.stations, names).remove_unused_categories(),
            "time": rows.times,
            "speed": rows.speeds,
            "lon": points[rows.stations, 0],
            "lat": points[rows.stations, 1],
            "height": rows.heights,
            "direction": rows.directions,
            "kind": pd.Categorical.from_codes(rows.kinds, SPEED_KINDS),
            "full_name": full_names.take(rows.stations),
            **rows.facts,
        }
        records = pd.DataFrame(columns, copy=False)
        if self._listed_elevations:
            present = records["station"].cat.categories.tolist()
            matches = match_stations(present, list(self._listed_elevations))
            add_listed_elevations(records, np.array([*self._listed_elevations.values(), np.nan])[matches])
        return records

    def _improvised_name(self, label: str, name: str, place: Place, rows: Rows) -> str:
        """Nameless files are one station if they are at one place, or share a name and mostly agree."""
        if not is_nowhere(place):
            return self._improvised.setdefault(place, label if name in self._codes else name)
        own = _Namesake(rows.times, rows.speeds, rows.times.min(), rows.times.max())
        namesakes = self._namesakes.setdefault(name, [])
        earlier = next(
            (other for other in namesakes if other.start <= own.end and own.start <= other.end), None
        )
        if earlier is not None and own.contradicts(earlier):
            return label
        namesakes.append(own)
        return name

    def _screened(self, rows: Rows, sources: Array, order: Array, progress: Progress) -> Array:
        """The rows of `order` that are kept. A table's own repeats stay, for every algorithm to screen."""
        ends = np.cumsum(np.bincount(rows.stations, minlength=len(self._codes)))
        screening = Screening()
        overlaps = _Overlaps()
        kept = []
        heights = {}
        by_station = dict(zip(self._codes, np.split(order, ends[:-1])))
        put_sensor_heights(rows.heights, rows.times, by_station, self._sensors, progress)
        for (name, own), stage in stages(list(by_station.items()), progress):
            if len(self._labels) > 1:
                own = own[~overlaps.among(rows.take(own), sources[own])]
            station = rows.take(own)
            record = _as_record(name, station)
            kept.append(own[~screening.check(record, station.factors, stage).codes])
            heights[name] = record.distinct_heights
        overlaps.announce(self._labels, progress)
        screening.announce(progress)
        _warn_of_other_heights(heights, progress)
        return np.concatenate(kept)

    def _points(self, progress: Progress) -> Array:
        """A file's own position comes before that of a list of stations."""
        names = list(self._codes)
        codes, lon, lat = np.transpose(self._stated_places)
        places = StationPlaces.of(codes.astype(int), len(names), lon, lat)
        places.warn_of_moves(names, KM_PER_DEGREE, progress)
        listed_points = np.array([*self._listed.values(), NOWHERE])[match_stations(names, list(self._listed))]
        return np.where(np.isnan(places.points), listed_points, places.points)


@dataclass(frozen=True)
class _Namesake:
    times: Array
    speeds: Array
    start: np.datetime64
    end: np.datetime64

    def contradicts(self, other: _Namesake) -> bool:
        _, ours, theirs = np.intersect1d(self.times, other.times, return_indices=True)
        return bool((self.speeds[ours] != other.speeds[theirs]).sum() > len(ours) / 2)


class _Overlaps:
    """Rows whose station, height and time an earlier table also has. As with any repeat, the first counts."""

    def __init__(self) -> None:
        self._count = 0
        self._differing = 0
        self._pairs: dict[tuple[int, int], None] = {}

    def among(self, station: Rows, sources: Array) -> Array:
        levels = _as_record("", station).rows_by_height()
        if len(levels) < 2:
            return self._at_one_height(station, sources)
        overlapping = np.zeros(len(station), dtype=bool)
        for rows in levels.values():
            overlapping[rows] = self._at_one_height(station.take(rows), sources[rows])
        return overlapping

    def _at_one_height(self, station: Rows, sources: Array) -> Array:
        overlapping = np.zeros(len(station), dtype=bool)
        valid = np.flatnonzero(~unusable(station.speeds, station.factors))
        repeats = Repeats.among(station.times[valid], station.speeds[valid])
        if repeats is None:
            return overlapping
        own = sources[valid]
        earlier = own[repeats.first]
        overlapping[valid] = own != earlier
        differing = (own != earlier) & repeats.differs
        self._count += int(overlapping.sum())
        self._differing += int(differing.sum())
        self._pairs.update(dict.fromkeys(zip(earlier[differing].tolist(), own[differing].tolist())))
        return overlapping

    def announce(self, labels: list[str], progress: Progress) -> None:
        if self._count:
            progress.info(f"Left out {counted(self._count, 'row')} that an earlier file also has.")
        if self._differing:
            files = listed((f"{labels[first]} and {labels[later]}" for first, later in self._pairs), most=2)
            progress.warn(
                f"Files disagree on {counted(self._differing, 'value')} of the same station and time "
                f"({files}). The first file's are used. Check that they have the same height and time step."
            )


def _as_record(name: str, rows: Rows) -> StationRecord:
    times = None if np.isnat(rows.times).all() else rows.times
    kinds = tuple(kind for number, kind in enumerate(SPEED_KINDS) if (rows.kinds == number).any())
    return StationRecord(name, rows.speeds, times, rows.directions, rows.heights, kinds)


def _warn_of_other_heights(heights: dict[str, tuple[float, ...]], progress: Progress) -> None:
    """Of the stations that lack the height which most have."""
    votes = Counter(height for own in heights.values() for height in own)
    usual = max(votes, key=votes.__getitem__, default=0.0)
    others = [
        f"{name}: {listed(f'{height:g}' for height in sorted(own))} m, not {usual:g} m"
        for name, own in heights.items()
        if own and usual not in own
    ]
    if others:
        progress.warn(
            f"The height differs from that of most stations at {named_stations(others)}. The speeds are kept "
            "as measured; statistics, fits and the atlas bring them to one height, which adds uncertainty."
        )
