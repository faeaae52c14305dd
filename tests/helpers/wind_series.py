"""Records for the tests and benchmarks of the time series model."""

import numpy as np
import pandas as pd
from checkout import EXAMPLES
from scipy import signal


def umudike():
    """The wind run as given, in km/day."""
    table = pd.read_csv(EXAMPLES / "umudike_wind_run.csv")
    return pd.DataFrame({"time": pd.to_datetime(table["month"]), "speed": table["wind_run_km_day"] * 1.0})


def ireland():
    table = pd.read_csv(EXAMPLES / "ireland_daily_knots.csv", parse_dates=["date"])
    rows = table.melt("date", var_name="station", value_name="speed").rename(columns={"date": "time"})
    return rows.assign(speed=rows["speed"] * 1852 / 3600)


def arima_values(order, coefficients, length, seed, level=30.0):
    """Built from the definition, without the product's polynomials."""
    ar, ma, seasonal_ar, seasonal_ma = order.split(np.array(coefficients, dtype=float))
    values = np.random.default_rng(seed).normal(size=length + 200)
    values = signal.lfilter([1, *ma], [1, *-ar], values)
    spacing = np.eye(order.season)[-1]
    values = signal.lfilter(
        [1, *np.outer(seasonal_ma, spacing).ravel()], [1, *-np.outer(seasonal_ar, spacing).ravel()], values
    )
    values = values[200:]
    for _ in range(order.differences):
        values = np.cumsum(values)
    for _ in range(order.seasonal_differences):
        values = signal.lfilter([1], [1, *-spacing], values)
    return values + level


def wind(length, step="D", start="2001-01-01", seed=0, memory=0.7, calm=0.0):
    """The length of a wandering vector, stronger in winter and in the afternoon, rounded like a logger's."""
    times = pd.date_range(start, periods=length, freq=pd.Timedelta(1, step) if step in "Dh" else step)
    shocks = np.random.default_rng(seed).normal(size=(2, length))
    speeds = 4 * np.hypot(*signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks))
    speeds *= 1 + 0.25 * np.cos(2 * np.pi * times.day_of_year.to_numpy() / 365.25)
    speeds *= 1 + 0.3 * np.cos(2 * np.pi * (times.hour.to_numpy() - 15) / 24)
    return pd.DataFrame({"time": times, "speed": np.where(speeds < calm, 0.0, speeds.round(1))})


def lag_one(speeds):
    return pd.Series(np.asarray(speeds)).autocorr(1)
