"""Agreement with R and with the papers."""

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from scipy import optimize, stats
from wind_records import check_against_fitdistrplus, ireland, times

from windkrige.core.distributions.families.family import Curve
from windkrige.core.distributions.families.kappa_shapes import nearest_special_case
from windkrige.core.distributions.families.registry import FAMILIES
from windkrige.core.distributions.fit_distributions import fit_distributions
from windkrige.core.distributions.settings import FitSettings
from windkrige.core.records.record import StationRecord
from windkrige.core.records.statistics import station_statistics

# Mean; loc, scale, k and h of speed / mean; the 10 and 20 "year" quantiles.
BOTSWANA = {
    "Gaborone": (13.33, (0.96, 0.13, 0.20, -0.07), (15.97, 16.72)),
    "Tsabong": (14.97, (0.89, 0.21, 0.34, 0.12), (18.38, 19.34)),
    "Tshane": (12.65, (0.89, 0.13, 0.02, -0.80), (14.96, 16.10)),
    "Maun": (13.34, (1.01, 0.12, 0.10, -0.42), (16.64, 17.51)),
    "SSKA": (13.21, (1.02, 0.14, 0.25, 0.00), (16.71, 17.40)),
    "Gantsi": (13.38, (0.86, 0.09, 0.11, -0.43), (13.80, 14.46)),
}


def evenly(size):
    return (np.arange(size) + 0.5) / size


def test_ireland_matches_fitdistrplus():
    fits = fit_distributions(ireland()).candidates
    assert len(fits) == 36
    check_against_fitdistrplus(fits)


def test_the_netherlands_match_lmom():
    gusts = pd.read_csv(outside_data("netherlands/annual_max_gust.csv")).rename(columns={"id": "station"})
    gusts["time"] = pd.to_datetime(gusts["time"].astype(str))
    lmom = pd.read_csv(outside_data("reference/netherlands_lmoments.csv"))
    moments = ["n", "l1", "l2", "t3", "t4"]
    levels = ["rl10", "rl50", "rl500"]
    np.testing.assert_allclose(station_statistics(gusts).table[moments], lmom[moments], atol=1e-6, rtol=0)
    kappa = fit_distributions(gusts, FitSettings(["kappa"], return_periods=[10, 50, 500])).best
    gev = fit_distributions(gusts, FitSettings(["gev"], return_periods=[10, 50, 500])).best
    np.testing.assert_allclose(kappa[levels], lmom[levels], atol=0.01)
    fallen = lmom["kappa_k"].isna()
    assert fallen.sum() == 6
    assert (kappa["status"] != "ok").tolist() == fallen.tolist()
    np.testing.assert_allclose(
        kappa.loc[~fallen, ["shape", "shape2"]], lmom.loc[~fallen, ["kappa_k", "kappa_h"]], atol=1e-3
    )
    np.testing.assert_allclose(
        gev[["loc", "scale", "shape"]], lmom[["gev_loc", "gev_scale", "gev_k"]], atol=1e-5
    )


def test_kappa_falls_back_to_the_generalised_logistic():
    peaked = StationRecord("a", np.array([18, 24, 24.5, 25, 25.2, 25.5, 25.7, 26, 26.5, 27, 36.0]))
    glo, kappa = fit_distributions(
        [peaked], FitSettings(["kappa", "glo"], return_periods=[50])
    ).candidates.iloc
    assert (glo["status"], kappa["dist"], kappa["shape2"]) == ("ok", "kappa", -1)
    assert "generalised logistic" in kappa["status"]
    assert kappa["rl50"] == pytest.approx(glo["rl50"])
    assert np.isnan(kappa["shape2_se"])


def test_naroks_gamma_standard_errors():
    speeds = stats.gamma.ppf(evenly(63_778), 2.47634, scale=1 / 1.25991)
    fit = fit_distributions([StationRecord("Narok", speeds)], FitSettings(["gamma"])).best.iloc[0]
    assert (fit["shape"], 1 / fit["scale"]) == pytest.approx((2.47634, 1.25991), rel=1e-4)
    assert (fit["shape_se"], fit["scale_se"] / fit["scale"] ** 2) == pytest.approx(
        (0.013041, 0.007354), abs=1e-6
    )
    assert -fit["corr"] == pytest.approx(0.902297, abs=1e-5)
    assert (fit["shape_t"], fit["scale_t"]) == pytest.approx((189.8888, 171.3231), abs=0.02)


@pytest.mark.parametrize("station", BOTSWANA)
def test_botswanas_table_3(station):
    mean, parameters, printed = BOTSWANA[station]
    curve = Curve(FAMILIES["kappa"], np.array(parameters))
    assert mean * curve.quantile([0.9, 0.95]) == pytest.approx(printed, abs=0.16)
    maxima = mean * curve.quantile(evenly(6000))
    records = [
        StationRecord("as in the paper", maxima),
        StationRecord("by month", maxima, times(6000, "M", "1500")),
    ]
    paper, dated = fit_distributions(records, FitSettings(["kappa"], return_periods=[10, 20])).best.iloc
    assert (paper["rl10"], paper["rl20"]) == pytest.approx(mean * curve.quantile([0.9, 0.95]), abs=0.01)
    assert dated["rl10"] == pytest.approx(mean * curve.quantile(0.9 ** (1 / 12)), abs=0.02)


def test_botswanas_special_cases():
    cases = {name: nearest_special_case(*parameters[2:]) for name, (_, parameters, _) in BOTSWANA.items()}
    assert cases.pop("Tshane") == "logistic"
    assert set(cases.values()) == {"generalised extreme value"}


@pytest.mark.parametrize("seed", range(12))
def test_lognormal3_finds_the_local_maximum_of_the_profile_likelihood(seed):
    """On 39 annual means like Uganda's. With the threshold fixed, the rest has a closed form."""
    speeds = 3.5 + np.random.default_rng(seed).lognormal(-1, 0.35, 39)

    def badness(log_gap):
        logs = np.log(speeds - speeds.min() + np.exp(log_gap))
        return logs.sum() + 39 * np.log(logs.std())

    gap = optimize.minimize_scalar(badness, bounds=(-5, 4), method="bounded", options={"xatol": 1e-8}).x
    fit = fit_distributions([StationRecord("a", speeds)], FitSettings(["lognormal3"])).best.iloc[0]
    assert fit["status"] == "ok"
    assert speeds.min() - fit["loc"] == pytest.approx(np.exp(gap), rel=1e-3)
    assert fit["ws20"] == pytest.approx(stats.lognorm.isf(0.2, fit["shape"], fit["loc"], fit["scale"]))


@pytest.mark.parametrize("method", ["mle", "lmoments"])
def test_lognormal3_without_positive_skew_is_in_effect_normal(method):
    record = StationRecord("a", 12 - np.random.default_rng(0).gamma(3, 0.6, 60))
    normal, held = fit_distributions([record], FitSettings(["lognormal3", "normal"], method)).candidates.iloc
    assert "no positive skew" in held["status"]
    assert held[["ws20", "ws95"]].tolist() == pytest.approx(normal[["ws20", "ws95"]].tolist(), abs=0.005)
    assert held["ws20"] == pytest.approx(stats.lognorm.isf(0.2, held["shape"], held["loc"], held["scale"]))


def test_a_likelihood_without_a_maximum_gives_way_to_l_moments():
    record = StationRecord("a", np.array([3, 3, 3, 3.01, 3.05, 3.3, 4.5, 9]))
    fit = fit_distributions([record], FitSettings(["lognormal3"], "mle")).best.iloc[0]
    assert fit["method"] == "lmoments"
    assert "no local maximum" in fit["status"]
