"""The reference values are gstat's; tests/reference says how they were made."""

import numpy as np
import pytest
from networks import EXPECTED, NESTED, OF_LOGARITHMS, TARGETS, UGANDA, given, network, scattered, uganda
from recorder import Recorder

from windkrige.core import (
    IdwSettings,
    Neighbourhood,
    TrendSettings,
    Variogram,
    fit_idw,
    fit_kriging,
)
from windkrige.core.spatial.kriging.kriging import Kriging

ANISOTROPIC = Variogram("exponential", 0.02, 0.118, 300, 30, 0.5)


CASES = {
    "ok": given(),
    "ok8": given(neighbourhood=Neighbourhood(8)),
    "aniso": given(ANISOTROPIC),
    "aniso8": given(ANISOTROPIC, neighbourhood=Neighbourhood(8)),
    "radius": given(neighbourhood=Neighbourhood(min_points=3, radius_km=120)),
    "drift": given(trend=TrendSettings("all")),
    "errors": given(),
    "log": given(OF_LOGARITHMS, transform="log"),
    "nested": given(NESTED),
    "nested8": given(NESTED, neighbourhood=Neighbourhood(8)),
    "nested_drift": given(NESTED, trend=TrendSettings("all")),
    **{
        model: given(Variogram(model, 0.02, 0.118, 185.5))
        for model in ("gaussian", "linear", "matern32", "matern52")
    },
}


@pytest.mark.parametrize("fast", [False, True], ids=["plain", "fast"])
@pytest.mark.parametrize("case", CASES)
def test_kriging_matches_gstat(case, fast):
    errors = UGANDA["stdev"] if case in ("errors", "log") else None
    stations = uganda(covariates=["elevation", "lat"], errors=errors)
    fitted = fit_kriging(stations, CASES[case])
    estimate = Kriging(stations, fitted.model, fitted.window, fast).predict(TARGETS, EXPECTED)
    np.testing.assert_allclose(estimate.values, EXPECTED[case], atol=1e-7)
    np.testing.assert_allclose(estimate.std_errors, EXPECTED[f"{case}_se"], atol=1e-7)


@pytest.mark.parametrize(
    ("model", "factor"), [("spherical", 1), ("exponential", 1), ("gaussian", 7 / (4 * 3**0.5))]
)
def test_the_documented_conversion_to_pykrige(model, factor):
    stations = uganda()
    parameters = {"sill": 0.118, "nugget": 0.02, "range": 300 * factor}
    peer = pytest.importorskip("pykrige").OrdinaryKriging(
        *stations.xy.T,
        stations.values,
        model,
        parameters,
        anisotropy_angle=90 - 30,
        anisotropy_scaling=1 / 0.5,
    )
    estimate = fit_kriging(stations, given(Variogram(model, 0.02, 0.118, 300, 30, 0.5))).predict(TARGETS, {})
    np.testing.assert_allclose(
        [estimate.values, estimate.std_errors**2], peer.execute("points", *TARGETS.T), atol=1e-9
    )


@pytest.mark.parametrize("window", [Neighbourhood(), Neighbourhood(5), Neighbourhood(2, sectors=8)])
def test_exact_at_the_stations(window):
    stations = uganda()
    for method in (
        fit_idw(stations, IdwSettings(1, neighbourhood=window)),
        fit_kriging(stations, given(neighbourhood=window)),
    ):
        estimate = method.predict(stations.xy, {})
        np.testing.assert_allclose(estimate.values, stations.values, atol=1e-9)
    np.testing.assert_allclose(estimate.std_errors, 0, atol=1e-7)


def test_the_least_squares_trend_is_the_papers_two_steps():
    stations = uganda(covariates=["elevation"])
    targets = np.array([[400.0, 100], [500, 250]])
    heights = np.array([1000.0, 1800])
    line = np.polyfit(UGANDA["elevation"], stations.values, 1)
    residuals = network(stations.xy, stations.values - np.polyval(line, UGANDA["elevation"]))
    expected = fit_kriging(residuals, given()).predict(targets, {})
    found = fit_kriging(stations, given(trend=TrendSettings("all", fit="ols"))).predict(
        targets, {"elevation": heights}
    )
    np.testing.assert_allclose(found.trend, np.polyval(line, heights))
    np.testing.assert_allclose(found.values, found.trend + expected.values)
    np.testing.assert_allclose(found.std_errors, expected.std_errors)


def test_a_window_that_holds_every_station_is_global_kriging():
    stations = uganda(covariates=["elevation"], errors=UGANDA["stdev"])
    targets = np.array([[400.0, 100], [100, 450]])

    def predicted(neighbourhood):
        settings = given(transform="log", trend=TrendSettings("all"), neighbourhood=neighbourhood)
        return fit_kriging(stations, settings).predict(targets, {"elevation": [900, 2000]})

    whole = predicted(Neighbourhood())
    window = predicted(Neighbourhood(radius_km=5000))
    np.testing.assert_allclose([window.values, window.std_errors], [whole.values, whole.std_errors])


def test_a_large_network_takes_a_moving_window_and_still_finds_its_trend():
    random = np.random.default_rng(0)
    progress = Recorder()
    xy = scattered(random, 4000)
    height = random.normal(size=4000)
    values = np.sin(xy[:, 0] / 30) + 0.5 * height + random.normal(0, 0.1, 4000)
    kriging = fit_kriging(
        network(xy, values, height=height),
        given(Variogram("matern52", 0.01, 0.5, 200), trend=TrendSettings()),
        progress,
    )
    assert "nearest 32" in progress.infos[0]
    assert kriging.coefficients["coef"][1] == pytest.approx(0.5, abs=0.01)
    assert np.std(kriging.leave_one_out().values - values) < 0.115
