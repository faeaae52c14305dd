"""Nominal 90% intervals on simulated networks. With 300 stations, a share is known to 1.7 points."""

import numpy as np
import pytest
from scipy import special, stats
from wind_records import correlated_weibull, times

from windkrige.core.distributions.fit_distributions import fit_distributions
from windkrige.core.distributions.settings import FitSettings
from windkrige.core.records.means import climate_means
from windkrige.core.records.record import StationRecord

STATIONS = 300
MEDIAN = 7 * np.log(2) ** 0.5
MEAN = 7 * special.gamma(1.5)
POWER = 0.6125 * 7**3 * special.gamma(2.5)


def covered(table, column, truth, error=None):
    share = (np.abs(table[column] - truth) < 1.645 * table[error or f"{column}_se"]).mean()
    print(f"{column}: {share:.0%}")
    return share


def about_90(share):
    return 0.84 <= share <= 0.96


def network(days, correlation):
    rng = np.random.default_rng(days)
    return [correlated_weibull(name, rng, days, correlation) for name in range(STATIONS)]


@pytest.mark.parametrize(("days", "correlation"), [(3652, 0.6), (3652, 0.0), (365, 0.6)])
def test_daily_records(days, correlation):
    best = fit_distributions(network(days, correlation)).best
    assert about_90(covered(best, "ws50", MEDIAN))
    assert about_90(covered(best, "mean", MEAN))
    assert about_90(covered(best, "power_dens", POWER, "power_se"))


def test_without_times_correlated_records_seem_surer_than_they_are():
    undated = [StationRecord(each.name, each.speeds) for each in network(3652, 0.6)]
    assert covered(fit_distributions(undated, FitSettings(["weibull"])).best, "ws50", MEDIAN) < 0.7


def test_long_term_parameters_and_monthly_means():
    records = network(3652, 0.6)
    best = fit_distributions(records, FitSettings(["weibull"], long_term=True)).best
    assert about_90(covered(best, "scale", 7))
    assert about_90(covered(best, "shape", 2))
    assert about_90(covered(climate_means(records), "m03", MEAN))


def test_a_third_of_calms():
    rng = np.random.default_rng(5)
    records = [
        StationRecord(str(name), 7 * rng.weibull(2, 500) * (rng.random(500) > 1 / 3))
        for name in range(STATIONS)
    ]
    assert about_90(covered(fit_distributions(records).best, "ws50", 7 * np.sqrt(-np.log(0.75))))


@pytest.mark.parametrize(
    ("k", "candidates"), [(0, ()), (0.15, ()), (-0.1, ()), (0, ["gumbel"]), (0.15, ["gev"])]
)
def test_thirty_annual_maxima(k, candidates):
    rng = np.random.default_rng(30)
    truth = stats.genextreme(k, 25, 3)
    records = [
        StationRecord(str(name), truth.ppf(rng.random(30)), times(30, "Y")) for name in range(STATIONS)
    ]
    best = fit_distributions(records, FitSettings(candidates, return_periods=[50])).best
    assert about_90(covered(best, "rl50", truth.ppf(0.98)))


def test_monthly_maxima_give_true_years():
    rng = np.random.default_rng(12)
    month = stats.gumbel_r(18, 3)
    records = [
        StationRecord(str(name), month.ppf(rng.random(240)), times(240, "M")) for name in range(STATIONS)
    ]
    best = fit_distributions(records, FitSettings(["gumbel"], aggregate="monthly_max")).best
    assert about_90(covered(best, "rl50", stats.gumbel_r(18 + 3 * np.log(12), 3).ppf(0.98)))
