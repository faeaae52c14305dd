"""Records from QGIS layers, through a small algorithm that only reads them."""

import time

import numpy as np
import pandas as pd
import pytest
from inside import inside_algorithm
from layers import Log, memory_layer
from osgeo import ogr, osr
from qgis.core import (
    QgsFeature,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)

from windkrige.algorithms.support.compat import new_field
from windkrige.algorithms.support.groups import records_group
from windkrige.algorithms.support.inputs import arrow_reader, columns

HAS_ARROW = hasattr(ogr.Layer, "GetArrowStreamAsNumPy")
FIELDS = {
    "name": ogr.OFTString,
    "id": ogr.OFTInteger,
    "speed": ogr.OFTReal,
    "day": ogr.OFTDate,
    "at": ogr.OFTDateTime,
}


def read(layer, log=None, **parameters):
    return inside_algorithm(lambda job: records_group.read(job, job.progress), log, INPUT=layer, **parameters)


def read_columns(layer, names=tuple(FIELDS)):
    return inside_algorithm(lambda job: columns.read_columns(job, "INPUT", names, job.progress), INPUT=layer)


@pytest.fixture(autouse=True)
def bulk_reading_of_small_layers(monkeypatch):
    monkeypatch.setattr(columns, "FEWEST_IN_BULK", 0)


@pytest.fixture
def fast_reads(monkeypatch):
    """Collects the frames that the fast reader gave."""
    frames, original = [], arrow_reader.read

    def watched(*arguments):
        frame = original(*arguments)
        frames.extend([] if frame is None else [frame])
        return frame

    monkeypatch.setattr(arrow_reader, "read", watched)
    return frames


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().removeAllMapLayers()


def write_file(path, rows=600, geometry=ogr.wkbPoint, stamps=("2021-03-28T02:30:00", "1961-07-01T23:59:59Z")):
    """Seeded rows with NULLs in every field, and with gaps in the feature ids of a GeoPackage."""
    driver = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".fgb": "FlatGeobuf"}[path.suffix]
    dataset = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(4326)
    options = ["ENCODING=UTF-8"] if path.suffix == ".shp" else []
    table = dataset.CreateLayer("records", reference, geometry, options)
    for name, kind in FIELDS.items():
        as_text = path.suffix == ".shp" and name == "at"
        table.CreateField(ogr.FieldDefn(name, ogr.OFTString if as_text else kind))
    random = np.random.default_rng(1)
    table.StartTransaction()
    for row in range(rows):
        feature = ogr.Feature(table.GetLayerDefn())
        values = [["Zürich", "007", "a", "東京"][row % 4], row % 7, random.gamma(2)]
        values += [f"19{row % 100:02}-02-03", stamps[row % len(stamps)]]
        for name, value in zip(FIELDS, values):
            if random.random() > 0.1:
                feature.SetField(name, value)
        if geometry != ogr.wkbNone and (row % 50 != 49 or path.suffix == ".fgb"):
            height = " 5" if geometry == ogr.wkbPoint25D else ""
            feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT ({row % 4} {random.random()}{height})"))
        table.CreateFeature(feature)
    if path.suffix == ".gpkg":
        table.DeleteFeature(3)
    table.CommitTransaction()
    return str(path)


def as_lists(frame):
    return {name: frame[name].astype(object).where(frame[name].notna(), None).tolist() for name in frame}


@pytest.mark.parametrize(
    ("name", "geometry", "rows"),
    [
        ("a.gpkg", ogr.wkbPoint, 66_000),
        ("a.gpkg", ogr.wkbPoint25D, 600),
        ("a.gpkg", ogr.wkbNone, 600),
        ("a.shp", ogr.wkbPoint, 600),
        ("a.fgb", ogr.wkbPoint, 600),
    ],
)
def test_the_fast_reader_gives_the_rows_of_get_features(
    name, geometry, rows, tmp_path, fast_reads, monkeypatch
):
    path = write_file(tmp_path / name, rows, geometry)
    names = [field for field in FIELDS if field != "day" or name == "a.gpkg"]
    fast = read_columns(path, names)
    assert len(fast_reads) == HAS_ARROW
    monkeypatch.delattr(ogr.Layer, "GetArrowStreamAsNumPy", raising=False)
    slow = read_columns(path, names)
    assert len(fast_reads) == HAS_ARROW
    assert as_lists(fast) == as_lists(slow)
    assert fast.dtypes.astype(str).tolist() == slow.dtypes.astype(str).tolist()


def test_early_dates_of_a_shapefile_keep_their_day(tmp_path):
    assert set(read_columns(write_file(tmp_path / "a.shp"))["day"].dropna().dt.day) == {3}


def test_selections_and_limits_are_honoured(tmp_path, project, fast_reads):
    layer = project.addMapLayer(QgsVectorLayer(write_file(tmp_path / "a.gpkg")))
    layer.selectByIds([1, 2, 9])
    assert len(read_columns(QgsProcessingFeatureSourceDefinition(layer.id(), True))) == 3
    assert len(read_columns(QgsProcessingFeatureSourceDefinition(layer.id(), False, 250))) == 250
    assert not fast_reads
    assert len(read_columns(QgsProcessingFeatureSourceDefinition(layer.id(), False))) == 599
    assert len(fast_reads) == HAS_ARROW


def test_filters_and_edits_are_honoured(tmp_path, fast_reads):
    layer = QgsVectorLayer(write_file(tmp_path / "a.gpkg"))
    layer.setSubsetString("id = 2")
    assert set(read_columns(layer)["id"]) == {2}
    layer.setSubsetString("")
    layer.startEditing()
    layer.changeAttributeValue(600, layer.fields().indexOf("speed"), 77.0)
    assert read_columns(layer)["speed"].iloc[-1] == 77
    layer.addFeature(QgsFeature(layer.fields()))
    assert len(read_columns(layer)) == 600
    layer.rollBack()
    assert not fast_reads


def test_joined_and_virtual_fields_are_read(tmp_path, project, fast_reads):
    layer = QgsVectorLayer(write_file(tmp_path / "a.gpkg"))
    layer.addExpressionField("speed * 2", new_field("twice", "real"))
    frame = read_columns(layer, ["speed", "twice"])
    np.testing.assert_array_equal(frame["twice"], frame["speed"] * 2)
    layer.removeExpressionField(layer.fields().indexOf("twice"))
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(project.addMapLayer(memory_layer(pd.DataFrame({"id": [2], "height": [10.0]}))))
    join.setJoinFieldName("id")
    join.setTargetFieldName("id")
    join.setPrefix("")
    layer.addJoin(join)
    frame = read_columns(layer, ["id", "height"])
    assert (frame["height"] == 10).tolist() == (frame["id"] == 2).tolist()
    assert not fast_reads


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Los_Angeles"])
@pytest.mark.parametrize("fast", [True, False])
def test_clock_times_do_not_depend_on_the_zone(zone, fast, tmp_path, monkeypatch):
    # Berlin's clocks skip the first, and Los Angeles's the second.
    stamps = [
        "2021-03-28T02:30:00",
        "2021-03-14T02:30:00Z",
        "2021-10-31T02:30:00+05:00",
        "1961-07-01T00:00:00",
    ]
    path = write_file(tmp_path / "a.gpkg", 40, stamps=stamps)
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", zone)
            time.tzset()
            if not fast:
                patch.delattr(ogr.Layer, "GetArrowStreamAsNumPy", raising=False)
            found = read(path, TIME_FIELD="at").observations["time"].dropna()
    finally:
        time.tzset()
    assert set(found) == {pd.Timestamp(stamp[:19]) for stamp in stamps}


def test_imported_records_need_no_field_names():
    frame = pd.DataFrame(
        {"station": ["b", "a", "b"], "time": pd.date_range("2020-01-01", periods=3), "speed": [36, -999, 72]}
    )
    log = Log()
    records = read(memory_layer(frame), log, UNIT="km/h")
    assert records.observations["station"].tolist() == ["b", "a", "b"]
    assert records.observations["time"].tolist() == frame["time"].tolist()
    np.testing.assert_allclose(records.observations["speed"], [10, -277.5, 20])
    assert records.positions is None
    assert "STATION_FIELD is empty" in log.text


def test_without_a_station_field_each_location_is_a_station():
    frame = pd.DataFrame({"speed": [1.0, 2, 3, 4], "e": [500000.5, 500000.25, 500000.5, np.nan], "n": 7.0})
    log = Log()
    records = read(memory_layer(frame, "e", "n", "EPSG:32636"), log)
    stations = records.observations["station"].tolist()
    assert stations == ["500000.5, 7", "500000.25, 7", "500000.5, 7", "(no name)"]
    points = records.at_stations(pd.DataFrame({"station": stations})).points
    np.testing.assert_array_equal(points[:, 0], frame["e"])
    assert "1 row" in log.warnings[0]
    assert read(memory_layer(frame)).observations["station"].nunique() == 1


def test_a_field_that_names_stations_tells_them_apart_unless_their_places_do_more():
    frame = pd.DataFrame({"site": ["a", "b", "b"], "speed": 1.0, "e": [1.0, 2.0, 2.001], "n": 7.0})
    assert read(memory_layer(frame)).observations["station"].tolist() == ["a", "b", "b"]
    log = Log()
    assert read(memory_layer(frame, "e", "n"), log).observations["station"].nunique() == 3
    assert '"site" lies at several places' in log.warnings[0]


@pytest.mark.parametrize("fields", [{"time": ["06:00", "12:00"]}, {"date": ["a", "b"], "time": [1800, 2100]}])
def test_a_field_called_time_that_holds_no_dates_stops_nothing(fields):
    log = Log()
    records = read(memory_layer(pd.DataFrame({**fields, "speed": 1.0})), log)
    assert records.observations["time"].isna().all()
    assert "no times" in log.warnings[0]


def test_a_station_at_two_places_is_pointed_out():
    frame = pd.DataFrame({"id": [102, 102, 5], "speed": 1.0, "e": [1.0, 2.0, 3.0], "n": 7.0})
    log = Log()
    records = read(memory_layer(frame, "e", "n"), log, STATION_FIELD="id")
    assert records.positions["x"].to_dict() == {"102": 1, "5": 3}
    assert "1 station (102)" in log.warnings[0]


def text_layer(path, content):
    path.write_text(content, encoding="utf-8")
    return QgsVectorLayer(
        f"{path.as_uri()}?delimiter=;&detectTypes=no&geomType=none", "text", "delimitedtext"
    )


def test_numbers_and_dates_arrive_as_text(tmp_path):
    content = "id;day;speed\n007;13.01.2020;3,5\n007;1.2.2020;Calm\n'=A;2.2.2020;n/a\n007;soon;4,x\n"
    log = Log()
    rows = read(
        text_layer(tmp_path / "a.csv", content), log, STATION_FIELD="id", TIME_FIELD="day"
    ).observations
    assert rows["station"].tolist() == ["007", "007", "=A", "007"]
    np.testing.assert_array_equal(rows["speed"], [3.5, 0, np.nan, np.nan])
    assert rows["time"].dt.strftime("%m-%d").tolist()[:3] == ["01-13", "02-01", "02-02"]
    assert ['"4,x"' in log.warnings[0], '"soon"' in log.warnings[1]] == [True, True]


def test_day_and_month_are_never_guessed(tmp_path):
    layer = text_layer(tmp_path / "a.csv", "day;speed\n01/02/2020;3\n01/03/2020;4\n")
    with pytest.raises(QgsProcessingException, match=r"01/02/2020.*DATE_ORDER"):
        read(layer, TIME_FIELD="day")
    rows = read(layer, TIME_FIELD="day", DATE_ORDER="month-day-year").observations
    assert rows["time"].dt.day.tolist() == [2, 3]


def test_years_are_times():
    layer = memory_layer(pd.DataFrame({"year": [1987.0, np.nan, 1989.0], "speed": 1.0}))
    assert read(layer, TIME_FIELD="year").observations["time"].dropna().dt.year.tolist() == [1987, 1989]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"VALUE_FIELD": "name"}, "does not hold numbers"), ({"TIME_FIELD": "speed"}, "does not hold dates")],
)
def test_a_wrong_field_is_refused(parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        read(memory_layer(pd.DataFrame({"name": ["a", "b"], "speed": [1.5, 2.0]})), **parameters)


def test_an_empty_layer_is_refused(tmp_path):
    with pytest.raises(QgsProcessingException, match="has no rows"):
        read(write_file(tmp_path / "a.shp", rows=0))


def test_a_row_of_units_and_a_row_of_totals_are_not_stations(tmp_path):
    layer, log = text_layer(tmp_path / "a.csv", "id;speed\n;m/s\nMAX;3\nMAX;4\nb;5\nTotal;12\n"), Log()
    assert read(layer, log, STATION_FIELD="id").observations["speed"].tolist() == [3, 4, 5]
    assert "totals or means (Total)" in log.text


def test_rows_that_qgis_ran_together_are_refused(tmp_path):
    layer = text_layer(tmp_path / "a.csv", 'id;speed\na;1\na;2\na;"3\na;4"\n')
    with pytest.raises(QgsProcessingException, match="run together"):
        read(layer)


def test_a_wrong_encoding_is_pointed_out():
    log = Log()
    read(memory_layer(pd.DataFrame({"id": ["Z\ufffdrich"], "speed": 1.0})), log, STATION_FIELD="id")
    assert "encoding" in log.warnings[0]


@pytest.mark.parametrize("selected", [False, True])
def test_constant_fields_of_a_temporary_layer_are_read_like_the_others(selected, project):
    frame = pd.DataFrame(
        {
            "speed": [1.0, 2, 3],
            "height": 50.0,
            "direction": [10, np.nan, 30],
            "kind": "gust",
            "full_name": None,
        }
    )
    layer = project.addMapLayer(memory_layer(frame))
    layer.selectByIds([1, 2])
    found = read(QgsProcessingFeatureSourceDefinition(layer.id(), selected)).observations
    assert as_lists(found.sort_values("speed")[list(frame)]) == as_lists(frame.head(2 if selected else 3))
