"""Box plots, and the coverage of records over time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...progress import Progress, stages
from ...records.aggregation import MONTH, dated, month_numbers, time_step
from ...records.record import StationRecord
from ...records.statistics import coverage_over_time
from ...records.tally import Tally
from ..station_phrases import MONTH_NAMES
from .chart import INK, WIDTH, Axis, Chart
from .figures import BLUE, ORANGE

_SPEED = "Speed (m/s)"
_ROW = 16
# The least share covered, and its colour.
_COVERAGE = ((1e-9, "#f3d9a4"), (0.5, ORANGE), (0.8, "#8fbcd6"), (0.95, BLUE))
COVERAGE_KEY = (
    "Dark blue: at least 95% covered; light blue: 80%; orange: 50%; pale orange: less; white: nothing."
)


def station_boxes(names: Sequence[str], samples: Sequence[Tally], fastest: float) -> Chart:
    chart = _chart_of_stations(Axis.around(_SPEED, 0.0, fastest), names)
    _draw_boxes(chart, samples, upright=False)
    return chart


def month_boxes(samples: Sequence[Tally]) -> Chart:
    x = Axis("", -0.6, 11.6, list(enumerate(MONTH_NAMES)))
    chart = Chart("", x, Axis.around(_SPEED, *(sample.values for sample in samples)), WIDTH, 290)
    _draw_boxes(chart, samples, upright=True)
    return chart


def by_month(record: StationRecord, progress: Progress) -> list[Tally]:
    times, speeds = dated(record)
    months = month_numbers(times) % 12
    return [Tally.of(speeds[months == month], stage) for month, stage in stages(range(12), progress)]


def coverage_chart(records: Sequence[StationRecord], first_year: int, last_year: int) -> Chart:
    every = next(step for step in (1, 2, 5, 10, 20, 50, 100, 1000) if (last_year - first_year) / step <= 20)
    marks = [(float(year), str(year)) for year in range(first_year, last_year + 1) if year % every == 0]
    chart = _chart_of_stations(
        Axis("Year", first_year, last_year + 1, marks), [each.name for each in records]
    )
    for row, record in enumerate(records):
        times = dated(record)[0]
        if not len(times):
            continue
        months = 12 if last_year - first_year > 70 or time_step(times) > MONTH else 1
        starts, shares = coverage_over_time(record, "Y" if months == 12 else "M")
        years = 1970 + starts.astype("datetime64[M]").view(np.int64) / 12
        grades = np.searchsorted([least for least, _ in _COVERAGE], shares, side="right") - 1
        runs = np.flatnonzero(np.diff(grades, prepend=-2))
        ends = np.append(years[runs[1:]], years[-1] + months / 12)
        for grade in np.unique(grades[grades >= 0]):
            which = grades[runs] == grade
            chart.rectangles(years[runs][which], row - 0.4, ends[which], row + 0.4, _COVERAGE[grade][1])
    return chart


def _chart_of_stations(x: Axis, names: Sequence[str]) -> Chart:
    labels = [name if len(name) <= 26 else name[:25] + "…" for name in names]
    y = Axis("", len(names) - 0.4, -0.6, list(enumerate(labels)))
    return Chart("", x, y, WIDTH, 68 + _ROW * max(len(names), 2), left=20 + 7 * max(map(len, labels)))


def _draw_boxes(chart: Chart, samples: Sequence[Tally], upright: bool) -> None:
    present = [(place, sample) for place, sample in enumerate(samples) if sample.size]
    if not present:
        return
    at = np.array([place for place, _ in present])
    low, lower, median, upper, high = np.array([_five_numbers(sample) for _, sample in present]).T
    for half, start, end, fill, edge in (
        (0.0, low, high, "none", INK),
        (0.32, lower, upper, "#cfe3ef", BLUE),
        (0.32, median, median, "none", INK),
    ):
        corners = (at - half, start, at + half, end) if upright else (start, at - half, end, at + half)
        chart.rectangles(*corners, fill, edge)
    beyond = [
        _thinned(sample.values[(sample.values < least) | (sample.values > most)])
        for (_, sample), least, most in zip(present, low, high)
    ]
    places = np.repeat(at, [len(each) for each in beyond])
    speeds = np.concatenate(beyond)
    x, y = (places, speeds) if upright else (speeds, places)
    chart.dots(x, y, ORANGE, size=3)


def _five_numbers(sample: Tally) -> list[float]:
    inside = sample.inside_fences().values
    return [inside[0], *sample.quantile([0.25, 0.5, 0.75]), inside[-1]]


def _thinned(speeds: Array, most: int = 40) -> Array:
    """Outliers that would be drawn on top of each other are drawn once."""
    if len(speeds) <= most:
        return speeds
    return speeds[np.unique(np.searchsorted(speeds, np.linspace(speeds[0], speeds[-1], most)))]
