"""One table's observations, with an account of every value that is left out."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress, Stage
from ..records.missing_codes import FASTEST_WIND
from ..wording import counted, listed
from .formats import FLAGGED
from .row_stations import RowStations, column_places, row_stations
from .row_times import RowTimes
from .settings import ReadSettings
from .speeds import read_speeds, stated_height, stated_unit, suspect_code, unit_to_use
from .tables.plan import Plan, choose_speed, find_periods, make_plan
from .tables.roles import TIME_ROLES, find_roles
from .tables.table import Column, Table
from .text.decoding import is_garbled
from .text.names import is_speed, is_summary, without_unit
from .text.numbers import parse_numbers
from .text.times import NO_TIME
from .text.words import cell_text

_TALLEST_MAST = 250.0
_UNDATED = "with no readable date"


@dataclass(frozen=True)
class Part:
    """What one table gave. A list of stations gives names and places only."""

    stations: RowStations
    times: Array
    speeds: Array
    height: float | None = None


@dataclass
class _Account:
    missing: int = 0
    rejected: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)

    def reject(self, reason: str, rows: Array, shown: list[Column]) -> None:
        if rows.any():
            first = int(rows.argmax())
            self.add(reason, int(rows.sum()), " ".join(column.text(first).strip() for column in shown))

    def add(self, reason: str, count: int, example: str) -> None:
        self.rejected[reason] += count
        self.examples.setdefault(reason, example[:60])

    def reasons(self) -> str:
        return "; ".join(
            f"{count:,} {reason}" + (f', such as "{self.examples[reason]}"' if self.examples[reason] else "")
            for reason, count in self.rejected.items()
        )


def extract(table: Table, stem: str, settings: ReadSettings, progress: Progress) -> Part:
    if _is_station_list(table):
        return _station_list(table, stem, progress)
    plan = make_plan(table, find_roles(table, settings.station_column), settings)
    flags = _flag_column(table, plan)
    columns = table.read({0, *plan.roles.values(), *plan.values, *flags}, Stage(progress, 0.0, 0.8))
    columns, variable, note = _selected(table, plan, _without_summaries(plan, columns, progress), settings)
    reading = _Reading(table, replace(plan, note=plan.note or note), columns, variable, settings, progress)
    return reading.part(stem, [columns[index] for index in flags])


class _Reading:
    def __init__(
        self,
        table: Table,
        plan: Plan,
        columns: dict[int, Column],
        variable: str,
        settings: ReadSettings,
        progress: Progress,
    ) -> None:
        self._table = table
        self._plan = plan
        self._columns = columns
        self._settings = settings
        self._progress = progress
        self._by_role = {role: columns[index] for role, index in plan.roles.items()}
        self._when = {role: self._by_role[role] for role in TIME_ROLES if role in self._by_role}
        self._labels = [without_unit(table.names[index]) for index in plan.values]
        self._variable = variable
        self._account = _Account()
        self._units = dict[str, None]()

    def part(self, stem: str, flags: list[Column]) -> Part:
        table = self._table
        plan = self._plan
        progress = self._progress
        if table.misshapen:
            reason = "in rows whose cells do not line up with the header"
            self._account.add(reason, len(table.misshapen) * len(plan.values), table.misshapen[0])
        rows = len(self._columns[0].codes)
        if not rows:
            raise self._nothing_valid()
        stations = self._stations(rows, stem)
        names = {role: table.names[plan.roles[role]] for role in self._when}
        clock = RowTimes(self._when, names, self._settings.date_order, Stage(progress, 0.8, 0.9))
        pieces = []
        for at, (index, times) in enumerate(zip(plan.values, clock.of(plan.across, self._labels))):
            progress.advance(0.9 + 0.1 * at / len(plan.values))
            codes = np.full(rows, stations.codes[at]) if plan.across == "station" else stations.codes
            pieces.append(self._valid(index, codes, times, flags))
        codes, times, speeds = (np.concatenate(piece) for piece in zip(*pieces))
        if len(speeds) < max(self._account.rejected[_UNDATED], 1):
            raise self._nothing_valid()
        height = stated_height(table, self._variable)
        part = Part(replace(stations, codes=codes), times, speeds, height)
        self._report(part)
        return part

    def _stations(self, rows: int, stem: str) -> RowStations:
        if self._plan.across != "station":
            stations = row_stations(self._table, self._by_role, rows, stem, self._progress)
        else:
            repeated = [label for label, count in Counter(self._labels).items() if count > 1]
            if repeated:
                raise InputError(
                    f"Several columns are named {listed(repeated)}. Give each station its own name."
                )
            places = column_places(self._table, self._plan.values)
            stations = RowStations(np.arange(len(places), dtype=np.int32), self._labels, places)
        _check_encoding(self._table, stations, self._progress)
        return stations

    def _valid(self, index: int, codes: Array, times: Array | None, flags: list[Column]) -> tuple[Array, ...]:
        table = self._table
        cells = self._columns[index]
        account = self._account
        name = self._variable or table.names[index]
        unit = unit_to_use(table, name, stated_unit(table, name), self._settings, self._progress)
        speeds = read_speeds(
            table,
            name,
            cells,
            unit,
            self._by_role.get("unit"),
            self._settings,
            Stage(self._progress, 0.9, 0.9),
        )
        self._units[speeds.unit] = None
        times = None if times is None else np.broadcast_to(times, codes.shape)
        undated = np.zeros(len(codes), dtype=bool) if times is None else np.isnat(times)
        valid = ~np.isnan(speeds.values)
        account.missing += int(
            (~valid & ~(speeds.unreadable | speeds.flagged | speeds.impossible) & ~undated).sum()
        )
        account.reject("that could not be read as a speed", speeds.unreadable, [cells])
        account.reject(f"that {FLAGGED}", speeds.flagged, [cells])
        account.reject(f"below 0 or above {FASTEST_WIND:g} m/s", speeds.impossible, [cells])
        checks = [(_UNDATED, undated, list(self._when.values())), ("with no station", codes < 0, [cells])]
        checks += [(f"that {FLAGGED}", _failed(table, flag), [cells]) for flag in flags]
        for reason, failed, shown in checks:
            account.reject(reason, valid & failed, shown)
            valid &= ~failed
        kept_times = np.full(int(valid.sum()), NO_TIME) if times is None else times[valid]
        return codes[valid].astype(np.int32), kept_times, speeds.values[valid]

    def _nothing_valid(self) -> InputError:
        what = f'"{self._variable}"' if self._variable else "it"
        if not self._account.rejected:
            return InputError(f"Every value in {what} is missing. Choose another file, or another COLUMN.")
        return InputError(
            f"Too little of {what} can be used. Rejected: {self._account.reasons()}. Correct the file, "
            "or check "
            "COLUMN, UNIT and DATE_ORDER."
        )

    def _report(self, part: Part) -> None:
        table = self._table
        account = self._account
        progress = self._progress
        what = f'column "{self._variable}"' if self._variable else counted(len(self._labels), "column")
        if "selector" in self._plan.roles:
            what = f'the rows of "{self._variable}"'
        height = "not stated" if part.height is None else f"{part.height:g} m"
        if part.height == table.format.height and part.height is not None:
            height += " (the service's standard)"
        period = "without dates"
        if not np.isnat(part.times[0]):
            period = "from {} to {}".format(*np.datetime_as_string([part.times.min(), part.times.max()], "D"))
        rejected = sum(account.rejected.values())
        stations = counted(len(np.unique(part.stations.codes)), "station")
        progress.info(
            f"Taken for {table.format.title}, {self._plan.layout}; {what} in {' and '.join(self._units)}; "
            "height "
            f"{height}. {counted(len(part.speeds), 'value')} read, {account.missing:,} missing, {rejected:,} "
            f"rejected; {stations}, {period}. {self._plan.note}".strip()
        )
        if rejected:
            progress.warn(f"Rejected {counted(rejected, 'value')}: {account.reasons()}.")
        heights = self._by_role.get("height")
        if heights is not None and len(mixed := _distinct_heights(heights)) > 1:
            progress.warn(
                f"The speeds are from different heights: {listed(mixed)} m. They do not belong in one map."
            )
        code = suspect_code(part.speeds, next(iter(self._units)))
        if code is not None:
            progress.warn(f"{code:g} is far above the other values. If it means missing, put it in MISSING.")


def _selected(
    table: Table, plan: Plan, columns: dict[int, Column], settings: ReadSettings
) -> tuple[dict[int, Column], str, str]:
    """Where a column says which variable each row holds, only the wind's rows; and the variable's name."""
    if "selector" not in plan.roles:
        return columns, "" if plan.across else table.names[plan.values[0]], ""
    selector = columns[plan.roles["selector"]]
    texts = [cell_text(text) for text in selector.texts]
    variables = list(dict.fromkeys(texts))
    chosen, note = choose_speed(variables, table.format, settings.column)
    rows = selector.parsed(lambda _: [text == variables[chosen] for text in texts])
    return {index: column.at(rows) for index, column in columns.items()}, variables[chosen], note


def _without_summaries(plan: Plan, columns: dict[int, Column], progress: Progress) -> dict[int, Column]:
    labelled = {0, *(index for role, index in plan.roles.items() if role in ("station", *TIME_ROLES))}
    summaries = np.zeros(len(columns[0].codes), dtype=bool)
    for index in labelled:
        # A station may be called MAX or MIN; a label that sums up is rare in its column.
        marked = columns[index].parsed(lambda texts: [is_summary(text) for text in texts])
        is_station = index == plan.roles.get("station") or index not in (*plan.roles.values(), *plan.values)
        if is_station and len(marked):
            marked = marked & (np.bincount(columns[index].codes)[columns[index].codes] == 1)
        summaries |= marked.astype(bool)
    if not summaries.any():
        return columns
    progress.info(f"Left out {counted(int(summaries.sum()), 'row')} of totals or means.")
    return {index: column.at(~summaries) for index, column in columns.items()}


def _distinct_heights(column: Column) -> list[str]:
    """None if some are too high for a mast, since the column is then the ground's."""
    heights = np.unique(parse_numbers(column.texts).values)
    return [] if (heights > _TALLEST_MAST).any() else [f"{height:g}" for height in heights[heights > 0]]


def _flag_column(table: Table, plan: Plan) -> list[int]:
    if table.format.failed_check is None:
        return []
    wanted = (table.names[plan.values[0]] + table.format.failed_check[0]).lower()
    return [index for index, name in enumerate(table.names) if name.lower() == wanted]


def _failed(table: Table, flags: Column) -> Array:
    pattern = table.format.failed_check[1] if table.format.failed_check else "$^"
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
    stations = row_stations(table, latest, rows, stem, progress)
    progress.info(f"Taken for a list of {counted(len(stations.names), 'station')} with their positions.")
    return Part(replace(stations, codes=np.empty(0, dtype=np.int32)), np.empty(0, NO_TIME.dtype), np.empty(0))
