"""Synthetic years stand in for their record: in its mean, its seasons, its error and its energy."""

import re

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder
from wind_series import wind

from windkrige.core import station_statistics
from windkrige.core.records.observations import by_station
from windkrige.core.report.series_report import sarima_report
from windkrige.core.series.sarima import fit_sarima

AR = (1, 0, 0)


def described(frame):
    return station_statistics(frame).table.iloc[0]


def changing_step():
    """Three windy years of days, then a calmer one of every third hour."""
    later = wind(2920, "180min", "2004-01-01", seed=1)
    return pd.concat([wind(1095, start="2001-01-01 12:00"), later.assign(speed=0.8 * later["speed"])])


def test_a_change_of_step_is_weighed_by_time_and_named():
    record = changing_step()
    annual = record.groupby(record["time"].dt.year)["speed"].mean()
    log = Recorder()
    result = fit_sarima(record, AR, years=10, progress=log)
    assert record["speed"].mean() < 0.9 * annual.mean()
    for years in (result.simulations(), result.reference_years()):
        assert years["speed"].mean() == pytest.approx(annual.mean(), rel=0.003)
    assert result.models()[["problems", "full_years"]].iloc[0].tolist() == ["step change", 4]
    (warning,) = (each for each in log.warnings if "time step changes" in each)
    assert "daily, every 3 hours from" in warning
    means = re.search(r"([\d.]+) m/s by time, and ([\d.]+) by rows", warning).groups()
    assert list(map(float, means)) == pytest.approx([annual.mean(), record["speed"].mean()], abs=0.01)


def test_a_model_run_as_fitted_says_that_it_misses_the_mean():
    log = Recorder()
    record = changing_step()
    years = fit_sarima(record, (0, 0, 0), transform="none", years=2, progress=log).simulations()
    assert any("miss the record's mean" in warning for warning in log.warnings)
    assert years["mean_err"][0] == pytest.approx(1 - years["speed"].mean() / described(record)["mean"])


@pytest.mark.parametrize("aggregation", ["none", "monthly_mean"])
def test_missing_seasons_are_named_and_not_simulated(aggregation):
    whole = wind(2191).assign(station="whole")
    winter = whole[whole["time"].dt.month.isin([11, 12, 1, 2, 3])].assign(station="winter")
    winter = winter.assign(speed=winter["speed"] * 1.13)
    log = Recorder()
    result = fit_sarima(pd.concat([whole, winter]), AR, aggregation=aggregation, years=10, progress=log)
    assert result.models()["problems"].fillna("").tolist() == ["", "missing seasons (no Apr to Oct)"]
    (warning,) = (each for each in log.warnings if "Seasons are missing" in each)
    assert "leave them out" in warning
    for years in (result.simulations(), result.reference_years()):
        own = years[years["station"] == "winter"].astype({"station": str})
        assert set(own["time"].dt.month) == {11, 12, 1, 2, 3}
        assert own["speed"].notna().all()
        assert described(own)["problems"] == "missing seasons (no Apr to Oct)"
    simulated = result.simulations().query("station == 'winter'")["speed"]
    assert simulated.mean() == pytest.approx(winter["speed"].mean(), rel=0.005)
    assert "no Apr to Oct" in sarima_report(result, in_full=0)


def test_annual_means_of_winters_are_not_simulated():
    record = wind(240, "MS")
    winters = record[record["time"].dt.month < 5]
    result = fit_sarima(winters, (0, 0, 0), aggregation="annual_mean", coverage=0.2)
    assert result.simulations().empty
    assert "not simulated: annual values that lack seasons" in result.models()["status"][0]


@pytest.mark.parametrize("seed", range(2))
def test_a_thinly_seen_month_keeps_the_mean(seed):
    record = wind(376, seed=seed)
    is_may = record["time"].dt.month == 5
    record.loc[is_may, "speed"] *= 1.5
    record = record[~is_may | (record["time"].dt.day <= 12)]
    years = fit_sarima(record, AR, years=10, seed=seed).simulations()
    assert years["speed"].mean() == pytest.approx(described(record)["mean"], rel=0.002)
    may = [each[each["time"].dt.month == 5]["speed"].mean() for each in (years, record)]
    assert may[0] == pytest.approx(may[1], rel=0.02)


@pytest.mark.parametrize("days", [660, 3652])
def test_synthetic_years_are_as_sure_as_their_record(days):
    record = wind(days)
    result = fit_sarima(record, AR)
    again = fit_sarima(result.reference_years(), AR, years=10).simulations()
    for years in (result.simulations(), result.reference_years(), again):
        assert described(years)["mean_se"] == pytest.approx(described(record)["mean_se"], rel=0.005)
    assert "mean_err" not in result.forecasts()


@pytest.mark.parametrize("errors", [[0.1, 0.2], [3.0, 3.0], [0.0, 0.0], [0.1, np.nan]])
def test_another_column_of_that_name_is_passed_over(errors):
    assert by_station(pd.DataFrame({"speed": [4.0, 5.0], "mean_err": errors}))[0].mean_error is None


@pytest.mark.parametrize(("field", "power"), [("day_range", 0.3), ("day_max", 1.0)])
def test_synthetic_days_keep_the_spread_and_its_growth(field, power):
    record = wind(1461)
    spreads = record["speed"] ** power * np.random.default_rng(0).gamma(8, 0.1, len(record))
    base = 1.0 if field == "day_max" else 0.0
    record[field] = spreads + base * record["speed"]
    years = fit_sarima(record, AR, years=10).simulations()
    synthetic = years[field] - base * years["speed"]
    assert (synthetic**2).mean() == pytest.approx((spreads**2).mean(), rel=0.02)
    assert np.polyfit(np.log(years["speed"]), np.log(synthetic), 1)[0] == pytest.approx(power, abs=0.05)
    assert field not in fit_sarima(record, AR, aggregation="monthly_mean", years=1).simulations()


def test_a_lone_year_that_misses_the_record_is_named():
    record = wind(730)
    named = []
    for seed in range(5):
        log = Recorder()
        speeds = fit_sarima(record, AR, years=1, seed=seed, progress=log).reference_years()["speed"]
        mean, cube = (abs((speeds**n).mean() / (record["speed"] ** n).mean() - 1) for n in (1, 3))
        named.append(any("does not give its energy" in warning for warning in log.warnings))
        assert named[-1] == (mean > 0.02 or cube > 0.06)
    assert any(named)
