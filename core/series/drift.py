"""Finds forecasts and synthetic years whose level has drifted far from any that the record had."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Array
from .simulation.synthetic import Simulation
from .wind_model import WindModel

_FORECAST_FACTOR = 1.25
_SIMULATION_FACTOR = 1.5
"""Wider, since the calmest of a thousand years is rightly well below the calmest of ten."""


def forecast_drift(model: WindModel, forecast: pd.DataFrame) -> str:
    """A note with the cause and the remedy; empty if the forecast stays near the record's levels.

    Levels are running means over a year, or over the forecast or half the record if that is shorter.
    """
    arima = model.arima
    has_a_mean = model.climate is not None or (arima.constant and not arima.on_boundary)
    if has_a_mean and not arima.order.lost:
        return ""
    record = model.series.values
    speeds = forecast["speed"].to_numpy()
    timeline = model.series.timeline
    year = model.usual_horizon if timeline is None else round(timeline.per_year)
    window = max(1, min(year, len(speeds), len(record) // 2))
    lowest, highest = _range_of_levels(record, window)
    levels = _running_means(speeds, window)
    outside = np.zeros(len(speeds), dtype=bool)
    outside[window - 1 :] = (levels < lowest / _FORECAST_FACTOR) | (levels > highest * _FORECAST_FACTOR)
    # A calm season reaches zero before the year's level is out of range.
    outside |= ((speeds <= 0) & (np.nanmin(record) > 0)) | (forecast["upper"].to_numpy() <= 0)
    if not outside.any():
        return ""
    first = int(np.argmax(outside))
    date = "" if timeline is None else f" ({forecast['time'].iloc[first]:%Y-%m-%d})"
    return (
        f"the forecast drifts to a level of {levels[-1]:.1f} m/s, where the record's lie between "
        f"{lowest:.1f} and {highest:.1f}, and is implausible from step {first + 1:,}{date}: {_remedy(model)}"
    )


def simulation_drift(simulation: Simulation) -> str:
    """As `forecast_drift`, for the annual means."""
    recorded = simulation.year_spread.record.means
    synthetic = simulation.year_spread.simulation.means
    if not len(recorded) or not len(synthetic):
        return ""
    lowest = recorded.min() / _SIMULATION_FACTOR
    highest = recorded.max() * _SIMULATION_FACTOR
    if lowest <= synthetic.min() and synthetic.max() <= highest:
        return ""
    remedy = "Select a steady period"
    if simulation.adjustment is None:
        remedy += ", or set TRANSFORM to auto"
    return (
        f"synthetic annual means drift from {synthetic.min():.1f} to {synthetic.max():.1f} m/s, where the "
        f"record's lie between {recorded.min():.1f} and {recorded.max():.1f}: the model takes a trend or a "
        f"step in the record for chance. {remedy}"
    )


def _remedy(model: WindModel) -> str:
    arima = model.arima
    if arima.constant and arima.order.lost:
        return (
            "the constant of a differenced model is a trend that never ends. Lower HORIZON, give orders "
            "without differences, or try with CONSTANT off"
        )
    if arima.order.lost:
        return (
            "the differences carry the record's last trend on. Lower HORIZON, or give orders without "
            "differences and switch CONSTANT on"
        )
    if arima.constant:
        return "the model hardly returns to a mean. Give a lower ORDER, or lower HORIZON"
    return "without a constant, the model decays to zero. Switch CONSTANT on"


def _range_of_levels(record: Array, window: int) -> tuple[float, float]:
    levels = _running_means(record, window)
    known = levels[np.isfinite(levels)]
    return float(known.min()), float(known.max())


def _running_means(values: Array, window: int) -> Array:
    """NaN where a window has under half as many values as the fullest."""
    observed = np.isfinite(values)
    sums = np.append(0.0, np.cumsum(np.where(observed, values, 0.0)))
    counts = np.append(0, np.cumsum(observed))
    sizes = counts[window:] - counts[:-window]
    return (sums[window:] - sums[:-window]) / np.where(2 * sizes >= sizes.max(), sizes, np.nan)
