"""Descriptive statistics."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from wind_records import ireland, times

from windkrige.core.records.means import MONTHS
from windkrige.core.records.record import StationRecord
from windkrige.core.records.statistics import station_statistics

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
    assert table["problems"].dropna().to_dict() == {"CLO": "level change"}
    assert (table["coverage"] == 100).all()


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


def test_a_table_without_stations_or_times():
    assert "m01" not in station_statistics(pd.DataFrame({"speed": SPEEDS})).table
