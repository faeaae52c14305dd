"""A table among the files that lists stations, and holds no speeds."""

from __future__ import annotations

import re

import numpy as np

from ..progress import Progress, Stage
from ..wording import counted
from .facts.elevations import elevation_column, parse_elevations
from .facts.sensor_heights import lists_sensors, sensor_heights
from .planning.periods import find_periods
from .planning.roles import TIME_ROLES, find_roles
from .row_stations import RowStations, row_stations
from .rows import Part
from .tables.table import Table
from .text.names import is_speed
from .text.words import key


def is_station_list(table: Table) -> bool:
    if lists_sensors(table):
        return True
    roles = find_roles(table)
    if not {"station", "lon", "lat"} <= set(roles) or set(TIME_ROLES) & set(roles):
        return False
    return not any(map(is_speed, table.names)) and not find_periods(table, roles)[0]


def station_list(table: Table, stem: str, progress: Progress) -> Part:
    if lists_sensors(table):
        return Part(
            RowStations(np.empty(0, dtype=np.int32), [], []), None, {}, sensor_heights(table, progress)
        )
    roles = find_roles(table)
    elevation = elevation_column(table.names)
    wanted = [roles["station"], roles["lon"], roles["lat"], elevation]
    columns = table.read([index for index in wanted if index is not None], progress)
    rows = len(columns[roles["station"]].codes)
    # The last entry of a station that has moved is where it stands now.
    latest = {role: columns[roles[role]].at(np.arange(rows)[::-1]) for role in ("station", "lon", "lat")}
    is_history = any(re.search(r"dat(e|um)\b", key(name)) for name in table.names)
    stations = row_stations(table, latest, rows, stem, Stage(progress, 1.0, 1.0, quiet=is_history))
    progress.info(f"Taken for a list of {counted(len(stations.names), 'station')} with their positions.")
    if elevation is None or len(stations.codes) == 0:
        return Part(stations, None)
    metres = columns[elevation].parsed(lambda texts: parse_elevations(texts, table.names[elevation]))
    known = zip(stations.codes[::-1].tolist(), metres.tolist())
    elevations = {stations.names[code]: own for code, own in known if code >= 0 and not np.isnan(own)}
    return Part(stations, None, elevations)
