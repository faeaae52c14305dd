"""How much of each month or year the stations' records cover."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...records.record import StationRecord
from ...records.statistics import coverage_over_time
from ...records.timing.calendar import MONTH
from .canvas.axis import Axis
from .canvas.chart import Chart, chart_of_stations
from .canvas.drawing import drawing
from .canvas.palette import BLUE, LIGHT_BLUE, ORANGE, PALE_ORANGE
from .canvas.picture import Picture

_LEAST_SHARES = (1e-9, 0.5, 0.8, 0.95)
_COLOURS = (PALE_ORANGE, ORANGE, LIGHT_BLUE, BLUE)
COVERAGE_KEY = (
    "Dark blue: at least 95% covered; light blue: 80%; orange: 50%; pale orange: less; white: nothing."
)
_MOST_YEARS_BY_MONTH = 70


def coverage_bars(records: Sequence[StationRecord], first_year: int, last_year: int) -> Picture:
    """A row for each station, coloured as `COVERAGE_KEY` says."""
    x = Axis("Year", first_year, last_year + 1, least_step=1, wording="{:.0f}".format)
    chart = chart_of_stations(x, [record.name for record in records])
    for row, record in enumerate(records):
        times, _ = record.dated()
        if len(times):
            by_year = last_year - first_year > _MOST_YEARS_BY_MONTH or (record.step or 0) > MONTH
            _draw_row(chart, row, record, by_year)
    return drawing([chart])


def _draw_row(chart: Chart, row: int, record: StationRecord, by_year: bool) -> None:
    """One bar for each run of periods of one colour."""
    periods, shares = coverage_over_time(record, "Y" if by_year else "M")
    years = 1970 + periods.astype("datetime64[M]").view(np.int64) / 12
    grades = np.searchsorted(_LEAST_SHARES, shares, side="right") - 1
    firsts = np.flatnonzero(np.diff(grades, prepend=-2))
    starts = years[firsts]
    ends = np.append(starts[1:], years[-1] + (1 if by_year else 1 / 12))
    for grade in np.unique(grades[grades >= 0]):
        alike = grades[firsts] == grade
        chart.rectangles(starts[alike], row - 0.4, ends[alike], row + 0.4, _COLOURS[grade])
