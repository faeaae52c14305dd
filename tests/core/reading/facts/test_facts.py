"""The day's extremes, elevation and air density, beside the speeds."""

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from recorder import Recorder

from windkrige.core import read_records

NAN = np.nan
KNOT = 1852 / 3600
POWER = "NASA/POWER\nElevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 988.5 meters\n"
METEO = "latitude,longitude,elevation,utc_offset_seconds,timezone\n52.5,13.4,38.0,0,GMT\n\n"
DENSITY = 90_000 / 287.05 / 283.15
"""At 900 hPa and 10 °C."""


def days(header, *rows):
    """A lone row is that of two days."""
    rows = rows * 2 if len(rows) == 1 else rows
    return "".join([f"{header}\n", *(f"2020010{day},{row}\n" for day, row in enumerate(rows, 1))])


def first(read, name):
    return read.records[name].iloc[0] if name in read.records else None


def test_a_plain_file_gets_no_further_column(read):
    read(days("date,ws (m/s),elevation,temp_c,station pressure", "4,-999,,"))
    assert read.records.columns[-1] == "full_name"


@pytest.mark.parametrize(
    ("content", "day_range", "day_max"),
    [
        (POWER + days("DATE,WS10M,WS10M_MAX,WS10M_MIN,WS50M_MAX", "4,7,2,9"), 5, 7),
        (POWER + days("DATE,WS10M,WS10M_MAX", "4,7"), None, 7),
        (POWER + days("DATE,WS10M,WS10M_RANGE", "4,5"), 5, None),
        (POWER + days("DATE,WS10M,WS10M_RANGE,WS10M_MIN", "4,5,2"), 5, 7),
        (POWER + days("DATE,WS10M,WS50M_MAX,WS50M_MIN", "4,7,2"), None, None),
        (POWER + "YEAR,MO,WS10M,WS10M_MAX,WS10M_MIN\n2020,1,4,7,2\n2020,2,4,7,2\n", None, None),
        ("STN,YYYYMMDD,FG,FHX,FHN,FXX\n260,20200101,40,99,20,150\n260,20200102,60,90,20,150\n", 7.9, 9.9),
        (days("date,ind,wdsp,hm,hg", "0,10,20,30"), None, 20 * KNOT),
        (METEO + days("time,wind_speed_10m_mean (km/h),wind_speed_10m_max (km/h)", "18,36"), None, 10),
        (days("date,Wind speed (km/h),Max wind speed,Min wind speed", "18,36,9"), 7.5, 10),
        (days("date,ws (m/s),ws max (km/h),ws min (km/h)", "5,36,9"), 7.5, 10),
        (days("date,ws80 (m/s),ws80_max,ws80_min,ws90_max,ws90_min", "4,7,2,9,1"), 5, 7),
        (days("date,speed (m/s),max,min", "4,7,2"), 5, 7),
        (days("date,speed (m/s),temp,max,min", "4,5,7,2"), None, None),
        (days("date,temp,max,min,speed (m/s)", "5,7,2,4"), None, None),
        ("ws (m/s),ws_max,ws_min\n4,7,2\n5,7,2\n", None, None),
        (days("date,ws (m/s),ws_max", "4,7"), None, None),
        (days("date,ws (m/s),max gust,min gust", "4,7,2"), None, None),
        ("time,ws (m/s),ws_max,ws_min\n2020-01-01 01:00,4,7,2\n2020-01-01 02:00,4,7,2\n", None, None),
    ],
)
def test_the_days_extremes(content, day_range, day_max, read):
    read(content)
    assert [first(read, "day_range"), first(read, "day_max")] == pytest.approx([day_range, day_max])


def test_codes_and_contradictions_are_unknown(read):
    read(
        days("date,ws (kt),ws_max,ws_min", "4,7,2", "4,3,2", "4,7,5", "8,99.9,2", "4,7,-999", "4,88,2"),
        missing=[88],
    )
    np.testing.assert_allclose(read.records["day_max"] / KNOT, [7, NAN, NAN, NAN, 7, NAN])
    np.testing.assert_allclose(read.records["day_range"] / KNOT, [5, NAN, NAN, NAN, NAN, NAN])


@pytest.mark.parametrize(
    ("content", "elevations"),
    [
        (POWER + days("DATE,WS10M", "4"), [988.5]),
        (POWER.replace("988.5", "na") + days("DATE,WS10M", "4"), None),
        (METEO + days("time,wind_speed_10m (km/h)", "4"), [38]),
        (
            "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone\n0,1,2,30,0,GMT\n"
            "1,3,4,50,0,GMT\n\nlocation_id,time,wind_speed_10m (km/h)\n1,2020-01-01,4\n0,2020-01-01,5\n",
            [50, 30],
        ),
        ("# 260:   5.180   52.100   -1.90  DE BILT\n# STN,YYYYMMDD,FG\n260,20200102,30\n", [-1.9]),
        ("Latitude = N 0.0\nLongitude = E 0.0\nElevation = 0 m\n" + days("date,ws (m/s)", "4"), None),
        ("Station Height: 71 M\n" + days("date,ind,wdsp", "0,4"), [71]),
        (days("date,ws (m/s),Altitude (ft)", "4,1000"), [304.8]),
        (days("date,ws (m/s),Height (m a.s.l.)", "4,120"), [120]),
        (days("date,ws (m/s),elev_ft", "4,9999"), None),
        (days("date,ws (m/s),solar elevation", "4,20"), None),
        (days("date,ws (m/s),altitude", "4,40", "5,80", "4,40", "5,80"), None),
        ("Wind in m/s\ndate,Arua,Gulu\nelevation,1200,1100\n2020-01-01,3,4\n", [1200, 1100]),
        ("Wind in m/s\nstation,elevation,1990,1991\nA,5,1,2\nB,700,3,4\n", [5, 700]),
    ],
)
def test_elevations(content, elevations, read):
    read(content)
    found = read.records.drop_duplicates("station").get("elevation")
    assert found is None if elevations is None else found.tolist() == pytest.approx(elevations)


def test_a_list_among_the_files_gives_the_elevations_that_they_lack(tmp_path):
    (tmp_path / "a.csv").write_text(days("date,station,ws (m/s),elevation", "A,4,10", "B,4,", "C,4,"))
    (tmp_path / "list.csv").write_text("station,lon,lat,altitude\nB,1,2,200\nA,3,4,100\n")
    np.testing.assert_array_equal(read_records(tmp_path, progress=Recorder())["elevation"], [10, 200, NAN])


@pytest.mark.parametrize(
    ("header", "cells", "density"),
    [
        ("temp_c,pres_hpa", "10,900", DENSITY),
        ("T2M,PS", "10,90", DENSITY),
        ("temperature,pressure", "283.15,90000", DENSITY),
        ("Air Temp (°F),Station Pressure (inHg)", "50,26.577", DENSITY),
        ("temp,Pressure (mmHg)", "10,675.06", DENSITY),
        ("temp,pressure,station pressure", "10,1013,900", DENSITY),
        ("temp,pressure,elevation", "10,900,1000", DENSITY),
        ("temp,pressure,elevation", "10,1013,20", DENSITY * 1013 / 900),
        ("temp,surface pressure", "10,1013", DENSITY * 1013 / 900),
        ("Air density (kg/m³),temp,pressure", "1.1,10,800", 1.1),
        *((f"temp,{name}", "10,990", None) for name in ("msl_hpa", "slp", "QNH", "sea level pressure")),
        ("temp,pressure_msl", "10,990", None),
        ("soil temp,pressure", "10,900", None),
        ("dew point temperature,pressure", "10,900", None),
        ("temp,pressure", "10,1013", None),
        ("temp,pressure", "10,755", None),
        ("temp,pressure", "250,900", None),
        ("temp,pressure", "41,900", None),
        ("temp,pressure,elevation", "10,1013,300", None),
        ("temp,station pressure,elevation", "10,1013,1200", None),
        ("density", "350", None),
    ],
)
def test_air_density(header, cells, density, read):
    read(days(f"date,ws (m/s),{header}", f"4,{cells}"))
    assert first(read, "air_dens") == (density and pytest.approx(density, rel=1e-4))


def test_a_wrong_pressure_is_named_and_spoils_no_other_station(read):
    rows = ("A,4,10,900,1000", "A,4,-999,900,1000", "A,4,10,999.9,1000", "B,4,10,1015,1000")
    read(days("date,station,ws (m/s),temp,pressure,elevation", *rows))
    np.testing.assert_allclose(read.records["air_dens"], [DENSITY, NAN, NAN, NAN])
    assert "B: 1015 hPa at 1000 m" in read.log.warnings[0]
    assert 'air density from "temp", "pressure"' in read.log.infos[0]


def test_variables_in_rows_are_matched_by_place_and_time(read):
    rows = ["T2M,2001,1,2,10,20,30", "T2M,2000,1,2,0,5,-999", "T2M,2000,3,4,25,25,25"]
    rows += [
        "WS10M,2000,1,2,4,5,6",
        "WS10M,2001,1,2,4,5,6",
        "WS10M,2000,3,4,1,2,3",
        "WS10M_MAX,2000,1,2,9,9,9",
    ]
    rows += ["PS,2000,1,2,90,91,92", "PS,2001,1,2,93,94,95"]
    read("\n".join(["NASA/POWER", "PARAMETER,YEAR,LAT,LON,JAN,FEB,MAR", *rows, ""]))
    celsius = np.array([0, 5, NAN, 10, 20, 30, NAN, NAN, NAN])
    np.testing.assert_allclose(
        read.records["air_dens"], 1000 * np.arange(90, 99) / 287.05 / (celsius + 273.15)
    )
    assert "day_max" not in read.records


def test_our_own_csv_keeps_every_fact(read):
    header = "DATE,T2M,PS,WS10M,WS10M_MAX,WS10M_MIN,WS50M,WS50M_MAX"
    read(POWER + days(header, "10,90,4,7,2,6,9", "11,91,5,8,1,7,10"), heights="all")
    records = read.records
    np.testing.assert_array_equal(records["day_max"], [7, 9, 8, 10])
    read(records.to_csv(index=False), unit="m/s")
    pd.testing.assert_frame_equal(read.records, records)


def test_real_downloads_against_pandas():
    path = outside_data("formats") / "power_daily_doy_v1_alviso.csv"
    table = pd.read_csv(path, skiprows=path.read_text().splitlines().index("-END HEADER-") + 1)
    records = read_records(path)
    np.testing.assert_allclose(records["day_range"], table["WS10M_RANGE"], atol=0.011)
    np.testing.assert_allclose(records["day_max"], table["WS10M_MAX"])
    np.testing.assert_allclose(records["air_dens"], 1000 * table["PS"] / 287.05 / (table["T2M"] + 273.15))
    assert set(records["elevation"]) == {236.29}


def test_every_power_sample_has_its_height_and_is_a_mean():
    expected = pd.read_csv(outside_data("formats") / "expected.csv").drop_duplicates("file")
    files = expected["file"][expected["file"].str.startswith("power") & (expected["n"] > 0)]
    assert len(files) >= 10
    for file in files:
        path = outside_data("formats") / file
        height = next(each for each in (10, 50, 2) if f"WS{each}M," in path.read_text().replace("\n", ","))
        records = read_records(path, progress=Recorder())
        assert (set(records["height"]), set(records["kind"])) == ({height}, {"mean"})
