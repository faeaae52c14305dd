import numpy as np
import pandas as pd
from checkout import REFERENCE
from hypothesis import given as for_all
from hypothesis import strategies as st
from networks import given, scattered, uganda
from scipy.spatial.distance import pdist

from windkrige.core import Lags, TrendSettings, experimental_variogram
from windkrige.core.spatial.kriging.spatial_model import fit_spatial_model

LAGS = pd.read_csv(REFERENCE / "gstat_lags.csv")


def assert_same_lags(found, expected):
    columns = ["pairs", "dist_km", "gamma"]
    np.testing.assert_allclose(found[columns], expected[columns], atol=1e-6, rtol=0)


def test_lags_match_gstat():
    stations = uganda()
    found = experimental_variogram(stations.xy, stations.values, Lags(34.1, 20))
    assert_same_lags(found, pd.read_csv(REFERENCE / "uganda_variogram.csv"))


def test_directional_lags():
    stations = uganda()
    found = experimental_variogram(
        stations.xy, stations.values, Lags(34.1, 10, directions=(0, 45, 90, 135))
    ).dropna()
    expected = LAGS[LAGS["case"] == "directional"]
    assert found["direction"].tolist() == expected["direction"].tolist()
    assert_same_lags(found, expected)


def test_cressie_hawkins_lags():
    stations = uganda()
    found = experimental_variogram(stations.xy, stations.values, Lags(34.1, 10, "cressie"))
    assert_same_lags(found, LAGS[LAGS["case"] == "cressie"])


def test_lags_of_residuals():
    stations = uganda(covariates=["elevation", "lat"])
    model = fit_spatial_model(stations, given(trend=TrendSettings("all")))
    assert_same_lags(model.lags(stations, Lags(34.1, 10)), LAGS[LAGS["case"] == "residuals"])


@for_all(st.integers(0, 10**6), st.integers(2, 700), st.floats(3, 80))
def test_lags_count_every_pair_once(seed, count, width):
    random = np.random.default_rng(seed)
    xy = scattered(random, count)
    values = random.normal(size=count)
    lag = np.ceil(pdist(xy) / width).astype(int)
    pairs = np.bincount(lag, None, 7)[1:7]
    squares = np.bincount(lag, pdist(values[:, None]) ** 2, 7)[1:7]
    found = experimental_variogram(xy, values, Lags(width, 6))
    assert found["pairs"].tolist() == pairs[pairs > 0].tolist()
    np.testing.assert_allclose(found["gamma"], squares[pairs > 0] / pairs[pairs > 0] / 2)


def test_a_distance_on_a_bound_belongs_to_the_lower_lag():
    xy = np.column_stack([300.1 + 0.1 * np.arange(5), np.zeros(5)])
    assert experimental_variogram(xy, np.arange(5.0), Lags(0.1, 4))["pairs"].tolist() == [4, 3, 2, 1]
