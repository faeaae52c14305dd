"""A variogram's lags against its model."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...spatial.variogram.variogram import Variogram
from ..field_units import with_unit
from .canvas.axis import Axis
from .canvas.chart import PAGE_WIDTH, Chart
from .canvas.drawing import drawing
from .canvas.palette import BLUE, GREY, ORANGE
from .canvas.picture import Picture

_DISTANCE = "Distance (km)"
_MOST_COLUMNS = 4


def lags_and_pairs(lags: pd.DataFrame, variogram: Variogram, unit: str) -> Picture:
    """Of the lags in all directions. `unit` is the semivariance's."""
    x = Axis.from_zero(_DISTANCE, lags["dist_km"])
    at_end = variogram.semivariance(np.array([x.end]), None)
    y = Axis.from_zero(with_unit("Semivariance", unit), lags["gamma"], lags["model"], at_end)
    semivariances = Chart("", x, y, PAGE_WIDTH // 2, 350)
    _draw_lags(semivariances, lags, variogram, None)
    counts = Axis.from_zero("Pairs of stations", lags["pairs"], least_step=1)
    pairs = Chart("", x, counts, PAGE_WIDTH // 2, 350)
    pairs.stems(lags["dist_km"], lags["pairs"], GREY, widest=11)
    return drawing([semivariances, pairs])


def lags_by_direction(lags: pd.DataFrame, variogram: Variogram, unit: str) -> Picture:
    """A chart for each direction, all on the same axes."""
    x = Axis.from_zero(_DISTANCE, lags["dist_km"])
    y = Axis.from_zero(with_unit("Semivariance", unit), lags["gamma"], lags["model"])
    width = PAGE_WIDTH // min(lags["direction"].nunique(), _MOST_COLUMNS)
    charts = []
    for direction, own in lags.groupby("direction", sort=False):
        chart = Chart(f"{direction:g}°", x, y, width, 295)
        _draw_lags(chart, own, variogram, direction)
        charts.append(chart)
    return drawing(charts)


def _draw_lags(chart: Chart, lags: pd.DataFrame, variogram: Variogram, direction: float | None) -> None:
    distances = np.linspace(0, chart.x.end, 200)
    semivariances = variogram.semivariance(distances, direction)
    chart.line(distances, semivariances, ORANGE, f"Model: {variogram.model}", width=2)
    areas = 17 + 105 * lags["pairs"] / lags["pairs"].max()
    chart.circles(lags["dist_km"], lags["gamma"], np.sqrt(areas), BLUE, label="Lags, sized by their pairs")
