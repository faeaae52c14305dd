import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st
from networks import SPHERICAL, UGANDA, gaussian_field, given, network, scattered, uganda
from recorder import Recorder

from windkrige.core import (
    IdwSettings,
    InputError,
    Neighbourhood,
    TrendSettings,
    Variogram,
    fit_idw,
    fit_kriging,
)
from windkrige.core.spatial.kriging.neighbours import NeighbourSearch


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


@pytest.mark.parametrize("has_trend", [False, True])
def test_the_way_back_from_logarithms_is_unbiased(has_trend):
    """The prediction is exp(weights @ logs + shift), whose expectation under the model is known exactly."""
    random, variogram = np.random.default_rng(3), Variogram("exponential", 0.1, 0.8, 200)
    xy, height = scattered(random, 13), random.normal(size=13)
    settings = given(variogram, transform="log", trend=TrendSettings("all") if has_trend else None)

    def log_prediction(logs):
        kriging = fit_kriging(network(xy[1:], np.exp(logs), height=height[1:]), settings)
        return np.log(kriging.predict(xy[:1], {"height": height[:1]}).values[0])

    shift = log_prediction(np.zeros(12))
    weights = np.array([log_prediction(unit) for unit in np.eye(12)]) - shift
    distances = np.linalg.norm(xy[1:, None] - xy[1:], axis=2)
    covariance = 0.7 * np.exp(-3 * distances / 200) + 0.1 * np.eye(12)
    assert shift + weights @ covariance @ weights / 2 == pytest.approx(variogram.sill / 2, abs=1e-8)


def test_logarithms_never_give_a_negative_speed():
    xy = np.array([[300.0, 0], [310, 0], [320, 0], [330, 0]])
    stations, line = network(xy, np.array([9.0, 0.1, 0.1, 9.0])), np.array([[315.0, 0.0]])
    smooth = Variogram("gaussian", 0.001, 1, 40)
    assert fit_kriging(stations, given(smooth)).predict(line, {}).values < 0
    assert fit_kriging(stations, given(smooth, transform="log")).predict(line, {}).values > 0


def test_logarithms_of_zero_are_refused_by_name():
    with pytest.raises(InputError, match=r"zero or negative at 1 station \(1\)"):
        fit_kriging(network(np.eye(2) * 400, np.array([1.0, 0.0])), given(transform="log"))


def test_the_least_squares_trend_is_the_papers_two_steps():
    stations, targets, heights = (
        uganda(covariates=["elevation"]),
        np.array([[400.0, 100], [500, 250]]),
        np.array([1000.0, 1800]),
    )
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
    stations, targets = (
        uganda(covariates=["elevation"], errors=UGANDA["stdev"]),
        np.array([[400.0, 100], [100, 450]]),
    )
    whole, window = (
        fit_kriging(stations, given(transform="log", trend=TrendSettings("all"), neighbourhood=each)).predict(
            targets, {"elevation": [900, 2000]}
        )
        for each in (Neighbourhood(), Neighbourhood(radius_km=5000))
    )
    np.testing.assert_allclose([window.values, window.std_errors], [whole.values, whole.std_errors])


@for_all(
    st.integers(0, 10**6),
    st.sampled_from([4, 8]),
    st.integers(1, 4),
    st.sampled_from([None, 1]),
    st.sampled_from([None, 90.0]),
)
def test_sectors_take_the_nearest_in_each(seed, sectors, most, fewest, radius):
    random = np.random.default_rng(seed)
    xy, points = scattered(random, 150), scattered(random, 20)
    for point, found in zip(
        points, NeighbourSearch(xy, Neighbourhood(most, fewest, radius, sectors)).around(points)
    ):
        east, north = (xy - point).T
        distance, sector = np.hypot(east, north), np.degrees(np.arctan2(east, north)) % 360 // (360 / sectors)
        order = [row for row in np.argsort(distance) if distance[row] <= (radius or np.inf)]
        each = [[row for row in order if sector[row] == number][:most] for number in range(sectors)]
        expected = [] if fewest and not all(each) else [row for rows in each for row in rows]
        assert sorted(found[found < 150]) == sorted(expected)


def test_idw_anisotropy_favours_the_major_axis():
    stations = network(np.array([[500.0, 10], [510, 0]]), np.array([1.0, 0.0]))
    estimate = fit_idw(stations, IdwSettings(2, angle=0, ratio=0.5)).predict(np.array([[500.0, 0]]), {})
    assert estimate.values[0] == pytest.approx((1 / 100) / (1 / 100 + 1 / 400))


def test_idw_finds_the_power_with_the_least_error():
    stations = uganda()

    def rmse(power):
        return np.sqrt(
            np.mean((fit_idw(stations, IdwSettings(power)).leave_one_out().values - stations.values) ** 2)
        )

    assert rmse(fit_idw(stations).power) <= min(map(rmse, np.arange(0.5, 6, 0.1))) + 1e-7


def test_a_large_network_takes_a_moving_window_and_still_finds_its_trend():
    random, progress = np.random.default_rng(0), Recorder()
    xy, height = scattered(random, 4000), random.normal(size=4000)
    values = np.sin(xy[:, 0] / 30) + 0.5 * height + random.normal(0, 0.1, 4000)
    kriging = fit_kriging(
        network(xy, values, height=height),
        given(Variogram("matern52", 0.01, 0.5, 200), trend=TrendSettings()),
        progress,
    )
    assert "nearest 32" in progress.infos[0]
    assert kriging.coefficients["coef"][1] == pytest.approx(0.5, abs=0.01)
    assert np.std(kriging.leave_one_out().values - values) < 0.115


def test_an_invalid_linear_model_is_explained():
    xy = np.indices((12, 12)).reshape(2, -1).T * 10.0 + 300
    stations = network(xy, gaussian_field(np.random.default_rng(0), xy, SPHERICAL))
    with pytest.raises(InputError, match="not valid for these stations"):
        fit_kriging(stations, given(Variogram("linear", 0, 1, 14.2)))
