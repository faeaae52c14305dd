"""The errors of a validation: predicted against observed, and on a map of the stations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...arrays import Array
from ...spatial.stations import Stations
from ..field_units import with_unit
from .canvas.axis import Axis
from .canvas.chart import PAGE_WIDTH, Chart
from .canvas.drawing import drawing
from .canvas.lettering import shortened
from .canvas.map_frame import coordinate_text, map_stretch
from .canvas.palette import BLUE, SLATE, blue_to_red
from .canvas.picture import Picture

_HEIGHT = 420
_SCATTER_WIDTH = 425
_BAR_WIDTH = 16
_MOST_CIRCLES = 400
_MOST_NAMES = 12
_SHADES = 20
"""Of blue, and again of red."""


def methods_side_by_side(errors: Mapping[str, pd.DataFrame], unit: str) -> Picture:
    """Predicted against observed for each method, under its title, all on the same axes."""
    width = PAGE_WIDTH // len(errors)
    axis = _value_axis(pd.concat(errors.values()))
    return drawing([_scatter(title, own, axis, unit, width, width - 6) for title, own in errors.items()])


def scatter_and_map(errors: pd.DataFrame, stations: Stations, named: Array, unit: str) -> Picture:
    """One method's errors, in the stations' order. The stations at the indices `named` carry their names."""
    misses = errors["error"].to_numpy()
    known = misses[np.isfinite(misses)]
    # The worst few must not leave all the others white.
    limit = float(np.percentile(np.abs(known), 98)) if len(known) else 0.0
    limit = limit or 1.0
    scatter = _scatter("", errors, _value_axis(errors), unit, _SCATTER_WIDTH, _HEIGHT)
    bar = _colour_bar(with_unit("Predicted − observed", unit), limit)
    located = _station_map(stations, misses / limit, named, PAGE_WIDTH - scatter.width - bar.width)
    return drawing([scatter, located, bar])


def _value_axis(errors: pd.DataFrame) -> Axis:
    return Axis.around("", errors["observed"], errors["pred"], margin=0.05)


def _scatter(title: str, errors: pd.DataFrame, axis: Axis, unit: str, width: int, height: int) -> Chart:
    x = replace(axis, label=with_unit("Observed", unit))
    y = replace(axis, label=with_unit("Predicted", unit))
    chart = Chart(title, x, y, width, height, stretch=1)
    if len(errors) < _MOST_CIRCLES:
        chart.circles(errors["observed"], errors["pred"], 7, BLUE)
    else:
        chart.dots(errors["observed"], errors["pred"], BLUE, size=3, opacity=0.8)
    chart.line([axis.start, axis.end], [axis.start, axis.end], SLATE, width=1)
    return chart


def _station_map(stations: Stations, shares: Array, named: Array, width: int) -> Chart:
    """`shares` are the errors on the colour bar's scale, from -1 to 1."""
    crs = stations.plane.crs
    points = stations.points if crs.km_per_unit else stations.plane.unbroken_lonlat(stations.points, crs)
    east, north = points.T
    wording = partial(coordinate_text, crs=crs)
    x = replace(Axis.around("", east, margin=0.05), wording=wording)
    y = replace(Axis.around("", north, margin=0.05), wording=wording)
    chart = Chart("", x, y, width, _HEIGHT, map_stretch(crs, (y.start + y.end) / 2))
    known = np.isfinite(shares)
    if known.sum() < _MOST_CIRCLES:
        chart.circles(east[known], north[known], 10, blue_to_red(shares[known]), SLATE)
    else:
        _crowded_stations(chart, east[known], north[known], shares[known])
        chart.circles(east[named], north[named], 7, blue_to_red(shares[named]), SLATE)
    for index in named[:_MOST_NAMES]:
        chart.note(east[index], north[index], shortened(str(stations.names[index]), 16))
    return chart


def _crowded_stations(chart: Chart, east: Array, north: Array, shares: Array) -> None:
    """Small dots in a few shades. Which of two stations hides the other does not depend on their errors."""
    shown = chart.unhidden(east, north, 3)
    shades = np.round(shares[shown].clip(-1, 1) * _SHADES)
    for shade in sorted(np.unique(shades), key=abs):
        alike = shown[shades == shade]
        chart.dots(east[alike], north[alike], blue_to_red(np.array([shade / _SHADES]))[0], opacity=1)


def _colour_bar(label: str, limit: float) -> Chart:
    x = Axis("", 0, 1, marks=[])
    y = Axis(label, -limit, limit)
    margins = PAGE_WIDTH - Chart("", x, y, PAGE_WIDTH, _HEIGHT).plot_width
    chart = Chart("", x, y, margins + _BAR_WIDTH, _HEIGHT)
    shares = np.linspace(-1, 1, 2 * _SHADES + 1)
    half = 0.5 / _SHADES
    for share, colour in zip(shares, blue_to_red(shares)):
        chart.rectangles(0, (share - half) * limit, 1, (share + half) * limit, colour, colour)
    return chart
