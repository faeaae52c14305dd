"""Uganda's ws50 against R: gstat 2.1 and nlme. tests/reference says how the numbers were made."""

import numpy as np
import pandas as pd
import pytest
from checkout import REFERENCE
from networks import EXPECTED, SPHERICAL, UGANDA, given, uganda

from windkrige.core import (
    IdwSettings,
    KrigingSettings,
    Lags,
    Neighbourhood,
    TrendSettings,
    Variogram,
    VariogramSettings,
    experimental_variogram,
    fit_idw,
    fit_kriging,
    fit_variogram,
    leave_one_out,
)
from windkrige.core.spatial.kriging.spatial_model import fit_spatial_model
from windkrige.core.spatial.variogram.lags import modified_cressie

TARGETS = EXPECTED[["x", "y"]].to_numpy() / 1000
ANISOTROPIC = Variogram("exponential", 0.02, 0.118, 300, 30, 0.5)
LAGS = pd.read_csv(REFERENCE / "gstat_lags.csv")
CASES = {
    "ok": given(),
    "ok8": given(neighbourhood=Neighbourhood(8)),
    "aniso": given(ANISOTROPIC),
    "aniso8": given(ANISOTROPIC, neighbourhood=Neighbourhood(8)),
    "radius": given(neighbourhood=Neighbourhood(min_points=3, radius_km=120)),
    "drift": given(trend=TrendSettings("all")),
    "errors": given(),
    **{
        model: given(Variogram(model, 0.02, 0.118, 185.5))
        for model in ("gaussian", "linear", "matern32", "matern52")
    },
}


@pytest.mark.parametrize("case", CASES)
def test_kriging(case):
    stations = uganda(covariates=["elevation", "lat"], errors=UGANDA["stdev"] if case == "errors" else None)
    estimate = fit_kriging(stations, CASES[case]).predict(TARGETS, EXPECTED)
    np.testing.assert_allclose(estimate.values, EXPECTED[case], atol=1e-7)
    np.testing.assert_allclose(estimate.std_errors, EXPECTED[f"{case}_se"], atol=1e-7)


@pytest.mark.parametrize(
    ("case", "settings"),
    [("idw2", IdwSettings(2)), ("idw3_8", IdwSettings(3, neighbourhood=Neighbourhood(8)))],
)
def test_idw(case, settings):
    np.testing.assert_allclose(
        fit_idw(uganda(), settings).predict(TARGETS, {}).values, EXPECTED[case], atol=1e-7
    )


def assert_same_lags(found, expected):
    columns = ["pairs", "dist_km", "gamma"]
    np.testing.assert_allclose(found[columns], expected[columns], atol=1e-6, rtol=0)


def test_lags():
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


def test_weighted_least_squares():
    expected = pd.read_csv(REFERENCE / "gstat_wls.csv").iloc[0]
    found = fit_variogram(
        uganda(), VariogramSettings("exponential", range_km=300, fit="wls"), lags=Lags(34.1, 20)
    ).variogram
    np.testing.assert_allclose([found.nugget, found.sill, found.range_km], expected, atol=1e-5)


def test_reml_and_the_generalised_trend():
    expected = pd.read_csv(REFERENCE / "nlme_reml.csv")
    settings = KrigingSettings(VariogramSettings("gaussian"), trend=TrendSettings("all"))
    kriging = fit_kriging(uganda(covariates=["elevation"]), settings)
    for name in ("nugget", "sill", "range_km"):
        assert getattr(kriging.variogram, name) == pytest.approx(expected[name][0], rel=0.01)
    same_variogram = Variogram("gaussian", *expected.iloc[0, :3])
    table = fit_kriging(
        uganda(covariates=["elevation"]), given(same_variogram, trend=TrendSettings("all"))
    ).coefficients
    columns = ["coef", "std_err", "t", "p"]
    np.testing.assert_allclose(table[columns], expected[columns], rtol=1e-5, atol=1e-12)


@pytest.mark.parametrize(
    ("field", "parameters", "rmse", "rvar", "cressie"),
    [
        ("ws95", (0.025, 0.114, 295.8), 0.2372, 0.9984, 0.279),
        ("ws80", (0.017, 0.107, 212.4), 0.2438, 1.0581, 0.370),
        ("ws50", (0.020, 0.118, 185.5), 0.2598, 0.9869, 0.294),
        ("ws20", (0.024, 0.130, 184.1), 0.2691, 0.9269, 0.215),
    ],
)
def test_the_uganda_papers_models(field, parameters, rmse, rvar, cressie):
    stations, settings = uganda(field), given(Variogram(SPHERICAL.model, *parameters))
    scores = leave_one_out(stations, ["ordinary"], settings).scores.iloc[0]
    assert (round(scores["rmse"], 4), round(scores["rvar"], 4)) == (rmse, rvar)
    assert (
        round(modified_cressie(fit_spatial_model(stations, settings).lags(stations, Lags(34.1, 20))), 3)
        == cressie
    )


def test_the_defaults_beat_idw_and_automap():
    """automap's leave-one-out RMSE is 0.328, and that of IDW with power 2 is 0.286."""
    validation = leave_one_out(uganda())
    assert validation.best == "ordinary"
    assert validation.scores["rmse"][0] <= 0.27


@pytest.mark.parametrize(
    ("model", "factor"), [("spherical", 1), ("exponential", 1), ("gaussian", 7 / (4 * 3**0.5))]
)
def test_the_documented_conversion_to_pykrige(model, factor):
    stations, parameters = uganda(), {"sill": 0.118, "nugget": 0.02, "range": 300 * factor}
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
