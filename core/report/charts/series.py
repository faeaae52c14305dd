"""The figures of one station's time series model."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...series.arima.diagnostics import acf, pacf
from ...series.simulation.between_years import YearSpread
from ...series.simulation.synthetic import Simulation
from ...series.wind_model import WindModel
from ..plotted_values import chance_correlation, normal_positions
from ..station_phrases import MONTH_NAMES
from .canvas.axis import SPEED, Axis
from .canvas.chart import DASHED, DOTTED, PAGE_WIDTH, Chart
from .canvas.drawing import drawing
from .canvas.palette import BLUE, GREEN, GREY, ORANGE, RED
from .canvas.picture import Picture
from .canvas.time_axis import seconds, time_axis

_MOST_POINTS = 1500
_MOST_DOTS = 60
_SPANS = 400


class _Source(NamedTuple):
    """How one source of speeds is drawn."""

    label: str
    colour: str
    dashes: str
    dot_size: float


_SOURCES = {
    "record": _Source("Record", BLUE, "", 8),
    "simulation": _Source("Simulation", ORANGE, DASHED, 5),
    "reference": _Source("Reference year", GREEN, DOTTED, 5),
}


def series_and_forecast(model: WindModel, forecast: pd.DataFrame | None, level: float) -> Picture:
    """The whole record, and its end with the forecast. `level` is the interval's, in percent."""
    speeds = model.series.values
    times = model.series.times
    dated = times is not None
    along = np.arange(1, len(speeds) + 1) if times is None else seconds(times)
    whole = _wide_chart("The record", along, speeds, dated)
    _trace(whole, along, speeds, BLUE)
    recent = slice(-max(0 if forecast is None else 3 * len(forecast), 36), None)
    if forecast is None or forecast.empty:
        end = _wide_chart("Its end", along[recent], speeds[recent], dated)
    else:
        ahead = forecast["time"].to_numpy("datetime64[s]") if dated else forecast["step"].to_numpy()
        future = seconds(ahead) if dated else len(speeds) + ahead
        end = _wide_chart(
            f"Its end, and the forecast with its {level:g}% interval",
            np.append(along[recent], future),
            np.concatenate([speeds[recent], forecast["lower"], forecast["upper"]]),
            dated,
        )
        _draw_forecast(end, future, forecast)
    _trace(end, along[recent], speeds[recent], BLUE)
    return drawing([whole, end])


def correlograms(model: WindModel) -> Picture:
    """Before and after what makes the series stationary."""
    order = model.arima.order
    timeline = model.series.timeline
    stages = {"record": model.series.values}
    steps = {"transforming": model.climate, "differencing": order.lost}
    if done := " and ".join(name for name, used in steps.items() if used):
        stages[f"after {done}"] = order.difference(model.arima.values)
    season = max(order.season, min(timeline.season, 144) if timeline else 1)
    wanted_lags = max(48, 2 * season)
    charts = []
    for name, values in stages.items():
        correlations = acf(values, max(min(wanted_lags, len(values) // 2), 1))
        charts.append(_correlogram(f"ACF, {name}", correlations, values, PAGE_WIDTH // 2, 240))
        charts.append(_correlogram(f"PACF, {name}", pacf(correlations), values, PAGE_WIDTH // 2, 240))
    return drawing(charts)


def residual_checks(model: WindModel) -> Picture:
    """The standardised residuals, their autocorrelations and their normal probability plot."""
    residuals = model.arima.residuals() / np.sqrt(model.arima.sigma2)
    steps = np.arange(1, len(residuals) + 1)
    x = Axis.around("Step", steps, least_step=1)
    trace = Chart("Residuals", x, Axis.around("Standard deviations", residuals))
    _trace(trace, steps, residuals, BLUE)
    correlations = acf(residuals, model.ljung_box.lags)
    correlogram = _correlogram("ACF of the residuals", correlations, residuals, trace.width, trace.height)
    scores, ordered = normal_positions(residuals)
    y = Axis.around("Residual", scores, ordered)
    normal = Chart("Normal probability plot", Axis.around("Normal quantile", scores), y)
    normal.line(scores[[0, -1]], scores[[0, -1]], GREY, width=1)
    normal.dots(scores, ordered, BLUE, size=3.5, opacity=1)
    return drawing([trace, correlogram, normal])


def comparison(simulation: Simulation) -> Picture:
    """The record against the simulation and the reference year."""
    months = simulation.statistics.iloc[1:]
    return drawing(
        [
            _by_month(months, "mean", "Mean", "m/s"),
            _by_month(months, "variance", "Variance", "m²/s²"),
            _densities(simulation.densities),
            _by_month(months, "lag1", "Lag-1 autocorrelation", ""),
            _by_month(months, "lag2", "Lag-2 autocorrelation", ""),
            _reference_year(simulation.reference_year),
        ]
    )


def annual_means(spread: YearSpread) -> Picture:
    """The record's full years beside the synthetic ones, on one scale."""
    y = Axis.around(SPEED, spread.record.means, spread.simulation.means, margin=0.06)
    charts = []
    for name, annual in {"record": spread.record, "simulation": spread.simulation}.items():
        years = np.arange(annual.years[0], annual.years[-1] + 1)
        if name == "record":
            along = seconds((years - 1970).astype("datetime64[Y]").astype("datetime64[s]"))
            x = time_axis(along)
        else:
            along = years + 1
            x = Axis.around("Synthetic year", along, least_step=1)
        chart = Chart(f"Annual means, {name}", x, y, PAGE_WIDTH // 2, 240)
        means = pd.Series(annual.means, annual.years).reindex(years).to_numpy()
        _trace(chart, along, means, _SOURCES[name].colour)
        charts.append(chart)
    return drawing(charts)


def _wide_chart(title: str, along: Array, speeds: Array, dated: bool) -> Chart:
    x = time_axis(along) if dated else Axis.around("Row", along, margin=0.015, least_step=1)
    return Chart(title, x, Axis.around(SPEED, speeds), PAGE_WIDTH, 255)


def _trace(chart: Chart, along: Array, values: Array, colour: str) -> None:
    """A line; or, where there are more values than pixels, their range and their mean."""
    if len(values) <= _MOST_POINTS:
        chart.line(along, values, colour, width=1.2)
    else:
        _draw_spans(chart, along, values, values, values, colour, width=1)
    if len(values) < _MOST_DOTS:
        chart.dots(along, values, colour, size=5, opacity=1)


def _draw_forecast(chart: Chart, future: Array, forecast: pd.DataFrame) -> None:
    speeds = forecast["speed"].to_numpy()
    lower = forecast["lower"].to_numpy()
    upper = forecast["upper"].to_numpy()
    _draw_spans(chart, future, lower, speeds, upper, ORANGE, width=2)
    if len(forecast) < _MOST_DOTS / 2:
        chart.dots(future, speeds, ORANGE, size=5, opacity=1)


def _draw_spans(
    chart: Chart, along: Array, low: Array, middle: Array, high: Array, colour: str, width: float
) -> None:
    """A line in a band. Of many values, each short span gives its lowest, its mean and its highest."""
    count = len(along)
    starts = np.arange(0, count, count // _SPANS if count > _MOST_POINTS else 1)
    centres = np.add.reduceat(along, starts) / np.diff(starts, append=count)
    known = np.add.reduceat(np.isfinite(middle).astype(float), starts)
    means = np.add.reduceat(np.nan_to_num(middle), starts) / np.where(known, known, np.nan)
    chart.band(centres, np.fmin.reduceat(low, starts), np.fmax.reduceat(high, starts), colour)
    chart.line(centres, means, colour, width=width)


def _correlogram(title: str, correlations: Array, values: Array, width: int, height: int) -> Chart:
    """`correlations` start at lag 0, which is not drawn."""
    chance = chance_correlation(values)
    lags = np.arange(1, len(correlations))
    x = Axis("Lag (steps)", 0, 1.02 * len(correlations), least_step=1)
    y = Axis.around("Correlation", correlations[1:], -chance, chance, margin=0.06)
    chart = Chart(title, x, y, width, height)
    chart.stems(lags, correlations[1:], BLUE, widest=3)
    chart.level(0, GREY)
    chart.level(-chance, RED, DASHED)
    chart.level(chance, RED, DASHED)
    return chart


def _by_month(months: pd.DataFrame, statistic: str, title: str, unit: str) -> Chart:
    values = months.xs(statistic, axis=1, level=1)
    x = Axis("", -0.5, 11.5, [(month, name[0]) for month, name in enumerate(MONTH_NAMES)])
    chart = Chart(title, x, Axis.around(unit, values.to_numpy(), margin=0.06))
    for name, source in _SOURCES.items():
        chart.line(np.arange(12), values[name], source.colour, source.label, dashes=source.dashes)
        chart.dots(np.arange(12), values[name], source.colour, source.dot_size, opacity=1)
    return chart


def _densities(densities: pd.DataFrame) -> Chart:
    """As steps, each as wide as its class of speed."""
    middles = densities.index.to_numpy()
    half = (middles[1] - middles[0]) / 2
    corners = np.column_stack([middles - half, middles + half]).ravel()
    chart = Chart(
        "Probability density", Axis.around(SPEED, corners), Axis.from_zero("s/m", densities.to_numpy())
    )
    for name in densities:
        chart.line(corners, np.repeat(densities[name].to_numpy(), 2), _SOURCES[name].colour, width=1.8)
    return chart


def _reference_year(year: pd.DataFrame) -> Chart:
    days = ((year["time"] - year["time"].iloc[0]) / pd.Timedelta(days=1)).to_numpy() + 1
    speeds = year["speed"].to_numpy()
    chart = Chart("The reference year", Axis.around("Day", days, least_step=1), Axis.around(SPEED, speeds))
    _trace(chart, days, speeds, _SOURCES["reference"].colour)
    return chart
