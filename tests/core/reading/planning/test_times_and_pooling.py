"""No time is lost in silence, and rows that differ in station or variable stay apart."""

import numpy as np
import pytest
from recorder import Recorder

from windkrige.core import InputError, read_records

HOURLY = [("mast", "2020-01-02 06:00", 1), ("mast", "2020-01-02 13:00", 2)]


def table(header, *times):
    return "\n".join([f"{header},ws (m/s)", *(f"{time},{at}" for at, time in enumerate(times, 1)), ""])


@pytest.mark.parametrize(
    "content",
    [
        table("time", "20200102:0600", "20200102:1300"),
        table("Timestamp (s),Time and Date", "631260000,2020-01-02 06:00", "631285200,2020-01-02 13:00"),
        table("Year,DOY,MST", "2020,2,600", "2020,2,1300"),
        table("AAAAMMJJHH", "2020010206", "2020010213"),
        table("YEAR,MN,DT,hour", "2020,1,2,6", "2020,1,2,13"),
        table("installed,Aika", "2001-05-05,2020-01-02 06:00", "2001-05-05,2020-01-02 13:00"),
    ],
)
def test_times_that_are_recognised(content, read):
    assert read(content) == HOURLY
    assert not read.log.warnings


@pytest.mark.parametrize("name", ["Time of highest gust", "Sunrise"])
def test_another_events_time_is_not_the_rows(name, read):
    rows = read(table(f"Date,{name}", "2020-01-02,6:10", "2020-01-03,6:09"))
    assert [row[1] for row in rows] == ["2020-01-02", "2020-01-03"]


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (table("vuosi,kk,pv,klo", "2020,1,2,6", "2020,1,2,13"), "vuosi,kk,pv,klo"),
        (table("pv,a,b,klo", "2,2020,1,06:00", "2,2020,1,13:00"), "a, b, pv, klo"),
        (table("t", "1577944800", "1577970000"), "t"),
        (table("t", "43832.25", "43832.5416667"), "#1"),
    ],
)
def test_lost_times_are_named_and_time_column_settles_them(content, told, read):
    assert [row[1] for row in read(content)] == ["", ""]
    assert "name it in TIME_COLUMN" in read.log.warnings[0]
    assert read(content, time_column=told) == HOURLY
    assert not read.log.warnings
    read(content, time_column="none")
    assert not read.log.warnings


def test_a_lost_clock_is_asked_for(read):
    content = table("date,tunti", "2020-01-02,6", "2020-01-02,13")
    with pytest.raises(InputError, match='set TIME_COLUMN to "date,tunti"'):
        read(content)
    assert read(content, time_column="date,tunti") == read(content, time_column="tunti") == HOURLY


def test_time_column_must_spell_a_time(read):
    with pytest.raises(InputError, match="do not spell a time"):
        read(table("klo", "06:00", "13:00"), time_column="klo")


def test_numbered_columns_are_hours_if_they_or_the_user_say_so(read):
    def across(prefix):
        names = ",".join(f"{prefix}{hour:02}" for hour in range(24))
        return f"date,{names}\n2020-01-02{',' * 7}1{',' * 7}2{',' * 10}\n"

    assert read(across("H"), unit="m/s") == HOURLY
    with pytest.raises(InputError, match=r"each hour, set TIME_COLUMN to \*"):
        read(across("V"), unit="m/s")
    assert read(across("V"), unit="m/s", time_column="*") == HOURLY


def test_an_unknown_column_of_variables_is_asked_about(read):
    content = "site,date,laji,value\nA,2020-01-02,lampo,21\nA,2020-01-02,tuuli,3\nA,2020-01-03,tuuli,4\n"
    with pytest.raises(InputError, match='"value where laji=lampo"'):
        read(content, unit="m/s")
    for told in ("value where laji=tuuli", "tuuli"):
        assert [row[2] for row in read(content, unit="m/s", column=told)] == [3, 4]


@pytest.mark.parametrize("column", ["", "value"])
@pytest.mark.parametrize("selector", ["elementId", "sensor", "what"])
def test_rows_of_other_variables_give_the_direction_and_no_speed(selector, column, read):
    rows = [("air_temperature", 21), ("wind_speed", 3), ("wind_direction", 250)]
    content = f"time,{selector},value\n" + "".join(f"2020-01-02,{name},{value}\n" for name, value in rows)
    read(content, unit="m/s", column=column)
    assert read.records[["speed", "direction"]].to_numpy().tolist() == [[3, 250]]


def test_rows_in_a_unit_of_something_else_are_rejected(read):
    assert len(read("date,value,unit\n2020-01-02,3,m/s\n2020-01-03,21,degC\n", unit="m/s")) == 1
    assert '"21 degC"' in read.log.warnings[0]


def test_stations_that_never_overlap_are_pointed_out(read):
    read(table("farm,date", *(f"{'AB'[day > 15]},2020-01-{day}" for day in range(13, 19))))
    assert "set STATION_COLUMN to farm" in read.log.warnings[0]


def test_columns_and_rows_cannot_both_be_stations(read):
    content = "station,date,a,b\n" + "".join(
        f"{name},2020-01-1{day},3,4\n" for name in "AB" for day in (3, 4)
    )
    with pytest.raises(InputError, match="gives each row its station"):
        read(content, unit="m/s", column="*")


def test_files_with_one_unknown_column_are_not_one_station(tmp_path):
    for name, speed in (("north", 3), ("south", 5)):
        (tmp_path / f"{name}.csv").write_text(f"date,TN,VM\n2020-01-02,7,{speed}\n2020-01-03,8,{speed + 1}\n")
    records = read_records(tmp_path, "VM", "m/s", progress=Recorder())
    assert records.groupby("station", observed=True)["speed"].mean().tolist() == [3.5, 5.5]


@pytest.mark.parametrize(
    "content",
    [
        "Latitude = N 0.000\nLongitude = E 0.000\ndate,ws (m/s)\n2020-01-02,3\n",
        "station,lat,lon,date,ws (m/s)\nA,0,0,2020-01-02,3\n",
        "date,A (m/s),B (m/s)\nlat,0,0\nlon,0,0\n2020-01-02,3,4\n",
    ],
)
def test_zero_zero_is_no_position(content, read):
    read(content)
    assert read.records["lon"].isna().all()


def test_a_grid_has_a_cell_at_zero_zero(read):
    read(table("lat,lon,date", *(f"{lat},{lon},2020-01-02" for lat in (0, 1) for lon in (0, 1))))
    np.testing.assert_array_equal(read.records[["lat", "lon"]], [[0, 0], [0, 1], [1, 0], [1, 1]])


def test_dates_with_the_year_last_and_nothing_between(read):
    rows = read(table("fecha", "31012020", "1022020"))
    assert [row[1] for row in rows] == ["2020-01-31", "2020-02-01"]


def test_rows_that_take_turns_are_asked_about(read):
    times = [f"2020-01-13 {hour:02}:00,{'AB'[hour % 2]}" for hour in range(12)]
    with pytest.raises(InputError, match=r'take turns.*STATION_COLUMN to "farm"'):
        read(table("time,farm", *times))
    assert len(read(table("time,farm", *times), station_column="none")) == 12


@pytest.mark.parametrize(
    "content",
    [
        "station,YY,MM,DD,hh,WDIR,WSPD,GST\nA,2020,1,2,6,200,3,5\nB,2020,1,2,6,200,4,5\n",
        "NUM_POSTE,DATE,vitesse (m/s)\nA,20200102,3\nB,20200102,4\n",
    ],
)
def test_a_provider_s_columns_in_one_s_own_table_keep_its_stations(content, read):
    assert [(row[0], row[2]) for row in read(content)] == [("A", 3), ("B", 4)]


@pytest.mark.parametrize(
    ("header", "settings"),
    [("WS-50,WS-80", {}), ("V_50,V_80", {"column": "V_50,V_80"}), ("WS_50,WS_80,WS_1", {})],
)
def test_heights_do_not_become_stations(header, settings, read):
    read(
        f"date,{header}\n2020-01-13,4,5{',2' * (header.count(',') - 1)}\n",
        heights="all",
        unit="m/s",
        **settings,
    )
    assert read.records[["station", "height", "speed"]].to_numpy().tolist() == [
        ["mast", 50, 4],
        ["mast", 80, 5],
    ]
