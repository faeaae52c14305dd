import json

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st
from networks import SPHERICAL, UGANDA, gaussian_field, network, scattered, uganda
from recorder import Recorder
from scipy.optimize import approx_fprime
from scipy.spatial.distance import pdist

from windkrige.core import (
    InputError,
    Lags,
    Variogram,
    VariogramSettings,
    experimental_variogram,
    fit_kriging,
    fit_variogram,
    read_variogram,
)
from windkrige.core.spatial.variogram.file import StoredVariogram
from windkrige.core.spatial.variogram.models import MODELS
from windkrige.core.spatial.variogram.restricted_likelihood import RestrictedLikelihood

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
    random, truth = np.random.default_rng(2), Variogram("exponential", 0.2, 1, 60)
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
    xy, errors = scattered(random, 300), np.full(300, 0.5)
    values = gaussian_field(random, xy, Variogram("matern32", 0, 1, 200)) + random.normal(0, errors)
    nuggets = [
        fit_variogram(network(xy, values, each), VariogramSettings("matern32")).variogram.nugget
        for each in (None, errors)
    ]
    assert nuggets[0] - nuggets[1] == pytest.approx(0.5**2, abs=0.005)


@pytest.mark.parametrize("model", MODELS)
def test_the_gradient_is_the_likelihoods_slope(model):
    stations, correlation = uganda(), MODELS[model].correlation
    likelihood = RestrictedLikelihood(
        stations.xy, stations.values, UGANDA["stdev"].to_numpy(), UGANDA[["elevation"]].to_numpy()
    )
    point = np.array([0.03, 0.1, 2e-5, 4e-6, 3e-5])
    slope = approx_fprime(
        np.ones(5), lambda factors: likelihood.deviance(correlation, point * factors).value, 1e-7
    )
    np.testing.assert_allclose(
        likelihood.deviance(correlation, point, True).gradient * point, slope, atol=1e-4
    )


@for_all(st.floats(-6, 6), st.floats(-100, 100))
def test_a_change_of_unit_scales_the_variogram(exponent, offset):
    stations, factor, settings = uganda(), 10.0**exponent, VariogramSettings("matern32")
    plain, scaled = (
        fit_variogram(each, settings).variogram
        for each in (stations, network(stations.xy, (stations.values + offset) * factor))
    )
    assert (scaled.sill / factor**2, scaled.range_km) == pytest.approx((plain.sill, plain.range_km), rel=1e-3)


@for_all(st.integers(0, 10**6), st.integers(2, 700), st.floats(3, 80))
def test_lags_count_every_pair_once(seed, count, width):
    random = np.random.default_rng(seed)
    xy, values = scattered(random, count), random.normal(size=count)
    lag = np.ceil(pdist(xy) / width).astype(int)
    pairs, squares = (np.bincount(lag, weights, 7)[1:7] for weights in (None, pdist(values[:, None]) ** 2))
    found = experimental_variogram(xy, values, Lags(width, 6))
    assert found["pairs"].tolist() == pairs[pairs > 0].tolist()
    np.testing.assert_allclose(found["gamma"], squares[pairs > 0] / pairs[pairs > 0] / 2)


def test_a_distance_on_a_bound_belongs_to_the_lower_lag():
    xy = np.column_stack([300.1 + 0.1 * np.arange(5), np.zeros(5)])
    assert experimental_variogram(xy, np.arange(5.0), Lags(0.1, 4))["pairs"].tolist() == [4, 3, 2, 1]


def test_a_constant_field_gives_a_constant_and_a_warning():
    progress = Recorder()
    estimate = fit_kriging(network(uganda().xy, np.full(35, 4.2)), progress=progress).predict(
        np.array([[400.0, 100]]), {}
    )
    assert (estimate.values[0], estimate.std_errors[0]) == pytest.approx((4.2, 0), abs=1e-8)
    assert "same value at every station" in progress.warnings[0]


def test_the_file_gives_back_what_was_stored(tmp_path):
    stored = StoredVariogram(Variogram("matern32", 0.1, 0.3, 77.7, 12.5, 0.4), "log", "Höhe", ("elevation",))
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        (tmp_path / "v.json").write_text(stored.to_json(), encoding=encoding)
        assert read_variogram(tmp_path / "v.json") == stored


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "Update WindKrige"),
        ({"format": "x"}, "not a WindKrige"),
        ({"sill": "high"}, "damaged"),
        ({"nugget": 9}, "above SILL"),
        ({"model": []}, "damaged"),
    ],
)
def test_a_bad_file_is_explained(change, message, tmp_path):
    (tmp_path / "v.json").write_text(
        json.dumps({**json.loads(StoredVariogram(SPHERICAL).to_json()), **change})
    )
    with pytest.raises(InputError, match=message):
        read_variogram(tmp_path / "v.json")
