"""Where the stations' shapes lie among the families': by ordinary moments, and by L-moments."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...records.tally import Tally
from ..family_shapes import (
    FIXED_SHAPES,
    LMomentPlace,
    MomentPlace,
    family_l_moment_ratios,
    family_moment_ratios,
    sample_l_moment_ratios,
    sample_moment_ratios,
)
from .canvas.axis import Axis
from .canvas.chart import PAGE_WIDTH, Chart
from .canvas.drawing import drawing
from .canvas.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from .canvas.picture import Picture

_COLOURS = {"weibull": BLUE, "gamma": ORANGE, "lognormal": GREEN, "gev": RED, "glo": PURPLE, "gpd": GREY}
_HEIGHT = 400


def shape_diagrams(samples: Sequence[Tally]) -> Picture:
    """Cullen and Frey's graph beside the L-moment ratio diagram, with a dot for each sample."""
    return drawing([_cullen_and_frey(samples), _l_moment_diagram(samples)])


def _cullen_and_frey(samples: Sequence[Tally]) -> Chart:
    stations = sample_moment_ratios(samples)
    # One wild station must not squeeze the others into a corner.
    right = max(5.2, 1.3 * float(np.percentile(stations.squared_skewness, 95)))
    bottom = max(10.0, 1.3 * float(np.percentile(stations.kurtosis, 95)))
    x = Axis("Skewness squared", -0.03 * right, right)
    chart = Chart("Cullen and Frey graph", x, Axis("Kurtosis", bottom, 0.5), PAGE_WIDTH // 2, _HEIGHT)
    for name in ("weibull", "gamma", "lognormal"):
        chart.line(*family_moment_ratios(name), _COLOURS[name], name)
    for name, shape in FIXED_SHAPES.items():
        _mark_distribution(chart, name, shape.moments)
    _mark_stations(chart, stations, len(samples))
    return chart


def _l_moment_diagram(samples: Sequence[Tally]) -> Chart:
    stations = sample_l_moment_ratios(samples)
    x = Axis.around("L-skewness t3", stations.t3, -0.05, 0.45)
    y = Axis.around("L-kurtosis t4", stations.t4, -0.01, 0.35)
    chart = Chart("L-moment ratio diagram", x, y, PAGE_WIDTH // 2, _HEIGHT)
    for name, colour in _COLOURS.items():
        chart.line(*family_l_moment_ratios(name), colour, name)
    for name, shape in FIXED_SHAPES.items():
        _mark_distribution(chart, name, shape.l_moments)
    _mark_stations(chart, stations, len(samples))
    return chart


def _mark_distribution(chart: Chart, name: str, ratios: MomentPlace | LMomentPlace) -> None:
    x, y = ratios
    chart.dots(x, y, RED, size=6, opacity=1)
    chart.note(float(x), float(y), name)


def _mark_stations(chart: Chart, ratios: MomentPlace | LMomentPlace, count: int) -> None:
    """A few must stand out from the families' points; many must not hide the curves."""
    x, y = ratios
    if count <= 50:
        chart.dots(x, y, size=9, opacity=0.9)
    else:
        chart.dots(x, y, size=5, opacity=0.55)
