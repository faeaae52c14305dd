"""The rows of one file's wind, with what other variables and other files add to them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress, Stage
from ...records.record import SPEED_KINDS
from ...records.units import METRES_PER_SECOND
from ..components import speed_and_direction
from ..facts.air import AirColumns
from ..facts.mast_shear import level_fact
from ..rows import Rows
from ..settings import ReadSettings
from .cells import ChosenCells
from .fields import GridField, identity, unit_of
from .quantities import SPEEDS
from .slabs import read_cells
from .stored import GridOpener
from .winds import GridWind, lone_component


class GridSeries:
    """Of the fields that share a grid and a kind of time step."""

    def __init__(
        self, fields: Sequence[GridField], cells: ChosenCells, open_grid: GridOpener, settings: ReadSettings
    ) -> None:
        self._cells = cells
        self._open = open_grid
        self._settings = settings
        self._alike: dict[tuple[str, float | None, bool], list[GridField]] = {}
        for field in fields:
            self._alike.setdefault(identity(field), []).append(field)
        self.used: set[str] = set()
        """The files that have been read from."""

    def rows(
        self,
        wind: GridWind,
        lead: GridField,
        wanted: Array,
        levels: dict[float, list[GridWind]],
        progress: Progress,
    ) -> tuple[Rows, list[str]]:
        """The valid values at the `wanted` of the lead's times, and the names of the air's variables."""
        times = lead.axes.times[wanted]
        if wind.northward and not _overlapping(wind.northward, lead):
            raise lone_component(lead)
        own = self._values(lead, range(len(wanted)), Stage(progress, 0.0, 0.25))[:, wanted]
        stage = Stage(progress, 0.25, 0.5)
        if wind.northward:
            speeds, directions = speed_and_direction(own, self._beside(wind.northward, lead, times, stage))
        else:
            speeds = own
            directions = self._directions(wind, lead, times, stage)
        if self._settings.direction_column.strip().lower() == "none":
            directions = np.full(speeds.shape, np.nan)
        valid = speeds >= 0
        facts, air_names = self._air(lead, times, valid, Stage(progress, 0.5, 0.75))
        for height, winds in levels.items():
            stage = Stage(progress, 0.75, 1.0)
            level = speeds if height == lead.height else self._speeds(winds, lead, times, stage)
            facts[level_fact(height)] = level[valid]
        count = int(valid.sum())
        rows = Rows(
            stations=np.repeat(self._cells.stations.codes, valid.sum(axis=1)),
            times=np.broadcast_to(times, valid.shape)[valid],
            speeds=speeds[valid],
            factors=np.full(count, METRES_PER_SECOND[unit_of(lead, self._settings.unit)]),
            heights=np.full(count, lead.height or np.nan),
            directions=np.where(speeds > 0, directions, np.nan)[valid],
            kinds=np.full(count, SPEED_KINDS.index(wind.kind) if wind.kind else -1, dtype=np.int8),
            facts=facts,
        )
        return rows, air_names

    def _directions(self, wind: GridWind, lead: GridField, times: Array, progress: Progress) -> Array:
        """For speeds that are stored as such. A gust's direction is not the mean wind's."""
        stated, eastward, northward = (
            self._alike.get((quantity, lead.height, False), []) if wind.is_ordinary else []
            for quantity in ("direction", "u", "v")
        )
        if stated:
            degrees = self._beside(stated, lead, times, progress)
            return np.where((degrees >= 0) & (degrees <= 360), degrees, np.nan)
        components = (self._beside(fields, lead, times, progress) for fields in (eastward, northward))
        return speed_and_direction(*components)[1]

    def _speeds(self, winds: list[GridWind], lead: GridField, times: Array, progress: Progress) -> Array:
        wind = next((wind for wind in winds if _overlapping(wind.leading, lead)), winds[0])
        values = self._beside(wind.leading, lead, times, progress)
        if wind.northward:
            return np.hypot(values, self._beside(wind.northward, lead, times, progress))
        return np.where(values >= 0, values, np.nan)

    def _air(
        self, lead: GridField, times: Array, valid: Array, progress: Progress
    ) -> tuple[dict[str, Array], list[str]]:
        pair = [
            _overlapping(self._alike.get((quantity, None, False), []), lead)
            for quantity in ("temperature", "pressure")
        ]
        if not all(pair):
            return {}, []
        names = [f"{fields[0].name} ({fields[0].variable.text('units')})" for fields in pair]
        facts = AirColumns(names, (0, 1), is_documented=True).read(
            lambda index: self._beside(pair[index], lead, times, progress)[valid], progress
        )
        return facts, [fields[0].name for fields in pair if facts]

    def _beside(self, fields: list[GridField], lead: GridField, times: Array, progress: Progress) -> Array:
        """Their values at these times, from whichever file has each; NaN where none has."""
        values = np.full((len(self._cells.rows), len(times)), np.nan)
        lacking = np.ones(len(times), dtype=bool)
        for field in _overlapping(fields, lead):
            if field.axes is lead.axes and len(times) == len(lead.axes.times):
                return self._values(field, range(len(times)), progress)
            stamps, firsts = np.unique(field.axes.times.view(np.int64), return_index=True)
            found = pd.Index(stamps).get_indexer(times.view(np.int64))
            taken = lacking & (found >= 0)
            if taken.any():
                indexes = firsts[found[taken]]
                moments = range(int(indexes.min()), int(indexes.max()) + 1)
                values[:, taken] = self._values(field, moments, progress)[:, indexes - moments.start]
                lacking &= ~taken
        return values

    def _values(self, field: GridField, moments: range, progress: Progress) -> Array:
        """Speeds and components in m/s."""
        is_speed = field.quantity in SPEEDS
        factor = METRES_PER_SECOND[unit_of(field, self._settings.unit)] if is_speed else 1.0
        with self._open(field.path) as variables:
            values = read_cells(field, variables[field.name], self._cells, moments, progress)
        self.used.add(field.label)
        if self._settings.missing:
            values[np.isin(values, self._settings.missing)] = np.nan
        values *= factor
        return values


def _overlapping(fields: list[GridField], lead: GridField) -> list[GridField]:
    """The one in the lead's own file, or else those of other files that share some of its period."""
    if own := [field for field in fields if field.path is lead.path]:
        return own[:1]
    start, end = lead.axes.span
    return [field for field in fields if field.axes.span[0] <= end and start <= field.axes.span[1]]
