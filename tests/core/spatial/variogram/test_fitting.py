import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st
from networks import gaussian_field, network, scattered, uganda
from recorder import Recorder

from windkrige.core import (
    Variogram,
    VariogramSettings,
    fit_kriging,
    fit_variogram,
)

FIELDS = {
    "isotropic": [
        Variogram("exponential", 0.1, 1, 150),
        Variogram("spherical", 0.3, 1, 120),
        Variogram("gaussian", 0.01, 1, 200),
    ],
    "anisotropic": [
        Variogram("matern52", 0.02, 1, 250, 40, 0.4),
        Variogram("exponential", 0, 1, 400, 120, 0.4),
    ],
}


@pytest.mark.parametrize("kind", FIELDS)
@pytest.mark.parametrize(("count", "fields"), [(30, 48), (100, 12), (300, 3)])
def test_default_intervals_hold_about_nine_in_ten_unseen_values(kind, count, fields):
    held = []
    for seed in range(fields):
        random = np.random.default_rng([seed, count])
        xy = scattered(random, count + 300)
        values = gaussian_field(random, xy, FIELDS[kind][seed % len(FIELDS[kind])])
        estimate = fit_kriging(network(xy[:count], values[:count])).predict(xy[count:], {})
        held.append(np.abs(estimate.values - values[count:]) <= 1.645 * estimate.std_errors)
    print(f"{kind}, {count} stations: {np.mean(held):.1%}")
    assert 0.85 <= np.mean(held) <= 0.95


@pytest.mark.parametrize("fit", ["reml", "wls"])
def test_auto_recovers_anisotropy(fit):
    random = np.random.default_rng(1)
    xy = scattered(random, 250)
    stations = network(xy, gaussian_field(random, xy, Variogram("matern32", 0.05, 1, 160, 60, 0.35)))
    found = fit_variogram(stations, VariogramSettings(fit=fit)).variogram
    assert (found.angle, found.ratio) == (pytest.approx(60, abs=8), pytest.approx(0.35, abs=0.1))


def test_a_large_network_is_fitted_from_blocks():
    random = np.random.default_rng(2)
    truth = Variogram("exponential", 0.2, 1, 60)
    xy = scattered(random, 2200)
    found = fit_variogram(
        network(xy, gaussian_field(random, xy, truth)), VariogramSettings("exponential")
    ).variogram
    lags = np.array([3.0, 10, 30, 100])
    np.testing.assert_allclose(found.semivariance(lags), truth.semivariance(lags), rtol=0.15)


@pytest.mark.parametrize("fit", ["reml", "wls"])
@pytest.mark.parametrize(
    "held",
    [
        {"nugget": 0.0},
        {"nugget": 0.03},
        {"sill": 0.15},
        {"range_km": 99.0},
        {"ratio": 0.5},
        {"angle": 20.0},
        {"sill": 0.1, "nugget": 0.01},
    ],
)
def test_any_parameter_can_be_held_fixed(held, fit):
    found = fit_variogram(uganda(), VariogramSettings("spherical", fit=fit, **held))
    assert found.method == fit
    assert {name: getattr(found.variogram, name) for name in held} == pytest.approx(held)


def test_the_stations_own_errors_are_not_counted_as_nugget():
    random = np.random.default_rng(4)
    xy = scattered(random, 300)
    errors = np.full(300, 0.5)
    values = gaussian_field(random, xy, Variogram("matern32", 0, 1, 200)) + random.normal(0, errors)
    nuggets = [
        fit_variogram(network(xy, values, each), VariogramSettings("matern32")).variogram.nugget
        for each in (None, errors)
    ]
    assert nuggets[0] - nuggets[1] == pytest.approx(0.5**2, abs=0.005)


@for_all(st.floats(-6, 6), st.floats(-100, 100))
def test_a_change_of_unit_scales_the_variogram(exponent, offset):
    stations = uganda()
    factor = 10.0**exponent
    settings = VariogramSettings("matern32")
    plain = fit_variogram(stations, settings).variogram
    scaled = fit_variogram(network(stations.xy, (stations.values + offset) * factor), settings).variogram
    assert (scaled.sill / factor**2, scaled.range_km) == pytest.approx((plain.sill, plain.range_km), rel=1e-3)


def test_a_constant_field_gives_a_constant_and_a_warning():
    progress = Recorder()
    estimate = fit_kriging(network(uganda().xy, np.full(35, 4.2)), progress=progress).predict(
        np.array([[400.0, 100]]), {}
    )
    assert (estimate.values[0], estimate.std_errors[0]) == pytest.approx((4.2, 0), abs=1e-8)
    assert "same value at every station" in progress.warnings[0]
