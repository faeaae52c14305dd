"""Gives imported records their positions from the user's list of stations."""

from __future__ import annotations

import numpy as np
import pandas as pd
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ....core.arrays import Array
from ....core.errors import InputError
from ....core.progress import Progress
from ....core.reading.facts.elevations import column_elevations, elevation_column
from ....core.reading.station_rules import placeholders
from ....core.reading.text.columns import labels
from ....core.reading.text.names import role_of
from ....core.reading.text.positions import degrees, match_stations
from ....core.wording import listed, named_stations
from ..job import Job
from . import columns
from .feature_reader import has_geometry


def wgs84() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem("EPSG:4326")


class StationList:
    """The layer STATIONS: points, or a table with columns of longitude and latitude."""

    def __init__(self, job: Job, progress: Progress) -> None:
        source = job.source("STATIONS")
        self._job = job
        self._title = source.sourceName()
        self._field = job.field("STATIONS_FIELD", source)
        self._frame = columns.read_columns(job, "STATIONS", source.fields().names(), progress)
        self._points = self._frame[["_x", "_y"]].to_numpy()
        self._elevations, self._elevation_source = self._listed_elevations(source)
        self._crs = source.sourceCrs()
        if not has_geometry(source) or np.isnan(self._points).all():
            self._points = self._from_columns(source)
            self._crs = wgs84()
        elif not self._crs.isValid():
            raise InputError(f'STATIONS "{self._title}" has no CRS. Set one in the layer\'s properties.')
        unplaced = placeholders(*self._points.T) & self._crs.isGeographic()
        self._points = np.where(unplaced[:, np.newaxis], np.nan, self._points)

    @property
    def names(self) -> tuple[str, ...]:
        """Every entry that could name a station."""
        fields = [self._field] if self._field else [name for name in self._frame if name not in ("_x", "_y")]
        return tuple({text for field in fields for text in self._texts(field) if text})

    def located(self) -> tuple[list[str], Array]:
        """The stations that have a position: their names, or else their numbers, and their degrees."""
        fields = self._naming_fields()
        texts = self._texts(fields[0]) if fields else [""] * len(self._points)
        points = self._in_degrees(self._points).reshape(-1, 2)
        placed = np.flatnonzero(np.isfinite(points).all(axis=1)).tolist()
        return [texts[row] or f"row {row + 1}" for row in placed], points[placed]

    def _naming_fields(self) -> list[str]:
        """The likeliest first."""
        if self._field:
            return [self._field]
        fields = [name for name in self._frame if role_of(name) not in ("x", "y", "lon", "lat")]
        named = [name for name in fields if role_of(name).startswith(("station", "label"))]
        return named or [name for name in fields if not pd.api.types.is_numeric_dtype(self._frame[name])]

    def place(self, names: list[str], known: Array) -> tuple[Array, QgsCoordinateReferenceSystem]:
        """A point for each station: its `known` longitude and latitude, or else the list's position.

        They are in the list's CRS if all come from it.
        """
        wanted = np.isnan(known[:, 0])
        if not wanted.any():
            self._job.progress.info(
                "The files give every station's position, so none is taken from STATIONS."
            )
            return known, wgs84()
        matches = self._matches([name for name, lacks in zip(names, wanted) if lacks], bool(wanted.all()))
        found = np.vstack([self._points, [np.nan, np.nan]])[matches]
        if wanted.all():
            return found, self._crs
        points = known.copy()
        points[wanted] = self._in_degrees(found)
        return points, wgs84()

    def elevations(self, names: list[str]) -> Array:
        """In metres; NaN for the stations that the list lacks, or has none for."""
        if np.isnan(self._elevations).all():
            return np.full(len(names), np.nan)
        found = np.append(self._elevations, np.nan)[self._best_matches(names)[2]]
        if not np.isnan(found).all():
            self._job.progress.info(
                f"Stations whose files give no elevation take it from {self._elevation_source} in STATIONS."
            )
        return found

    def _listed_elevations(self, source: QgsProcessingFeatureSource) -> tuple[Array, str]:
        """From a field, or else from the points' Z, which is 0 where nobody set it."""
        names = source.fields().names()
        if (index := elevation_column(names)) is not None:
            return column_elevations(self._frame[names[index]]), f'"{names[index]}"'
        if not QgsWkbTypes.hasZ(source.wkbType()):
            return np.full(len(self._frame), np.nan), ""
        shapes = (feature.geometry() for feature in source.getFeatures())
        heights = pd.Series(
            [np.nan if each.isEmpty() else each.vertexAt(0).z() for each in shapes], dtype=float
        )
        return column_elevations(heights.mask(heights == 0)), "the points' Z"

    def _best_matches(self, names: list[str]) -> tuple[str, list[str], list[int]]:
        """The field that names most of the stations, its entries, and each station's row or -1."""
        fields = [self._field] if self._field else [name for name in self._frame if name not in ("_x", "_y")]
        # A row number matches ids by chance, so it comes last.
        fields.sort(key=lambda name: (not role_of(name).startswith("station"), name.lower() == "fid"))
        entries = {field: self._texts(field) for field in fields}
        matches = {field: match_stations(names, entries[field]) for field in fields}
        best = max(fields, key=lambda field: sum(index >= 0 for index in matches[field]), default="")
        return best, entries.get(best, []), matches.get(best, [-1] * len(names))

    def _matches(self, names: list[str], must_match: bool) -> list[int]:
        best, entries, matches = self._best_matches(names)
        if not best or (must_match and max(matches) < 0):
            raise InputError(
                f'None of the files\' stations ({listed(names)}) is in STATIONS "{self._title}", which has '
                f"{listed(entries) or 'no names'}. "
                "Set STATIONS_FIELD to the field that names them."
            )
        if not self._field:
            self._job.progress.info(f'STATIONS_FIELD is empty; the stations were matched by "{best}".')
        self._warn_of_repeats(entries, matches)
        return matches

    def _warn_of_repeats(self, entries: list[str], matches: list[int]) -> None:
        distinct = pd.DataFrame(self._points).assign(name=entries).dropna().drop_duplicates()["name"]
        repeated = sorted(
            set(distinct[distinct.duplicated()]) & {entries[index] for index in matches if index >= 0}
        )
        if repeated:
            self._job.progress.warn(
                f"STATIONS has more than one position for {named_stations(repeated)}. The first is used."
            )

    def _texts(self, field: str) -> list[str]:
        return [name if isinstance(name, str) else "" for name in labels(self._frame[field])]

    def _from_columns(self, source: QgsProcessingFeatureSource) -> Array:
        roles = {role_of(name): name for name in reversed(source.fields().names())}
        fields = {"lon": roles.get("lon") or roles.get("x"), "lat": roles.get("lat") or roles.get("y")}
        angles = [
            [degrees(text, axis) for text in self._texts(name)] for axis, name in fields.items() if name
        ]
        if len(angles) < 2 or np.isnan(np.sum(angles, axis=0)).all():
            raise InputError(
                f'STATIONS "{self._title}" has neither points nor degrees in fields named lon and lat; its '
                f"fields are {listed(source.fields().names(), most=20)}. Rename them, or load it as a point "
                "layer."
            )
        return np.transpose(angles)

    def _in_degrees(self, points: Array) -> Array:
        transform = QgsCoordinateTransform(self._crs, wgs84(), self._job.context.transformContext())
        try:
            moved = [None if np.isnan(x + y) else transform.transform(QgsPointXY(x, y)) for x, y in points]
        except QgsCsException:
            raise InputError(
                f'STATIONS "{self._title}" has points outside its CRS. Check that CRS.'
            ) from None
        return np.array([(np.nan, np.nan) if point is None else (point.x(), point.y()) for point in moved])
