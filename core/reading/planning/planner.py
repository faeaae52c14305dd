"""Decides which columns are read. Where nothing says that they hold wind speeds, it asks."""

from __future__ import annotations

import re
from dataclasses import replace

from ...errors import InputError
from ...wording import counted
from ..formats.format import OWN_TABLE
from ..settings import ReadSettings
from ..tables.plan import Plan
from ..tables.roles import choices, column_named, columns_named, find_column, quoted
from ..tables.table import Table
from ..text import names as naming
from ..text.positions import match_stations
from ..text.words import key
from .evidence import Captions, has_speed_unit, listed_columns, rows_have_speed_unit, speeds_by_legend
from .likeness import could_be_one_quantity, vary_as_a_network
from .not_records import refuse_summaries
from .periods import find_periods, free_columns, numbered_periods
from .selectors import with_selector
from .speed_choice import EVERY_COLUMN, choose_speed, named_speeds, no_wind
from .told_times import has_times_across

_WHERE = re.compile(r"(.+?) where (.+?)=(.*)", re.I)
_VALUE = re.compile(r"(data |obs |observed )?(values?|wert|valor|valeur|valore|waarde)")
_NAMELESS = re.compile(rf"{_VALUE.pattern}|data|v|u|w|obs|observed|mean|avg|average|column \d+|")
_ONLY_A_HEIGHT = re.compile(r"(h|z|at|height)? ?\d+( \d+)? ?m")


def make_plan(table: Table, roles: dict[str, int], settings: ReadSettings, stem: str) -> Plan:
    where = _WHERE.fullmatch(settings.column.strip()) if settings.column not in table.names else None
    if where is None:
        return _Planner(table, with_selector(table, roles, settings.column), settings, stem).plan()
    index = column_named(table.names, where[2], "COLUMN")
    roles = {role: at for role, at in roles.items() if at != index or role != "selector"}
    plan = _Planner(table, roles, replace(settings, column=where[1]), stem, index).plan()
    return replace(plan, only=(index, where[3].strip()), is_one_of_several=False)


class _Planner:
    def __init__(
        self, table: Table, roles: dict[str, int], settings: ReadSettings, stem: str, taken: int = -1
    ) -> None:
        self._table = table
        self._roles = roles
        self._settings = settings
        self._stem = stem
        self._wanted = settings.column.strip()
        self._is_filtered = taken >= 0
        free = [index for index in free_columns(table, roles) if index != taken]
        self._free = [index for index in free if naming.could_be_station(table.names[index])] or free
        self._rows_are_stations = bool({"station", "lat"} & set(roles))

    def plan(self) -> Plan:
        table = self._table
        are_told = has_times_across(self._settings.time_column)
        across, periods = find_periods(table, self._roles, are_told)
        if are_told and not across:
            raise InputError(
                "TIME_COLUMN ends in *, but no columns are numbered for the hours, days or months that the "
                "rows leave open. Remove the *."
            )
        if "selector" in self._roles:
            return self._of_variables(across, periods)
        if across and (not self._wanted or (self._wanted == "*" and (are_told or self._is_filtered))):
            plan = Plan(self._roles, periods, across)
            return plan if self._wanted else self._of_one_quantity(plan)
        if table.format is OWN_TABLE:
            refuse_summaries(table, self._roles, bool(self._wanted))
        if self._wanted == "*" and self._free:
            return self._of_every_column()
        if self._wanted:
            return self._as_told(bool(across))
        if table.format is not OWN_TABLE or any(map(naming.is_speed, table.names)):
            return self._with_a_named_speed()
        return self._without_a_named_speed()

    def _of_variables(self, across: str, periods: list[int]) -> Plan:
        """The rows' variable is the evidence. COLUMN may name that, or the columns of values."""
        table = self._table
        wanted = self._wanted
        column = None if across or not wanted else find_column(table.names, wanted)
        variable = "" if wanted == "*" or column in self._free else wanted
        if across:
            return Plan(self._roles, periods, across, variable=variable)
        free = [index for index in self._free if not naming.is_no_wind_speed(table.names[index])]
        values = [
            index for index in self._free if _VALUE.fullmatch(key(naming.without_unit(table.names[index])))
        ]
        if column is not None and not variable:
            is_station = column not in values and len(free) > 1 and not self._rows_are_stations
            return Plan(self._roles, [column], "station" if is_station and not values else "")
        if values or len(free) == 1:
            return Plan(self._roles, (values or free)[:1], variable=variable)
        if (
            free
            and not self._rows_are_stations
            and not any(naming.is_summary(table.names[at]) for at in free)
        ):
            return Plan(self._roles, free, "station", variable=variable)
        raise InputError(
            f'"{table.names[self._roles["selector"]]}" says which variable a row has, but its values could '
            f"be in any of {choices(table.names, self._free)}. Name that column in COLUMN."
        )

    def _of_one_quantity(self, plan: Plan) -> Plan:
        """There is no column to choose, and so UNIT says enough."""
        table = self._table
        captions = Captions.of(table, self._stem)
        if table.format is not OWN_TABLE or self._has_unit(plan.values[0]) or captions.of_wind:
            return plan
        if any(map(naming.is_speed, table.names)):  # In the corner, or before each number.
            return plan
        if captions.other_variable:
            raise InputError(
                f'It has no wind speed: it is called "{captions.other_variable[:60]}". Choose another file, '
                "or write Wind speed above the table."
            )
        if self._settings.unit != "auto":
            return replace(plan, note="Nothing but UNIT says that these are wind speeds.")
        if not plan.across:
            raise no_wind(table.names, OWN_TABLE, plan.values)
        raise InputError(
            f"Nothing says what its values are. It holds {quoted(table.names, 8)}. If they are wind speeds, "
            "set UNIT."
        )

    def _of_every_column(self) -> Plan:
        table = self._table
        listed = listed_columns(table, self._free, self._settings.listed_stations)
        means = [index for index in named_speeds(table.names, OWN_TABLE)[0] if not self._is_place(index)]
        values = [
            index
            for index in self._free
            if index in (*listed, *means) or not (len(means) > 1 or self._is_plainly_no_speed(index))
        ]
        if not values:
            raise no_wind(table.names, table.format, [])
        others = [index for index in self._free if index not in values]
        warning = (
            f"COLUMN is *, but {choices(table.names, others, 6)} are no mean wind speeds, and are not read. "
            "If they are stations, name all the columns in COLUMN, with commas."
        )
        if self._rows_are_stations and len(values) == 1:
            return Plan(self._roles, values)
        return Plan(self._roles, values, "station", warning=warning * bool(others and len(means) < 2))

    def _as_told(self, has_periods: bool) -> Plan:
        table = self._table
        columns = columns_named(table.names, self._wanted, "COLUMN")
        names = [table.names[index] for index in columns]
        listed = listed_columns(table, columns, self._settings.listed_stations)
        doubts = [index for index in columns if index not in listed and self._is_plainly_no_speed(index)]
        warning = f"COLUMN has {choices(table.names, doubts)}, which by its name is no wind speed." * bool(
            doubts
        )
        twins = [index for index, name in enumerate(table.names) if name == names[0]]
        if len(twins) > 1 and "#" not in self._wanted:
            warning += f" Of {choices(table.names, twins, 6)} the first is read. COLUMN can name another."
        plan = Plan(self._roles, columns, "station" if len(columns) > 1 else "", warning=warning.strip())
        is_file_listed = match_stations([self._stem], self._settings.listed_stations)[0] >= 0
        if plan.across or table.format is not OWN_TABLE or self._rows_are_stations or has_periods:
            return plan
        # One column of a table that has a column per station is still that station.
        if listed:
            return replace(plan, across="station")
        if (
            not is_file_listed
            and self._could_be_stations(self._free)
            and could_be_one_quantity(table, self._free)
        ):
            return replace(plan, across="station", is_one_of_several=True)
        return plan

    def _with_a_named_speed(self) -> Plan:
        """The name may be a station's, such as Speed River or WS, if the others could be stations too."""
        table = self._table
        listed = listed_columns(table, self._free, self._settings.listed_stations)
        if table.format is OWN_TABLE and not self._rows_are_stations and len(listed) == len(self._free) > 1:
            return Plan(self._roles, listed, "station")
        if table.format is OWN_TABLE and len(self._free) == 1 and naming.is_speed(table.names[self._free[0]]):
            return Plan(self._roles, self._free)
        chosen, note = choose_speed(table.names, table.format, "", self._other_answers())
        others = [index for index in self._free if index != chosen and table.kinds[index] != "blank"]
        if table.format is not OWN_TABLE or self._rows_are_stations or not self._could_be_stations(others):
            return Plan(self._roles, [chosen], note=note)
        name = table.names[chosen]
        unread = [table.names[index] for index in others]
        alone_has_unit = naming.units_in(name) and not any(map(naming.units_in, unread))
        if naming.could_be_place(name) and not alone_has_unit:
            raise InputError(
                f'"{name}" may be the column of speeds, or a station like {quoted(unread, 3)}. Name it in '
                f"COLUMN{EVERY_COLUMN}."
            )
        return Plan(self._roles, [chosen], note=f"Not read: {quoted(unread, 6)}.")

    def _without_a_named_speed(self) -> Plan:
        table = self._table
        free = self._free
        possible = [index for index in free if not naming.is_no_wind_speed(table.names[index])]
        explained = speeds_by_legend(table, possible)
        if len(explained) == 1:
            return Plan(self._roles, explained)
        if len(free) > 1 and all(
            _ONLY_A_HEIGHT.fullmatch(key(naming.without_unit(table.names[at]))) for at in free
        ):
            return self._of_one_quantity(Plan(self._roles, free, "height"))
        if not self._rows_are_stations and (plan := self._of_stations()):
            return plan
        means = [
            index for index in possible if key(naming.without_unit(table.names[index])) in ("mean", "avg")
        ]
        if len(means) == 1 and all(naming.is_summary(table.names[index]) for index in free):
            return self._of_one_quantity(Plan(self._roles, means))
        with_unit = [
            index
            for index in possible
            if has_speed_unit(table, index) and not naming.is_extreme(table.names[index])
        ]
        if len(with_unit) == 1:
            return Plan(self._roles, with_unit)
        if len(possible) == len(free) == 1:
            if self._is_nameless(free[0]):
                return self._of_one_quantity(Plan(self._roles, free))
            if self._has_unit(free[0]) or Captions.of(table, self._stem).of_speed:
                return Plan(self._roles, free)
        raise no_wind(table.names, OWN_TABLE, explained or with_unit or free, self._other_answers())

    def _of_stations(self) -> Plan | None:
        """A column for each, if their units, a list of stations or a title say that they are wind."""
        table = self._table
        free = self._free
        listed = listed_columns(table, free, self._settings.listed_stations)
        filled = [index for index in free if table.kinds[index] != "blank"] or free
        warning = ""
        if not free or (not listed and not self._could_be_stations(free)):
            return None
        if not all(index in listed or self._has_unit(index) for index in filled):
            captions = Captions.of(table, self._stem)
            is_plausible = self._could_be_stations(free) and not captions.other_variable
            is_vouched = is_plausible and (bool(listed) or self._settings.unit != "auto")
            if is_plausible and captions.of_speed and could_be_one_quantity(table, free):
                pass
            elif is_vouched and vary_as_a_network(table, free):
                warning = (
                    "Each column is taken for a station's wind speed, as they vary alike. Set COLUMN to * to "
                    "confirm it, or name the columns of wind."
                ) * (not listed)
            elif listed:
                others = [index for index in free if index not in listed]
                warning = (
                    f"Not read, since no list of stations has them: {choices(table.names, others, 8)}. If "
                    "they are stations' wind speeds too, set COLUMN to *."
                )
                free = listed
            else:
                return None
        return Plan(self._roles, free, "station", self._unused_note(), warning=warning)

    def _unused_note(self) -> str:
        roles = self._roles
        # Beside a whole date, a column of whole numbers called MO may be a station.
        used = [index for role, index in roles.items() if "date" not in roles or role not in ("month", "day")]
        unused = [
            name for at, name in enumerate(self._table.names) if at not in (*self._free, *used) and name
        ]
        return f"Not taken for stations: {counted(len(unused), 'column')} ({quoted(unused, 6)})." * bool(
            unused
        )

    def _other_answers(self) -> str:
        table = self._table
        part, _, columns = numbered_periods(table, self._roles)
        are_named = len(named_speeds(table.names, OWN_TABLE)[0]) > 1
        is_wide = not self._rows_are_stations and len(self._free) > 1
        answers = EVERY_COLUMN * (is_wide and (are_named or self._could_be_stations(self._free)))
        if part:
            ends = f'"{table.names[columns[0]]}" to "{table.names[columns[-1]]}"'
            answers += f". If {ends} are the wind speeds of each {part}, set TIME_COLUMN to *"
        return answers

    def _could_be_stations(self, columns: list[int]) -> bool:
        names = self._table.names
        return bool(columns) and not any(
            (naming.is_speed(names[index]) and not self._is_place(index))
            or naming.is_other_variable(names[index])
            or self._is_plainly_no_speed(index)
            or self._is_nameless(index)
            for index in columns
        )

    def _is_place(self, index: int) -> bool:
        return naming.could_be_place(self._table.names[index])

    def _is_plainly_no_speed(self, index: int) -> bool:
        return naming.is_plainly_no_speed(self._table.names[index])

    def _is_nameless(self, index: int) -> bool:
        return bool(_NAMELESS.fullmatch(key(naming.without_unit(self._table.names[index]))))

    def _has_unit(self, index: int) -> bool:
        return has_speed_unit(self._table, index) or rows_have_speed_unit(self._table, self._roles)
