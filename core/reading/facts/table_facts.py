"""A file's elevations, air densities and days' extremes, wherever its layout has them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...arrays import Array
from ...progress import Progress
from ..planning.plan import Plan
from ..row_stations import RowStations, listed_in_titles
from ..tables.table import Column, Table
from ..text.column_names import quoted
from ..text.positions import position_in
from .air import AirColumns
from .day_extremes import DayExtremes, Means
from .elevations import elevation_column, elevation_in_titles, parse_elevations
from .mast_shear import shear_column


class TableFacts:
    """`names` are those of the variables: the columns', or the rows' where a column says what each holds."""

    def __init__(self, table: Table, plan: Plan, names: Sequence[str], speed_names: Sequence[str]) -> None:
        self._table = table
        self._plan = plan
        self._names = names
        self._air = AirColumns.find(names, table.format)
        self._extremes = {name: DayExtremes.find(names, name, table.format) for name in speed_names}
        self._shear = shear_column(names)
        self._sources: dict[str, dict[str, None]] = {}

    @property
    def variables(self) -> set[int]:
        """Indexes into the names."""
        extremes = (index for each in self._extremes.values() for index in each.columns)
        return {*self._air.columns, *extremes, *([] if self._shear is None else [self._shear])}

    def read(
        self, speed_name: str, numbers: Callable[[int], Array], means: Means, progress: Progress
    ) -> dict[str, Array]:
        facts = self._air.read(numbers, progress)
        self._note("air density", facts.get("air_dens"), self._air.columns)
        if speed_name in self._extremes:
            extremes = self._extremes[speed_name]
            if days := extremes.read(numbers, means):
                self._note("the day's extremes", np.fmax(*days.values()), extremes.columns)
            facts.update(days)
        if self._shear is not None:
            facts["shear"] = numbers(self._shear)
            self._note("shear", facts["shear"], [self._shear])
        return facts

    def elevations(self, columns: Mapping[int, Column], stations: RowStations, codes: Array) -> Array | None:
        """For each row, whose stations are `codes`."""
        index = row_elevation_column(self._table, self._plan)
        if index is not None:
            name = self._table.names[index]
            elevations = columns[index].parsed(lambda texts: parse_elevations(texts, name))
            source = f'"{name}"'
        else:
            stated = self._stated_elevations(stations)
            elevations = np.append(stated, np.nan)[codes] if np.isfinite(stated).any() else stated
            source = "the header"
        if np.isnan(elevations).all():
            return None
        self._sources["elevation"] = {source: None}
        return elevations

    @property
    def note(self) -> str:
        """For the log: which columns were used."""
        parts = [f"{fact} from {', '.join(sources)}" for fact, sources in self._sources.items()]
        return f"Also read: {'; '.join(parts)}." if parts else ""

    def _note(self, fact: str, values: Array | None, indexes: Sequence[int]) -> None:
        if values is not None and not np.isnan(values).all():
            used = dict.fromkeys(quoted([self._names[index]]) for index in indexes)
            self._sources.setdefault(fact, {}).update(used)

    def _stated_elevations(self, stations: RowStations) -> Array:
        """For each station, from above the rows."""
        table = self._table
        labelled = elevation_column([row[0] for row in table.below_names])
        if self._plan.across == "station" and labelled is not None:
            row = table.below_names[labelled]
            return parse_elevations(["".join(row[at : at + 1]) for at in self._plan.values], row[0])
        if "elevation" in table.stated and len(stations.names) == 1:
            return parse_elevations([table.stated["elevation"]], "")
        if listed := listed_in_titles(table):
            texts = {name: match["elevation"] or "" for name, match in listed.items()}
            ids = stations.ids or stations.names
            return parse_elevations([texts.get(name, texts.get("", "")) for name in ids], "")
        only = elevation_in_titles(table.titles) if len(stations.names) == 1 else np.nan
        is_placeholder = only == 0 and position_in(table.titles) == (0, 0)
        return np.full(len(stations.names), np.nan if is_placeholder else only)


def row_elevation_column(table: Table, plan: Plan) -> int | None:
    """Where each column is a station, one of elevations could be anyone's."""
    index = None if plan.across == "station" else elevation_column(table.names)
    return None if index in plan.values else index
