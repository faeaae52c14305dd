"""One station's fitted curves against its observations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from ...arrays import Array
from ...distributions.gumbel import gumbel_probability, gumbel_variate, return_period_variate
from ...distributions.settings import values_per_year
from ...distributions.station_fit import Fit, StationFit
from ...records.aggregation import MONTH
from ...records.tally import Tally
from .chart import Axis, Chart
from .figures import BLUE, COLOURS

SPEED = "Speed (m/s)"
PALETTE = (*COLOURS, "#c0569e", "#1aa5b8", "#7a5c2e", "#8a9a1b", "#222222")
_PERCENTS = (0.01, 1, 10, 30, 50, 70, 90, 99, 99.9, 99.99, 99.999)
_PERIODS = (1.1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 1e4, 1e5, 1e6)


def colour_of(fit: Fit, candidates: Sequence[str]) -> str:
    return PALETTE[candidates.index(fit.curve.family.name) % len(PALETTE)]


def histogram(station: StationFit, candidates: Sequence[str]) -> Chart:
    sample = station.sample
    edges = _bin_edges(sample)
    heights = np.histogram(sample.values, edges, weights=sample.shares)[0] / np.diff(edges)
    x = Axis.around(SPEED, edges)
    chart = Chart("Histogram", x, Axis("Density (per m/s)", 0, 1.25 * heights.max()))
    chart.rectangles(edges[:-1], 0, edges[1:], heights, "#d5dde3", "#fff")
    speeds = np.linspace(max(x.start, 1e-6), x.end, 70)
    for fit in station.fits:
        density = np.exp(fit.curve.log_density(speeds))
        chart.line(
            speeds,
            density,
            colour_of(fit, candidates),
            fit.curve.family.name,
            2.5 if fit is station.fits[0] else 1,
        )
    return chart


def probability_plot(station: StationFit, fit: Fit, colour: str) -> Chart:
    """The probability axis is stretched so that the fitted curve is a straight line."""
    probabilities, observed = plotting_positions(station)
    fitted = station.speeds(fit, probabilities)
    reach = 1.96 * station.speed_errors(fit, probabilities)
    percents = np.array([each for each in _PERCENTS if each / 100 > station.calms / station.size])
    marks = [(at, f"{percent:g}") for at, percent in zip(station.speeds(fit, percents / 100), percents)]
    y = replace(Axis.around("Not exceeded (%)", fitted), marks=marks)
    chart = Chart(f"Probability plot: {fit.curve.family.name}", Axis.around(SPEED, observed, fitted), y)
    chart.area(np.append(fitted - reach, (fitted + reach)[::-1]), np.append(fitted, fitted[::-1]), colour)
    chart.line(fitted[[0, -1]], fitted[[0, -1]], colour)
    chart.dots(observed, fitted)
    return chart


def growth_curve(station: StationFit, periods: Sequence[float], colour: str = BLUE) -> Chart:
    """The best curve on the Gumbel variate, by years wherever return periods have a meaning."""
    in_years = bool(periods) or (station.step or 0) >= MONTH
    per_year = values_per_year(station.step) if in_years else 1.0
    probabilities, observed = plotting_positions(station)
    at = gumbel_variate(np.maximum(probabilities**per_year, 1e-300))
    variates = np.linspace(-1.5, max(return_period_variate(max([500, *periods])), at.max()), 40)
    along = gumbel_probability(variates, per_year)
    fitted = station.speeds(station.fits[0], along)
    reach = 1.96 * station.speed_errors(station.fits[0], along)
    marks = [
        (return_period_variate(each), f"{each:g}" if each < 1e4 else f"{each / 1000:g}k") for each in _PERIODS
    ]
    label = "Return period (years)" if in_years else "Exceeded by one value in"
    x = replace(Axis.around(f"{label}, Gumbel scale", variates), marks=marks)
    highest = np.minimum(fitted + reach, 1.5 * fitted)
    chart = Chart("Growth curve", x, Axis.around(SPEED, fitted, highest, observed[at >= -1.5]))
    chart.area(np.append(variates, variates[::-1]), np.append(fitted - reach, (fitted + reach)[::-1]), colour)
    chart.line(variates, fitted, colour, width=2)
    chart.dots(at, observed)
    return chart


def plotting_positions(station: StationFit) -> tuple[Array, Array]:
    """Weibull's rank / (n + 1) and the speeds above calm: all of a small sample, a spread of a large one."""
    size = station.sample.size
    ranks = np.arange(1, size + 1) if size <= 80 else _spread_ranks(size)
    return (ranks + station.calms) / (station.size + 1), station.sample.values[
        np.searchsorted(station.sample.ranks, ranks)
    ]


def _spread_ranks(size: int) -> Array:
    shares = special.expit(np.linspace(-1, 1, 80) * np.log(size))
    return np.unique(np.clip(np.round(shares * (size + 1)), 1, size))


def _bin_edges(sample: Tally) -> Array:
    """Bins a whole number of the instrument's steps wide, since others show a false comb."""
    low, high = sample.values[[0, -1]]
    resolution = float(np.median(np.diff(sample.values[:5000])))
    wanted = (high - low) / min(35, 2 * sample.size ** (1 / 3))
    width = resolution * np.ceil(wanted / resolution) if len(sample.values) < 1000 else wanted
    start = low - min(resolution, width) / 2
    return start + width * np.arange((high - start) // width + 2)
