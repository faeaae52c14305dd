"""Where the stations' shapes lie among the families': by ordinary moments, and by L-moments."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import special

from ...arrays import Array
from ...distributions.families.registry import FAMILIES
from ...records.tally import Tally, as_ratios
from .chart import WIDTH, Axis, Chart
from .figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED

# Each family's colour, shapes k and shape h.
_CURVES = {
    "weibull": (BLUE, np.geomspace(0.4, 30, 50), 0),
    "gamma": (ORANGE, np.geomspace(0.15, 2000, 40), 0),
    "lognormal": (GREEN, np.linspace(0.01, 1.7, 40), 0),
    "gev": (RED, np.linspace(-0.6, 1.5, 40), 0),
    "glo": (PURPLE, np.linspace(-0.6, 0.6, 40), -1),
    "gpd": (GREY, np.geomspace(0.4, 6, 40) - 1, 1),
}
# Squared skewness, kurtosis, t3 and t4.
_POINTS = {
    "normal": (0, 3, 0, 0.1226),
    "uniform": (0, 1.8, 0, 0),
    "logistic": (0, 4.2, 0, 1 / 6),
    "Gumbel": (1.2986, 5.4, 0.1699, 0.1504),
    "exponential": (4, 9, 1 / 3, 1 / 6),
}


def cullen_and_frey(samples: Sequence[Tally]) -> Chart:
    skewness, excess = np.array([sample.skewness_and_kurtosis() for sample in samples]).T
    # One wild station must not squeeze the others into a corner.
    right, bottom = (
        max(least, 1.3 * np.percentile(each, 95)) for least, each in ((5.2, skewness**2), (10, excess + 3))
    )
    x = Axis("Skewness squared", -0.03 * right, right)
    y = Axis("Kurtosis", bottom, 0.5)
    chart = Chart("Cullen and Frey graph", x, y, WIDTH // 2, 400)
    for name in ("weibull", "gamma", "lognormal"):
        speeds, _, weights = _on_nodes(name)
        deviations = speeds - (speeds @ weights)[:, None]
        second, third, fourth = (deviations**power @ weights for power in (2, 3, 4))
        chart.line(
            np.where(third >= 0, third**2 / second**3, np.nan), fourth / second**2, _CURVES[name][0], name
        )
    _mark_points(chart, 0)
    _mark_stations(chart, skewness**2, excess + 3)
    return chart


def l_moment_ratios(samples: Sequence[Tally]) -> Chart:
    t3, t4 = np.array([as_ratios(sample.l_moments)[2:] for sample in samples]).T
    x = Axis.around("L-skewness t3", t3, -0.05, 0.45)
    y = Axis.around("L-kurtosis t4", t4, -0.01, 0.35)
    chart = Chart("L-moment ratio diagram", x, y, WIDTH // 2, 400)
    chart.legend_left = True
    for name, (colour, _, _) in _CURVES.items():
        speeds, p, weights = _on_nodes(name)
        l2, l3, l4 = (speeds @ (weights * special.eval_sh_legendre(order, p)) for order in (1, 2, 3))
        chart.line(l3 / l2, l4 / l2, colour, name)
    _mark_points(chart, 2)
    _mark_stations(chart, t3, t4)
    return chart


def _on_nodes(name: str) -> tuple[Array, Array, Array]:
    """Quantiles for each of the family's shapes, with the probabilities and weights that integrate them."""
    logits = np.arange(-30, 30.1, 0.5)
    p = special.expit(logits)
    _, k, h = _CURVES[name]
    return FAMILIES[name].quantile(p, k[:, None], np.array(h)), p, 0.5 * p * special.expit(-logits)


def _mark_stations(chart: Chart, x: Array, y: Array) -> None:
    """A few must stand out from the families' points; many must not hide the curves."""
    size, opacity = (9, 0.9) if len(x) <= 50 else (5, 0.55)
    chart.dots(x, y, size=size, opacity=opacity)


def _mark_points(chart: Chart, first: int) -> None:
    for name, place in _POINTS.items():
        chart.dots(place[first], place[first + 1], RED, size=6, opacity=1)
        chart.note(place[first], place[first + 1], name)
