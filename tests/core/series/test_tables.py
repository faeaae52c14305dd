"""The numbers in the output tables, against statsmodels and closed forms."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats
from wind_series import arima_values

from windkrige.core import fit_sarima
from windkrige.core.series.arima.order import Order

SPEEDS = 0.4 * arima_values(Order(1, 0, 0, 0, 0, 1, 4), [0.6, 0.5], 160, seed=0, level=15)


@pytest.fixture(scope="module")
def ours():
    months = pd.DataFrame({"time": pd.date_range("1990", periods=len(SPEEDS), freq="MS"), "speed": SPEEDS})
    return fit_sarima(months, (1, 0, 0), (0, 0, 1, 4), horizon=9, level=80, years=3)


@pytest.fixture(scope="module")
def theirs():
    peer = pytest.importorskip("statsmodels.tsa.statespace.sarimax")
    model = peer.SARIMAX(SPEEDS, order=(1, 0, 0), seasonal_order=(0, 0, 1, 4), trend="c")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return model.fit(disp=0, maxiter=300, cov_type="approx")


def test_estimates_errors_and_criteria_are_statsmodels(ours, theirs):
    row = ours.models().iloc[0]
    for place, term in enumerate(["const", "ar1", "sma1"]):
        expected = [theirs.params[place], theirs.bse[place], theirs.zvalues[place]]
        assert row[[term, f"{term}_se", f"{term}_t"]].tolist() == pytest.approx(expected, rel=0.005), term
    assert row["sigma2"] == pytest.approx(theirs.params[-1], rel=1e-3)
    assert [row["loglik"], row["aic"]] == pytest.approx([theirs.llf, theirs.aic], abs=1e-3)
    assert ours.stations[0].model.arima.aicc == pytest.approx(theirs.aicc, abs=1e-3)


def test_ljung_box_is_of_the_residuals_and_counts_seasonal_coefficients_too(ours, theirs):
    diagnostic = pytest.importorskip("statsmodels.stats.diagnostic")
    expected = diagnostic.acorr_ljungbox(theirs.standardized_forecasts_error[0], [24], model_df=2)
    row = ours.models().iloc[0]
    assert row["ljung_lags"] == 24
    assert [row["ljung_box"], row["ljung_p"]] == pytest.approx(expected.iloc[0].tolist(), rel=2e-3)


def test_forecast_intervals_are_statsmodels(ours, theirs):
    expected = theirs.get_forecast(9)
    np.testing.assert_allclose(ours.forecasts()["speed"], expected.predicted_mean, atol=1e-3)
    np.testing.assert_allclose(ours.forecasts()[["lower", "upper"]], expected.conf_int(alpha=0.2), atol=1e-3)


def test_the_forecast_of_lognormal_days_is_lognormal():
    """The logarithms are an autoregression, so that the law of each day ahead is known."""
    shocks = np.random.default_rng(1).normal(size=20_000)
    scores = signal.lfilter([0.6], [1, -0.8], shocks)
    days = pd.date_range("1960", periods=len(scores))
    record = pd.DataFrame({"time": days, "speed": 5 * np.exp(0.4 * scores)})
    forecast = fit_sarima(record, (1, 0, 0), horizon=6, level=90, years=0).forecasts()
    remembered = 0.8 ** np.arange(1, 7)
    truth = stats.lognorm(0.4 * np.sqrt(1 - remembered**2), scale=5 * np.exp(0.4 * remembered * scores[-1]))
    expected = np.column_stack([truth.mean(), truth.ppf(0.05), truth.ppf(0.95)])
    # The cycles that are fitted to this record are chance, of a few percent.
    np.testing.assert_allclose(forecast[["speed", "lower", "upper"]], expected, rtol=0.06)


def test_a_simulations_stated_departure_from_the_record_is_its_real_one(ours):
    simulation = ours.stations[0].simulation
    synthetic = ours.simulations()["speed"]
    record = pd.Series(SPEEDS)
    assert simulation.deviation_error == pytest.approx(synthetic.std() / record.std() - 1)
    assert simulation.lag_one_error == pytest.approx(synthetic.autocorr() - record.autocorr(), abs=0.005)
