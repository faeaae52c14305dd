"""Files in, records out."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..errors import InputError
from ..progress import LOGGED, Progress, Stage
from ..wording import counted
from .documents.json_sheets import json_sheet
from .documents.parsing import is_json
from .extraction import extract
from .facts.settling import settle_facts
from .files import MAX_FILE_BYTES, About, File, contents, find_files, is_workbook
from .formats.rearranging import rearranged
from .grids.grid_files import GridFiles
from .grids.signatures import is_netcdf, refuse_grib, seems_netcdf
from .merging import Merger
from .planning.speed_choice import NoEvidenceError
from .rows import Part
from .settings import ReadSettings
from .tables.sheets import Sheet, text_sheet
from .tables.table import Table

WorkbookReader = Callable[[bytes], Iterable[Sheet]]
_MOST_PROBLEMS_SHOWN = 5
_MOST_WAITING = 1000
_SHARE_OF_READING_GRIDS = 0.9
_PLAIN_SHEET_NAME = re.compile(
    r"((sheet|tabelle|feuille?|hoja|planilha|blad|foglio|data) ?)?\d{0,2}|(19|20)\d\d", re.I
)


def read_records(
    paths: str | Path | Sequence[str | Path],
    column: str = "",
    unit: str = "auto",
    *,
    date_order: str = "auto",
    station_column: str = "",
    missing: Sequence[float] = (),
    encoding: str = "",
    read_workbook: WorkbookReader | None = None,
    progress: Progress = LOGGED,
    heights: str = "",
    time_column: str = "",
    direction_column: str = "",
) -> pd.DataFrame:
    """Reads the wind records in files, folders and archives.

    A file that cannot be read is a warning, or an InputError if no other can. NetCDF needs QGIS.

    Args:
        paths: One path or several. The last part of a path may be a pattern, such as "*.csv".
        column: The column of speeds. Empty: the mean speed. For a column per station, their names with
            commas, or "*".
        unit: "m/s", "km/h", "knots", "mph", "0.1 m/s" or "km/day". With "auto", the file must state it.
        date_order: "day-month-year", "month-day-year" or "year-month-day". With "auto", the dates must show
            it.
        station_column: The column of stations. Empty: recognised by its name.
        missing: Codes for a missing value, in the file's unit, beyond the usual ones.
        encoding: For text that is neither Unicode nor western European, such as "cp1251".
        read_workbook: Turns a workbook's bytes into sheets. Without it, workbooks are not read.
        progress: Is told what each file was taken for, and what was left out.
        heights: In metres: "80", "40,60,80" or "all". Empty: of several columns, the one nearest to 10 m. One
            height also states that of a file that gives none.
        time_column: The column of dates, or those of the date and the clock, or of year, month, day and hour,
            with commas; "none" for records without times. Empty: recognised.
        direction_column: The column of directions; "none" to read none. Empty: recognised.

    Returns:
        A row for each valid value: `station`, `time`, `speed` (m/s), `lon` and `lat` (degrees), `height` (m
        above the ground), `direction` (degrees clockwise from north, where the wind comes from), `kind`
        ("mean", "gust" or "maximum") and the station's `full_name`. What the files do not state is missing.
        Only where the files have them: `day_range` and `day_max` (m/s, of a day's hourly means), `elevation`
        (m), `air_dens` (kg/m³) and `shear` (the exponent of a mast of which one height is read).

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "Arua.csv")
    ...     _ = path.write_text("date,mean speed 10m (km/h),direction\\n2020-01-01,18,SW\\n")
    ...     row = read_records(path).iloc[0]
    >>> print(row["station"], round(row["speed"], 1), row["height"], row["direction"], row["kind"])
    Arua 5.0 10.0 225.0 mean
    """
    settings = ReadSettings(
        column,
        unit,
        date_order,
        station_column,
        tuple(missing),
        encoding,
        str(heights).strip(),
        time_column,
        direction_column,
    )
    records = unsettled_records(paths, settings, read_workbook, progress)
    settle_facts(records, progress)
    return records


def unsettled_records(
    paths: str | Path | Sequence[str | Path],
    settings: ReadSettings,
    read_workbook: WorkbookReader | None,
    progress: Progress,
    grids: GridFiles | None = None,
) -> pd.DataFrame:
    """For a caller that can open NetCDF files, or has elevations to add before `settle_facts`."""
    files = find_files([paths] if isinstance(paths, (str, os.PathLike)) else paths, progress)
    merger = Merger()
    problems = []
    for label, outcome in _all_outcomes(files, settings, read_workbook, grids, Stage(progress, 0.0, 0.9)):
        if isinstance(outcome, Part):
            merger.add(label, outcome)
        else:
            problems.append(f"{label}: {outcome}")
    if not merger.size:
        raise InputError(_nothing_read(problems))
    for problem in problems:
        progress.warn(f"Not read: {problem}")
    records = merger.records(Stage(progress, 0.9, 1.0))
    progress.advance(1.0)
    return records


def _all_outcomes(
    files: dict[Path, str],
    settings: ReadSettings,
    read_workbook: WorkbookReader | None,
    grids: GridFiles | None,
    progress: Progress,
) -> Iterator[tuple[str, Part | InputError]]:
    tables_end = 1.0 - _SHARE_OF_READING_GRIDS * sum(map(seems_netcdf, files)) / len(files)
    listed: list[str] = []
    undecided: list[tuple[File, dict[str, InputError]]] = []
    for file in contents(files, Stage(progress, 0.0, tables_end)):
        can_wait = (
            sum(len(own.content) for own, _ in undecided) < MAX_FILE_BYTES and len(undecided) < _MOST_WAITING
        )
        questions: dict[str, InputError] = {}
        for label, outcome in _outcomes(file, settings, read_workbook, grids):
            if isinstance(outcome, NoEvidenceError) and can_wait:
                questions[label] = outcome.with_traceback(None)
                continue
            if isinstance(outcome, Part) and outcome.rows is None:
                listed += outcome.stations.names
            yield label, outcome
        if questions:
            undecided.append((file, questions))
    # A list of stations among the files says that the columns named after them are wind.
    informed = replace(settings, listed_stations=(*settings.listed_stations, *listed))
    for file, questions in undecided:
        again = replace(file, progress=Stage(progress, tables_end, tables_end))
        yield from _outcomes(again, informed, read_workbook, None, questions) if listed else questions.items()
    if grids is not None:
        yield from grids.outcomes(settings, Stage(progress, tables_end, 1.0))


def _outcomes(
    file: File,
    settings: ReadSettings,
    read_workbook: WorkbookReader | None,
    grids: GridFiles | None,
    only: Container[str] | None = None,
) -> Iterator[tuple[str, Part | InputError]]:
    """`only` has the labels of the tables to read, unless all are."""
    try:
        if grids is not None and is_netcdf(file.content):
            grids.add(file)
            return
        for sheet in _sheets(file, settings, read_workbook):
            label = f"{file.name}, sheet {sheet.name}" if sheet.name else file.name
            stem = file.stem if _PLAIN_SHEET_NAME.fullmatch(sheet.name) else sheet.name
            yield from _tables(sheet, label, stem, settings, file.progress, only)
    except InputError as error:
        yield file.name, error


def _sheets(file: File, settings: ReadSettings, read_workbook: WorkbookReader | None) -> Iterable[Sheet]:
    if file.problem:
        raise InputError(file.problem)
    refuse_grib(file.content)
    if is_netcdf(file.content):
        raise InputError(
            "It is NetCDF. Import it in QGIS, or save it as CSV with a row for each time and cell, as "
            "xarray's to_dataframe gives."
        )
    if is_workbook(file.content):
        if read_workbook is None:
            raise InputError("It is a workbook. Import it in QGIS, or save it as CSV.")
        return read_workbook(file.content)
    if is_json(file.content):
        return [json_sheet(file.content, settings, About(file.name, file.progress))]
    return [text_sheet(file.content, file.stem, settings.encoding)]


def _tables(
    sheet: Sheet,
    label: str,
    stem: str,
    settings: ReadSettings,
    progress: Progress,
    only: Container[str] | None,
) -> Iterator[tuple[str, Part | InputError]]:
    """A sheet may hold several tables, one below the other, as when downloads are pasted together."""
    rows = rearranged(sheet.rows, settings.column)
    table = None
    for number in itertools.count(1):
        own_label = label if number == 1 else f"{label}, table {number}"
        try:
            table = Table(sheet, rows, table)
        except InputError as error:
            if only is None:
                yield own_label, error
            return
        try:
            if only is None or own_label in only:
                yield own_label, extract(table, stem, settings, About(own_label, progress))
            else:
                table.read([], progress)
        except InputError as error:
            yield own_label, error
            table.read([], progress)
        if not table.following:
            return


def _nothing_read(problems: list[str]) -> str:
    if not problems:
        return "FILES has no wind records, only positions or files of other kinds. Add the files of speeds."
    if len(problems) == 1:
        return problems[0]
    hidden = len(problems) - _MOST_PROBLEMS_SHOWN
    more = [f"The same or similar holds for {counted(hidden, 'more file')}."] * (hidden > 0)
    return "\n".join(["None of the files could be read.", *problems[:_MOST_PROBLEMS_SHOWN], *more])
