"""Import wind records, through processing.run."""

import csv
import datetime
import zipfile

import numpy as np
import pandas as pd
import processing
import pytest
from checkout import EXAMPLES
from layers import Log, as_frame, memory_layer, run
from osgeo import ogr
from qgis.core import (
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterFile,
)

KNOT = 1852 / 3600
POWER = """-BEGIN HEADER-
NASA/POWER Daily Data
Location: Latitude  {}   Longitude {}
-END HEADER-
YEAR,MO,DY,WS10M
2020,1,1,3.5
2020,1,2,-999
2020,1,3,4.5
"""
AWKWARD_NAMES = ["=1+1", "<script>alert(1)</script>", "007", "@cmd", "-x", "O'Hare"]


def imported(files, log=None, **parameters):
    return as_frame(run("importrecords", log, FILES=files, **{"OUTPUT": "memory:", **parameters})["OUTPUT"])


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return str(path)


def test_the_irish_records_get_their_positions(tmp_path):
    log = Log()
    rows = imported(
        [str(EXAMPLES / "ireland_daily_knots.csv")],
        log,
        UNIT="knots",
        STATIONS=EXAMPLES / "ireland_stations.csv",
        STATIONS_FIELD="station",
        OUTPUT=tmp_path / "records.gpkg",
    )
    expected = pd.read_csv(EXAMPLES / "ireland_daily_knots.csv", parse_dates=["date"]).melt("date")
    places = pd.read_csv(EXAMPLES / "ireland_stations.csv").set_index("station").loc[expected["variable"]]
    assert " ".join(rows) == "fid station time speed height direction kind full_name unit _x _y"
    assert rows["station"].tolist() == expected["variable"].tolist()
    assert (rows["time"] == expected["date"]).all()
    np.testing.assert_allclose(rows["speed"], expected["value"] * KNOT)
    np.testing.assert_array_equal(rows[["_x", "_y"]], places[["lon", "lat"]])
    assert [warning.split(":")[0] for warning in log.warnings] == [
        "The level of the speeds changes at 1 station (CLO"
    ]
    assert np.diff([0, *log.percents]).max() < 35


@pytest.fixture
def downloads(tmp_path):
    folder = tmp_path / "my downloads"
    return [write(folder / f"{name}.csv", POWER.format(lat, 32.5)) for name, lat in (("a", 1.5), ("b", -2))]


@pytest.mark.parametrize("form", ["list", "joined", "folder", "folder in a list", "paths", "pattern", "zip"])
def test_files_may_be_given_in_every_usual_way(form, downloads, tmp_path):
    folder = tmp_path / "my downloads"
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in folder.iterdir():
            archive.write(file, file.name)
    files = {
        "list": downloads,
        "joined": ";".join(downloads),
        "folder": str(folder),
        "folder in a list": [str(folder)],
        "paths": list(folder.iterdir()),
        "pattern": str(folder / "*.csv"),
        "zip": str(tmp_path / "all.zip"),
    }[form]
    rows = imported(files).sort_values(["station", "time"])
    assert rows[["station", "speed", "_x", "_y"]].to_numpy().tolist() == [
        ["a", 3.5, 32.5, 1.5],
        ["a", 4.5, 32.5, 1.5],
        ["b", 3.5, 32.5, -2],
        ["b", 4.5, 32.5, -2],
    ]


def test_a_model_can_pass_a_folder(downloads, tmp_path):
    model = QgsProcessingModelAlgorithm("import")
    folder = QgsProcessingParameterFile("folder", behavior=QgsProcessingParameterFile.Behavior.Folder)
    model.addModelParameter(folder, QgsProcessingModelParameter("folder"))
    step = QgsProcessingModelChildAlgorithm("windkrige:importrecords")
    step.setChildId("step")
    step.addParameterSources("FILES", [QgsProcessingModelChildParameterSource.fromModelParameter("folder")])
    output = QgsProcessingModelOutput("records")
    output.setChildOutputName("OUTPUT")
    step.setModelOutputs({"records": output})
    model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    name = model.destinationParameterDefinitions()[0].name()
    processing.run(model, {"folder": str(tmp_path / "my downloads"), name: str(tmp_path / "a.gpkg")})
    assert len(as_frame(tmp_path / "a.gpkg")) == 4


def test_ids_match_a_list_that_has_lost_their_zeros(tmp_path):
    table = write(
        tmp_path / "a.csv", "station,date,speed (m/s)\n007,2020-01-01,3\n012,2020-01-01,4\n9,2020-01-01,5\n"
    )
    stations = memory_layer(
        pd.DataFrame({"code": [12, 7], "e": [500000.0, 400000.0], "n": 1000.0}), "e", "n", "EPSG:32636"
    )
    log = Log()
    layer = run("importrecords", log, FILES=table, STATIONS=stations, OUTPUT="memory:")["OUTPUT"]
    rows = as_frame(layer)
    assert layer.crs().authid() == "EPSG:32636"
    assert rows["station"].tolist() == ["007", "012", "9"]
    np.testing.assert_array_equal(rows["_x"], [400000, 500000, np.nan])
    assert "No position is known for 1 station (9)" in log.warnings[0]


def test_positions_from_files_and_from_a_list_share_one_crs(downloads, tmp_path):
    table = write(tmp_path / "c.csv", "date,speed (m/s)\n2020-01-01,3\n")
    stations = memory_layer(
        pd.DataFrame({"name": ["C", "a"], "e": 500000.0, "n": 0.0}), "e", "n", "EPSG:32636"
    )
    places = imported([downloads[0], table], STATIONS=stations).drop_duplicates("station")
    np.testing.assert_allclose(places[["_x", "_y"]], [[32.5, 1.5], [33, 0]], atol=1e-9)


def test_a_list_in_degrees_and_minutes(tmp_path):
    stations = write(tmp_path / "s.csv", "Name,Latitude,Longitude\numudike_wind_run,5°29'N,7°33'E\n")
    rows = imported(EXAMPLES / "umudike_wind_run.csv", STATIONS=stations)
    np.testing.assert_allclose(rows.loc[0, ["speed", "_x", "_y"]].tolist(), [103 / 86.4, 7.55, 5 + 29 / 60])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,lon,lat\nelse,1,2\n", "None of the files' stations"),
        ("name,e,n\na,1,2\n", "neither points nor"),
    ],
)
def test_a_useless_list_is_refused(content, message, tmp_path):
    with pytest.raises(QgsProcessingException, match=message):
        imported(EXAMPLES / "umudike_wind_run.csv", STATIONS=write(tmp_path / "s.csv", content))


def write_workbook(path, sheets):
    """Each sheet has a header and rows in typed cells."""
    dataset = ogr.GetDriverByName(path.suffix[1:].upper()).CreateDataSource(str(path))
    kinds = {str: ogr.OFTString, float: ogr.OFTReal, datetime.date: ogr.OFTDate, datetime.time: ogr.OFTTime}
    for name, (header, *rows) in sheets.items():
        layer = dataset.CreateLayer(name)
        for title, value in zip(header, rows[0]):
            layer.CreateField(ogr.FieldDefn(title, kinds.get(type(value), ogr.OFTDateTime)))
        for row in rows:
            feature = ogr.Feature(layer.GetLayerDefn())
            for index, value in enumerate(row):
                if value is not None:
                    feature.SetField(index, value if isinstance(value, float) else str(value))
            layer.CreateFeature(feature)
    return str(path)


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_workbooks_with_typed_cells(suffix, tmp_path):
    day, clock, moment = (
        datetime.date(1961, 2, 3),
        datetime.time(6, 30),
        datetime.datetime(2020, 2, 1, 13, 10),
    )
    sheets = {
        "long": [
            ["Station", "Date", "Time", "Speed (km/h)"],
            ["007", day, clock, 36.0],
            ["008", day, clock, None],
        ],
        "Cork": [["Time", "Wind (m/s)"], [moment, 1.25]],
        "Notes": [["About"], ["Checked in May"]],
    }
    log = Log()
    rows = imported(write_workbook(tmp_path / f"a{suffix}", sheets), log)
    assert rows[["station", "time", "speed"]].to_numpy().tolist() == [
        ["007", pd.Timestamp("1961-02-03 06:30"), 10],
        ["Cork", moment, 1.25],
    ]
    assert "sheet Notes" in log.warnings[0]


def test_a_workbook_with_months_against_years_below_a_title(tmp_path):
    cells = [
        ["Wind run (km/day) at Umudike, 5°29'N 7°33'E", "", ""],
        ["Month", "1987", "1988"],
        ["January", "86.4", "172.8"],
        ["February", "Calm", "-"],
        ["Mean", "43.2", "172.8"],
    ]
    rows = imported(write_workbook(tmp_path / "umudike.xlsx", {"Sheet1": cells}))
    assert rows["time"].dt.strftime("%Y-%m").tolist() == ["1987-01", "1987-02", "1988-01"]
    np.testing.assert_allclose(rows[["speed", "_x"]], [[1, 7.55], [0, 7.55], [2, 7.55]])


@pytest.mark.parametrize("content", [b"\xd0\xcf\x11\xe0" + bytes(600), None])
def test_a_damaged_workbook_gets_a_message(content, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook")
    if content:
        (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(QgsProcessingException, match=r"a\.xlsx: The workbook is"):
        imported(tmp_path / "a.xlsx")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".ods", ".gpkg"])
def test_names_stay_text_in_every_output(suffix, tmp_path):
    lines = "".join(f"{name},2020-01-01,3\n" for name in AWKWARD_NAMES)
    output = tmp_path / f"records{suffix}"
    run(
        "importrecords",
        FILES=write(tmp_path / "a.csv", "station,date,speed\n" + lines),
        UNIT="m/s",
        OUTPUT=output,
    )
    if suffix == ".csv":
        assert not [row for row in csv.reader(output.read_text().splitlines()) if row[0][0] in "=@+-"]
    elif suffix != ".gpkg":
        with zipfile.ZipFile(output) as archive:
            content = b"".join(archive.read(name) for name in archive.namelist())
        assert not [mark for mark in (b"<f>", b"table:formula", b"<script>") if mark in content]
    rows = as_frame(output) if suffix == ".gpkg" else imported(output, UNIT="m/s")
    assert rows["station"].tolist() == AWKWARD_NAMES
    assert (rows["time"] == "2020-01-01").all()


def test_an_input_is_never_overwritten(downloads, tmp_path):
    with pytest.raises(QgsProcessingException, match="would overwrite"):
        run("importrecords", FILES=tmp_path / "my downloads", OUTPUT=downloads[0])
    assert (tmp_path / "my downloads" / "a.csv").read_text().startswith("-BEGIN HEADER-")


@pytest.mark.parametrize("percent", [10, 60])
def test_cancelling_leaves_nothing(percent, tmp_path):
    files = EXAMPLES / "ireland_daily_knots.csv"
    assert not run("importrecords", Log(percent), FILES=files, UNIT="knots", OUTPUT=tmp_path / "a.gpkg")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("placed", [True, False])
def test_a_geopackage_written_in_bulk_is_like_any_other(placed, tmp_path):
    times = pd.date_range("1969-06-01", periods=7000, freq="90min")
    lines = [
        f"{name},{time},{at % 9},{place * placed}"
        for name, place in (("'; DROP TABLE a; --", "1.5,2"), ("Zürich", "-3,4"), ("nowhere", ""))
        for at, time in enumerate(times.astype(str))
    ]
    table = write(tmp_path / "a.csv", "\n".join(["station,time,speed (m/s),lon,lat", *lines, ""]))
    output = tmp_path / "it's.gpkg"
    rows = imported(table, OUTPUT=output)
    pd.testing.assert_frame_equal(rows.drop(columns="fid"), imported(table))
    dataset = ogr.Open(str(output), update=1)
    layer = dataset.GetLayer(0)
    if placed:
        assert layer.GetExtent() == (-3, 1.5, 2, 4)
    layer.DeleteFeature(1)
    assert layer.GetFeatureCount() == len(lines) - 1


def test_a_workbook_that_counts_its_days_from_1904(tmp_path):
    # The day that is 2016-01-02 when counted from 1900.
    sheets = {"Sheet1": [["date", "ws (m/s)"], [datetime.date(2016, 1, 2), 3.0]]}
    with zipfile.ZipFile(write_workbook(tmp_path / "a.xlsx", sheets)) as usual:
        members = {name: usual.read(name) for name in usual.namelist()}
    with zipfile.ZipFile(tmp_path / "mac.xlsx", "w") as mac:
        for name, content in members.items():
            mac.writestr(name, content.replace(b"<sheets>", b'<workbookPr date1904="1"/><sheets>'))
    assert imported(tmp_path / "mac.xlsx")["time"].tolist() == [pd.Timestamp("2020-01-03")]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_more_rows_than_a_spreadsheet_holds_are_refused(tmp_path, suffix):
    days = pd.date_range("2001", periods=1024).strftime("%Y-%m-%d")
    header = ",".join(["date", *(f"s{number}" for number in range(1024))])
    (tmp_path / "wide.csv").write_text("\n".join([header, *(day + ",3.5" * 1024 for day in days), ""]))
    with pytest.raises(QgsProcessingException, match=r"1,048,576 rows.*holds 1,048,575.*GeoPackage"):
        imported(tmp_path / "wide.csv", COLUMN="*", UNIT="m/s", OUTPUT=tmp_path / f"records.{suffix}")
    assert [path.name for path in tmp_path.iterdir()] == ["wide.csv"]


@pytest.mark.parametrize("others", ["", "B,1,2,2020-01-13,4\n"])
def test_rows_without_a_position_are_saved_or_the_format_is_refused(others, tmp_path):
    path = write(tmp_path / "a.csv", "station,lat,lon,date,ws (m/s)\nA,0,0,2020-01-13,3\n" + others)
    rows = imported(path, OUTPUT=tmp_path / "records.sqlite")
    assert rows["speed"].tolist() == [3, 4][: 1 + bool(others)]
    with pytest.raises(QgsProcessingException, match="without a position, which FlatGeobuf drops"):
        imported(path, OUTPUT=tmp_path / "records.fgb")


def test_the_list_of_stations_says_which_columns_are_wind(tmp_path):
    path = write(tmp_path / "a.csv", "date,Arua,Gulu,XYZ\n2020-01-13,3,4,21\n")
    stations = write(tmp_path / "b.csv", "station,lon,lat\nArua,30.9,3\nGulu,0,0\n")
    log = Log()
    rows = imported(path, log, UNIT="m/s", STATIONS=stations)
    np.testing.assert_array_equal(rows[["speed", "_x"]], [[3, 30.9], [4, np.nan]])
    assert '"XYZ"' in log.warnings[0]
    among_files = imported([path, stations], UNIT="m/s")
    pd.testing.assert_frame_equal(among_files, rows)


def test_the_columns_of_time_and_direction_can_be_named(tmp_path):
    path = write(tmp_path / "a.csv", "vuosi,kk,pv,suunta,tuuli\n2020,1,13,23,3\n")
    told = {"COLUMN": "tuuli", "TIME_COLUMN": "vuosi,kk,pv", "DIRECTION_COLUMN": "suunta*10"}
    rows = imported(path, UNIT="m/s", **told)
    assert rows.loc[0, ["time", "speed", "direction"]].tolist() == [pd.Timestamp("2020-01-13"), 3, 230]


def test_a_layer_s_field_of_directions_can_be_named():
    layer = memory_layer(pd.DataFrame({"speed": [3.0, 4.0, 0.0, 5.0], "suunta": ["SW", "N", "N", "VRB"]}))
    found = run("stationstatistics", INPUT=layer, DIRECTION_FIELD="suunta", OUTPUT="memory:")
    assert as_frame(found["OUTPUT"])["n_dir"].tolist() == [2]
