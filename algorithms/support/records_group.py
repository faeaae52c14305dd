"""The records parameter group: a layer with one row per observation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from qgis.core import QgsCoordinateReferenceSystem
from qgis.PyQt.QtCore import QDate, QDateTime

from ...core.progress import Progress
from ...core.records.units import METRES_PER_SECOND, metres_per_second
from . import parameters as declare
from .compat import is_null
from .job import Job
from .tables import Table


@dataclass(frozen=True)
class Records:
    observations: pd.DataFrame
    """`station`, `time` and `speed` in m/s, as core.records.stations describes."""
    positions: pd.DataFrame | None
    """`x` and `y` by station, NaN where unknown; None for a table without geometry."""
    crs: QgsCoordinateReferenceSystem
    unit: str
    """The unit in which the layer held its speeds."""

    def at_stations(self, frame: pd.DataFrame) -> Table:
        """Rows that have a `station` column, each placed at its station."""
        if self.positions is None:
            return Table(frame)
        points = self.positions.reindex(frame["station"].astype(str))[["x", "y"]].to_numpy(dtype=float)
        return Table(frame, points, self.crs)


def parameters(optional: bool = False) -> list[declare.Parameter]:
    return [
        declare.layer(
            "INPUT",
            "Wind records",
            "One row per observation: points, or a table without geometry. Import wind records makes one.",
            declare.TABLE,
            optional,
        ),
        declare.field("VALUE_FIELD", "Wind speed field", "The observed speeds.", "INPUT", optional, "speed"),
        declare.field(
            "STATION_FIELD",
            "Station field",
            "Names each row's station. Empty: one station per location.",
            optional=True,
        ),
        declare.field("TIME_FIELD", "Time field", "A date, date-time, text or year.", optional=True),
        declare.choice("UNIT", "Unit of the speeds", "Results are always in m/s.", METRES_PER_SECOND),
    ]


def read(job: Job, progress: Progress) -> Records:
    source = job.source("INPUT")
    value, station, time = (
        job.field(name, source) for name in ("VALUE_FIELD", "STATION_FIELD", "TIME_FIELD")
    )
    rows = []
    for index, feature in enumerate(source.getFeatures()):
        if index % 5000 == 0:
            progress.advance(index / max(source.featureCount(), 1))
        point = feature.geometry().vertexAt(0) if feature.hasGeometry() else None
        x, y = (point.x(), point.y()) if point else (np.nan, np.nan)
        when = feature[time] if time else None
        if isinstance(when, (QDate, QDateTime)):
            when = when.toString("yyyy-MM-dd" if isinstance(when, QDate) else "yyyy-MM-dd HH:mm:ss")
        speed = np.nan if is_null(feature[value]) else float(feature[value])
        name = str(feature[station]) if station else f"{x:g}, {y:g}"
        rows.append((name, None if is_null(when) else str(when), speed, x, y))
    frame = pd.DataFrame(rows, columns=["station", "time", "speed", "x", "y"])
    frame["time"] = pd.to_datetime(frame["time"])
    frame["speed"] *= metres_per_second(job.choice("UNIT"))
    positions = frame.groupby("station")[["x", "y"]].first() if frame["x"].notna().any() else None
    return Records(frame[["station", "time", "speed"]], positions, source.sourceCrs(), job.choice("UNIT"))
