"""The same rows get the same answer from every algorithm, whether or not they were imported."""

import climates
import numpy as np
import pandas as pd
import pytest
from layers import Log, as_frame, memory_layer, run
from networks import UTM
from wind_records import ireland_knots

from windkrige.core.records.screening.screen import Screening

KNOT = 1852 / 3600
SMALL_SARIMA = {"ORDER": "1,0,0", "TRANSFORM": "none"}


@pytest.fixture(params=["imported", "layer"])
def records(request, tmp_path):
    """Turns a frame into the records group's parameters, by either road."""

    def parameters(frame, unit="m/s", log=None):
        if request.param == "layer":
            return {"INPUT": memory_layer(frame), "UNIT": unit}
        frame.to_csv(tmp_path / "rows.csv", index=False)
        path = run(
            "importrecords", log, FILES=tmp_path / "rows.csv", UNIT=unit, OUTPUT=tmp_path / "rows.gpkg"
        )
        return {"INPUT": path["OUTPUT"]}

    return parameters


def table(algorithm, log=None, **parameters):
    output = "SITES" if algorithm == "windenergy" else "OUTPUT"
    return as_frame(run(algorithm, log, **parameters, **{output: "memory:"})[output]).set_index("station")


def irish(days=None, stations=("RPT",)):
    return ireland_knots(list(stations))[["station", "time", "speed"]].groupby("station").head(days or 10**6)


def counts(given):
    """How many values each algorithm that takes records used at the first station."""
    settings = {"stationstatistics": {}, "fitdistribution": {}, "windenergy": {}, "sarima": SMALL_SARIMA}
    return {name: table(name, **given, **extra)["n"].iloc[0] for name, extra in settings.items()}


def test_a_missing_code(records):
    clean = irish().assign(speed=lambda rows: (0.7 * rows["speed"]).round(1))
    frame = clean.copy()
    frame.iloc[100::700, frame.columns.get_loc("speed")] = 99.9
    real = frame[frame["speed"] != 99.9]
    given = records(frame, "knots")
    assert set(counts(given).values()) == {len(real)}
    maxima = real.groupby(real["time"].dt.year)["speed"].max() * KNOT
    gumbel = table("fitdistribution", **given, AGGREGATE="annual_max", DISTRIBUTIONS=["gumbel"]).iloc[0]
    scale = np.abs(maxima.to_numpy()[:, None] - maxima.to_numpy()).sum() / (2 * 18 * 17) / np.log(2)
    assert gumbel["rl50"] == pytest.approx(maxima.mean() + scale * (-np.log(-np.log(0.98)) - np.euler_gamma))


def test_the_error_of_a_mean(records):
    given = records(irish(90), "knots")
    errors = [table(name, **given)["mean_se"].iloc[0] for name in ("stationstatistics", "fitdistribution")]
    # A quarter of a year: 6% from year to year, and the part of a 20% seasonal swing that three months leave.
    seasonal = 0.2 * abs(np.exp(2j * np.pi * np.arange(3) / 12) @ [31, 28, 31]) / 90
    expected = irish(90)["speed"].mean() * KNOT * np.sqrt(0.06**2 / 0.25 + seasonal**2 / 2)
    assert errors == pytest.approx([expected] * 2)
    assert expected == pytest.approx(1.275, abs=5e-4)


@pytest.mark.parametrize(
    ("speeds", "words"),
    [
        (lambda speeds: np.where(np.arange(len(speeds)) % 20, 0, speeds), "looks dead at 1 station (RPT"),
        (lambda speeds: speeds * 27 / speeds.mean(), "too low for wind at 1 station (RPT: mean 27"),
    ],
)
def test_a_dead_sensor_and_a_wrong_unit(speeds, words, tmp_path):
    frame = irish(400).assign(speed=lambda rows: speeds(rows["speed"]))
    frame.to_csv(tmp_path / "rows.csv", index=False)
    logs = [Log() for _ in range(5)]
    imported = run("importrecords", logs[0], FILES=tmp_path / "rows.csv", UNIT="m/s", OUTPUT="memory:")[
        "OUTPUT"
    ]
    table("stationstatistics", logs[1], INPUT=imported)
    table("fitdistribution", logs[2], INPUT=memory_layer(frame))
    table("windenergy", logs[3], INPUT=imported)
    table("sarima", logs[4], INPUT=memory_layer(frame), **SMALL_SARIMA)
    said = [[warning for warning in log.warnings if words in warning] for log in logs]
    assert len(said[0]) == 1
    assert said == [said[0]] * 5


def test_repeated_times(records):
    frame = irish(365)
    given = records(pd.concat([frame, frame.head(150), frame.tail(1).assign(speed=40.0)]), "knots")
    assert set(counts(given).values()) == {365}
    assert table("stationstatistics", **given)["mean"].iloc[0] == pytest.approx(frame["speed"].mean() * KNOT)


def test_overlapping_files_give_what_one_table_of_them_gives(tmp_path):
    frame = irish(365)
    parts = [frame.head(250), pd.concat([frame.iloc[[5]].assign(speed=40.0), frame.tail(250)])]
    for number, part in enumerate(parts):
        part.to_csv(tmp_path / f"{number}.csv", index=False)
    imported = run("importrecords", FILES=tmp_path, UNIT="m/s", OUTPUT="memory:")["OUTPUT"]
    for layer in (imported, memory_layer(pd.concat(parts))):
        assert table("stationstatistics", INPUT=layer)["mean"].iloc[0] == pytest.approx(frame["speed"].mean())


def test_the_time_step_of_a_record_with_many_gaps(records):
    """The median interval is two days here, and the commonest one."""
    kept = np.cumsum(np.tile([1, 1, 1, 1, 2, 2, 3, 3, 4], 60))
    frame = irish().iloc[kept]
    given = records(frame, "knots")
    described = table("stationstatistics", **given).iloc[0]
    assert described["time_step"] == "daily"
    assert described["coverage"] == pytest.approx(100 * len(kept) / (kept[-1] - kept[0] + 1))
    assert table("sarima", **given, **SMALL_SARIMA)[["time_step", "n"]].iloc[0].tolist() == [
        "daily",
        len(kept),
    ]


@pytest.mark.parametrize(
    ("is_blank", "step", "coverage"),
    [
        (lambda hours: np.random.default_rng(0).random(len(hours)) < 0.55, "hourly", 45),
        (lambda hours: hours % 3 > 0, "every 3 hours", 100),
        (lambda hours: (hours % 24 < 6) | (hours % 24 > 18), "hourly", 100),
    ],
    ids=["at random", "but every third hour", "by night"],
)
def test_blank_rows_are_like_absent_ones(is_blank, step, coverage, records):
    hours = np.arange(24 * 120)
    speeds = np.where(is_blank(hours), np.nan, np.random.default_rng(1).weibull(2, len(hours)).round(2) * 6)
    times = pd.Timestamp("2020-01-01") + pd.to_timedelta(hours, unit="h")
    given = records(pd.DataFrame({"station": "a", "time": times, "speed": speeds}))
    described = table("stationstatistics", **given).iloc[0]
    assert (described["time_step"], described["coverage"]) == (step, pytest.approx(coverage, abs=2))
    model = table("sarima", **given, **SMALL_SARIMA).iloc[0]
    assert (model["time_step"], model["n"]) == (step, np.isfinite(speeds).sum())


def test_a_remark_or_a_states_code_makes_no_row_of_totals(records):
    frame = pd.DataFrame(
        [
            ("ND", "a", "2020-01-01", 3.0),
            ("SD", "b", "2020-01-01", 4.0),
            ("max", "a", "2020-01-02", 9.0),
            ("Total", None, None, 16.0),
            (None, "Mean", None, 6.0),
            (None, "Mean", None, 4.0),
        ],
        columns=["remark", "station", "time", "speed"],
    )
    assert table("stationstatistics", **records(frame))["mean"].to_dict() == {"a": 6, "b": 4}


@pytest.mark.parametrize(
    ("fields", "height", "directions"),
    [
        ({"speed_80m": 5.0, "height": 10, "wind_dir": 200}, 80, 2),
        ({"speed": 5.0, "Height (ft)": 50, "Wind direction to": 200}, 15.24, 0),
        ({"speed": 5.0, "Height (m a.s.l.)": 47, "dir (tens of degrees)": 20}, None, 2),
    ],
)
def test_heights_and_directions_by_their_names(fields, height, directions, records):
    given = records(pd.DataFrame({"station": "a", "time": ["2020-01-01", "2020-01-02"], **fields}))
    chosen = {"VALUE_FIELD": next(iter(fields))} if "UNIT" in given else {}
    described = table("stationstatistics", **given, **chosen).iloc[0]
    assert (described["height"], described["n_dir"]) == (pytest.approx(height), directions)


def test_stations_totals_and_other_fields(records):
    frame = pd.DataFrame(
        [
            ("Malin  Head", "2020-01-01", 3.0, "x"),
            ("Malin Head", "2020-01-02", 5.0, "x"),
            ("Total", None, 8.0, None),
            *[("MAX", f"2020-01-{day:02}", 2.0, "y") for day in range(1, 13)],
            (None, "2020-01-03", 7.0, None),
            ("MAX", "Mean", 2.0, None),
        ],
        columns=["station", "time", "speed", "observer"],
    )
    described = table("stationstatistics", **records(frame))
    assert described["n"].to_dict() == {"Malin Head": 2, "MAX": 12, "(no name)": 1}
    assert described["first"].tolist() == ["2020-01-01", "2020-01-01", "2020-01-03"]


def test_a_record_keeps_what_it_is(records):
    frame = irish(60).assign(
        height=50.0, direction=np.arange(60) * 6.0, kind="gust", full_name="Roche's Point"
    )
    given = records(frame, "knots")
    described = table("stationstatistics", **given).iloc[0]
    assert described[["full_name", "height", "kind", "time_step", "n_dir"]].tolist() == [
        "Roche's Point",
        50,
        "gust",
        "daily",
        60,
    ]
    log = Log()
    assert table("windenergy", log, **given)["height"].item() == 50
    assert "not means at 1 station (RPT: gust)" in log.text


def test_an_atlas_screens_once_and_keeps_one_of_the_stations_found_identical(monkeypatch, tmp_path):
    observations, positions = climates.records(climates.landscape()[1], 5, days=1900)
    # The same cell of a gridded data set, downloaded for a shorter period.
    copy = observations[observations["station"] == "s0"].head(1100).assign(station="copy")
    positions.loc["copy"] = positions.loc["s0"] + 5000
    layer = memory_layer(pd.concat([copy, observations]).join(positions, on="station"), "x", "y", UTM)
    checked = []
    check = Screening.check
    monkeypatch.setattr(
        Screening,
        "check",
        lambda self, record, *rest: checked.append(record.name) or check(self, record, *rest),
    )
    settings = {
        "RETURN_PERIODS": "50",
        "MONTHLY": True,
        "CELL_SIZE": 30_000,
        "OUTPUT": tmp_path / "atlas.tif",
    }
    stations = as_frame(run("windatlas", INPUT=layer, STATIONS="memory:", **settings)["STATIONS"])
    assert sorted(checked) == sorted(positions.index)
    assert stations["status"].tolist() == ["left out: the same record as s0"] + ["ok"] * 5
    assert table("stationstatistics", INPUT=layer)["problems"].dropna().to_dict() == {
        "copy": "identical",
        "s0": "identical",
    }
