"""The likelihood, estimates and forecasts against the paper, dense algebra and statsmodels."""

import tracemalloc
import warnings
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal, stats
from wind_series import arima_values, umudike

from windkrige.core import InputError
from windkrige.core.series.arima.diagnostics import acf, ljung_box, pacf
from windkrige.core.series.arima.likelihood import ArimaLikelihood
from windkrige.core.series.arima.model import fit_arima
from windkrige.core.series.arima.order import Order, checked_order

CASES = [
    (Order(1, 0, 0), [0.6]),
    (Order(0, 0, 2), [0.5, -0.3]),
    (Order(2, 0, 1), [0.9, -0.4, 0.4]),
    (Order(1, 1, 1), [0.5, 0.3]),
    (Order(0, 2, 1), [-0.5]),
    (Order(1, 0, 0, 1, 0, 1, 4), [0.5, 0.7, 0.3]),
    (Order(1, 0, 1, 0, 1, 1, 12), [0.7, 0.3, -0.6]),
    (Order(0, 1, 1, 1, 1, 0, 7), [-0.4, -0.5]),
]
each_case = pytest.mark.parametrize(("order", "coefficients"), CASES, ids=[str(order) for order, _ in CASES])


def sarimax(values, order, constant=True, **options):
    peer = pytest.importorskip("statsmodels.tsa.statespace.sarimax")
    seasonal = (
        order.seasonal_ar,
        order.seasonal_differences,
        order.seasonal_ma,
        order.season * order.is_seasonal,
    )
    plain = order.ar, order.differences, order.ma
    return peer.SARIMAX(
        values, order=plain, seasonal_order=seasonal, trend="c" if constant else "n", **options
    )


def peer_fit(values, order, constant=True):
    with warnings.catch_warnings():
        model = sarimax(values, order, constant, simple_differencing=True)
        warnings.simplefilter("ignore")
        return model.fit(disp=0, maxiter=300, cov_type="approx")


def peer_parameters(model):
    return np.r_[[model.estimates["const"]] if model.constant else [], model.coefficients, model.sigma2]


def test_umudike_has_the_papers_autocorrelations():
    found = acf(umudike()["speed"].to_numpy(), 48)
    np.testing.assert_allclose(found[[1, 2, 3, 12, 48]], [0.47, 0.05, -0.14, 0.49, 0.35], atol=0.0051)


def test_umudike_has_the_exact_likelihood_estimates():
    model = fit_arima(umudike()["speed"].to_numpy(), Order(1, 0, 1, 0, 1, 1, 12))
    expected = {"ar1": 0.903, "ma1": -0.713, "sma1": -1.0, "const": -0.117}
    assert model.estimates == pytest.approx(expected, abs=0.002)
    assert model.loglik == pytest.approx(-416.31, abs=0.01)
    assert model.on_boundary == ["sma"]


@each_case
@pytest.mark.parametrize("constant", [True, False])
def test_estimates_agree_with_statsmodels(order, coefficients, constant):
    values = arima_values(order, coefficients, 240, seed=1, level=3.0 * constant)
    ours = fit_arima(values, order, constant)
    theirs = peer_fit(values, order, constant)
    assert ours.loglik == pytest.approx(theirs.llf, abs=0.01)
    assert ours.aic == pytest.approx(theirs.aic, abs=0.02)
    np.testing.assert_allclose(peer_parameters(ours), theirs.params, atol=0.005)
    errors = np.roll(list(ours.standard_errors().values()), int(constant))
    np.testing.assert_allclose(errors, theirs.bse[:-1], rtol=0.01)
    np.testing.assert_allclose(
        ours.residuals()[order.lost :] / np.sqrt(ours.sigma2),
        theirs.standardized_forecasts_error[0],
        atol=0.01,
    )


@each_case
@pytest.mark.parametrize("gaps", [[], [2, 30, 31, 32, 33, 60, 62, 118]], ids=["whole", "gaps"])
def test_likelihood_and_forecasts_agree_with_the_kalman_filter(order, coefficients, gaps):
    values = arima_values(order, coefficients, 120, seed=2)
    values[gaps] = np.nan
    ours = fit_arima(values, order, thorough=False)
    theirs = sarimax(values, order, use_exact_diffuse=True).filter(peer_parameters(ours))
    # statsmodels keeps the 2π of the values that differencing uses up.
    assert ours.loglik == pytest.approx(theirs.llf + order.lost * np.log(2 * np.pi) / 2, abs=1e-5)
    for horizon in (1, 40):
        expected = theirs.get_forecast(horizon)
        np.testing.assert_allclose(
            ours.forecast(horizon), [expected.predicted_mean, expected.se_mean], rtol=1e-6
        )


@each_case
def test_the_likelihood_of_a_long_series_is_still_exact(order, coefficients):
    values = arima_values(order, coefficients, 24_000 if order.season == 12 else 4000, seed=2)
    ours = ArimaLikelihood(values, order, constant=True)(np.array(coefficients))
    # A missing value at the end changes nothing, but rules out the shortcut for long series.
    factored = ArimaLikelihood(np.append(values, np.nan), order, constant=True)(np.array(coefficients))
    assert astuple(ours) == pytest.approx(astuple(factored), rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_the_maximum_of_an_overfitted_model_is_never_below_statsmodels(seed):
    order = [Order(2, 0, 2), Order(2, 1, 2), Order(1, 0, 1, 1, 0, 1, 4), Order(1, 1, 2)][seed % 4]
    values = arima_values(Order(ar=1), [0.3], 100, seed)
    assert fit_arima(values, order).loglik > peer_fit(values, order).llf - 0.01


@given(st.tuples(*[st.integers(0, 2)] * 4), st.integers(0, 10_000), st.sets(st.integers(0, 39), max_size=15))
def test_the_likelihood_is_the_density_of_the_observed_values(counts, seed, gaps):
    order = Order(counts[0], 0, counts[1], counts[2], 0, counts[3], 3)
    random = np.random.default_rng(seed)
    coefficients = order.from_partials(random.uniform(-0.7, 0.7, len(order.terms)))
    values = random.normal(5, 2, 40)
    values[list(gaps)] = np.nan
    found = ArimaLikelihood(values, order, constant=True)(coefficients)
    ar, ma = order.polynomials(coefficients)
    weights = signal.lfilter(ma, ar, np.eye(1, 3000)[0])
    covariance = found.sigma2 * linalg.toeplitz([weights[lag:] @ weights[: 3000 - lag] for lag in range(40)])
    seen = np.isfinite(values)
    density = stats.multivariate_normal(np.full(seen.sum(), found.mean), covariance[np.ix_(seen, seen)])
    assert found.loglik == pytest.approx(density.logpdf(values[seen]), rel=1e-7)


@given(st.lists(st.floats(-0.99, 0.99), min_size=8, max_size=8))
def test_every_point_of_the_search_is_stationary_and_invertible(partials):
    order = Order(3, 0, 2, 1, 0, 2, 4)
    assert max(order.root_sizes(order.from_partials(np.array(partials))).values()) < 1


@pytest.mark.parametrize("factor", [1e-4, 1e5])
def test_the_unit_changes_no_coefficient(factor):
    values = arima_values(*CASES[2], 300, seed=3, level=1000)
    plain = fit_arima(values, CASES[2][0])
    scaled = fit_arima(values * factor, CASES[2][0])
    np.testing.assert_allclose(scaled.coefficients, plain.coefficients, atol=1e-3)
    assert scaled.loglik == pytest.approx(plain.loglik - 300 * np.log(factor), abs=1e-4)


def test_standard_errors_survive_a_narrow_ridge():
    """A slow drift under quick weather puts an AR and an MA root side by side, next to one."""
    order = Order(2, 0, 1)
    values = arima_values(order, [1.498, -0.499, -0.99], 6000, seed=4)
    model = fit_arima(values, order)
    expected = sarimax(values, order).smooth(peer_parameters(model), cov_type="opg").bse[1:-1]
    np.testing.assert_allclose(list(model.standard_errors().values())[:2], expected[:2], rtol=0.1)


def test_correlograms_and_ljung_box_agree_with_statsmodels():
    tools = pytest.importorskip("statsmodels.tsa.stattools")
    diagnostic = pytest.importorskip("statsmodels.stats.diagnostic")
    values = arima_values(Order(ma=1), [0.2], 200, seed=5)
    np.testing.assert_allclose(pacf(acf(values, 30)), tools.pacf(values, 30, method="ldb"), atol=1e-10)
    ours = ljung_box(values, Order(1, 0, 1))
    theirs = diagnostic.acorr_ljungbox(values, [24], model_df=2)
    np.testing.assert_allclose([ours.statistic, ours.p_value], theirs.iloc[0])


def test_gaps_do_not_shrink_autocorrelations():
    values = arima_values(Order(ar=1), [0.8], 20_000, seed=6)
    values[np.random.default_rng(0).random(len(values)) < 0.3] = np.nan
    np.testing.assert_allclose(acf(values, 2), [1, 0.8, 0.64], atol=0.02)


def test_memory_is_linear_in_the_length():
    peaks = []
    for length in (10_000, 40_000):
        values = arima_values(Order(1, 0, 1), [0.8, 0.2], length, seed=7)
        values[100:2000] = values[::50] = np.nan
        tracemalloc.start()
        fit_arima(values, Order(1, 0, 1), thorough=False).forecast(48)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 4.4 * peaks[0]


@pytest.mark.parametrize(
    ("order", "seasonal", "words"),
    [
        ([1, 0], None, "ORDER is .1,0."),
        ([1, -1, 0], None, "none negative"),
        ([1.5, 0, 0], None, "whole numbers"),
        ([1, 3, 0], None, "2 differences"),
        ([30, 0, 0], None, "24 coefficients"),
        (None, [0, 1, 1], "P,D,Q,s"),
        (None, [0, 1, 1, 1], "season of 1"),
        (None, [0, 1, 1, 8760], "TRANSFORM=auto"),
    ],
)
def test_bad_orders_are_explained(order, seasonal, words):
    with pytest.raises(InputError, match=words):
        checked_order(order, seasonal)


@pytest.mark.parametrize(
    ("values", "order", "words"),
    [
        (np.arange(25.0) ** 2, Order(0, 0, 0, 0, 1, 1, 12), "too short"),
        (np.arange(50.0), Order(0, 1, 1), "once differenced"),
        (
            np.where(np.arange(120) % 12 == 3, np.nan, np.arange(120.0) ** 2),
            Order(0, 0, 0, 0, 1, 1, 12),
            "never observed",
        ),
        (np.ones(100_000), Order(0, 0, 0, 1, 0, 0, 365), "too long"),
    ],
)
def test_series_that_cannot_be_fitted_are_explained(values, order, words):
    with pytest.raises(InputError, match=words):
        fit_arima(values, order)
