import numpy as np
import pandas as pd
import pytest
from recorder import Recorder
from scipy import stats
from wind_records import correlated_weibull, times

from windkrige.core import FitSettings, fit_distributions, station_statistics
from windkrige.core.records.aggregation import aggregate
from windkrige.core.records.means import record_mean
from windkrige.core.records.record import StationRecord
from windkrige.core.records.tally import Tally
from windkrige.core.records.timing.weights import time_weights

MONTH_DAYS = np.array([31, 28.2425, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def windy(moments, seed=0, **known):
    """Windier in winter."""
    season = 1 + 0.3 * np.cos(2 * np.pi * pd.DatetimeIndex(moments).day_of_year.to_numpy() / 365)
    speeds = 7 * season * np.random.default_rng(seed).weibull(2, len(moments))
    return StationRecord("a", speeds, np.asarray(moments, "datetime64[s]"), **known)


def every(hours, start, end):
    return np.arange(np.datetime64(start, "h"), np.datetime64(end, "h"), np.timedelta64(hours, "h")).astype(
        "datetime64[s]"
    )


def with_storm_reports(hourly, minutes):
    """Each of the windiest 15% of the hours is also reported at these minutes around it."""
    storms = hourly.speeds > np.quantile(hourly.speeds, 0.85)
    extra = [hourly.times[storms] + np.timedelta64(minute, "m") for minute in minutes]
    speeds = np.concatenate([hourly.speeds, *[hourly.speeds[storms]] * len(minutes)])
    return StationRecord("a", speeds, np.concatenate([hourly.times, *extra]))


@pytest.mark.parametrize(
    "moments",
    [
        times(8784, "h", "2004-01-01"),
        times(730, "D", "2001-07-15"),
        times(100),
        times(36, "M"),
        times(17, "Y"),
        every(7 * 24, "2001-01-01", "2002-12-30"),
        np.delete(times(3652), [5, 900, 901, 3000]),
        times(8760, "h") + np.random.default_rng(0).integers(0, 20, 8760).astype("timedelta64[s]"),
    ],
)
def test_an_even_record_has_no_weights(moments):
    assert time_weights(windy(moments)) is None


def test_undated_values_gusts_and_maxima_have_no_weights():
    assert time_weights(StationRecord("a", np.arange(9.0))) is None
    assert time_weights(windy(times(547), kinds=("gust",))) is None
    assert time_weights(aggregate(windy(times(547)), "monthly_max").record) is None


def test_eighteen_months_weigh_each_calendar_month_by_its_length():
    record = windy(times(547, start="2012-10-01"))
    by_month = pd.Series(record.speeds).groupby(pd.DatetimeIndex(record.times).month).mean()
    log = Recorder()
    row = station_statistics([record], progress=log).table.iloc[0]
    assert row[["mean", "l1"]].tolist() == pytest.approx([np.average(by_month, weights=MONTH_DAYS)] * 2)
    assert row["n"] == 547
    assert f"a: {row['mean'] / record.speeds.mean() - 1:+.1%}" in " ".join(log.infos)
    assert station_statistics([record], "monthly_mean").table["mean"][0] == pytest.approx(
        row["mean"], rel=0.003
    )


def test_a_denser_period_counts_for_its_time_in_every_figure():
    """The reference repeats each 3-hourly value three times, which makes an even record."""
    sparse = windy(every(3, "2001-01-01", "2002-01-01"))
    dense = windy(every(1, "2002-01-01", "2003-01-01"), 1).scaled(0.7)
    changing = StationRecord(
        "a", np.append(sparse.speeds, dense.speeds).round(), np.append(sparse.times, dense.times)
    )
    even = StationRecord("a", np.append(sparse.speeds.repeat(3), dense.speeds).round(), times(17_520, "h"))
    ours, expected = (station_statistics([each]).table.iloc[0] for each in (changing, even))
    fields = [
        "mean",
        "median",
        "mode",
        "max",
        "stdev",
        "skewness",
        "kurtosis",
        "l2",
        "t3",
        "t4",
        "m01",
        "m07",
    ]
    assert ours[fields].tolist() == pytest.approx(expected[fields].tolist(), rel=0.005)
    assert (ours["n"], ours["calm"]) == (11_680, np.sum(changing.speeds == 0))
    for method in ("mle", "lmoments"):
        settings = FitSettings(["weibull"], method)
        ours, expected = (fit_distributions([each], settings).best.iloc[0] for each in (changing, even))
        fields = ["mean", "scale", "shape", "ws20", "ws95", "power_dens", "ks", "calm_share"]
        assert ours[fields].tolist() == pytest.approx(expected[fields].tolist(), rel=0.005)
        assert (ours["n"], ours["calm"]) == (11_680, np.sum(changing.speeds == 0))


@pytest.mark.parametrize("minutes", [(-20, 20), range(-25, 30, 5)])
def test_extra_reports_in_storms_do_not_raise_the_mean(minutes):
    slow = correlated_weibull("a", np.random.default_rng(0), 8760, 0.97)
    hourly = StationRecord("a", slow.speeds, times(8760, "h"))
    record = with_storm_reports(hourly, [minute for minute in minutes if minute])
    assert record.speeds.mean() > 1.15 * hourly.speeds.mean()
    assert record_mean(record).value == pytest.approx(hourly.speeds.mean(), rel=0.005)
    for kind in ("monthly_mean", "annual_mean"):
        ours, expected = (aggregate(each, kind, 0.0).record.speeds for each in (record, hourly))
        np.testing.assert_allclose(ours, expected, rtol=0.01)


def test_an_annual_mean_makes_up_for_half_a_missing_month():
    record = windy(np.delete(times(365), range(5, 19)))
    by_month = pd.Series(record.speeds).groupby(pd.DatetimeIndex(record.times).month).mean()
    assert aggregate(record, "annual_mean").record.speeds == pytest.approx(
        [np.average(by_month, weights=MONTH_DAYS)]
    )


def test_a_value_beside_a_gap_does_not_stand_for_it():
    weights = time_weights(windy(np.delete(times(8760, "h"), range(100, 400))))
    assert np.ptp(weights[:444]) == 0
    assert weights[0] / weights[-1] == pytest.approx(744 / 444)


def test_a_handful_of_days_does_not_get_a_whole_months_weight():
    weights = time_weights(windy(np.delete(times(1096), np.r_[3:31, 365:396, 730:761, 800:830])))
    assert weights[:3].sum() / weights.sum() == pytest.approx(3 / 337, rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_weights_are_positive_have_the_mean_1_and_follow_their_rows(seed):
    rng = np.random.default_rng(seed)
    moments = np.datetime64("1969-03-01", "s") + np.sort(rng.choice(20_000, 900, replace=False)) * 3600
    moments[-3:] = np.datetime64("NaT", "s")
    record = StationRecord("a", rng.weibull(2, 900), moments)
    order = rng.permutation(900)
    weights = time_weights(record)
    assert weights.min() > 0
    assert weights.mean() == pytest.approx(1)
    np.testing.assert_allclose(time_weights(record.take(order)), weights[order])


def test_a_weighted_tally_has_the_effective_size_and_the_weighted_shape():
    rng = np.random.default_rng(0)
    values = rng.weibull(2, 20_000)
    weights = rng.integers(1, 5, 20_000)
    tally = Tally.of(values).weighted(values, weights.astype(float))
    repeated = values.repeat(weights)
    assert tally.size == round(weights.sum() ** 2 / (weights**2).sum())
    assert tally.quantile([0.1, 0.5, 0.9]) == pytest.approx(np.quantile(repeated, [0.1, 0.5, 0.9]), rel=1e-3)
    assert tally.skewness_and_kurtosis()[0] == pytest.approx(stats.skew(repeated), rel=1e-3)


def test_the_errors_of_a_record_that_changes_its_step_cover_the_truth():
    rng = np.random.default_rng(0)
    days = np.arange(3652)
    records = [
        correlated_weibull(name, rng, 3652).take((days > 2556) | (days % 7 == 0)) for name in range(150)
    ]
    best = fit_distributions(records, FitSettings(["weibull"], exceedance=[50])).best
    truth = stats.weibull_min(2, scale=7)
    assert 0.83 < (abs(best["ws50"] - truth.median()) < 1.645 * best["ws50_se"]).mean() < 0.97
    assert (
        0.83 < (abs(best["power_dens"] - 0.6125 * truth.moment(3)) < 1.645 * best["power_se"]).mean() < 0.97
    )
