"""The spread of annual means, measured here with pandas."""

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from recorder import Recorder
from wind_series import umudike, wind

from windkrige.core.report.series_report import sarima_report
from windkrige.core.series.annual_means import AnnualMeans
from windkrige.core.series.sarima import fit_sarima
from windkrige.core.series.simulation import between_years
from windkrige.core.series.simulation.synthetic import simulate


def by(frame, part):
    return frame.groupby(getattr(frame["time"].dt, part))["speed"]


def spread(frame):
    return by(frame, "year").mean().std()


def with_windy_years(frame, size, seed=0):
    factors = np.exp(size * np.random.default_rng(seed).normal(size=100))
    return frame.assign(speed=frame["speed"] * factors[frame["time"].dt.year - 2001])


def said(log, words):
    return [warning for warning in log.warnings if words in warning]


@pytest.mark.parametrize(
    "record",
    [
        with_windy_years(wind(24 * 2191, "h", memory=0.95, calm=1.0), 0.12),
        with_windy_years(wind(4383, calm=1.0), 0.08),
        with_windy_years(wind(4383), 0.08).resample("MS", on="time").mean().reset_index(),
    ],
    ids=["hours", "days", "months"],
)
def test_windy_and_calm_years_are_kept_and_nothing_else_is_lost(record, monkeypatch):
    result = fit_sarima(record, (1, 0, 0), years=20)
    synthetic = result.simulations()
    row = result.models().iloc[0]
    assert result.stations[0].simulation.year_spread.unadjusted < 0.9 * spread(record)
    assert spread(synthetic) == pytest.approx(spread(record), rel=0.02)
    assert [row["year_sd"], row["sim_yr_sd"]] == pytest.approx([spread(record), spread(synthetic)])
    assert row["full_years"] == record["time"].dt.year.nunique()
    assert synthetic["speed"].min() >= 0
    np.testing.assert_allclose(by(synthetic, "month").mean(), by(record, "month").mean(), rtol=1e-6)
    np.testing.assert_allclose(by(synthetic, "month").std(), by(record, "month").std(), rtol=0.01)
    monkeypatch.setattr(between_years, "_LEFT_ALONE", 0.0)
    without_swing = simulate(result.stations[0].model, 20, name="1").frames()[0]["speed"]
    chance = 1 / np.sqrt(len(record))
    for lag in (1, 2):
        recorded = record["speed"].autocorr(lag)
        missed_anyway = abs(without_swing.autocorr(lag) - recorded)
        assert abs(synthetic["speed"].autocorr(lag) - recorded) < missed_anyway + chance


def test_every_seed_keeps_it_and_gives_its_own_years_again():
    record = with_windy_years(wind(3652), 0.1)
    model = fit_sarima(record, (1, 0, 0), years=0).stations[0].model
    runs = [simulate(model, 15, seed).frames()[0] for seed in (0, 1, 2, 3, 4, 5, 0)]
    assert [spread(run) for run in runs] == pytest.approx([spread(record)] * 7, rel=0.02)
    assert runs[0].equals(runs[-1])
    assert not runs[0].equals(runs[1])


def test_the_swing_leaves_the_models_first_two_autocorrelations():
    """Over 3,000 years, chance moves them by about 0.01. Not offset, the swing would add 0.1 or more."""
    record = with_windy_years(wind(7305), 0.08).resample("MS", on="time").mean().reset_index()
    model = fit_sarima(record, (0, 0, 0), years=0).stations[0].model
    simulation = simulate(model, 3000)
    months = np.concatenate(simulation.runs).reshape(-1, 12)
    departures = pd.Series(((months - months.mean(axis=0)) / months.std(axis=0)).ravel())
    assert simulation.year_spread.swing_share > 0.15
    assert [departures.autocorr(1), departures.autocorr(2)] == pytest.approx([0, 0], abs=0.03)


def test_years_that_vary_enough_are_left_alone_and_more_is_said(monkeypatch):
    record = wind(3652)
    record["speed"] /= by(record, "year").transform("mean") ** 0.7
    log = Recorder()
    result = fit_sarima(record, (1, 0, 0), progress=log)
    (warning,) = said(log, "vary more")
    assert f"{spread(result.simulations()):.2f} m/s against {spread(record):.2f}" in warning
    assert "is not kept at 1 station" in sarima_report(result, in_full=0)
    monkeypatch.setattr(between_years, "_LEFT_ALONE", 0.0)
    assert fit_sarima(record, (1, 0, 0)).simulations().equals(result.simulations())


def test_too_few_full_years_are_said():
    log = Recorder()
    result = fit_sarima(wind(1700), (1, 0, 0), progress=log)
    assert "(1: 4 years)" in said(log, "too few full years")[0]
    assert np.isnan(result.models()["year_sd"][0])
    assert "too few full years" in sarima_report(result, in_full=0)


def test_a_model_that_is_run_as_it_is_says_what_it_misses():
    log = Recorder()
    fit_sarima(with_windy_years(wind(3652), 0.15), (1, 0, 0), transform="none", progress=log)
    assert said(log, "Set TRANSFORM to auto to keep")


def test_a_spread_out_of_reach_is_said():
    """Levels that hold for a calendar year and then jump are more than a gradual swing can give."""
    months = pd.DataFrame({"time": pd.date_range("2001", periods=120, freq="MS")})
    months["speed"] = np.repeat([4.0, 6.0] * 5, 12) + np.random.default_rng(0).normal(0, 0.01, 120)
    log = Recorder()
    synthetic = fit_sarima(months, (0, 0, 0), years=100, progress=log).simulations()
    assert f"{spread(synthetic):.2f} m/s against {spread(months):.2f}" in said(log, "vary less")[0]


def test_a_missing_season_makes_no_calm_year():
    cycle = np.tile(5 + 2 * np.cos(np.arange(12) * np.pi / 6), 8)
    cycle[[12, 13, 60, 61, 62]] = np.nan
    annual = AnnualMeans.of(cycle, np.arange(96), 12)
    assert annual.years.tolist() == [0, 1, 2, 3, 4, 6, 7]
    np.testing.assert_allclose(annual.means, 5)


def test_a_step_is_kept_and_named_with_the_spread_without_it():
    record = wind(5113)
    later = record["time"] >= "2009"
    record.loc[later, "speed"] *= 0.8
    log = Recorder()
    synthetic = fit_sarima(record, (1, 0, 0), progress=log).simulations()
    parts = [by(record[rows], "year").mean() for rows in (later, ~later)]
    without = np.sqrt(sum(((part - part.mean()) ** 2).sum() for part in parts) / 12)
    assert said(log, f"a step down in 2009, {spread(record):.2f} m/s with and {without:.2f} without it")
    assert spread(synthetic) == pytest.approx(spread(record), rel=0.02)


def test_a_trend_is_found_and_chance_seldom_is():
    random = np.random.default_rng(0)
    years = np.arange(2001, 2021)
    rising = 0.1 * years + random.normal(0, 0.1, 20)
    change = AnnualMeans(years, rising).level_change()
    assert change.words == "a rising trend"
    assert change.spread_without == pytest.approx(np.sqrt(np.polyfit(years, rising, 1, full=True)[1][0] / 18))
    assert sum(bool(AnnualMeans(years, random.normal(size=20)).level_change()) for _ in range(1000)) <= 25


def test_umudike_keeps_its_spread_over_few_years_too():
    synthetic = fit_sarima(umudike(), (1, 0, 0), (1, 0, 0, 12), years=12, seed=1).simulations()
    assert spread(synthetic) == pytest.approx(spread(umudike()), rel=0.02)


def test_reanalysis_hours_keep_their_spread():
    table = pd.read_csv(outside_data("wind") / "mast" / "merra2_ne_hourly.csv.gz", parse_dates=["time"])
    record = table.rename(columns={"ws50": "speed"}).query("time < '2017'")
    assert spread(fit_sarima(record, (2, 0, 1)).simulations()) == pytest.approx(spread(record), rel=0.05)
