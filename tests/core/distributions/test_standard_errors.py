"""Each part of a fit's standard errors, against a closed form or a simulation made here."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from wind_records import times

from windkrige.core import FitSettings, fit_distributions


def fitted(speeds, distributions, unit=None, **settings):
    """Each row of `speeds` is a station. With a `unit`, the values are one of those apart."""
    stations, size = np.atleast_2d(speeds).shape
    table = pd.DataFrame({"station": np.repeat(np.arange(stations), size), "speed": np.ravel(speeds)})
    if unit:
        table["time"] = np.tile(times(size, unit), stations)
    return fit_distributions(table, FitSettings(distributions, **settings))


def students_widening(freedom):
    return stats.t.ppf(0.95, freedom) / stats.norm.ppf(0.95)


def rayleigh_errors(sigma, calm_share, scale_variance, share_variance):
    """Of ws20 and the power density, from their derivatives in sigma and in the share of calms."""
    speed = stats.rayleigh.isf(0.2 / (1 - calm_share), scale=sigma)
    speed_by_share = -(sigma**2) / (speed * (1 - calm_share))
    power = 0.6125 * (1 - calm_share) * stats.rayleigh.moment(3, scale=sigma)
    power_by_share = -power / (1 - calm_share)
    return {
        "ws20_se": np.sqrt((speed / sigma) ** 2 * scale_variance + speed_by_share**2 * share_variance),
        "power_se": np.sqrt((3 * power / sigma) ** 2 * scale_variance + power_by_share**2 * share_variance),
    }


@pytest.mark.parametrize(("size", "calms"), [(8, 0), (600, 400)])
def test_a_small_sample_and_the_share_of_calms_widen_the_errors(size, calms):
    speeds = np.random.default_rng(0).rayleigh(4, size)
    row = fitted(np.append(speeds, np.zeros(calms)), ["rayleigh"]).best.iloc[0]
    sigma = np.sqrt(np.mean(speeds**2) / 2)
    share = calms / (size + calms)
    expected = rayleigh_errors(sigma, share, sigma**2 / (4 * size), share * (1 - share) / (size + calms))
    assert row["scale_se"] == pytest.approx(sigma / np.sqrt(4 * size), rel=1e-5)
    for name, error in expected.items():
        assert row[name] == pytest.approx(error * students_widening(size - 1), rel=1e-3), name


@pytest.mark.parametrize(("speed_spell", "calm_spell"), [(20, 1), (1, 40), (10, 10)])
def test_spells_of_one_speed_and_of_calm_count_as_fewer_observations(speed_spell, calm_spell):
    """Half of 7,200 hours are calm. Speeds and calms are drawn anew after each of their own spells."""
    random = np.random.default_rng(1)
    speeds = random.rayleigh(4, (150, 7200 // speed_spell)).repeat(speed_spell, axis=1)
    windy = random.integers(0, 2, (150, 7200 // calm_spell)).repeat(calm_spell, axis=1)
    best = fitted(speeds * windy, ["rayleigh"], "h").best
    # How many windy hours, itself included, share a windy hour's speed.
    sharing = speed_spell if calm_spell == speed_spell else (speed_spell + 1) / 2
    expected = rayleigh_errors(4, 0.5, 16 / (4 * 3600) * sharing, 0.25 / 7200 * calm_spell)
    for name, error in expected.items():
        # A chance correlation between batches counts only where positive, which adds about 10%.
        assert 1.0 < np.sqrt(np.mean(best[name] ** 2)) / error < 1.16, name


def test_the_band_around_a_curve_allows_for_serial_correlation():
    speeds = np.random.default_rng(2).rayleigh(4, (100, 800)).repeat(9, axis=1)
    stations = fitted(speeds, ["rayleigh"], "h").stations
    errors = [station.speed_errors(station.fits[0], np.array([0.8])) for station in stations]
    expected = rayleigh_errors(4, 0, 16 / (4 * 800), 0)["ws20_se"]
    assert 1.0 < np.sqrt(np.mean(np.square(errors))) / expected < 1.16


def test_a_rival_widens_the_best_fits_error_by_the_root_of_its_akaike_weight():
    speeds = np.random.default_rng(3).gamma(12, 0.5, 60)
    logs = np.log(speeds)
    curves = {
        "normal": stats.norm(speeds.mean(), speeds.std()),
        "lognormal": stats.lognorm(logs.std(), scale=np.exp(logs.mean())),
    }
    levels = pd.Series({name: curve.isf(0.01) for name, curve in curves.items()})
    logliks = pd.Series({name: curve.logpdf(speeds).sum() for name, curve in curves.items()})
    of_unit_normal = np.sqrt((1 + stats.norm.isf(0.01) ** 2 / 2) / 60) * students_widening(58)
    errors = of_unit_normal * pd.Series(
        {"normal": speeds.std(), "lognormal": levels["lognormal"] * logs.std()}
    )
    squares = errors**2 + (levels - levels[logliks.idxmax()]) ** 2
    expected = np.sqrt(np.average(squares, weights=np.sqrt(np.exp(logliks - logliks.max()))))
    assert expected > 1.1 * errors[logliks.idxmax()]
    best, rival = fitted(speeds, list(curves), exceedance=[1]).candidates.iloc
    assert best["ws1_se"] == pytest.approx(expected, rel=1e-4)
    assert rival["ws1_se"] == pytest.approx(errors[logliks.idxmin()], rel=1e-4)


def test_few_maxima_have_the_errors_of_samples_drawn_from_their_curve():
    """Evenly spread maxima have no tail, so that their own scatter would give far smaller errors."""
    maxima = np.linspace(20, 30, 15)
    rows = pd.concat(fitted(maxima, ["gumbel"], return_periods=[50], seed=seed).best for seed in range(12))
    curve = stats.gumbel_r(rows["loc"].iloc[0], rows["scale"].iloc[0])
    samples = curve.ppf(np.random.default_rng(4).random((10_000, 15)))
    # l2 is half the mean difference between two of the values.
    scales = np.abs(samples[:, :, None] - samples[:, None]).sum(axis=(1, 2)) / (2 * 15 * 14) / np.log(2)
    locs = samples.mean(axis=1) - np.euler_gamma * scales
    levels = stats.gumbel_r.isf(0.02, locs, scales)
    expected = [locs.std(), scales.std(), levels.std() * students_widening(13)]
    np.testing.assert_allclose(rows[["loc_se", "scale_se", "rl50_se"]].mean(), expected, rtol=0.04)


def test_the_paretos_bound_is_as_uncertain_as_the_least_observation():
    truth = stats.genpareto(-0.2, 10, 4)
    random = np.random.default_rng(5)
    row = fitted(truth.ppf(random.random(1000)), ["gpd"], method="mle").best.iloc[0]
    least = truth.ppf(random.beta(1, 1000, 10_000))
    assert row["loc_se"] == pytest.approx(least.std(), rel=0.12)


def test_one_year_leaves_speeds_6_percent_from_the_long_term_and_power_three_times_that():
    speeds = 7 * np.random.default_rng(6).weibull(2, 8760)
    row = fitted(speeds, ["weibull"], "h", long_term=True).best.iloc[0]
    assert row["scale_se"] / row["scale"] == pytest.approx(0.06, rel=0.01)
    assert row["ws50_se"] / row["ws50"] == pytest.approx(0.06, rel=0.01)
    assert row["power_se"] / row["power_dens"] == pytest.approx(0.18, rel=0.01)
    # A windier year has the same shape, which keeps about its error for independent values.
    assert row["shape_se"] == pytest.approx(np.sqrt(6 / 8760) / np.pi * 2, rel=0.3)


def test_a_weibulls_power_density_takes_its_error_from_both_parameters():
    """Against the inverse of Fisher's information, from which a large sample's own differs little."""
    speeds = stats.weibull_min.ppf((np.arange(3000) + 0.5) / 3000, 1.6, scale=7)
    row = fitted(speeds, ["weibull"]).best.iloc[0]
    mixed = np.euler_gamma - 1
    information = 3000 * np.array([[1.6**2, mixed], [mixed, (np.pi**2 / 6 + mixed**2) / 1.6**2]])
    # Of the logarithm, in log A and in k.
    slopes = np.array([3, -3 / 1.6**2 * special.digamma(1 + 3 / 1.6)])
    expected = np.sqrt(slopes @ np.linalg.solve(information, slopes))
    assert row["power_se"] / row["power_dens"] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("years", [2, 50])
def test_a_return_level_from_months_is_exceeded_by_one_year_in_so_many(years):
    maxima = np.random.default_rng(7).gumbel(18, 3, 240)
    row = fitted(maxima, ["gumbel"], "M", return_periods=[years]).best.iloc[0]
    no_month_exceeds = stats.gumbel_r.cdf(row[f"rl{years}"], row["loc"], row["scale"]) ** 12
    assert 1 - no_month_exceeds == pytest.approx(1 / years)
