"""The files that share a grid: what is read of each, and what the log says of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress, Stage, stages
from ...wording import counted, listed, named_stations
from ..components import vector_mean_warning
from ..files import About
from ..formats.format import OWN_TABLE
from ..planning.height_choice import at_wanted_heights, metres
from ..rows import Part, Rows
from ..settings import ReadSettings
from ..text.column_names import quoted
from .cells import GridCut, choose_cells
from .fields import GridField, unit_of
from .quantities import SPEEDS
from .series import GridSeries
from .stored import GridOpener
from .winds import GridWind, choose_winds, lone_component, winds_among


@dataclass(frozen=True)
class _Piece:
    wind: GridWind
    lead: GridField
    wanted: Array
    """Which of the lead's times."""
    height: float


class OneGrid:
    def __init__(
        self,
        fields: Sequence[GridField],
        open_grid: GridOpener,
        cut: GridCut,
        settings: ReadSettings,
        progress: Progress,
    ) -> None:
        self._fields = fields
        self._settings = settings
        labels = list(dict.fromkeys(field.label for field in fields if field.quantity in SPEEDS))
        self._about = About(listed(labels, 1), progress)
        self._choice = choose_winds(fields, settings)
        self._cells = choose_cells(fields[0].axes, cut, self._about)
        self._series = GridSeries(fields, self._cells, open_grid, settings)
        self._pieces = [
            piece
            for winds, height in zip(self._choice.read, self._heights())
            for piece in _pieces(winds, height)
        ]
        self.size = len(self._cells.rows) * sum(int(piece.wanted.sum()) for piece in self._pieces)
        self.accounted_for = set(labels)
        """Once it is read: the files that gave values or a problem."""

    def outcomes(self, progress: Progress) -> Iterator[tuple[str, Part | InputError]]:
        has_values = np.zeros(len(self._cells.rows), dtype=bool)
        failed = set()
        for piece, stage in stages(self._pieces, progress):
            try:
                rows = self._rows(piece, About(piece.lead.label, stage))
            except InputError as error:
                failed.add(piece.lead.label)
                yield piece.lead.label, error
            else:
                has_values[rows.stations] = True
                yield piece.lead.label, self._part(rows)
        if has_values.any():
            self._warn(has_values)
        self.accounted_for |= self._series.used
        unread = self.accounted_for - self._series.used - failed
        yield from ((label, self._why_unread(label)) for label in sorted(unread))

    def _heights(self) -> list[float]:
        """HEIGHTS may state one that the file does not."""
        heights = np.array([winds[0].height or np.nan for winds in self._choice.read])
        if self._settings.height_list:
            one_station = np.zeros(len(heights), dtype=int)
            heights = at_wanted_heights(heights, one_station, OWN_TABLE, self._settings, self._about)[0]
        return [float(height) for height in heights]

    def _rows(self, piece: _Piece, progress: Progress) -> Rows:
        wind = piece.wind
        lead = piece.lead
        rows, air = self._series.rows(
            wind, lead, piece.wanted, self._choice.levels, Stage(progress, 0.0, 1.0)
        )
        if not len(rows):
            raise InputError(
                f"Every value of {quoted(wind.names)} in the cells read is missing, as ERA5-Land's are at "
                "sea. Choose other cells, or another file."
            )
        rows.heights[:] = piece.height
        unit = unit_of(lead, self._settings.unit)
        if self._settings.unit not in ("auto", unit):
            progress.warn(
                f'UNIT is {self._settings.unit}, but the file has "{lead.name}" in {unit}. It was read '
                f"as {unit}."
            )
        if undated := int(np.isnat(lead.axes.times).sum()):
            progress.warn(f"Left out {counted(undated, 'time step')} with no readable date. Check its times.")
        missing = len(self._cells.rows) * int(piece.wanted.sum()) - len(rows)
        first, last = np.datetime_as_string([rows.times.min(), rows.times.max()], "D")
        height = "not stated" if np.isnan(piece.height) else metres([piece.height])
        also = f"Also read: air density from {quoted(air)}. " if air else ""
        progress.info(
            f"Taken for a NetCDF grid, one station per cell; speeds from {quoted(wind.names)} in {unit}; "
            f"height {height}. {counted(len(rows), 'value')} read, {missing:,} missing; "
            f"{counted(np.count_nonzero(np.bincount(rows.stations)), 'station')}, from {first} to {last}. "
            f"{also}{self._choice.note}".strip()
        )
        return rows

    def _part(self, rows: Rows) -> Part:
        """Without the cells that have no value."""
        every = self._cells.stations
        present = np.bincount(rows.stations, minlength=len(every.names)) > 0
        kept = np.flatnonzero(present).tolist()
        stations = replace(
            every,
            codes=every.codes[: len(kept)],
            names=[every.names[index] for index in kept],
            places=[every.places[index] for index in kept],
        )
        return Part(stations, replace(rows, stations=(np.cumsum(present, dtype=np.int32) - 1)[rows.stations]))

    def _warn(self, has_values: Array) -> None:
        stations = self._cells.stations
        empty = [stations.names[index] for index in np.flatnonzero(~has_values)]
        if empty:
            self._about.info(f"Left out {counted(len(empty), 'cell')} with no value, as at sea in ERA5-Land.")
        if unserved := [stations.full_names[name] for name in empty if name in stations.full_names]:
            self._about.warn(
                f"The cell has no value at {named_stations(unserved)}, as at sea in ERA5-Land. Move the "
                "position into the next cell, or use ERA5."
            )
        vectors = [piece.wind for piece in self._pieces if piece.wind.vector_period]
        if vectors:
            self._about.warn(vector_mean_warning(vectors[0].names, vectors[0].vector_period))
        if any(piece.lead.has_members for piece in self._pieces):
            self._about.warn(
                "It is an ensemble, and only its first member is read. Save any other by itself."
            )

    def _why_unread(self, label: str) -> InputError:
        own = [field for field in self._fields if field.label == label and field.quantity in SPEEDS]
        winds = [wind for wind in winds_among(self._fields) if set(own) & set(wind.leading)]
        if not winds:
            read = [piece.wind for piece in self._pieces]
            winds = [wind for wind in winds_among(self._fields) if set(own) & set(wind.northward)]
            winds = [wind for wind in winds if wind.names not in [each.names for each in read]]
        if not winds:
            return lone_component(own[0])
        return InputError(
            f"It has only {quoted([field.name for field in own], 6)}, and "
            f"{quoted(self._pieces[0].wind.names)} of the other files were read. To read it, set COLUMN "
            "or HEIGHTS."
        )


def _pieces(winds: list[GridWind], height: float) -> Iterator[_Piece]:
    """Files that repeat one variable's times are all read, so that the merger can compare them."""
    covered = np.empty(0, dtype=np.int64)
    for wind in winds:
        for lead in wind.leading:
            wanted = ~np.isnat(lead.axes.times) & ~np.isin(lead.axes.times.view(np.int64), covered)
            if wanted.any():
                yield _Piece(wind, lead, wanted, height)
        covered = np.concatenate([covered, *(lead.axes.times.view(np.int64) for lead in wind.leading)])
