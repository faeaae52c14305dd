"""Heights, shear, the day's extremes, elevation and air density: by import, and from a layer as it is."""

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from inside import inside_algorithm
from layers import Log, as_frame, memory_layer, run
from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer

from windkrige.algorithms.support.groups import records_group
from windkrige.core.records.adjusting.heights import at_own_heights

KNOT = 1852 / 3600
DAYS = pd.DataFrame(
    {
        "station": "A",
        "time": pd.date_range("2020-01-01", periods=3),
        "ws": [10.0, 12, 8],
        "ws_max": [15.0, 11, 14],
        "ws_min": [5.0, 6, 2],
        "altitude_ft": 3000,
        "temp_c": [10.0, 20, -999],
        "pres_hpa": 900,
    }
)


def stations(layer, log=None, **parameters):
    """The records that an algorithm gets, each at one of its own heights."""

    def work(job):
        screened = records_group.screened(job, records_group.read(job, job.progress), job.progress)
        return at_own_heights(screened, job.progress).records

    return inside_algorithm(work, log, INPUT=layer, **parameters)


def imported(frame, tmp_path, log=None, **parameters):
    frame.to_csv(tmp_path / "rows.csv", index=False)
    parameters = {"UNIT": "m/s", "OUTPUT": "memory:", **parameters}
    return run("importrecords", log, FILES=tmp_path / "rows.csv", **parameters)["OUTPUT"]


@pytest.mark.parametrize("road", ["layer", "gpkg", "csv", "xlsx"])
def test_the_facts_arrive_by_every_road(road, tmp_path):
    if road == "layer":
        (record,) = stations(memory_layer(DAYS), VALUE_FIELD="ws", UNIT="knots")
    else:
        output = imported(DAYS, tmp_path, UNIT="knots", OUTPUT=tmp_path / f"records.{road}")
        if road != "gpkg":
            output = run("importrecords", FILES=output, UNIT="m/s", OUTPUT="memory:")["OUTPUT"]
        (record,) = stations(output)
    np.testing.assert_allclose(record.day_maxima / KNOT, [15, np.nan, 14])
    np.testing.assert_allclose(record.day_ranges / KNOT, [10, np.nan, 12])
    assert record.elevation == pytest.approx(914.4)
    assert record.air_density == pytest.approx(90_000 / 287.05 * (1 / 283.15 + 1 / 293.15) / 2)


def test_the_list_of_stations_gives_elevations_that_judge_the_pressure(tmp_path):
    rows = pd.concat([DAYS.assign(station=name, lon=at, lat=1) for at, name in enumerate("ABC")])
    rows = rows.drop(columns="altitude_ft").assign(pres_hpa=1010)
    places = pd.DataFrame({"name": ["B", "A"], "lon": [1, 0], "lat": 1, "Elevation (m)": [1200, 15]})
    log = Log()
    found = as_frame(imported(rows, tmp_path, log, STATIONS=memory_layer(places))).drop_duplicates("station")
    np.testing.assert_array_equal(found["elevation"], [15, 1200, np.nan])
    np.testing.assert_allclose(found["air_dens"], [101_000 / 287.05 / 283.15, np.nan, np.nan])
    assert any("B: 1010 hPa at 1200 m" in warning for warning in log.warnings)


@pytest.mark.parametrize(("z", "elevation"), [(350, [350] * 3), (0, [])])
def test_a_points_z_is_its_elevation_unless_it_is_zero(z, elevation, tmp_path):
    places = QgsVectorLayer("PointZ?crs=EPSG:4326&field=name:string", "places", "memory")
    feature = QgsFeature(places.fields())
    feature.setAttributes(["A"])
    feature.setGeometry(QgsGeometry.fromWkt(f"PointZ (1 2 {z})"))
    places.dataProvider().addFeatures([feature])
    found = as_frame(imported(DAYS[["station", "time", "ws"]], tmp_path, STATIONS=places))
    assert list(found.get("elevation", [])) == elevation


def test_each_masts_other_fields_give_its_shear(tmp_path):
    top = np.random.default_rng(0).uniform(6, 12, 96)
    exponents = np.repeat([0.1, 0.3], 48)
    frame = pd.DataFrame(
        {
            "station": np.repeat(["A", "B"], 48),
            "time": np.tile(pd.date_range("2020-01-01", periods=48, freq="60min"), 2),
            **{f"ws{height}": top * (height / 80) ** exponents for height in (80, 60, 40)},
        }
    )
    frame.loc[3, "ws40"] = 9999
    direct = stations(memory_layer(frame.assign(ws2m=0.2 * top)), VALUE_FIELD="ws80")
    for records in (direct, stations(imported(frame, tmp_path, HEIGHTS="all"), HEIGHT=80)):
        assert [each.shear.exponent for each in records] == pytest.approx([0.1, 0.3])
        assert {(each.height, each.shear.source) for each in records} == {(80, "measured")}
        np.testing.assert_allclose(np.concatenate([each.speeds for each in records]), top)
    fits = stations(memory_layer(frame.assign(dist="weibull")), VALUE_FIELD="ws80")
    assert {(each.height, each.shear.source) for each in fits} == {(None, "usual")}


def test_a_real_mast_against_brightwind(tmp_path):
    frame = pd.read_csv(outside_data("wind") / "mast" / "mast_hourly.csv.gz")
    reference = pd.read_csv(outside_data("wind") / "reference" / "mast_shear_density_brightwind.csv")
    reference = reference.drop_duplicates("quantity").set_index("quantity")["value"]
    layer = imported(frame, tmp_path, HEIGHTS="all", OUTPUT=tmp_path / "mast.gpkg")
    for (mast,) in (stations(str(tmp_path / "rows.csv"), VALUE_FIELD="ws80"), stations(layer, HEIGHT=80)):
        assert mast.height == 80
        assert np.nanmean(mast.speeds) == pytest.approx(reference["mean_ws80"])
        assert mast.shear.exponent == pytest.approx(reference["shear_alpha"], abs=1e-6)
        assert mast.air_density == pytest.approx(reference["air_density"], abs=1e-3)


TOP = np.random.default_rng(0).uniform(6, 12, 48)
MAST = pd.DataFrame(
    {"station": "A", "time": pd.date_range("2020-01-01", periods=48), "ws80": TOP, "ws40": TOP / 2**0.2}
)


@pytest.mark.parametrize("road", ["gpkg", "csv", "csv imported again"])
def test_the_default_import_keeps_the_masts_shear(road, tmp_path):
    output = imported(MAST, tmp_path, OUTPUT=tmp_path / f"records.{road.split()[0]}")
    if "again" in road:
        output = run("importrecords", FILES=output, OUTPUT="memory:")["OUTPUT"]
    (record,) = stations(output)
    assert (record.height, record.shear.source) == (40, "measured")
    assert record.shear.exponent == pytest.approx(0.2)


@pytest.mark.parametrize(("height", "count"), [("", 28), ("40", 48)])
def test_excluded_periods_do_not_count_towards_the_shear(height, count, tmp_path):
    layer = memory_layer(MAST.assign(ws40=MAST["ws40"] * np.where(MAST.index < 20, 0.8, 1)))
    (tmp_path / "periods.csv").write_text(f"station,start,end,height\nA,2020-01-01,2020-01-20,{height}\n")
    log = Log()
    (record,) = stations(layer, log, VALUE_FIELD="ws80", EXCLUDE=str(tmp_path / "periods.csv"))
    assert record.shear.exponent == pytest.approx(0.2)
    assert len(record.speeds) == count
    assert len([message for message in log.warnings if "EXCLUDE" in message]) == 1
    assert stations(layer, VALUE_FIELD="ws80")[0].shear.exponent > 0.3
