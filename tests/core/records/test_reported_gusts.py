"""Services give a gust only when it is strong. A day without one is no gap."""

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from recorder import Recorder
from wind_records import correlated_weibull, times

from windkrige.core import read_records, station_statistics


def gusts(unit="D", count=1095):
    speeds = 1.4 * correlated_weibull("a", np.random.default_rng(0), count).speeds + 1
    return pd.DataFrame({"time": times(count, unit), "speed": speeds.round(1), "kind": "gust"})


def maxima(frame, aggregate="annual_max"):
    return station_statistics(frame, aggregate).described[0].speeds.tolist()


@pytest.mark.parametrize(
    ("unit", "count", "threshold"), [("D", 1095, 8.6), ("D", 1095, 13), ("h", 26_280, 17)]
)
def test_the_maxima_of_reported_gusts_are_those_of_all_gusts(unit, count, threshold):
    frame = gusts(unit, count)
    expected = frame.groupby(frame["time"].dt.year)["speed"].max().tolist()
    strong = frame["speed"] >= threshold
    assert maxima(frame[strong]) == expected
    assert maxima(frame.assign(speed=frame["speed"].where(strong))) == expected


def test_months_that_are_truly_missing_are_still_gaps():
    frame = gusts().query("speed > 8.6")
    outage = frame["time"].dt.strftime("%Y-%m").isin(["2002-02", "2002-06", "2002-10"])
    frame = frame[~outage]
    assert maxima(frame) == frame.groupby(frame["time"].dt.year)["speed"].max().drop(2002).tolist()
    assert len(maxima(frame, "monthly_max")) <= 33
    assert len(maxima(frame[frame["time"] > "2001-05"])) == 1


def test_gaps_among_all_gusts_or_among_means_are_gaps():
    assert maxima(gusts().sample(frac=0.6, random_state=0)) == []
    assert maxima(gusts().query("speed > 8.6").assign(kind="mean")) == []


def test_a_warning_says_what_the_means_are_of():
    log = Recorder()
    row = station_statistics(gusts().query("speed > 8.6"), progress=log).table.iloc[0]
    assert "means and quantiles are of the reported days only" in log.warnings[0]
    assert row["problems"] == "only strong gusts"
    assert row["coverage"] > 95


def test_canadian_and_gsod_gusts_give_every_annual_maximum():
    canadian = [outside_data(f"formats_more/eccc_daily_gusts_{year}.csv") for year in (2016, 2017, 2018)]
    column = "Spd of Max Gust (km/h)"
    written = [pd.to_numeric(pd.read_csv(path)[column], errors="coerce").max() for path in canadian]
    assert maxima(read_records(canadian, column)) == pytest.approx(np.array(written) / 3.6)
    gsod = outside_data("formats/gsod_72429793812_2015.csv")
    knots = pd.read_csv(gsod).query("GUST < 999")["GUST"].max()
    assert maxima(read_records([gsod], "GUST")) == pytest.approx([knots * 1852 / 3600])
