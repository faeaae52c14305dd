import numpy as np
import pytest
from networks import EXPECTED, TARGETS, network, uganda

from windkrige.core import IdwSettings, Neighbourhood, fit_idw


@pytest.mark.parametrize(
    ("case", "settings"),
    [("idw2", IdwSettings(2)), ("idw3_8", IdwSettings(3, neighbourhood=Neighbourhood(8)))],
)
def test_it_matches_gstat(case, settings):
    np.testing.assert_allclose(
        fit_idw(uganda(), settings).predict(TARGETS, {}).values, EXPECTED[case], atol=1e-7
    )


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
