"""NetCDF grids through Import wind records."""

import cmath
import gzip
import math
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from layers import Log, as_frame, memory_layer, run
from netcdf_files import CUBE, SPEED, axes, write_chunked, write_classic
from qgis.core import QgsProcessingException

from windkrige.core import InputError, read_records
from windkrige.core.reading.grids import slabs

FROM_3_4 = 180 + math.degrees(math.atan(3 / 4))


def imported(*files, log=None, **parameters):
    paths = [str(file) for file in files]
    return as_frame(run("importrecords", log, FILES=paths, OUTPUT="memory:", **parameters)["OUTPUT"])


def refused(message, *files, **parameters):
    with pytest.raises(QgsProcessingException, match=message):
        imported(*files, **parameters)


def stations(crs="EPSG:4326", **points):
    frame = pd.DataFrame([(name, *point) for name, point in points.items()], columns=["name", "x", "y"])
    return memory_layer(frame, "x", "y", crs)


@pytest.fixture
def write(tmp_path):
    def written(name="era5.nc", coordinates=None, **variables):
        return write_classic(tmp_path / name, coordinates or axes(), **variables)

    return written


@pytest.mark.parametrize("name", ["era5_new_cds_bangladesh.nc", "era5_old_packed_labrador.nc"])
def test_real_downloads_match_the_reference(name, tmp_path):
    expected = pd.read_csv(outside_data("wind/reference/era5_cells.csv")).query("file == @name")
    cells = stations(**{f"at {row.Index}": (row.lon, row.lat) for row in expected.itertuples()})
    output = tmp_path / "records.gpkg"
    run("importrecords", FILES=[str(outside_data(f"wind/era5/{name}"))], STATIONS=cells, OUTPUT=output)
    with closing(sqlite3.connect(output)) as database:
        records = pd.read_sql("select * from records", database)
    assert len(expected) == records["station"].nunique() == 9
    for row in expected.itertuples():
        own = records[records["full_name"] == f"at {row.Index}"]
        assert len(own) == row.n
        assert [time[:19].replace("T", " ") for time in own["time"].iloc[[0, -1]]] == [row.first, row.last]
        found = [own["speed"].iloc[0], own["direction"].iloc[0], own["speed"].mean()]
        assert found == pytest.approx([row.first_speed, row.first_direction, row.mean_speed], abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_every_value_lands_at_its_place_and_time(seed, write, monkeypatch):
    """Any order of dimensions and of latitudes, single rows and cells, packed, with gaps, in small slabs."""
    monkeypatch.setattr(slabs, "_SLAB_VALUES", 7)
    monkeypatch.setattr(slabs, "_SMALLEST_TILE", 2)
    random = np.random.default_rng(seed)
    lon = [359.7, 359.8, 359.9][: 1 + seed % 3]
    lat = [50.1, 50.2, 50.3][: 1 + seed // 3][:: random.choice([1, -1])]
    stored = random.integers(-30000, 30000, (2, 5, len(lat), len(lon))).astype(np.int16)
    stored[seed % 2, 2, 0, 0] = -32767
    order = random.permutation(3)
    packing = {**SPEED, "scale_factor": 0.0004, "add_offset": 1.5, "_FillValue": np.int16(-32767)}
    u10, v10 = ((tuple(CUBE[at] for at in order), own.transpose(order), packing) for own in stored)
    records = imported(write("era5.nc", axes(lon, lat, range(5)), u10=u10, v10=v10))
    assert len(records) == stored[0].size - 1
    assert set(zip(records["height"], records["kind"])) == {(10, "mean")}
    for _, row in records.iterrows():
        assert row["station"] == f"{row['_y']}N {-row['_x']}W"
        u, v = stored[:, row["time"].hour, lat.index(row["_y"]), lon.index(round(row["_x"] + 360, 9))]
        speed, angle = cmath.polar(-complex(v * 0.0004 + 1.5, u * 0.0004 + 1.5))
        assert [row["speed"], row["direction"]] == pytest.approx([speed, math.degrees(angle) % 360])


def test_heights_shear_gusts_and_air(write):
    growth = np.linspace(1, 2, 200)[:, None, None]
    air = {"t2m": (CUBE, 288.15, {"units": "K"}), "sp": (CUBE, 101325.0, {"units": "Pa"})}
    winds = {"u10": 3 * growth, "v10": 4 * growth, "u100": -8 * growth, "v100": 0, "i10fg": 12, "si10": 5.5}
    file = write("era5.nc", axes(hours=range(200)), **winds, **air, u10n=1, v10n=1, zust=0.3)

    def first(*fields, **parameters):
        return imported(file, **parameters).iloc[0][list(fields)].tolist()

    found = first("speed", "direction", "height", "shear", "air_dens")
    assert found == pytest.approx([5, FROM_3_4, 10, math.log10(8 / 5), 1.225], abs=1e-4)
    assert first("speed", "direction", "height", HEIGHTS="100") == [8, 90, 100]
    assert first("speed", "height", COLUMN="u100") == [8, 100]
    assert first("speed", "direction", COLUMN="si10") == pytest.approx([5.5, FROM_3_4])
    assert first("speed", "direction", "kind", "height", COLUMN="i10fg") == [12, None, "gust", 10]
    assert first("direction", DIRECTION_COLUMN="none") == [None]
    assert imported(file, HEIGHTS="all")["height"].value_counts().to_dict() == {10: 200, 100: 200}
    refused("its speeds are at 10 m, 100 m", file, HEIGHTS="80")
    refused('"t2m", which is none of its speeds', file, COLUMN="t2m")


def test_final_and_preliminary_values_are_one_series(write):
    coordinates = {**axes(hours=range(3)), "expver": (("expver",), np.int32([1, 5]), {})}
    values = np.float32([[1, -9], [2, 7], [-9, 3]])[:, :, None, None]
    u10 = (("time", "expver", *CUBE[1:]), values, {**SPEED, "missing_value": -9.0})
    assert imported(write("a.nc", coordinates, u10=u10, v10=0))["speed"].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("units", "calendar", "number", "expected"),
    [
        ("hours since 1900-01-01 00:00:00.0", "gregorian", 1051902, "2020-01-01 06:00"),
        ("minutes since 2015-03-04 00:30:00", "", 60, "2015-03-04 01:30"),
        ("hours since 1-1-1 00:00:0.0", "standard", 17067072, "1948-01-01"),
        ("days since 2019-01-01T12:00:00Z", "noleap", 365 + 59, "2020-03-01 12:00"),
        ("day as %Y%m%d.%f", "proleptic_gregorian", 20200229.25, "2020-02-29 06:00"),
    ],
)
def test_units_and_calendars_of_time(units, calendar, number, expected, write):
    file = write("a.nc", axes(hours=[number], units=units, calendar=calendar or "standard"), u10=3, v10=4)
    assert imported(file)["time"].tolist() == [pd.Timestamp(expected)]


def test_forecasts_go_by_their_valid_time_and_a_place_may_be_scalar(write):
    coordinates = {
        "time": axes(hours=[0, 24])["time"],
        "step": (("step",), np.float64([1, 2]), {"units": "hours"}),
        "valid_time": (("time", "step"), np.float64([[1, 2], [25, 26]]), {"units": "hours since 2020-01-01"}),
        "latitude": ((), np.float64(-3.25), {}),
        "longitude": ((), np.float64(30.5), {}),
    }
    records = imported(write("a.nc", coordinates, si10=(("time", "step"), [[1.0, 2], [3, 4]], SPEED)))
    assert records["time"].dt.strftime("%d %H").tolist() == ["01 01", "01 02", "02 01", "02 02"]
    assert records["speed"].tolist() == [1, 2, 3, 4]
    assert set(records["station"]) == {"3.25S 30.5E"}


def test_monthly_components_are_not_the_mean_speed(write):
    months = axes(hours=[0, 744, 1440])
    log = Log()
    vector = write("vector.nc", months, u10=0.3, v10=0.4)
    refused("monthly means.*si10", vector)
    refused("monthly means", write("by_hour.nc", axes(hours=[0, 1, 744, 745]), u10=0.3, v10=0.4))
    assert imported(vector, log=log, COLUMN="u10,v10")["speed"].tolist() == [0.5] * 3
    assert "too low" in log.warnings[0]
    records = imported(write("both.nc", months, u10=0.3, v10=0.4, u100=1, v100=1, si10=6), HEIGHTS="all")
    assert records["speed"].tolist() == [6] * 3
    assert records["direction"].tolist() == pytest.approx([FROM_3_4] * 3)
    log = Log()
    imported(write("daily.nc", axes(hours=[0, 24, 48]), u10=3, v10=4), log=log)
    assert "one value a day" in log.warnings[0]


def test_other_grids(write):
    merra = write("merra.nc4", U50M=3, V50M=4, U850=30, V850=0, U250=40, V250=0)
    assert set(imported(merra, HEIGHTS="all")[["speed", "height"]].itertuples(index=False)) == {(5, 50)}
    levels = {**axes(), "height": (("height",), np.float32([40, 80]), {"units": "m"})}
    speeds = np.float32([18, 36])[:, None, None]
    ff = (("time", "height", *CUBE[1:]), speeds, {"standard_name": "wind_speed", "units": "km h-1"})
    assert imported(write("cf.nc", levels, ff=ff), HEIGHTS="80")["speed"].tolist() == pytest.approx([10, 10])


def test_stated_directions_scalar_heights_and_ensembles(write):
    def first(file, log=None):
        return imported(file, log=log).iloc[0][["speed", "direction", "height"]].tolist()

    assert first(write(WS10M=4, WD10M=(CUBE, 200.0, {"units": "Degrees"}))) == [4, 200, 10]
    at_ten = {**axes(), "height": ((), np.float64(10), {"units": "m"})}
    uas, vas = ((CUBE, value, {**SPEED, "coordinates": "height"}) for value in (2.0, 0.0))
    assert first(write("cmip.nc", at_ten, uas=uas, vas=vas)) == [2, 270, 10]
    members = {**axes(), "number": (("number",), np.int32([0, 1]), {})}
    u10 = (("number", *CUBE), np.float32([2, 9])[:, None, None, None], SPEED)
    log = Log()
    assert first(write("ensemble.nc", members, u10=u10, v10=0), log) == [2, 270, 10]
    assert "first member" in log.warnings[0]


def test_what_is_no_wind_near_the_ground_is_refused(write, tmp_path):
    levels = {**axes(), "level": (("level",), np.int32([100]), {"units": "millibars"})}
    aloft = (("time", "level", *CUBE[1:]), 20.0, {**SPEED, "long_name": "U component of wind"})
    refused("levels of pressure", write("levels.nc", levels, u=aloft, v=aloft))
    refused('no wind: it holds "t2m"', write(t2m=(CUBE, 280.0, {"units": "K"})))
    current = (CUBE, 0.2, {**SPEED, "long_name": "sea water velocity"})
    refused("no wind", write(u=current, v=current))
    refused('no mean wind speed, only "fg10"', write(fg10=9))
    refused("one component", write(u10=3))
    refused("Set UNIT", write(si10=(CUBE, 3.0, {})))
    refused("not real dates", write("a.nc", axes(calendar="360_day"), si10=3))
    (tmp_path / "era5.grib").write_bytes(b"GRIB\0\0\x70\x01" + bytes(100))
    refused("It is GRIB", tmp_path / "era5.grib")
    with pytest.raises(InputError, match="Import it in QGIS"):
        read_records(write(u10=3, v10=4))


@pytest.mark.parametrize("unlimited", ["", "time"])
def test_a_cut_download_is_refused(unlimited, write):
    file = write(u10=3, v10=4, unlimited=unlimited)
    assert len(imported(file)) == 2
    for content in (file.read_bytes()[:-1], file.read_bytes()[:50], b"\x89HDF\r\n\x1a\n" + bytes(99)):
        file.write_bytes(content)
        refused("cut short", file)


def test_components_and_years_in_files_and_archives_of_their_own(write, tmp_path):
    with zipfile.ZipFile(tmp_path / "download.nc", "w") as archive:
        archive.write(write("u1.nc", axes(hours=[0, 1]), u10=3), "u1.nc")
        archive.write(write("u2.nc", axes(hours=[2, 3]), u10=6), "u2.nc")
        archive.write(write("rain.nc", tp=(CUBE, 0.1, {"units": "m"})), "rain.nc")
    northward = write("v.nc", axes(hours=[3, 2, 1, 0]), v10=np.reshape([0, 8, 0, 4], (4, 1, 1)))
    (tmp_path / "v.nc.gz").write_bytes(gzip.compress(northward.read_bytes()))
    lone = write("lone.nc", axes(hours=[8, 9]), u10=1)
    higher = write("higher.nc", axes(hours=[6, 7]), u100=1, v100=1)
    log = Log()
    records = imported(tmp_path / "download.nc", tmp_path / "v.nc.gz", lone, higher, log=log)
    assert records["speed"].tolist() == [5, 3, 10, 6]
    assert len(log.warnings) == 2
    assert "without wind: download.nc/rain.nc" in log.text
    assert 'lone.nc: "u10" is one component' in log.text
    assert 'higher.nc: It has only "u100", "v100"' in log.text


def test_cells_at_sea_and_stations_outside_are_named(write):
    file = write("land.nc", axes(lon=[10, 10.1, 10.2]), u10=[3, np.nan, 6], v10=0)
    log = Log()
    assert set(imported(file, log=log)["station"]) == {"50N 10E", "50N 10.2E"}
    assert not log.warnings
    listed = stations(Hill=(10.04, 50.04), Farm=(9.96, 50), Pier=(10.06, 50), Far=(10, 50.06))
    records = imported(file, log=log, STATIONS=listed)
    assert records.drop_duplicates("station")[["station", "full_name", "_x"]].values.tolist() == [
        ["50N 10E", "Hill, Farm", 10]
    ]
    assert "(Far)" in log.warnings[0]
    assert "(Pier)" in log.warnings[1]
    assert len(imported(file, log=log, STATIONS=stations(Far=(0, 0)))) == 4
    assert "All its cells are read" in log.warnings[2]


def test_a_global_file_is_cut_or_refused_and_can_be_cancelled(tmp_path):
    def window(speeds):
        return np.broadcast_to(speeds, (3, 1, 2)), np.zeros((3, 1, 2))

    windows = {(156, 0): window([1, 2]), (156, 1438): window([3, 4])}
    grid = (np.arange(1440) / 4, 90 - np.arange(721) / 4, range(2000))
    file = write_chunked(tmp_path / "world.nc", *grid, "100,8,8", windows)
    with file.open("ab") as stream:
        stream.truncate(2 * 10**9)

    def speeds(**parameters):
        return imported(file, **parameters).groupby("_x")["speed"].mean().to_dict()

    refused("1,038,240 cells.*EXTENT.*STATIONS", file)
    refused("29,282,000 values.*EXTENT", file, EXTENT="0,30,0,30")
    assert speeds(EXTENT="-0.3,0.25,50.9,51.1") == {-0.25: 4, 0: 1, 0.25: 2}
    assert speeds(EXTENT="25000,26000,6621000,6622000 [EPSG:3857]") == {0.25: 2}
    assert speeds(STATIONS=stations("EPSG:3857", West=(-55000, 6621000), Zero=(-9000, 6621000))) == {
        -0.5: 3,
        0: 1,
    }
    refused("not in degrees", file, EXTENT="25000,26000,6621000,6622000")
    log = Log(cancel_after=8)
    assert not run("importrecords", log, FILES=[str(file)], EXTENT="-0.3,0.25,50.9,51.1", OUTPUT="memory:")
    assert "values read" not in log.text


def test_an_extent_that_misses_or_has_nothing_to_cut(write, tmp_path):
    refused("None of its cells is in EXTENT.*50N 10E", write(u10=3, v10=4), EXTENT="1,2,3,4")
    (tmp_path / "mast.csv").write_text("date,speed (m/s)\n2020-01-01,3\n")
    log = Log()
    assert len(imported(tmp_path / "mast.csv", log=log, EXTENT="1,2,3,4")) == 1
    assert "EXTENT is not used" in log.warnings[0]


def test_what_the_attributes_rule_out_is_not_read(write):
    def field(value, **attributes):
        return (CUBE, np.float64(value), attributes)

    speed = {**SPEED, "standard_name": "wind_speed"}
    path = write(
        a_spread=field(1, **speed, cell_methods="time: standard_deviation"),
        b_top=field(9, **speed, cell_methods="area: mean time: maximum"),
        wind=field(7, **speed, cell_methods="time: mean"),
        wdir=field(90, standard_name="wind_to_direction"),
    )
    rows = imported(path)
    assert set(rows["speed"]) == {7}
    assert rows["direction"].isna().all()
    refused("is in cm/s", write("cm.nc", si10=field(50, units="cm/s")), UNIT="m/s")
