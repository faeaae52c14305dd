"""SARIMA against statsmodels, and its growth with the length of the record."""

from __future__ import annotations

import tracemalloc
import warnings
from functools import partial

import numpy as np
from harness import Comparison, Measurement, timed
from wind_series import arima_values, ireland, wind

from windkrige.core.arrays import Array
from windkrige.core.series.arima.model import fit_arima
from windkrige.core.series.arima.order import Order
from windkrige.core.series.sarima import fit_sarima

TEN_YEARS = 87_600
ORDER = Order(2, 0, 1)
COEFFICIENTS = [1.5, -0.54, -0.3]


def _hours(length: int, gaps: bool) -> Array:
    values = arima_values(ORDER, COEFFICIENTS, length, seed=0)
    if gaps:
        values[np.random.default_rng(1).random(length) < 0.02] = np.nan
        values[5000:5720] = np.nan
    return values


def _compare(work: str, values: Array, order: Order, target: float | None) -> Comparison:
    """Both sides give estimates and standard errors. The difference is how far our maximum falls short."""
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    def ours() -> float:
        model = fit_arima(values, order)
        model.standard_errors()
        return model.loglik

    def theirs() -> float:
        plain = order.ar, order.differences, order.ma
        season = order.season if order.is_seasonal else 0
        seasonal = order.seasonal_ar, order.seasonal_differences, order.seasonal_ma, season
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return float(SARIMAX(values, order=plain, seasonal_order=seasonal, trend="c").fit(disp=0).llf)

    our_seconds, our_loglik = timed(ours, 2)
    peer_seconds, peer_loglik = timed(theirs)
    shortfall = max(peer_loglik - our_loglik, 0.0)
    return Comparison(work, "statsmodels", our_seconds, peer_seconds, target, shortfall, 0.01)


def case_ten_years_of_hours() -> list[Comparison]:
    return [
        _compare(f"SARIMA {ORDER}, 10 years of hours", _hours(TEN_YEARS, gaps=False), ORDER, 5),
        _compare(f"SARIMA {ORDER}, 10 years of hours with gaps", _hours(TEN_YEARS, gaps=True), ORDER, 5),
    ]


def case_too_many_terms() -> list[Comparison]:
    """The hardest kind: an AR and an MA root cancel, and the likelihood is a long flat ridge."""
    values = arima_values(Order(ar=1), [0.9], TEN_YEARS, seed=0)
    return [_compare(f"SARIMA {ORDER}, 10 years of hours that need only (1,0,0)", values, ORDER, 5)]


def case_a_daily_season() -> list[Comparison]:
    """A quarter only, since statsmodels keeps several 26 x 26 matrices for every hour."""
    order = Order(1, 0, 0, 1, 0, 1, 24)
    values = arima_values(order, [0.85, 0.8, -0.6], 2190, seed=0)
    return [_compare(f"SARIMA {order}, 3 months of hours", values, order, 5)]


def _peak_megabytes(length: int) -> float:
    values = _hours(length, gaps=True)
    tracemalloc.start()
    model = fit_arima(values, ORDER)
    model.standard_errors()
    model.forecast(48)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 2**20


def case_memory() -> list[Measurement]:
    of_ten_years = _peak_megabytes(TEN_YEARS)
    of_forty_years = _peak_megabytes(4 * TEN_YEARS)
    return [
        Measurement("SARIMA memory, 10 years of hours with gaps", of_ten_years, "MB", 100),
        Measurement("SARIMA memory, 40 years against 10", of_forty_years / of_ten_years, "times", 4.4),
    ]


def case_defaults() -> list[Measurement]:
    records = {
        "12 stations of 18 years of days": ireland(),
        "10 years of hours": wind(TEN_YEARS, "h", memory=0.95),
    }
    measurements = []
    for name, frame in records.items():
        seconds, _ = timed(partial(fit_sarima, frame))
        work = f"SARIMA order, forecast and 30 synthetic years, {name}"
        measurements.append(Measurement(work, seconds, "s", None))
    return measurements
