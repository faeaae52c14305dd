"""Descriptive statistics, monthly means and the checks of quality."""

import itertools

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder
from scipy import stats
from wind_records import correlated_weibull, ireland, times

from windkrige.core import CancelledError
from windkrige.core.records.means import MONTHS, climate_means
from windkrige.core.records.record import StationRecord
from windkrige.core.records.screening import screen
from windkrige.core.records.statistics import station_statistics
from windkrige.core.records.tally import Tally, sorted_l_moments
from windkrige.core.records.units import metres_per_second

SPEEDS = (5 * np.random.default_rng(0).weibull(2, 1000)).round(1)


def test_ireland_agrees_with_pandas():
    frame = ireland()
    table = station_statistics(frame).table.set_index("station").sort_index()
    speeds = frame.groupby("station")["speed"]
    expected = {
        **{name: name for name in ("mean", "median", "min", "max")},
        "n": "count",
        "variance": "var",
        "stdev": "std",
        "skewness": "skew",
        "kurtosis": lambda each: stats.kurtosis(each, bias=False),
        "cv": lambda each: 100 * each.std() / each.mean(),
        "mode": lambda each: each.mode()[0],
        "calm": lambda each: (each == 0).sum(),
        "outliers": lambda each: (
            (each - each.quantile([0.25, 0.75]).mean()).abs() > 2 * stats.iqr(each) + 1e-9
        ).sum(),
    }
    for column, how in expected.items():
        np.testing.assert_allclose(table[column], speeds.agg(how), err_msg=column)
    monthly = frame.groupby(["station", frame["time"].dt.month])["speed"].mean().to_numpy().reshape(12, 12)
    np.testing.assert_allclose(table[list(MONTHS)], monthly)
    assert table["problems"].isna().all()
    assert (table["coverage"] == 100).all()


@pytest.mark.parametrize("seed", range(5))
def test_l_moments_are_averages_over_all_subsamples(seed):
    values = np.sort(np.random.default_rng(seed).integers(0, 6, 9) * 1.5)
    weights = [[1], [-1 / 2, 1 / 2], [1 / 3, -2 / 3, 1 / 3], [-1 / 4, 3 / 4, -3 / 4, 1 / 4]]
    expected = [np.mean(np.array(list(itertools.combinations(values, len(each)))) @ each) for each in weights]
    np.testing.assert_allclose(Tally.of(values).l_moments, expected, atol=1e-12)
    np.testing.assert_allclose(sorted_l_moments(values[None])[:, 0], expected, atol=1e-12)


def test_annual_means_are_described_and_the_months_come_from_the_records():
    frame = ireland(["VAL"]).iloc[:-100]
    row = station_statistics(frame, "annual_mean").table.iloc[0]
    yearly = frame.groupby(frame["time"].dt.year)["speed"].mean().iloc[:-1]
    assert row[["n", "left_out", "mean", "stdev"]].tolist() == pytest.approx(
        [17, 1, yearly.mean(), yearly.std()]
    )
    assert row["m07"] == pytest.approx(frame.loc[frame["time"].dt.month == 7, "speed"].mean())


def test_gaps_tiny_and_yearly_records():
    gappy = StationRecord("gappy", np.append(SPEEDS[:79], np.nan), np.delete(times(100), range(30, 50)))
    records = [
        gappy,
        StationRecord("one", np.array([4.0])),
        StationRecord("none", np.array([-9.0])),
        StationRecord("yearly", SPEEDS[:9], times(9, "Y")),
    ]
    table = station_statistics(records).table
    assert table[["n", "missing"]].to_numpy().tolist() == [[79, 1], [1, 0], [0, 1], [9, 0]]
    assert table.loc[[0, 3], "coverage"].tolist() == pytest.approx([79, 100])
    assert table.loc[1, "median"] == 4
    assert table.loc[1:, "m01"].isna().all()


def test_monthly_errors_follow_the_scatter_between_years():
    frame = ireland(["MAL"])
    means = climate_means(frame).iloc[0]
    by_year = frame.groupby([frame["time"].dt.month, frame["time"].dt.year])["speed"].mean()
    np.testing.assert_allclose(
        [means[f"{month}_se"] for month in MONTHS], by_year.groupby(level=0).sem(), rtol=0.2
    )


def test_the_shorter_the_record_the_larger_its_error():
    rng = np.random.default_rng(1)
    means = climate_means([correlated_weibull(days, rng, days, 0.0) for days in (1, 30, 365, 1461, 7305)])
    shares = means["mean_se"] / means["mean"]
    assert shares.is_monotonic_decreasing
    assert shares[1] > 0.2
    assert shares[2] == pytest.approx(0.06, abs=0.001)
    assert np.isnan(means.loc[1, "m02"])


@pytest.mark.parametrize(
    ("unit", "code", "is_code"),
    [
        ("m/s", -999, True),
        ("m/s", 99.9, True),
        ("m/s", 32767, True),
        ("m/s", 3.4e38, True),
        ("m/s", 70, False),
        ("knots", 999.9, True),
        ("0.1 m/s", 999, True),
        ("0.1 m/s", 99, False),
        ("km/day", 999, False),
    ],
)
def test_missing_codes_are_known_in_the_records_own_unit(unit, code, is_code):
    result = screen([StationRecord("a", np.append(SPEEDS, code * metres_per_second(unit)))], unit)
    assert np.isnan(result.records[0].speeds).tolist() == [False] * 1000 + [is_code]
    assert result.stations("missing_code") == ({"a"} if is_code else set())


@pytest.mark.parametrize("scale", [8, 10, 25, 86.4])
def test_a_record_in_a_wrong_unit_keeps_its_peaks_and_loses_its_codes(scale):
    speeds = np.append(SPEEDS[SPEEDS < 12], [12.5, 15.5]) * scale
    result = screen([StationRecord("a", np.append(speeds, [9999, -999, 32767]))])
    np.testing.assert_array_equal(result.records[0].speeds, np.append(speeds, [np.nan] * 3))
    assert result.stations("wrong_unit") == {"a"}


def test_one_wild_value_among_gusts_is_no_wrong_unit():
    result = screen([StationRecord("a", np.append(30 + SPEEDS[:30], 130))])
    assert np.isnan(result.records[0].speeds).tolist() == [False] * 30 + [True]
    assert not result.stations("wrong_unit")


def test_a_long_tally_is_right_and_can_be_cancelled():
    speeds = np.random.default_rng(0).random(2_100_001).round(6)
    tally = Tally.of(speeds)
    np.testing.assert_array_equal((tally.values, tally.counts), np.unique(speeds, return_counts=True))
    with pytest.raises(CancelledError):
        Tally.of(speeds, Recorder(cancel_after=0.2))


def test_faults_are_found_and_sound_records_left_alone():
    rng = np.random.default_rng(3)
    other = rng.permutation(SPEEDS)
    records = {
        "zeros": (np.zeros(400), None),
        "stuck": (np.where(np.arange(1000) // 20 == 7, 0, rng.permutation(SPEEDS)), times(1000)),
        "tenths": (rng.permutation(SPEEDS) * 10, times(1000)),
        "twice": (rng.permutation(SPEEDS), np.repeat(times(500), 2)),
        "original": (other, times(1000)),
        "part copy": (other[200:], times(1000)[200:]),
        "coarse": (correlated_weibull("", rng, 3000, 0.8).speeds // 5, times(3000)),
        "sorted": (np.sort(SPEEDS), None),
        "summit gusts": (50 + SPEEDS[:30], times(30, "Y")),
    }
    result = screen([StationRecord(name, *each) for name, each in records.items()])
    assert {finding.kind: finding.stations for finding in result.findings} == {
        "dead_sensor": ("zeros",),
        "stuck_sensor": ("stuck",),
        "wrong_unit": ("tenths",),
        "repeated_times": ("twice",),
        "identical": ("original", "part copy"),
    }


def test_a_table_without_stations_or_times():
    assert "m01" not in station_statistics(pd.DataFrame({"speed": SPEEDS})).table
