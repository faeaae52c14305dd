import numpy as np
import pandas as pd
import pytest
from checkout import REFERENCE
from networks import UGANDA, gaussian_field, given, network, scattered, uganda
from recorder import Recorder
from scipy import stats

from windkrige.core import KrigingSettings, TrendSettings, Variogram, VariogramSettings, fit_kriging


def test_stepwise_keeps_the_covariates_that_matter_and_others_only_by_chance():
    tables = []
    settings = KrigingSettings(VariogramSettings("exponential"), trend=TrendSettings())
    for seed in range(60):
        random = np.random.default_rng(seed)
        xy = scattered(random, 80)
        noise = random.normal(size=(4, 80))
        values = 2 * noise[1] - noise[3] + gaussian_field(random, xy, Variogram("exponential", 0.1, 1, 100))
        tables.append(fit_kriging(network(xy, values, **dict(zip("abcd", noise))), settings).coefficients)
    means = pd.concat(tables).groupby("term").mean()
    assert means["selected"][["b", "d"]].tolist() == [1, 1]
    assert means["coef"][["b", "d"]].tolist() == pytest.approx([2, -1], abs=0.04)
    assert means["selected"][["a", "c"]].mean() < 0.1


def test_least_squares_matches_scipy():
    table = fit_kriging(
        uganda(covariates=["elevation"]), given(trend=TrendSettings("all", fit="ols"))
    ).coefficients
    line = stats.linregress(UGANDA["elevation"], UGANDA["ws50"])
    found = table.loc[1, ["coef", "std_err", "p", "r2_alone"]].tolist()
    assert [table["coef"][0], *found] == pytest.approx(
        [line.intercept, line.slope, line.stderr, line.pvalue, line.rvalue**2]
    )


def test_constant_and_collinear_covariates_are_dropped_by_name():
    stations = uganda()
    progress = Recorder()
    height = UGANDA["elevation"]
    stations = network(
        stations.xy,
        stations.values,
        metres=height,
        flat=np.full(35, 0.1),
        feet=(height / 0.3048).astype("float32"),
    )
    assert fit_kriging(stations, given(trend=TrendSettings("all")), progress).terms == ("metres",)
    assert progress.warnings == [
        'Dropped "flat": the value is the same at every station.',
        'Dropped "feet": it is collinear with "metres".',
    ]


def test_reml_and_the_generalised_trend_match_nlme():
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
