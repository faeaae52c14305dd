"""The figures of one station's time series model."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ...arrays import Array
from ...series.arima.diagnostics import acf, pacf
from ...series.simulation.synthetic import Simulation
from ...series.wind_model import WindModel
from .figures import BLUE, GREEN, GREY, ORANGE, RED, Picture, new_figure, picture

_MOST_POINTS = 1500
_SOURCES = {
    "record": (BLUE, "Record"),
    "simulation": (ORANGE, "Simulation"),
    "reference": (GREEN, "Reference year"),
}


def series_and_forecast(model: WindModel, forecast: pd.DataFrame | None, level: float) -> Picture:
    figure, (whole, end) = _figure(1, 2, 5.0)
    values = model.series.values
    times = model.series.times
    along = np.arange(1, len(values) + 1) if times is None else times
    _trace(whole, along, values)
    _label(whole, "The record", "", "Speed (m/s)")
    ahead = 0 if forecast is None else len(forecast)
    recent = slice(-max(3 * ahead, 36), None)
    _trace(end, along[recent], values[recent])
    if forecast is not None:
        future = (
            len(values) + forecast["step"].to_numpy()
            if times is None
            else forecast["time"].to_numpy("datetime64[s]")
        )
        end.fill_between(future, forecast["lower"], forecast["upper"], color=ORANGE, alpha=0.25, linewidth=0)
        end.plot(future, forecast["speed"].to_numpy(), color=ORANGE, marker="." if ahead < 30 else "")
    _label(
        end,
        f"Its end, and the forecast with its {level:g}% interval",
        "Row" if times is None else "",
        "Speed (m/s)",
    )
    if times is not None:
        _concise_dates(whole)
        _concise_dates(end)
    return picture(figure)


def correlograms(model: WindModel) -> Picture:
    """Before and after what makes the series stationary."""
    order = model.arima.order
    timeline = model.series.timeline
    stages = {"record": model.series.values}
    done = " and ".join(
        name for name, used in (("transforming", model.climate), ("differencing", order.lost)) if used
    )
    if done:
        stages[f"after {done}"] = order.difference(model.arima.values)
    figure, panels = _figure(2, len(stages), 2.3 * len(stages))
    season = max(order.season, min(timeline.season, 144) if timeline else 1)
    for (name, values), left, right in zip(stages.items(), panels[::2], panels[1::2]):
        correlations = acf(values, max(min(max(48, 2 * season), len(values) // 2), 1))
        _stems(left, correlations, values, f"ACF, {name}")
        _stems(right, pacf(correlations), values, f"PACF, {name}")
    return picture(figure)


def residual_checks(model: WindModel) -> Picture:
    figure, (trace, correlogram, normal) = _figure(3, 1, 2.6)
    residuals = model.arima.residuals() / np.sqrt(model.arima.sigma2)
    _trace(trace, np.arange(1, len(residuals) + 1), residuals)
    _label(trace, "Residuals", "Step", "Standard deviations")
    _stems(correlogram, acf(residuals, model.ljung_box.lags), residuals, "ACF of the residuals")
    ordered = np.sort(residuals[np.isfinite(residuals)])
    scores = special.ndtri((np.arange(len(ordered)) + 0.5) / len(ordered))
    shown = np.unique(np.searchsorted(scores, np.linspace(scores[0], scores[-1], 300)))
    normal.plot(scores[[0, -1]], scores[[0, -1]], color=GREY, linewidth=1)
    normal.plot(scores[shown], ordered[shown], ".", color=BLUE, markersize=3)
    _label(normal, "Normal probability plot", "Normal quantile", "Residual")
    return picture(figure)


def comparison(simulation: Simulation) -> Picture:
    figure, panels = _figure(3, 2, 5.2)
    titles = {
        "mean": ("Mean", "m/s"),
        "variance": ("Variance", "m²/s²"),
        "lag1": ("Lag-1 autocorrelation", ""),
        "lag2": ("Lag-2 autocorrelation", ""),
    }
    months = simulation.statistics.iloc[1:]
    for axes, (name, (title, unit)) in zip([*panels[:2], *panels[3:5]], titles.items()):
        for source, (colour, label) in _SOURCES.items():
            style = {"record": "o-", "simulation": ".--", "reference": ".:"}[source]
            axes.plot(
                np.arange(12),
                months[source, name].to_numpy(),
                style,
                color=colour,
                label=label,
                linewidth=1.2,
            )
        axes.set_xticks(range(12))
        axes.set_xticklabels(list("JFMAMJJASOND"))
        _label(axes, title, "", unit)
    panels[0].legend(fontsize=8, frameon=False)
    densities = simulation.densities
    for source in densities:
        panels[2].plot(
            densities.index.to_numpy(),
            densities[source].to_numpy(),
            color=_SOURCES[source][0],
            drawstyle="steps-mid",
        )
    _label(panels[2], "Probability density", "Speed (m/s)", "s/m")
    year = simulation.reference_year
    days = (year["time"] - year["time"].iloc[0]) / pd.Timedelta(days=1)
    _trace(panels[5], days.to_numpy() + 1, year["speed"].to_numpy(), GREEN)
    _label(panels[5], "The reference year", "Day", "Speed (m/s)")
    return picture(figure)


def _figure(columns: int, rows: int, height: float) -> tuple[Any, Any]:
    """With fixed margins: solving for them would double the time of a report with many stations."""
    figure, panels = new_figure(columns, rows, height)
    if hasattr(figure, "set_layout_engine"):
        figure.set_layout_engine(None)
    else:  # Before matplotlib 3.6.
        figure.set_constrained_layout(False)
    panel_width = figure.get_figwidth() / columns
    panel_height = height / rows
    for index, axes in enumerate(panels):
        left = index % columns * panel_width + 0.75
        bottom = (rows - 1 - index // columns) * panel_height + 0.5
        inches = np.array([left, bottom, panel_width - 0.9, panel_height - 0.85])
        axes.set_position(inches / np.tile(figure.get_size_inches(), 2))
    return figure, panels


def _trace(axes: Any, along: Array, values: Array, colour: str = BLUE) -> None:
    """A line; or, where there are more values than pixels, their range and their mean."""
    if len(values) <= _MOST_POINTS:
        axes.plot(along, values, color=colour, linewidth=0.9, marker="." if len(values) < 60 else "")
        return
    starts = np.arange(0, len(values), len(values) // 400)
    low = np.fmin.reduceat(values, starts)
    high = np.fmax.reduceat(values, starts)
    counts = np.add.reduceat(np.isfinite(values).astype(float), starts)
    means = np.add.reduceat(np.nan_to_num(values), starts) / np.where(counts, counts, np.nan)
    axes.fill_between(along[starts], low, high, color=colour, alpha=0.25, linewidth=0)
    axes.plot(along[starts], means, color=colour, linewidth=0.7)


def _stems(axes: Any, correlations: Array, values: Array, title: str) -> None:
    band = 2 / np.sqrt(max(np.isfinite(values).sum(), 1))
    axes.vlines(
        np.arange(1, len(correlations)), 0, np.nan_to_num(correlations[1:]), color=BLUE, linewidth=1.6
    )
    axes.axhline(0, color=GREY, linewidth=0.8)
    for edge in (-band, band):
        axes.axhline(edge, color=RED, linewidth=0.8, linestyle="--")
    _label(axes, title, "Lag (steps)", "Correlation")


def _label(axes: Any, title: str, x_label: str, y_label: str) -> None:
    # A fixed height spares matplotlib the search for one, which is slow.
    axes.set_title(title, fontsize=10, y=1.0)
    axes.set_xlabel(x_label, fontsize=9)
    axes.set_ylabel(y_label, fontsize=9)
    axes.locator_params(axis="y", nbins=4)


def _concise_dates(axes: Any) -> None:
    from matplotlib.dates import ConciseDateFormatter

    axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator()))
