"""The sarima algorithm through processing.run."""

import numpy as np
import pandas as pd
import pytest
from checkout import EXAMPLES
from layers import Log, as_frame, memory_layer, run
from qgis.core import QgsProcessingException
from wind_series import ireland, lag_one, umudike, wind

MEMORY = "TEMPORARY_OUTPUT"
PAPER = {
    "INPUT": EXAMPLES / "umudike_wind_run.csv",
    "VALUE_FIELD": "wind_run_km_day",
    "TIME_FIELD": "month",
    "ORDER": "1,0,1",
    "SEASONAL_ORDER": "0,1,1,12",
}
RECORDS = {"VALUE_FIELD": "speed", "STATION_FIELD": "station", "TIME_FIELD": "time"}


def sarima(log=None, **parameters):
    return run("sarima", log, **{"OUTPUT": MEMORY, **parameters})


def test_the_umudike_paper(tmp_path):
    log = Log()
    results = sarima(log, **PAPER, FORECAST=MEMORY, REFERENCE_YEAR=MEMORY, REPORT=tmp_path / "report.html")
    models, forecast = as_frame(results["OUTPUT"]), as_frame(results["FORECAST"])
    row = models.iloc[0]
    assert row["order"] == "(1,0,1)(0,1,1)12"
    np.testing.assert_allclose(
        row[["ar1", "ma1", "sma1", "const"]].astype(float), [0.903, -0.713, -1, -0.117], atol=0.002
    )
    assert row["loglik"] == pytest.approx(-416.31, abs=0.05)
    assert row["ar1_t"] == pytest.approx(row["ar1"] / row["ar1_se"])
    assert row["ljung_p"] > 0.05
    assert all(len(name) <= 10 for name in models)
    assert forecast["time"].tolist() == list(pd.date_range("1997", periods=12, freq="MS"))
    assert ((forecast["lower"] < forecast["speed"]) & (forecast["speed"] < forecast["upper"])).all()
    assert as_frame(results["REFERENCE_YEAR"])["time"].dt.month.tolist() == list(range(1, 13))
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert any("boundary" in warning for warning in log.warnings)
    assert "boundary of invertibility" in html
    assert html.count("<img") == 5


def test_the_unit_scales_the_forecast():
    given, converted = (
        as_frame(sarima(**PAPER, UNIT=unit, FORECAST=MEMORY)["FORECAST"]) for unit in ("m/s", "km/day")
    )
    np.testing.assert_allclose(converted["upper"] * 86.4, given["upper"], rtol=1e-4)


def test_synthetic_years_are_records_for_another_run(tmp_path):
    record = ireland().query("station == 'VAL'").assign(x=-10.25, y=51.93)
    path = sarima(
        INPUT=memory_layer(record, "x", "y"), **RECORDS, YEARS=20, SIMULATION=tmp_path / "years.gpkg"
    )["SIMULATION"]
    synthetic = as_frame(path)
    assert synthetic["time"].tolist() == list(pd.date_range("1979-01-01", "1998-12-31"))
    assert set(synthetic["_x"]) == {-10.25}
    assert lag_one(synthetic["speed"]) == pytest.approx(lag_one(record["speed"]), abs=0.05)
    again = as_frame(sarima(INPUT=path, **RECORDS, AGGREGATE="monthly_mean", ORDER="0,0,0")["OUTPUT"]).iloc[0]
    assert (again["station"], again["n"], again["time_step"]) == ("VAL", 240, "monthly")
    assert again["const"] == pytest.approx(record["speed"].mean(), rel=0.01)


def test_more_years_than_the_calendar_holds_keep_their_place_and_stay_readable():
    layer = memory_layer(umudike().assign(station="U", x=7.55, y=5.48), "x", "y")
    years = sarima(INPUT=layer, **RECORDS, ORDER="1,0,0", YEARS=600, SIMULATION=MEMORY)["SIMULATION"]
    again = as_frame(sarima(INPUT=years, **RECORDS, ORDER="0,0,0")["OUTPUT"])
    assert again[["station", "n", "_x"]].to_numpy().tolist() == [["U", 6000, 7.55], ["U run 2", 1200, 7.55]]


def test_bad_stations_get_a_status_and_the_others_go_on(tmp_path):
    frames = {
        "ok": wind(400).drop([7, 8, 9]),
        "too short": wind(10),
        "duplicated": pd.concat([wind(100), wind(100, seed=1)]),
        "irregular": wind(1000).sample(100, random_state=0),
        "constant": wind(100).assign(speed=0.0),
    }
    layer, log = (
        memory_layer(pd.concat([frame.assign(station=name) for name, frame in frames.items()])),
        Log(),
    )
    results = sarima(log, INPUT=layer, **RECORDS, HORIZON=3, FORECAST=MEMORY, REPORT=tmp_path / "report.html")
    models = as_frame(results["OUTPUT"]).set_index("station")
    assert [status.split(":")[0] for status in models["status"][list(frames)]] == list(frames)
    assert models["gaps"]["ok"] == 3
    assert models["aic"].notna().sum() == 1
    assert as_frame(results["FORECAST"])["station"].tolist() == ["ok"] * 3
    assert "3 missing values" in log.text
    assert "1 of 5 stations" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_with_no_usable_station_every_output_is_still_written(tmp_path):
    outputs = {
        name: tmp_path / f"{name}.gpkg" for name in ("OUTPUT", "FORECAST", "SIMULATION", "REFERENCE_YEAR")
    }
    layer = memory_layer(wind(5).assign(station="a", x=1.0, y=2.0), "x", "y")
    results = sarima(INPUT=layer, **RECORDS, **outputs, REPORT=tmp_path / "report.html")
    assert [len(as_frame(results[name])) for name in outputs] == [1, 0, 0, 0]
    assert "too short" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_only_the_layer_and_the_field_are_needed(tmp_path):
    results = sarima(
        INPUT=memory_layer(umudike()[["speed"]]),
        VALUE_FIELD="speed",
        FORECAST=MEMORY,
        REPORT=tmp_path / "report.html",
    )
    assert as_frame(results["OUTPUT"])["status"][0].startswith("ok")
    assert len(as_frame(results["FORECAST"])) == 12


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"ORDER": "one"}, "ORDER"),
        ({"SEASONAL_ORDER": "0,1,1"}, "P,D,Q,s"),
        ({"YEARS": 1_000_000, "SIMULATION": MEMORY}, "Lower YEARS"),
    ],
)
def test_bad_settings_name_the_parameter(parameters, words):
    with pytest.raises(QgsProcessingException, match=words):
        sarima(**{**PAPER, **parameters})


def test_an_order_may_be_typed_with_brackets():
    row = as_frame(sarima(**{**PAPER, "ORDER": "(1, 0, 0)", "SEASONAL_ORDER": "(0,1,1)12"})["OUTPUT"]).iloc[0]
    assert row["order"] == "(1,0,0)(0,1,1)12"


def test_cancelling_writes_nothing(tmp_path):
    sarima(Log(cancel_after=20), **PAPER, OUTPUT=tmp_path / "models.gpkg")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("output", ["FORECAST", "SIMULATION", "REFERENCE_YEAR"])
def test_its_layers_are_records_that_need_no_field_names(output):
    frame = pd.concat([wind(400, seed=seed).assign(station=name) for seed, name in enumerate("ab")])
    layer = sarima(INPUT=memory_layer(frame), **RECORDS, ORDER="1,0,0", YEARS=1, **{output: MEMORY})[output]
    described = as_frame(run("stationstatistics", INPUT=layer, VALUE_FIELD="speed", OUTPUT=MEMORY)["OUTPUT"])
    expected = as_frame(layer).groupby("station")["speed"].mean().to_dict()
    assert dict(zip(described["station"], described["mean"])) == pytest.approx(expected)
    assert "m01" in described


def test_a_falling_record_warns_of_its_constant_everywhere(tmp_path):
    months = np.arange(120)
    speeds = 6 - months / 40 + np.cos(months * np.pi / 6) + np.random.default_rng(0).normal(0, 0.2, 120)
    frame = pd.DataFrame({"time": pd.date_range("2001", periods=120, freq="MS"), "speed": speeds})
    log = Log()
    report = tmp_path / "report.html"
    results = sarima(log, INPUT=memory_layer(frame), HORIZON=240, SIMULATION=MEMORY, REPORT=report)
    row = as_frame(results["OUTPUT"]).iloc[0]
    for text in (row["status"], " ".join(log.warnings), report.read_text(encoding="utf-8")):
        assert "the constant of a differenced model is a trend" in text
    synthetic = as_frame(results["SIMULATION"])["speed"].to_numpy()
    spreads = [each.reshape(-1, 12).mean(axis=1).std(ddof=1) for each in (speeds, synthetic)]
    assert [row["year_sd"], row["sim_yr_sd"]] == pytest.approx(spreads)


def test_a_reference_year_is_read_at_its_height():
    results = sarima(INPUT=memory_layer(wind(800)), HEIGHT=50, ORDER="1,0,0", YEARS=2, REFERENCE_YEAR=MEMORY)
    assert as_frame(results["OUTPUT"])[["height", "basis"]].iloc[0].tolist() == [50, "daily mean"]
    described = run("stationstatistics", INPUT=results["REFERENCE_YEAR"], OUTPUT=MEMORY)["OUTPUT"]
    assert as_frame(described)["height"].tolist() == [50]


def test_a_reference_year_gives_the_energy_of_its_height():
    results = sarima(INPUT=memory_layer(wind(800)), HEIGHT=50, ORDER="1,0,0", YEARS=2, REFERENCE_YEAR=MEMORY)
    assert as_frame(results["OUTPUT"])[["height", "basis"]].iloc[0].tolist() == [50, "daily mean"]
    bare = memory_layer(as_frame(results["REFERENCE_YEAR"])[["station", "time", "speed"]])
    carried, typed = (
        as_frame(run("windenergy", **given, SITES=MEMORY)["SITES"])["power_dens"][0]
        for given in ({"INPUT": results["REFERENCE_YEAR"]}, {"INPUT": bare, "HEIGHT": 50})
    )
    assert carried == pytest.approx(typed)


def days_with_ranges():
    days = wind(24 * 730, "h", memory=0.97).resample("D", on="time")["speed"]
    return pd.DataFrame({"speed": days.mean(), "day_range": days.max() - days.min()}).reset_index()


def mast():
    low = wind(660).assign(height=10.0)
    return pd.concat([low, low.assign(height=40.0, speed=low["speed"] * 4**0.25)])


@pytest.mark.parametrize(
    "make",
    [
        lambda: wind(8760, "h", memory=0.95),
        days_with_ranges,
        mast,
        lambda: wind(3652).resample("MS", on="time")["speed"].mean().reset_index(),
    ],
    ids=["hourly", "daily with ranges", "daily on a mast", "monthly"],
)
def test_a_reference_year_gives_its_records_energy_and_error(make):
    layer = memory_layer(make())
    year = sarima(INPUT=layer, ORDER="1,0,0", YEARS=10, REFERENCE_YEAR=MEMORY)["REFERENCE_YEAR"]
    recorded, synthetic = (
        as_frame(
            run("windenergy", INPUT=each, TURBINE="iea_3.4mw_130", HEIGHT=10, SITES=MEMORY)["SITES"]
        ).iloc[0]
        for each in (layer, year)
    )
    assert synthetic["shear"] == pytest.approx(recorded["shear"])
    assert synthetic["energy_mwh"] == pytest.approx(recorded["energy_mwh"], rel=0.03)
    assert synthetic["energy_se"] == pytest.approx(recorded["energy_se"], rel=0.05)
