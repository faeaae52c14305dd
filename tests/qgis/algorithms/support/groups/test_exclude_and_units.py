"""EXCLUDE, UNIT on records that were imported, and fields whose names give a mistake away."""

import shutil

import climates
import numpy as np
import pandas as pd
import pytest
from checkout import EXAMPLES, ROOT
from layers import Log, as_frame, memory_layer, read_raster, run
from qgis.core import QgsFeature, QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, QTime
from wind_records import ireland_knots, times

KNOT = 1852 / 3600
KNOTS = ireland_knots(["BIR"])[["station", "time", "speed"]].head(400)
HOURLY = pd.DataFrame({"station": "a", "time": times(240, "h"), "speed": KNOTS["speed"].head(240)})


def described(layer, **parameters):
    log = Log()
    return as_frame(run("stationstatistics", log, INPUT=layer, OUTPUT="memory:", **parameters)["OUTPUT"]), log


def about(log, word):
    return [message for message in log.warnings if word in message]


@pytest.mark.parametrize(
    ("algorithm", "output", "settings"),
    [
        ("stationstatistics", "OUTPUT", {}),
        ("fitdistribution", "OUTPUT", {"AGGREGATE": "monthly_max"}),
        ("windenergy", "SITES", {}),
        ("sarima", "OUTPUT", {"AGGREGATE": "monthly_mean", "ORDER": "1,0,0", "SEASONAL_ORDER": "0,0,0,12"}),
        ("windatlas", "STATIONS", {"CELL_SIZE": 50_000}),
    ],
)
def test_every_algorithm_names_a_spike_and_excluding_is_deleting(algorithm, output, settings, tmp_path):
    frame, positions = climates.records(climates.landscape()[1], 7, days=800)
    frame = frame.join(positions, on="station").reset_index(drop=True)
    if algorithm != "windatlas":
        frame = frame[frame["station"].isin(["s0", "s1"])].copy()
    frame.loc[100, "speed"] = 88
    day = f"{frame.loc[100, 'time']:%Y-%m-%d}"
    exclude = tmp_path / "exclude.csv"
    exclude.write_text(f"station,start,end\ns0,{day},{day}\ns1,,\n")

    def result(rows, name, **more):
        log = Log()
        outputs = {"OUTPUT": tmp_path / f"{name}.tif"} if algorithm == "windatlas" else {}
        layer = memory_layer(rows, "x", "y", "EPSG:32632")
        found = run(algorithm, log, INPUT=layer, **{output: "memory:"}, **outputs, **settings, **more)
        return as_frame(found[output]), log

    assert about(result(frame, "all")[1], f"(s0: 88 m/s on {day})")
    excluded, log = result(frame, "excluded", EXCLUDE=exclude)
    deleted, _ = result(frame.drop(100).query("station != 's1'"), "deleted")
    pd.testing.assert_frame_equal(excluded, deleted)
    assert about(log, "takes out 801 rows, at 2 stations (s0: 1, s1: 800). It leaves nothing of 1 station")
    assert not about(log, "Spikes")
    if algorithm == "windatlas":
        np.testing.assert_array_equal(
            *(read_raster(tmp_path / f"{n}.tif")[0] for n in ("excluded", "deleted"))
        )


@pytest.mark.parametrize(
    ("kind", "rows", "count"),
    [
        ("date", [QDate(2001, 1, 3)], 42),
        ("datetime", [QDateTime(QDate(2001, 1, 3), QTime(0, 0))], 19),
        ("string", ["3 Jan 2001"], 42),
        ("date", [None], 210),
        ("date", [], 0),
    ],
)
def test_an_end_may_be_a_field_of_any_type(kind, rows, count):
    exclude = QgsVectorLayer(f"None?field=site:string&field=from:datetime&field=to:{kind}", "out", "memory")
    for end in rows:
        feature = QgsFeature(exclude.fields())
        feature.setAttributes(["a", QDateTime(QDate(2001, 1, 2), QTime(6, 0)), end])
        exclude.dataProvider().addFeature(feature)
    assert described(memory_layer(HOURLY), EXCLUDE=exclude)[0]["n"].tolist() == [240 - count]


def test_a_masts_list_applies_to_the_field_that_it_names(tmp_path):
    path = tmp_path / "cleaning.csv"
    names = ["All", "Spd", "Spd80mS", "Spd80mN", "Dir"]
    lines = [f"{name},2001-01-0{day} 00:00,2001-01-0{day} 09:00,Icing" for day, name in enumerate(names, 1)]
    path.write_text("\n".join(["Sensor,Start,Stop,Reason", *lines]))
    layer = memory_layer(HOURLY.rename(columns={"speed": "Spd80mS"}))
    table, log = described(layer, VALUE_FIELD="Spd80mS", EXCLUDE=path)
    assert table["n"].tolist() == [210]
    assert about(log, "EXCLUDE names 2 stations (Spd80mN, Dir)")
    path.write_text("station,start,end\na,yesterday,\n")
    with pytest.raises(QgsProcessingException, match='Row 1 of EXCLUDE has "yesterday"'):
        described(layer, VALUE_FIELD="Spd80mS", EXCLUDE=path)


@pytest.mark.parametrize(
    ("unit", "factor", "suffix"),
    [("knots", KNOT, "gpkg"), ("km/h", 1 / 3.6, "csv"), ("mph", 0.44704, "shp"), ("0.1 m/s", 0.1, "gpkg")],
)
def test_imported_records_are_converted_once(unit, factor, suffix, tmp_path):
    KNOTS.to_csv(tmp_path / "own.csv", index=False)
    places = EXAMPLES / "ireland_stations.csv"
    output = tmp_path / f"records.{suffix}"
    run("importrecords", FILES=[str(tmp_path / "own.csv")], UNIT=unit, STATIONS=places, OUTPUT=output)
    table, log = described(output, UNIT=unit)
    assert table["max"][0] == pytest.approx(KNOTS["speed"].max() * factor)
    assert about(log, "not converted again")


def test_records_of_the_released_format_are_told_by_their_digits(tmp_path):
    stored = shutil.copy(ROOT / "tests/qgis/released/records_format_1.gpkg", tmp_path)
    rows = as_frame(stored).query("station == 'BIR'")
    edited = rows.assign(note="x", speed=rows["speed"].astype(np.float32).astype(float))
    edited.to_csv(tmp_path / "saved.csv", index=False)
    for layer in (stored, memory_layer(edited), tmp_path / "saved.csv"):
        table, log = described(layer, UNIT="knots")
        assert table.set_index("station")["max"]["BIR"] == pytest.approx(KNOTS["speed"][:120].max() * KNOT)
        assert about(log, "not converted again")


@pytest.mark.parametrize(
    ("speeds", "unit", "factor", "is_unclear"),
    [
        (KNOTS["speed"], "knots", KNOT, False),
        (KNOTS["speed"].round(), "knots", KNOT, False),
        ((KNOTS["speed"] * 24).round() / 24, "km/h", 1 / 3.6, False),
        (KNOTS["speed"] * np.pi / 3, "knots", KNOT, True),
    ],
)
def test_a_users_own_table_is_converted(speeds, unit, factor, is_unclear):
    table, log = described(memory_layer(KNOTS.assign(speed=speeds)), UNIT=unit)
    assert table["max"][0] == pytest.approx(speeds.max() * factor)
    assert len(about(log, "UNIT")) == is_unclear


def test_the_names_of_an_imports_fields_prove_nothing():
    own = KNOTS.assign(time=KNOTS["time"].astype(str), speed=KNOTS["speed"].round(1))
    own = own.assign(height=10, direction=np.arange(400) % 360, kind="mean", full_name="Birr")
    table, log = described(memory_layer(own), UNIT="knots")
    assert table["max"][0] == pytest.approx(own["speed"].max() * KNOT)
    assert not about(log, "UNIT")


@pytest.mark.parametrize("suffix", ["gpkg", "csv", "shp", "xlsx"])
def test_whole_metres_a_second_are_known_for_imported_by_their_field_of_units(suffix, tmp_path):
    tenths = KNOTS.assign(speed=(KNOTS["speed"] * KNOT).round() * 10, lon=-8, lat=53)
    tenths.to_csv(tmp_path / "own.csv", index=False)
    output = tmp_path / f"records.{suffix}"
    run("importrecords", FILES=tmp_path / "own.csv", UNIT="0.1 m/s", OUTPUT=output)
    table, log = described(output, UNIT="0.1 m/s")
    assert table["max"][0] == pytest.approx(tenths["speed"].max() / 10)
    assert about(log, "not converted again")


@pytest.mark.parametrize(("unit", "has_field"), [("auto", True), ("knots", True), ("knots", False)])
def test_an_import_can_be_imported_again(unit, has_field, tmp_path):
    KNOTS.to_csv(tmp_path / "own.csv", index=False)
    saved = tmp_path / "records.csv"
    run("importrecords", FILES=tmp_path / "own.csv", UNIT="knots", OUTPUT=saved)
    if not has_field:
        pd.read_csv(saved).drop(columns="unit").to_csv(saved, index=False)
    log = Log()
    again = as_frame(run("importrecords", log, FILES=saved, UNIT=unit, OUTPUT="memory:")["OUTPUT"])
    np.testing.assert_allclose(again["speed"], KNOTS["speed"] * KNOT)
    assert len(about(log, "UNIT is knots")) == (unit == "knots")


def test_a_field_of_units_is_followed_row_by_row():
    units = ["knots", "knots", "kt", "km/h", "km/h", None, "knots"]
    rows = KNOTS.head(7).assign(speed=[10, 12, 99.9, 36, 999.9, 4, 8], unit=units)
    table, log = described(memory_layer(rows))
    assert table["n"][0] == 5
    assert table[["min", "max"]].iloc[0].tolist() == pytest.approx([4, 10])
    assert about(log, 'the field "unit" says km/h, knots')


@pytest.mark.parametrize(("field", "unit"), [("speed", "tower 2"), ("computed", "m/s")])
def test_a_field_of_units_that_is_not_about_the_speeds_is_passed_over(field, unit):
    layer = memory_layer(KNOTS.assign(computed=KNOTS["speed"], unit=unit))
    table, log = described(layer, VALUE_FIELD=field, UNIT="knots")
    assert table["max"][0] == pytest.approx(KNOTS["speed"].max() * KNOT)
    assert not about(log, "UNIT")


def test_the_report_says_what_was_excluded(tmp_path):
    path = tmp_path / "periods.csv"
    path.write_text(
        "station,start date,start time,end date,end time\na,2001-01-02,06:00,2001-01-02,10:00\nb,,,,\n"
    )
    layer = memory_layer(pd.concat([HOURLY, HOURLY.assign(station="b")]))
    table, _ = described(layer, EXCLUDE=path, REPORT=tmp_path / "report.html")
    assert table["n"].tolist() == [235]
    expected = "EXCLUDE takes out 245 rows, at 2 stations (a: 5, b: 240). It leaves nothing of 1 station (b)."
    assert expected in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("field", "unit", "named"),
    [
        ("speed_knots", "m/s", "knots"),
        ("wind_kmh", "m/s", "km/h"),
        ("Speed (mph)", "knots", "mph"),
        ("speed_kt", "knots", ""),
        ("ws_10m", "m/s", ""),
    ],
)
def test_a_unit_in_the_fields_name_is_held_against_unit(field, unit, named):
    table, log = described(memory_layer(KNOTS.rename(columns={"speed": field})), VALUE_FIELD=field, UNIT=unit)
    assert table["max"][0] == pytest.approx(KNOTS["speed"].max() * (KNOT if unit == "knots" else 1))
    assert [message.split("set UNIT to ")[-1] for message in about(log, "UNIT")] == [f"{named}."] * bool(
        named
    )


def test_directions_as_speeds_are_warned_of():
    layer = memory_layer(KNOTS.assign(wind_dir=np.arange(400) % 36 * 10))
    assert about(described(layer, VALUE_FIELD="wind_dir")[1], "seems to hold directions")


@pytest.mark.parametrize("algorithm", ["idw", "ordinarykriging"])
@pytest.mark.parametrize(("field", "is_direction"), [("direction", True), ("WD10M", True), ("n_dir", False)])
def test_directions_to_interpolate_are_warned_of(algorithm, field, is_direction, tmp_path):
    points = pd.read_csv(EXAMPLES / "ireland_stations.csv").assign(**{field: np.arange(12) * 31.0})
    log = Log()
    layer = memory_layer(points, "lon", "lat")
    run(algorithm, log, INPUT=layer, FIELD=field, CELL_SIZE=0.5, OUTPUT=tmp_path / "map.tif")
    assert len(about(log, "350 and 10 give 180")) == is_direction
