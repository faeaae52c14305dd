"""The report on station statistics."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ..progress import LOGGED, Progress, Stage, stages
from ..records.basis import Basis
from ..records.means import MONTHS
from ..records.statistics import NetworkStatistics
from ..records.tally import Tally
from ..wording import counted
from .charts.boxes import BOX_KEY, month_boxes, station_boxes
from .charts.coverage import COVERAGE_KEY, coverage_bars
from .page import MOST_UNFOLDED_ROWS, Page, as_text
from .plotted_values import described_sample, samples_by_month
from .station_phrases import (
    MONTH_NAMES,
    MOST_DETAILED,
    across_stations,
    basis_headers,
    capitalised,
    details_note,
    speed_label,
    values_in_words,
)

_PER_FIGURE = 50
_MISSING_KEY = (
    "Missing counts rows without a valid speed. "
    "Imported records have no such rows: their gaps show as coverage."
)
_COUNTS = {"station": "Station", "n": "Values", "missing": "Missing", "calm": "Calms", "outliers": "Outliers"}
_PERIOD = {"first": "From", "last": "To", "coverage": "Coverage (%)"}
_L_MOMENTS = {"station": "Station", "l1": "l1 (m/s)", "l2": "l2 (m/s)", "t3": "t3", "t4": "t4"}
_MOMENTS = {
    "station": "Station",
    **{name: f"{name.capitalize()} (m/s)" for name in ("mean", "mode", "median", "min", "max")},
    "variance": "Variance (m²/s²)",
    "stdev": "St. dev. (m/s)",
    "cv": "CV (%)",
    "skewness": "Skewness",
    "kurtosis": "Excess kurtosis",
}


def statistics_report(
    result: NetworkStatistics, warnings: Iterable[str] = (), progress: Progress = LOGGED
) -> str:
    """An HTML page of the stations' problems, statistics, box plots and coverage."""
    table = result.table
    page = Page("Station statistics", _verdict(result))
    page.problems(warnings)
    _problems(page, result)
    page.heading("Statistics")
    with page.folded(f"Tables of {counted(len(table), 'station')}", opened=len(table) <= MOST_UNFOLDED_ROWS):
        values = values_in_words(result.basis, result.aggregate)
        page.table(
            table, {**_MOMENTS, **basis_headers(table)}, f"Of the {values}, calms included.{_adjusted(table)}"
        )
        page.table(table, {**_COUNTS, **(_PERIOD if "first" in table else {})}, _MISSING_KEY)
        page.table(
            table,
            _L_MOMENTS,
            f"L-moments of the {values}: mean, spread, and the ratios for skewness and kurtosis.",
        )
    if table["n"].any():
        _by_station(page, result, Stage(progress, 0.0, 0.2))
    if _has_dates(table):
        _coverage(page, result, Stage(progress, 0.2, 0.4))
        if table[list(MONTHS)].notna().any(axis=None):
            _by_month(page, result, Stage(progress, 0.4, 1.0))
    return page.html()


def _verdict(result: NetworkStatistics) -> list[str]:
    table = result.table
    if not table["n"].any():
        return ["No station has a valid value to describe."]
    values = values_in_words(result.basis, result.aggregate) + ("," if result.basis.height else "")
    troubled = int(table["problems"].notna().sum())
    period = (
        f", from {table['first'].dropna().min()} to {table['last'].dropna().max()}"
        if _has_dates(table)
        else ""
    )
    return [
        f"{table['n'].sum():,} {values} at {counted(len(table), 'station')}{period}. "
        f"Their mean is {across_stations(table, 'mean')}. {_seasons(table)}",
        "Averages spread less than the wind itself, and their extremes are milder."
        if result.basis.is_of_averages
        else "",
        f"Look at {counted(troubled, 'station')} before mapping: the problems are listed below."
        if troubled
        else "No dead sensors, identical records or missing codes were found.",
    ]


def _has_dates(table: pd.DataFrame) -> bool:
    return "first" in table and bool(table["first"].notna().any())


def _adjusted(table: pd.DataFrame) -> str:
    return " The season factor is in all but min and max." if table["season_adj"].notna().any() else ""


def _seasons(table: pd.DataFrame) -> str:
    """Of the stations that have every month and a living sensor."""
    alive = ~table["problems"].fillna("").str.contains("dead sensor")
    whole = table.loc[alive, list(MONTHS)].dropna() if "first" in table else pd.DataFrame()
    if whole.empty:
        return ""
    means = whole.mean().to_numpy()
    months = [f"{name} ({as_text(mean)} m/s)" for name, mean in zip(MONTH_NAMES, means)]
    return f"The windiest month is {months[means.argmax()]} and the calmest {months[means.argmin()]}."


def _problems(page: Page, result: NetworkStatistics) -> None:
    rows = [
        (name, finding.kind.replace("_", " "), detail)
        for finding in result.findings
        for name, detail in zip(finding.stations, finding.details)
    ]
    if rows:
        page.heading("Problems by station")
        with page.folded(counted(len(rows), "problem"), opened=len(rows) <= MOST_UNFOLDED_ROWS):
            page.table_of_rows(rows, ["Station", "Problem", "What was found"])


def _in_parts(page: Page, count: int, progress: Progress) -> Iterator[tuple[slice, Progress]]:
    """The stations that each figure shows. What the caller adds for a later part is folded away."""
    for start, stage in stages(range(0, min(count, MOST_DETAILED), _PER_FIGURE), progress):
        part = slice(start, min(start + _PER_FIGURE, count))
        if start:
            with page.folded(f"Stations {start + 1:,} to {part.stop:,} of {count:,}"):
                yield part, stage
        else:
            yield part, stage


def _by_station(page: Page, result: NetworkStatistics, progress: Progress) -> None:
    page.heading("Speeds by station")
    values = values_in_words(result.basis, result.aggregate)
    fastest = (result.table["max"] * result.table["season_adj"].fillna(1.0)).max()
    order = np.argsort(-result.table["median"].to_numpy(), kind="stable")
    for part, stage in _in_parts(page, len(order), progress):
        records = [result.described[index] for index in order[part]]
        samples = [described_sample(record, own) for record, own in stages(records, stage)]
        picture = station_boxes(
            [record.name for record in records], samples, fastest, speed_label(result.basis)
        )
        page.figure(picture, f"{capitalised(values)}, the windiest station first. {BOX_KEY}")


def _coverage(page: Page, result: NetworkStatistics, progress: Progress) -> None:
    page.heading("Coverage over time")
    years = [int(day.rsplit("-", 2)[0]) for name in ("first", "last") for day in result.table[name].dropna()]
    for part, _ in _in_parts(page, len(result.screened), progress):
        picture = coverage_bars(result.screened[part], min(years), max(years))
        page.figure(picture, f"Valid values in each month or year. {COVERAGE_KEY}")


def _by_month(page: Page, result: NetworkStatistics, progress: Progress) -> None:
    page.heading("Speeds by month")
    records = [
        result.seasonal[index] for index in np.flatnonzero(result.table[list(MONTHS)].notna().any(axis=1))
    ]
    months = [samples_by_month(record, stage) for record, stage in stages(records, Stage(progress, 0.0, 0.4))]
    pooled = [Tally.pooled(samples) for samples, _ in stages(list(zip(*months)), Stage(progress, 0.4, 0.5))]
    aggregate = "none" if "annual" in result.aggregate else result.aggregate
    are_maxima = result.basis.value.endswith("maximum")
    bases = {record.name: Basis.of(record, aggregate, are_maxima) for record in result.screened}
    basis = Basis.commonest(bases[record.name] for record in records)
    values = values_in_words(basis, aggregate)
    page.figure(month_boxes(pooled, speed_label(basis)), f"The {values} of all stations together. {BOX_KEY}")
    with page.folded("Table of monthly means", opened=len(result.table) <= MOST_UNFOLDED_ROWS):
        page.table(
            result.table,
            {"station": "Station", **dict(zip(MONTHS, MONTH_NAMES))},
            f"In m/s{basis.at_height}.",
        )
    if len(records) > 1:
        page.paragraph(details_note(len(records)))
        detailed = list(zip(records, months))[:MOST_DETAILED]
        for (record, samples), _ in stages(detailed, Stage(progress, 0.5, 1.0)):
            with page.folded(record.name):
                page.figure(month_boxes(samples, speed_label(bases[record.name])), f"{record.name} by month.")
