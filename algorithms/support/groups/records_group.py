"""The records parameter group: a layer with one row per observation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingFeatureSource

from ....core.arrays import Array
from ....core.errors import InputError
from ....core.progress import Progress, Stage
from ....core.reading.text.names import is_summary, role_of
from ....core.reading.text.times import DATE_ORDERS, NO_TIME
from ....core.records.record import NAMELESS
from ....core.records.units import METRES_PER_SECOND, metres_per_second
from ....core.wording import counted, listed
from .. import parameters as declare
from ..inputs import columns
from ..job import Job
from ..outputs.tables import Table

_IMPORTED_FIELDS = {"station", "time", "speed"}
_FORECAST_FIELDS = {*_IMPORTED_FIELDS, "lower", "upper", "step"}
_ADDED_BY_FORMATS = {"fid", "ogc_fid", "x", "y"}
_MOST_SUMMARY_ROWS = 10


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
        codes, names = pd.factorize(frame["station"])
        points = self.positions.reindex(names.astype(str))[["x", "y"]].to_numpy(dtype=float)
        return Table(frame, points.take(codes, axis=0), self.crs)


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
            "Names each row's station. Empty: one station per location, or the field station of imported "
            "records.",
            optional=True,
        ),
        declare.field(
            "TIME_FIELD",
            "Time field",
            "A date, date-time, text or year. Empty: no times, or the field time of imported records.",
            optional=True,
        ),
        declare.choice("UNIT", "Unit of the speeds", "Results are always in m/s.", METRES_PER_SECOND),
        *declare.advanced(date_order()),
    ]


def date_order() -> declare.Parameter:
    return declare.choice(
        "DATE_ORDER",
        "Order of day and month",
        "For dates written like 01/02/2020. With auto, the other dates must show which it is.",
        DATE_ORDERS,
    )


def read(job: Job, progress: Progress) -> Records:
    source = job.source("INPUT")
    unit = job.choice("UNIT")
    value, station, time = _fields(job, source, progress)
    frame = columns.read_columns(job, "INPUT", [value, station, time], Stage(progress, 0.0, 0.85))
    if frame.empty:
        raise InputError(f'"{source.sourceName()}" has no rows. Check its filter and its selection.')
    frame = _without_summaries(frame, [name for name in (station, time) if name], progress)
    speeds = columns.numeric(frame[value], value, progress, calm=True) * metres_per_second(unit)
    times = np.full(len(frame), NO_TIME)
    if time:
        times = columns.times(frame[time], time, job.choice("DATE_ORDER"), Stage(progress, 0.85, 0.95))
    x = frame["_x"].to_numpy()
    y = frame["_y"].to_numpy()
    stations = columns.labels(frame[station]) if station else _by_location(x, y)
    if not station:
        _tell_grouping(source, len(stations.categories), progress)
    del frame
    blank = stations.isna() & np.isnan(speeds)
    if blank.any() and not blank.all():  # Such as a row of units, or of bare separators.
        stations, times, speeds, x, y = (values[~blank] for values in (stations, times, speeds, x, y))
    stations = _named(stations, progress)
    positions = _positions(stations, x, y, progress)
    progress.advance(1.0)
    observations = pd.DataFrame({"station": stations, "time": times, "speed": speeds}, copy=False)
    return Records(observations, positions, source.sourceCrs(), unit)


def _fields(job: Job, source: QgsProcessingFeatureSource, progress: Progress) -> tuple[str, str, str]:
    value, station, time = (
        job.field(name, source) for name in ("VALUE_FIELD", "STATION_FIELD", "TIME_FIELD")
    )
    if not value:
        raise InputError("VALUE_FIELD is empty. Choose the field that holds the wind speeds.")
    own = {name.lower(): name for name in source.fields().names() if name.lower() not in _ADDED_BY_FORMATS}
    if set(own) in (_IMPORTED_FIELDS, _FORECAST_FIELDS):
        for parameter, given, name in (("STATION_FIELD", station, "station"), ("TIME_FIELD", time, "time")):
            if not given:
                progress.info(f'{parameter} is empty and these are imported records, so "{name}" is used.')
        station = station or own["station"]
        time = time or own["time"]
    return value, station, time


def _without_summaries(frame: pd.DataFrame, fields: list[str], progress: Progress) -> pd.DataFrame:
    """A spreadsheet's last row may be labelled Total or Mean, where a station or a time should be."""
    for name in fields:
        tail = frame[name].tail(_MOST_SUMMARY_ROWS).dropna()
        named = {text for text in tail if isinstance(text, str) and is_summary(text)}
        labels = sorted(text for text in named if (frame[name] == text).sum() == 1)
        if 0 < len(labels) < len(frame):
            progress.warn(f"Left out {counted(len(labels), 'row')} of totals or means ({listed(labels)}).")
            frame = frame[~frame[name].isin(labels)]
    return frame


def _by_location(x: Array, y: Array) -> pd.Categorical:
    """One station per location, named by its coordinates; one in all where there are none."""
    placed = np.isfinite(x + y)
    if not placed.any():
        return pd.Categorical.from_codes(np.zeros(len(x), dtype=np.int8), ["1"])
    codes = np.full(len(x), -1, dtype=np.int32)
    across, eastings = pd.factorize(x[placed])
    up, northings = pd.factorize(y[placed])
    codes[placed], pairs = pd.factorize(across * len(northings) + up)
    places = zip(eastings[pairs // len(northings)], northings[pairs % len(northings)])
    # Ten digits are a centimetre or less: places that differ only beyond them are one.
    names = [f"{east:.10g}, {north:.10g}" for east, north in places]
    merged, distinct = pd.factorize(np.array(names, dtype=object))
    return pd.Categorical.from_codes(np.append(merged, -1)[codes], distinct)


def _tell_grouping(source: QgsProcessingFeatureSource, count: int, progress: Progress) -> None:
    likely = [name for name in source.fields().names() if role_of(name) in ("station", "station name")]
    if count > 1:
        progress.info(f"STATION_FIELD is empty, so each of the {count:,} locations is a station.")
    elif likely:
        progress.warn(
            f'STATION_FIELD is empty, so all rows are taken as one station. If "{likely[0]}" tells several '
            "apart, choose it."
        )
    else:
        progress.info("STATION_FIELD is empty, so all rows are taken as one station.")


def _named(stations: pd.Categorical, progress: Progress) -> pd.Categorical:
    garbled = [name for name in stations.categories if "\ufffd" in name]
    if garbled:
        progress.warn(
            f"Some station names ({listed(garbled)}) are garbled, and may have become alike. Set the layer's "
            "encoding in its properties, or read the file with Import wind records."
        )
    nameless = int(stations.isna().sum())
    if not nameless:
        return stations
    progress.warn(f'No station is known for {counted(nameless, "row")}, here called "{NAMELESS}".')
    if NAMELESS not in stations.categories:
        stations = stations.add_categories(NAMELESS)
    return stations.fillna(NAMELESS)


def _positions(stations: pd.Categorical, x: Array, y: Array, progress: Progress) -> pd.DataFrame | None:
    """Each station's first position."""
    placed = np.isfinite(x + y)
    if not placed.any():
        return None
    codes = stations.codes
    first = pd.Series(np.where(placed, codes, -1)).drop_duplicates()
    first = first[first >= 0]
    points = np.full((len(stations.categories), 2), np.nan)
    points[first.to_numpy()] = np.column_stack([x[first.index], y[first.index]])
    elsewhere = np.zeros(len(x), dtype=bool)
    for values, own in zip((x, y), points.T):
        elsewhere |= np.abs(values - own[codes]) > 1e-8 * np.nanmax(np.abs(own))
    moved = stations.categories[np.unique(codes[elsewhere])]
    if len(moved):
        progress.warn(
            f"The rows of {counted(len(moved), 'station')} ({listed(moved)}) lie at more than one place. "
            "The first is used; check that STATION_FIELD tells the stations apart."
        )
    return pd.DataFrame(points, index=pd.Index(stations.categories, name="station"), columns=["x", "y"])
