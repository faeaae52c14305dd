"""One table's observations, with an account of every value that is left out."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress, Stage, stages
from ..records.screening.missing_codes import FASTEST_WIND, without_unusable
from ..wording import counted, listed
from .facts.day_extremes import Means
from .facts.levels import factors_beside
from .facts.mast_shear import level_fact, levels_beside
from .facts.table_facts import TableFacts, row_elevation_column
from .facts.vanes import Vanes
from .formats.format import OWN_TABLE
from .formats.typical_years import TYPICAL_YEAR, in_one_year
from .planning.component_columns import Components
from .planning.height_choice import at_wanted_heights, with_heights
from .planning.periods import period_label
from .planning.plan import Plan
from .planning.planner import make_plan, split_where
from .planning.roles import TIME_ROLES, find_roles
from .planning.speed_choice import named_speeds
from .planning.told_times import warn_of_lost_times, with_told_times
from .row_stations import (
    NOWHERE,
    RowStations,
    check_encoding,
    column_places,
    full_name_column,
    row_stations,
    with_full_names,
)
from .rows import Part, Rows
from .settings import ReadSettings
from .station_lists import is_station_list, station_list
from .station_rules import with_nameless
from .tables.table import Table
from .text.column_names import find_column, quoted
from .text.numbers import parse_numbers
from .text.times import NO_TIME
from .values.account import UNDATED, Account
from .values.body import read_columns, wanted_rows
from .values.companions import Companions
from .values.flags import Flags
from .values.log_line import what_came_of_it, what_goes_with_it, what_was_read
from .values.pooling import Pooling, unexplained_columns
from .values.row_times import RowTimes
from .values.series import Series, TableSeries
from .values.speeds import read_speeds, stated_unit, unit_to_use
from .values.vector_means import check_vector_means


def extract(table: Table, stem: str, settings: ReadSettings, progress: Progress) -> Part:
    is_told = any(
        find_column(table.names, told) is not None for told in (settings.column, settings.time_column)
    )
    if is_station_list(table) and not is_told:
        return station_list(table, stem, progress)
    _disown(table)
    column, only = split_where(settings.column, table.names)
    components = Components.find(table.names, table.format, column, table.sampled)
    if components.pairs:
        components = replace(components, unit=stated_unit(table, table.names[components.pairs[0].eastward]))
    table.names = components.renamed
    table.format = components.format_for(table.format)
    if components.beside is not None and not settings.direction_column:
        settings = replace(settings, direction_column=f"#{components.pairs[0].northward + 1}")
    roles = with_told_times(table, find_roles(table, settings.station_column), settings.time_column)
    plan = make_plan(table, roles, replace(settings, column=components.wanted), stem, only)
    plan = with_heights(plan, table.names, settings, progress)
    if plan.warning:
        progress.warn(plan.warning)
    plan = replace(plan, note=f"{components.note} {plan.note}".strip())
    return _Reading(table, plan, components, settings, progress).part(stem)


def _disown(table: Table) -> None:
    """A table that has a provider's other columns, but a speed under another name, is somebody's own."""
    if table.format is not OWN_TABLE and not named_speeds(table.names, table.format)[1]:
        is_own = named_speeds(table.names, OWN_TABLE)[0] and "selector" not in find_roles(table)
        table.format = OWN_TABLE if is_own else table.format


class _Reading:
    def __init__(
        self, table: Table, plan: Plan, components: Components, settings: ReadSettings, progress: Progress
    ) -> None:
        self._table = table
        self._plan = plan
        self._settings = settings
        self._progress = progress
        self._components = components
        self._companions = Companions.find(table, plan)
        self._vanes = _vanes_in_columns(table, plan, settings, progress)
        self._unexplained = unexplained_columns(table, plan)
        self._flags = Flags.find(table, plan)
        self._full_name = full_name_column(table, plan.roles.get("station"))
        # Where the columns are named for stations or times, they are no variables.
        names = table.names if plan.across in ("", "height") and "selector" not in plan.roles else []
        self._facts = TableFacts(table, plan, names, [names[index] for index in plan.values if names])
        wanted = {
            0,
            *plan.roles.values(),
            *plan.values,
            *self._flags.columns,
            *self._companions.columns,
            *plan.levels.values(),
            *self._vanes.of_speeds.values(),
            *self._unexplained,
            *(plan.only or ())[:1],
        }
        wanted |= {
            index for index in (self._full_name, row_elevation_column(table, plan)) if index is not None
        }
        columns = read_columns(
            table, wanted | self._facts.variables, components, settings, Stage(progress, 0.0, 0.8)
        )
        columns = self._flags.applied(columns)
        self._series = TableSeries(table, plan, wanted_rows(table, plan, columns, progress), settings)
        self._columns = self._series.columns
        if "selector" in plan.roles:
            self._facts = TableFacts(table, plan, self._series.variables, self._series.speed_names)
            self._vanes = Vanes.find(
                self._series.variables, self._series.speeds, table.format, settings.direction_column, progress
            )
        self._by_role = {role: self._columns[index] for role, index in plan.roles.items()}
        self._when = {role: self._by_role[role] for role in TIME_ROLES if role in self._by_role}
        self._labels = [period_label(table.names[index], plan.across) for index in plan.values]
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
        order = table.format.date_order if self._settings.date_order == "auto" else self._settings.date_order
        clock = RowTimes(self._when, names, order, Stage(self._progress, 0.8, 0.9))
        moments = clock.of(plan.across, self._labels)
        if moments[0] is None and not self._settings.time_column:
            warn_of_lost_times(table, plan, self._progress)
        pooling = Pooling(table, plan, self._columns, self._unexplained)
        of_rows = None if plan.across == "station" else stations.codes
        pooling.check(of_rows, moments[0], bool(self._settings.station_column), self._progress)
        pieces = []
        for series, stage in stages(self._series.each(), Stage(self._progress, 0.9, 1.0)):
            at = series.position
            codes = np.full(count, stations.codes[at]) if plan.across == "station" else stations.codes
            pieces.append(self._valid(series, stations, codes, moments[at], Stage(stage, 0.0, 0.0)))
        rows = Rows.joined(pieces)
        if len(rows) < max(self._account.rejected[UNDATED], 1):
            raise self._nothing_valid()
        if rows.speeds.min() > FASTEST_WIND:
            raise InputError(
                f"Every value in {self._subject} is above {FASTEST_WIND:g} m/s. Check COLUMN and UNIT."
            )
        parts = self._components.given_by(plan.values) or self._series.components.given_by(
            self._series.speeds
        )
        check_vector_means(parts, rows, bool(self._settings.column), self._progress)
        if self._settings.height_list:
            heights, kept = at_wanted_heights(
                rows.heights, rows.stations, table.format, self._settings, self._progress
            )
            is_one_of_several = len(self._settings.height_list) == 1 and not kept.all()
            levels = levels_beside(rows, kept) if is_one_of_several else {}
            rows = replace(rows, heights=heights).take(kept)
            rows = replace(rows, facts={**rows.facts, **levels})
        codes, known = with_nameless(rows.stations, stations.names, self._progress)
        places = [*stations.places, NOWHERE][: len(known)]
        rows = replace(rows, stations=codes)
        if table.format.is_typical is not None and table.format.is_typical(table.titles, rows.times):
            rows = replace(rows, times=in_one_year(rows.times))
            self._progress.warn(TYPICAL_YEAR.format(rows.times[0].astype("datetime64[Y]")))
        self._report(rows)
        if table.format.caution is not None and (caution := table.format.caution(table.titles)):
            self._progress.warn(caution)
        return Part(replace(stations, names=known, places=places), rows)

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
            codes = np.arange(len(places), dtype=np.int32)
            stations = RowStations(codes, self._labels, places, self._plan.is_one_of_several)
        check_encoding(self._table, stations, self._progress)
        return stations

    def _valid(
        self, series: Series, stations: RowStations, codes: Array, times: Array | None, progress: Progress
    ) -> Rows:
        table = self._table
        name = series.name
        columns = series.columns
        is_dated = times is not None
        times = np.broadcast_to(NO_TIME if times is None else times, codes.shape)[series.rows]
        codes = codes[series.rows]
        undated = np.isnat(times) & is_dated
        unit = unit_to_use(table, name, stated_unit(table, name), self._settings, progress)
        row_units = columns[self._plan.roles["unit"]] if "unit" in self._plan.roles else None
        speeds = read_speeds(table, name, columns[series.index], unit, row_units, self._settings, progress)
        self._units[speeds.unit] = None
        valid = self._account.admit(speeds, series, undated, self._plan.roles, self._flags, self._progress)

        def kept(values: Any, dtype: Any) -> Array:
            return np.broadcast_to(values, valid.shape)[valid].astype(dtype, copy=False)

        def numbers(variable: int) -> Array:
            values = series.beside(variable).parsed(lambda texts: parse_numbers(texts, True, progress).values)
            return np.where(np.isin(values, (*table.format.missing, *self._settings.missing)), np.nan, values)

        directions: Array | float = np.nan
        if (vane := self._vanes.of_speeds.get(series.variable)) is not None:
            directions = self._vanes.degrees(series.variable, series.beside(vane), progress)
        heights = self._companions.heights(series.height, columns, progress)
        facts = self._facts.read(
            name, numbers, Means(speeds.values, speeds.factors, codes, times, heights), progress
        )
        for height, variable in self._series.levels.items():
            factors = factors_beside(self._series.variables[variable], name, speeds.factors)
            facts[level_fact(height)] = without_unusable(numbers(variable) * factors, factors, codes)
        if (elevations := self._facts.elevations(columns, stations, codes)) is not None:
            facts["elevation"] = elevations
        return Rows(
            stations=kept(codes, np.int32),
            times=kept(times, NO_TIME.dtype),
            speeds=speeds.values[valid],
            factors=speeds.factors[valid],
            heights=kept(heights, float),
            directions=kept(np.where(speeds.values > 0, directions, np.nan), float),
            kinds=kept(self._companions.kinds(name if series.is_described else "", columns), np.int8),
            facts={fact: values[valid] for fact, values in facts.items()},
        )

    @property
    def _subject(self) -> str:
        return quoted(self._series.speed_names, 6) if self._series.speed_names else "it"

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
        what = what_was_read(self._table, self._plan, self._series.speed_names, self._units)
        beside = what_goes_with_it(self._table, self._plan, self._vanes, rows)
        notes = " ".join(filter(None, [self._facts.note, self._series.note]))
        self._progress.info(f"{what}; {beside}. {what_came_of_it(self._account, rows)}. {notes}".strip())
        if rejected := sum(self._account.rejected.values()):
            self._progress.warn(f"Rejected {counted(rejected, 'value')}: {self._account.reasons()}.")


def _vanes_in_columns(table: Table, plan: Plan, settings: ReadSettings, progress: Progress) -> Vanes:
    if "selector" in plan.roles or plan.across not in ("", "height", "station"):
        return Vanes(table.names, table.format, {})
    if plan.across == "station" and len(plan.values) > 1 and not settings.direction_column:
        return Vanes.of_stations(table.names, plan.values, table.format)
    return Vanes.find(table.names, plan.values, table.format, settings.direction_column, progress)
