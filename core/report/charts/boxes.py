"""Box plots of speeds, by station and by month."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...records.tally import Tally
from ..plotted_values import BoxPlot
from ..station_phrases import MONTH_NAMES
from .canvas.axis import SPEED, Axis
from .canvas.chart import PAGE_WIDTH, Chart, chart_of_stations
from .canvas.drawing import drawing
from .canvas.palette import BLUE, INK, ORANGE, PALE_BLUE
from .canvas.picture import Picture

BOX_KEY = (
    "A box holds the middle half of the values and shows the median; whiskers reach the last value within "
    "1.5 box lengths, and orange dots are outliers."
)
_HALF_WIDTH = 0.32
_MOST_OUTLIERS = 40


def station_boxes(
    names: Sequence[str], samples: Sequence[Tally], fastest: float, label: str = SPEED
) -> Picture:
    """A row for each station, on an axis that reaches `fastest`."""
    chart = chart_of_stations(Axis.around(label, 0.0, fastest), names)
    _draw_boxes(chart, samples, upright=False)
    return drawing([chart])


def month_boxes(samples: Sequence[Tally], label: str = SPEED) -> Picture:
    """Of twelve samples, January's first."""
    x = Axis("", -0.6, 11.6, list(enumerate(MONTH_NAMES)))
    chart = Chart("", x, Axis.around(label, *(sample.values for sample in samples)), PAGE_WIDTH, 290)
    _draw_boxes(chart, samples, upright=True)
    return drawing([chart])


def _draw_boxes(chart: Chart, samples: Sequence[Tally], upright: bool) -> None:
    places = np.flatnonzero([sample.size for sample in samples])
    boxes = [BoxPlot.of(sample) for sample in samples if sample.size]
    if not boxes:
        return

    def bars(starts: list[float], ends: list[float], half: float, fill: str, edge: str) -> None:
        if upright:
            chart.rectangles(places - half, starts, places + half, ends, fill, edge)
        else:
            chart.rectangles(starts, places - half, ends, places + half, fill, edge)

    medians = [box.median for box in boxes]
    lower_quartiles = [box.lower_quartile for box in boxes]
    upper_quartiles = [box.upper_quartile for box in boxes]
    bars([box.lowest for box in boxes], [box.highest for box in boxes], 0.0, "none", INK)
    bars(lower_quartiles, upper_quartiles, _HALF_WIDTH, PALE_BLUE, BLUE)
    bars(medians, medians, _HALF_WIDTH, "none", INK)
    outliers = [_thinned(box.outliers) for box in boxes]
    owners = np.repeat(places, [len(each) for each in outliers])
    if upright:
        chart.dots(owners, np.concatenate(outliers), ORANGE, size=3)
    else:
        chart.dots(np.concatenate(outliers), owners, ORANGE, size=3)


def _thinned(speeds: Array) -> Array:
    """Outliers that would be drawn on top of each other are drawn once."""
    if len(speeds) <= _MOST_OUTLIERS:
        return speeds
    return speeds[np.unique(np.searchsorted(speeds, np.linspace(speeds[0], speeds[-1], _MOST_OUTLIERS)))]
