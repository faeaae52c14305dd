"""One table's observations, with an account of every value that is left out."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress, Stage
from ..records.screening.missing_codes import FASTEST_WIND
from ..wording import counted, listed
from .account import Account
from .companions import Companions
from .formats import FLAGGED
from .row_stations import NOWHERE, RowStations, column_places, full_name_column, row_stations, with_full_names
from .row_times import RowTimes
from .rows import Part, Rows
from .settings import ReadSettings
from .speeds import Speeds, read_speeds, stated_unit, unit_to_use
from .station_rules import with_nameless
from .summaries import Summaries
from .tables.plan import Plan, choose_speed, find_periods, make_plan
from .tables.roles import TIME_ROLES, find_roles
from .tables.table import Column, Table
from .text.decoding import is_garbled
from .text.names import is_speed, without_unit
from .text.times import NO_TIME
from .text.words import cell_text, key

_UNDATED = "with no readable date"


def extract(table: Table, stem: str, settings: ReadSettings, progress: Progress) -> Part:
    if _is_station_list(table):
        return _station_list(table, stem, progress)
    plan = make_plan(table, find_roles(table, settings.station_column), settings)
    return _Reading(table, plan, settings, progress).part(stem)


class _Reading:
    def __init__(self, table: Table, plan: Plan, settings: ReadSettings, progress: Progress) -> None:
        self._table = table
        self._plan = plan
        self._settings = settings
        self._progress = progress
        self._companions = Companions.find(table, plan, progress)
        self._flags = _flag_column(table, plan)
        self._full_name = full_name_column(table, plan.roles.get("station"))
        wanted = {0, *plan.roles.values(), *plan.values, *self._flags, *self._companions.columns}
        wanted |= set() if self._full_name is None else {self._full_name}
        self._columns = _without_summaries(plan, table.read(wanted, Stage(progress, 0.0, 0.8)), progress)
        self._variable = "" if plan.across else table.names[plan.values[0]]
        """The name of the speeds; empty where the columns are named for stations or times."""
        if "selector" in plan.roles:
            self._select_wind()
        self._by_role = {role: self._columns[index] for role, index in plan.roles.items()}
        self._when = {role: self._by_role[role] for role in TIME_ROLES if role in self._by_role}
        self._labels = [without_unit(table.names[index]) for index in plan.values]
        self._account = Account()
        self._units: dict[str, None] = {}

    def part(self, stem: str) -> Part:
        table = self._table
        plan = self._plan
        if table.misshapen:
            reason = "in rows whose cells do not line up with the header"
            self._account.add(reason, len(table.misshapen) * len(plan.values), table.misshapen[0])
        count = len(self._columns[0].codes)
        if not count:
            raise self._nothing_valid()
        stations = self._stations(count, stem)
        names = {role: table.names[plan.roles[role]] for role in self._when}
        clock = RowTimes(self._when, names, self._settings.date_order, Stage(self._progress, 0.8, 0.9))
        pieces = []
        for at, (index, times) in enumerate(zip(plan.values, clock.of(plan.across, self._labels))):
            self._progress.advance(0.9 + 0.1 * at / len(plan.values))
            codes = np.full(count, stations.codes[at]) if plan.across == "station" else stations.codes
            pieces.append(self._valid(index, codes, times))
        rows = Rows.joined(pieces)
        if len(rows) < max(self._account.rejected[_UNDATED], 1):
            raise self._nothing_valid()
        if rows.speeds.min() > FASTEST_WIND:
            raise InputError(
                f"Every value in {self._subject} is above {FASTEST_WIND:g} m/s. Check COLUMN and UNIT."
            )
        codes, known = with_nameless(rows.stations, stations.names, self._progress)
        places = [*stations.places, NOWHERE][: len(known)]
        rows = replace(rows, stations=codes)
        self._report(rows)
        return Part(replace(stations, names=known, places=places), rows)

    def _select_wind(self) -> None:
        """Where a column says which variable each row holds, keeps only the wind's rows."""
        selector = self._columns[self._plan.roles["selector"]]
        texts = [cell_text(text) for text in selector.texts]
        variables = list(dict.fromkeys(texts))
        chosen, note = choose_speed(variables, self._table.format, self._settings.column)
        self._variable = variables[chosen]
        self._plan = replace(self._plan, note=self._plan.note or note)
        rows = selector.parsed(lambda _: [text == self._variable for text in texts])
        self._columns = {index: column.at(rows) for index, column in self._columns.items()}

    def _stations(self, count: int, stem: str) -> RowStations:
        if self._plan.across != "station":
            stations = row_stations(self._table, self._by_role, count, stem, self._progress)
            full_names = None if self._full_name is None else self._columns[self._full_name]
            stations = with_full_names(stations, self._table, full_names, self._progress)
        else:
            repeated = [label for label, times in Counter(self._labels).items() if times > 1]
            if repeated:
                raise InputError(
                    f"Several columns are named {listed(repeated)}. Give each station its own name."
                )
            places = column_places(self._table, self._plan.values)
            stations = RowStations(np.arange(len(places), dtype=np.int32), self._labels, places)
        _check_encoding(self._table, stations, self._progress)
        return stations

    def _valid(self, index: int, codes: Array, times: Array | None) -> Rows:
        table = self._table
        name = self._variable or table.names[index]
        progress = Stage(self._progress, 0.9, 0.9)
        unit = unit_to_use(table, name, stated_unit(table, name), self._settings, progress)
        cells = self._columns[index]
        speeds = read_speeds(table, name, cells, unit, self._by_role.get("unit"), self._settings, progress)
        self._units[speeds.unit] = None
        undated = np.zeros(len(codes), dtype=bool) if times is None else np.isnat(times)
        valid = self._accounted(speeds, cells, undated)

        def kept(values: Any, dtype: Any) -> Array:
            return np.broadcast_to(values, valid.shape)[valid].astype(dtype, copy=False)

        # A station's name says nothing about its speeds, even if it is "Max Planck 10 m".
        about = name if self._variable or is_speed(name) else ""
        directions = self._companions.directions(self._columns, progress)
        return Rows(
            stations=kept(codes, np.int32),
            times=kept(NO_TIME if times is None else times, NO_TIME.dtype),
            speeds=speeds.values[valid],
            factors=speeds.factors[valid],
            heights=kept(self._companions.heights(about, self._columns, progress), float),
            directions=kept(np.where(speeds.values > 0, directions, np.nan), float),
            kinds=kept(self._companions.kinds(about, self._columns), np.int8),
        )

    def _accounted(self, speeds: Speeds, cells: Column, undated: Array) -> Array:
        """Which rows are valid. Each of the others goes into the account."""
        account = self._account
        valid = ~np.isnan(speeds.values)
        rejected = speeds.unreadable | speeds.flagged | speeds.negative
        account.missing += int((~valid & ~rejected & ~undated).sum())
        account.reject("that could not be read as a speed", speeds.unreadable, [cells])
        account.reject(f"that {FLAGGED}", speeds.flagged, [cells])
        account.reject("below 0", speeds.negative, [cells])
        account.reject(_UNDATED, valid & undated, list(self._when.values()))
        valid &= ~undated
        for index in self._flags:
            failed = _failed(self._table, self._columns[index])
            account.reject(f"that {FLAGGED}", valid & failed, [cells])
            valid &= ~failed
        return valid

    @property
    def _subject(self) -> str:
        return f'"{self._variable}"' if self._variable else "it"

    def _nothing_valid(self) -> InputError:
        if not self._account.rejected:
            return InputError(
                f"Every value in {self._subject} is missing. Choose another file, or another COLUMN."
            )
        return InputError(
            f"Too little of {self._subject} can be used. Rejected: {self._account.reasons()}. Correct the "
            "file, or check COLUMN, UNIT and DATE_ORDER."
        )

    def _report(self, rows: Rows) -> None:
        table = self._table
        account = self._account
        what = f'column "{self._variable}"' if self._variable else counted(len(self._labels), "column")
        if "selector" in self._plan.roles:
            what = f'the rows of "{self._variable}"'
        heights = np.sort(pd.unique(rows.heights[~np.isnan(rows.heights)])).tolist()
        height = listed(f"{each:g} m" for each in heights) or "not stated"
        if heights == [table.format.height]:
            height += " (the service's standard)"
        direction = ""
        if self._companions.direction is not None and not np.isnan(rows.directions).all():
            direction = f'; directions from "{table.names[self._companions.direction]}"'
        period = "without dates"
        if not np.isnat(rows.times[0]):
            period = "from {} to {}".format(*np.datetime_as_string([rows.times.min(), rows.times.max()], "D"))
        rejected = sum(account.rejected.values())
        stations = counted(len(pd.unique(rows.stations)), "station")
        self._progress.info(
            f"Taken for {table.format.title}, {self._plan.layout}; {what} in {' and '.join(self._units)}; "
            f"height {height}{direction}. {counted(len(rows), 'value')} read, {account.missing:,} missing, "
            f"{rejected:,} rejected; {stations}, {period}. {self._plan.note}".strip()
        )
        if rejected:
            self._progress.warn(f"Rejected {counted(rejected, 'value')}: {account.reasons()}.")


def _without_summaries(plan: Plan, columns: dict[int, Column], progress: Progress) -> dict[int, Column]:
    station = plan.roles.get("station")
    times = [plan.roles[role] for role in TIME_ROLES if role in plan.roles]
    summaries = Summaries.find(
        len(columns[0].codes),
        first=None if 0 in (station, *times) else columns[0],
        station=None if station is None else columns[station],
        times=[columns[index] for index in times],
    )
    if not summaries.labels:
        return columns
    progress.info(summaries.message)
    return {index: column.at(~summaries.rows) for index, column in columns.items()}


def _flag_column(table: Table, plan: Plan) -> list[int]:
    if not table.format.flag_ending:
        return []
    wanted = (table.names[plan.values[0]] + table.format.flag_ending).lower()
    return [index for index, name in enumerate(table.names) if name.lower() == wanted]


def _failed(table: Table, flags: Column) -> Array:
    pattern = table.format.failing_flag
    return flags.parsed(lambda texts: [bool(re.fullmatch(pattern, text)) for text in texts])


def _check_encoding(table: Table, stations: RowStations, progress: Progress) -> None:
    """A code page matters only where it spells a station's name."""
    doubtful = [] if stations.is_improvised else [name for name in stations.names if not name.isascii()]
    if not doubtful or not table.sheet.encoding_is_assumed:
        return
    if garbled := [name for name in doubtful if is_garbled(name)]:
        raise InputError(
            f'It is not UTF-8, and its station names, such as "{garbled[0]}", are in an unknown encoding. '
            "Set ENCODING (cp1251, gbk, cp932, cp949, ...), or save it as UTF-8."
        )
    progress.info(f'Read as Windows-1252. If the name "{doubtful[0]}" looks wrong, set ENCODING.')


def _is_station_list(table: Table) -> bool:
    roles = find_roles(table)
    if not {"station", "lon", "lat"} <= set(roles) or set(TIME_ROLES) & set(roles):
        return False
    return not any(map(is_speed, table.names)) and not find_periods(table, roles)[0]


def _station_list(table: Table, stem: str, progress: Progress) -> Part:
    roles = find_roles(table)
    columns = table.read([roles[role] for role in ("station", "lon", "lat")], progress)
    rows = len(columns[roles["station"]].codes)
    # The last entry of a station that has moved is where it stands now.
    latest = {role: columns[roles[role]].at(np.arange(rows)[::-1]) for role in ("station", "lon", "lat")}
    is_history = any(re.search(r"dat(e|um)\b", key(name)) for name in table.names)
    stations = row_stations(table, latest, rows, stem, Stage(progress, 1.0, 1.0, quiet=is_history))
    progress.info(f"Taken for a list of {counted(len(stations.names), 'station')} with their positions.")
    return Part(stations, None)
