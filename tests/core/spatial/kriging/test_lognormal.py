import numpy as np
import pytest
from networks import given, network, scattered

from windkrige.core import InputError, TrendSettings, Variogram, fit_kriging


@pytest.mark.parametrize("has_trend", [False, True])
def test_the_way_back_from_logarithms_is_unbiased(has_trend):
    """The prediction is exp(weights @ logs + shift), whose expectation under the model is known exactly."""
    random = np.random.default_rng(3)
    variogram = Variogram("exponential", 0.1, 0.8, 200)
    xy = scattered(random, 13)
    height = random.normal(size=13)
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
    stations = network(xy, np.array([9.0, 0.1, 0.1, 9.0]))
    line = np.array([[315.0, 0.0]])
    smooth = Variogram("gaussian", 0.001, 1, 40)
    assert fit_kriging(stations, given(smooth)).predict(line, {}).values < 0
    assert fit_kriging(stations, given(smooth, transform="log")).predict(line, {}).values > 0


def test_logarithms_of_zero_are_refused_by_name():
    with pytest.raises(InputError, match=r"zero or negative at 1 station \(1\)"):
        fit_kriging(network(np.eye(2) * 400, np.array([1.0, 0.0])), given(transform="log"))


def test_the_standard_error_is_the_spread_of_simulated_values():
    """Far from all stations, with the mean well known, the value is simply lognormal."""
    random = np.random.default_rng(0)
    variogram = Variogram("spherical", 0.1, 0.3, 5)
    xy = np.indices((25, 25)).reshape(2, -1).T * 10.0 + 300
    logarithms = random.normal(size=len(xy))
    stations = network(xy, np.exp(2 + logarithms - logarithms.mean()))
    far = fit_kriging(stations, given(variogram, transform="log")).predict(np.array([[600.0, 100]]), {})
    simulated = random.lognormal(2, 0.3**0.5, 1_000_000)
    assert (far.values[0], far.std_errors[0]) == pytest.approx((simulated.mean(), simulated.std()), rel=0.005)
