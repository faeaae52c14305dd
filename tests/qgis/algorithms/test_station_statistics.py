import numpy as np
import pandas as pd
import pytest
from layers import Log, as_frame, memory_layer, run
from wind_records import ireland_knots

FIELDS = {"VALUE_FIELD": "speed", "STATION_FIELD": "station"}
KNOT = 1852 / 3600


def test_the_table_is_placed_and_survives_a_shapefile(tmp_path):
    frame = ireland_knots(["VAL", "MAL"]).query("time < '1965'")
    layer = memory_layer(frame, "lon", "lat")
    settings = {"TIME_FIELD": "time", "UNIT": "knots", "AGGREGATE": "monthly_mean", **FIELDS}
    row = as_frame(
        run("stationstatistics", INPUT=layer, OUTPUT=tmp_path / "s.shp", **settings)["OUTPUT"]
    ).iloc[0]
    monthly = frame[frame["station"] == "VAL"].set_index("time")["speed"].resample("MS").mean() * KNOT
    columns = ["n", "mean", "median", "stdev", "skewness", "kurtosis", "m02", "_x"]
    expected = [
        48,
        *monthly.agg(["mean", "median", "std", "skew", "kurt"]),
        monthly.iloc[1::12].mean(),
        -10.25,
    ]
    assert row[columns].tolist() == pytest.approx(expected)
    assert (row["first"], row["last"], row["problems"]) == ("1961-01-01", "1964-12-31", None)


def test_problems_reach_the_table_the_log_and_the_report(tmp_path):
    speeds = (12 * np.random.default_rng(0).weibull(2, 60)).round(1)
    stations = {
        "coded": [*speeds[:50], -999, 999.9, np.nan],
        "dead": np.zeros(60),
        "a": speeds,
        "<b>": speeds,
    }
    frame = pd.concat(pd.DataFrame({"station": name, "speed": each}) for name, each in stations.items())
    log, report = Log(), tmp_path / "s.html"
    results = run(
        "stationstatistics",
        log,
        INPUT=memory_layer(frame),
        UNIT="knots",
        OUTPUT="memory:",
        REPORT=report,
        **FIELDS,
    )
    table = as_frame(results["OUTPUT"])
    assert table["problems"].tolist() == ["missing code", "dead sensor", "identical", "identical"]
    assert table.loc[0, ["n", "missing", "mean"]].tolist() == pytest.approx(
        [50, 3, speeds[:50].mean() * KNOT]
    )
    assert "m01" not in table
    for words in ("-999, 999.9", "looks dead", "identical records"):
        assert words in log.text
        assert words in report.read_text()
    assert "<b>" not in report.read_text()


def test_a_second_winter_does_not_raise_the_mean(tmp_path):
    days = pd.date_range("2012-10-01", "2014-03-31")
    speeds = np.where(days.month.isin([4, 5, 6, 7, 8, 9]), 4.0, 8.0) + np.resize([-1.0, 0.0, 1.0], len(days))
    layer = memory_layer(pd.DataFrame({"time": days, "speed": speeds}))
    report = tmp_path / "statistics.html"
    row = as_frame(
        run("stationstatistics", INPUT=layer, HEIGHT=2, OUTPUT="memory:", REPORT=report)["OUTPUT"]
    ).iloc[0]
    assert row["mean"] == pytest.approx(6.0, abs=0.02)
    assert row[["n", "height", "basis", "share_of"]].tolist() == [547, 2, "daily mean", "days"]
    assert "547 daily means at 2 m" in report.read_text(encoding="utf-8")
