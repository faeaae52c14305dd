"""Made-up weather files of simulation programs."""

import pandas as pd
import pytest

from windkrige.core import InputError
from windkrige.core.reading.formats.typical_years import in_one_year

DENSITY = 98_000 / 287.05 / 283.15


def epw(*rows, source="SRC", per_hour=1):
    header = f"LOCATION,Testville,-,XXX,{source},012340,10.5,-20.25,1.0,300\n" + "COMMENTS 1,a, b\n" * 6
    lines = [f"{when},?9,10.0,9.0,70,98000,0,1400,300,0,0,0,0,0,0,0,{wind},5,5,20.0\n" for when, wind in rows]
    return f"{header}DATA PERIODS,1,{per_hour},Data,Sunday, 1/ 1,12/31\n" + "".join(lines)


def tmy2(hour, speed):
    return f" 950102{hour:02}{'0' * 58}0100A70050A7070A70980A7200A7{speed:03}A7{'0' * 40}\n"


def srw(year, rows):
    header = (
        f"12340,city??,XX,-,{year},10.5,-20.25,300,1,8760\nmade up\nTemperature,Pressure,Speed,Direction\n"
    )
    return f"{header}C,atm,m/s,Degrees\n80,80,80,80\n" + f"10.0,{980 / 1013.25},4.2,200\n" * rows


SAM = "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Version\n"
SAM_ROWS = (
    "Year,Month,Day,Hour,Minute,Temperature,Pressure,Wind Direction,Wind Speed\n1995,1,2,1,0,10,980,200,4.2\n"
)
FILES = {
    "EPW": (epw(("1995,1,2,1,60", "200,4.2"), ("1995,1,2,2,60", "999,999")), "012340", 10),
    "TMY2": (
        f" 12340 {'TESTVILLE':22} XX  -5 N 10 30 W  20 15   300\n{tmy2(1, 42)}{tmy2(2, 999)}",
        "12340",
        10,
    ),
    "TMY3": (
        '12340,"TESTVILLE",XX,-5.0,10.500,-20.250,300\nDate (MM/DD/YYYY),Time (HH:MM),Dry-bulb (C),'
        "Pressure (mbar),Wdir (degrees),Wspd (m/s),Wspd uncert (code)\n01/02/1995,01:00,10.0,980,200,4.2,7\n"
        "01/02/1995,02:00,10.0,980,200,-9900,7\n",
        "12340",
        10,
    ),
    "NSRDB": (f"{SAM}NSRDB,12340,-,-,-,10.5,-20.25,-5,300,v3.2.2\n{SAM_ROWS}", "12340", 2),
    "SAM": (f"{SAM}TMY3,12340,Testville,XX,USA,10.5,-20.25,-5,300\n{SAM_ROWS}", "12340", 10),
    "PVGIS": (
        "Latitude (decimal degrees): 10.500\nLongitude (decimal degrees): -20.250\nElevation (m): 300.0\n"
        "month,year\n"
        + "".join(f"{month},{1994 + month}\n" for month in range(1, 13))
        + "time(UTC),T2m,WS10m,"
        "WD10m,SP\n19950102:0100,10.0,4.2,200.0,98000.0\n\nWS10m: 10-m total wind speed (m/s)\n",
        "mast",
        10,
    ),
}


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize("name", FILES)
def test_the_wind_the_place_and_the_air(name, separator, read):
    content, station, height = FILES[name]
    assert read(content.replace(",", separator)) == [(station, "1995-01-02 01:00", 4.2)]
    found = read.records.iloc[0][["lon", "lat", "elevation", "height", "direction", "air_dens"]]
    assert found.tolist() == pytest.approx([-20.25, 10.5, 300, height, 200, DENSITY])
    assert ["typical year" in warning for warning in read.log.warnings] == [True] * (
        name not in ("EPW", "NSRDB")
    )


def test_the_nsrdb_s_height_is_open_without_its_version(read):
    read(FILES["NSRDB"][0].replace(",v3.2.2", ""))
    assert read.records["height"].isna().all()


@pytest.mark.parametrize(("year", "is_typical"), [(1995, False), (1988, True)])
def test_months_of_different_years_are_dated_in_one_and_are_warned_of(year, is_typical, read):
    rows = read(epw(("1995,1,30,24,60", "200,4"), ("1995,1,31,24,60", "200,5"), (f"{year},2,2,1,0", "200,6")))
    assert {time for _, time, _ in rows} == {"1995-01-31", "1995-02-01", "1995-02-02 01:00"}
    assert any("no continuous record" in warning for warning in read.log.warnings) == is_typical


def test_an_epw_s_minutes_lie_within_its_hour(read):
    rows = read(epw(("1995,1,2,1,30", "200,4"), ("1995,1,2,1,60", "200,5"), per_hour=2))
    assert [time for _, time, _ in rows] == ["1995-01-02 00:30", "1995-01-02 01:00"]


def test_a_broken_line_of_an_epw_is_counted(read):
    read(epw(("1995,1,2,1,60", "200,4")) + "1995,1,2,2,60,?9,10.0\n")
    assert "Rejected 1 value" in read.log.warnings[0]


@pytest.mark.parametrize(
    ("year", "count", "last"),
    [(2012, 26, "2012-01-02 01:00"), (2012, 8760, "2012-12-31 23:00"), ("year??", 3, "")],
)
def test_an_srw_runs_from_new_year(year, count, last, read):
    rows = read(srw(year, count))
    assert (len(rows), rows[-1]) == (count, ("12340", last, 4.2))
    found = read.records.iloc[0][["lon", "lat", "elevation", "height", "direction", "air_dens"]]
    assert found.tolist() == pytest.approx([-20.25, 10.5, 300, 80, 200, DENSITY])


def test_the_wind_toolkit(read):
    rows = read(
        "SiteID,12340,Site Timezone,-5,Data Timezone,0,Longitude,-20.25,Latitude,10.5\n"
        "Year,Month,Day,Hour,Minute,"
        "wind speed at 100m (m/s),wind speed at 40m (m/s),wind direction at 100m (deg)\n"
        "2014,1,1,0,30,6.0,4.2,200\n"
    )
    assert rows == [("12340", "2014-01-01 00:30", 4.2)]
    assert read.records.iloc[0][["lon", "lat", "height", "direction"]].tolist() == [-20.25, 10.5, 40, 200]


def test_renewables_ninja_has_wind_only_in_its_raw_data(read):
    titles = '# Renewables.ninja Wind power\n# {"params": {"lat": "10.5", "lon": "-20.25", "height": "80"}}\n'
    read(f"{titles}time,local_time,electricity,wind_speed\n2019-01-01 00:00,2019-01-01 01:00,48.6,4.2\n")
    assert read.records.iloc[0][["lon", "lat", "height", "speed"]].tolist() == [-20.25, 10.5, 80, 4.2]
    with pytest.raises(InputError, match="no wind speed"):
        read(f"{titles}time,local_time,electricity\n2019-01-01 00:00,2019-01-01 01:00,48.6\n", unit="m/s")


@pytest.mark.parametrize("first_hour", [0, 1])
def test_a_typical_year_becomes_one_unbroken_year(first_hour):
    years = [1995, 1988, 1990, 2001, 1984, 1999, 1995, 1987, 2003, 1991, 1986, 1994]
    hours = pd.date_range("1995", periods=8760, freq="60min")
    shift = pd.Timedelta(hours=first_hour)
    written = pd.DatetimeIndex([hour.replace(year=years[hour.month - 1]) for hour in hours]) + shift
    assert (in_one_year(written.to_numpy("datetime64[s]")) == (hours + shift).to_numpy()).all()
    actual = pd.date_range("1995", "1997").to_numpy("datetime64[s]")
    assert (in_one_year(actual) == actual).all()


@pytest.mark.parametrize("name", ["TMY3", "NSRDB"])
def test_a_title_above_the_file_changes_nothing(name, read):
    read(FILES[name][0])
    plain = read.records
    read("My download\n" + FILES[name][0])
    pd.testing.assert_frame_equal(read.records, plain)
