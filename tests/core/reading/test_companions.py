"""Heights, directions, kinds of speed and names, beside the speeds."""

import io

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data

from windkrige.core import read_records

NAN = np.nan
ISD = '"STATION","DATE","NAME","WND"\n' + "".join(
    f'"03772099999","2020-01-02T0{hour}:00:00","HEATHROW, UK","{wind}"\n'
    for hour, wind in enumerate(["200,1,N,0041,1", "999,9,C,0000,1", "050,1,V,0010,1", "120,3,N,0030,1"])
)
ISD_LITE = "".join(
    f"2021 01 02 1{hour}    70    40 10220{direction:6}    41     8 -9999 -9999\n"
    for hour, direction in enumerate([200, 0, -9999])
)
KNMI = (
    "# STN      LON(east)   LAT(north)     ALT(m)  NAME\n# 260:         5.180       52.100       1.90  DE "
    "BILT\n# STN,YYYYMMDD,   HH,   DD,   FH,   FX\n"
    + "".join(f"  260,20200102,{hour},{code},30,60\n" for hour, code in enumerate([360, 990, 0], 1))
)
ECCC = (
    '"Station Name","Climate ID","Date/Time","Wind Dir (10s deg)","Wind Spd (km/h)","Wind Spd Flag"\n'
    '"TERRACE","106","2020-01-02 01:00","27","18",""\n"TERRACE","106","2020-01-02 02:00","0","2",""\n'
)
POWER = "NASA/POWER\nYEAR,DOY,WS10M,WS50M,WS50M_MAX,WD10M,WD50M\n2020,60,3,5,8,100,110\n"
MAST = (
    "time,Speed 80m avg (m/s),Speed 40m avg (m/s),Dir78m std,Dir78m,Dir38m\n2020-01-02 00:10,8,7,5,200,190\n"
)
GUSTS = "date,speed (m/s),gust (m/s),wave direction,gust direction,wind direction\n2020-01-02,5,9,50,60,70\n"


@pytest.mark.parametrize(
    ("content", "column", "height", "kind", "full_name", "directions"),
    [
        (ISD, "", 10, "mean", "HEATHROW, UK", [200, NAN, NAN, NAN]),
        (ISD_LITE, "", 10, "mean", None, [200, NAN, NAN]),
        (KNMI, "", 10, "mean", "DE BILT", [360, NAN, NAN]),
        (KNMI, "FX", 10, "gust", "DE BILT", [NAN] * 3),
        (ECCC, "", 10, "mean", "TERRACE", [270, NAN]),
        (POWER, "", 10, "mean", None, [100]),
        (POWER, "WS50M", 50, "mean", None, [110]),
        (POWER, "WS50M_MAX", 50, "maximum", None, [NAN]),
        (MAST, "Speed 80m avg (m/s)", 80, "mean", None, [200]),
        (MAST, "", 40, "mean", None, [190]),
        (GUSTS, "", None, None, None, [70]),
        (GUSTS, "gust", None, "gust", None, [60]),
        (
            "date,ws (m/s),height,dir\n2020-01-02,5,2.5,NNW\n2020-01-03,0,2.5,N\n",
            "",
            2.5,
            None,
            None,
            [337.5, NAN],
        ),
        ("date,ws (m/s),height,dir 1,dir 2\n2020-01-02,5,1200,100,200\n", "", None, None, None, [NAN]),
        ("date,Wind speed 1.5 m (m/s)\n2020-01-02,5\n", "", 1.5, None, None, [NAN]),
        ("date;Wind speed 1,5 m (m/s)\n2020-01-02;5\n", "", 1.5, None, None, [NAN]),
        ("date,ws (m/s),Sensor height (cm)\n2020-01-02,5,200\n", "", 2, None, None, [NAN]),
        ("Wind station at 47 m elevation\ndate,ws (m/s)\n2020-01-02,5\n", "", None, None, None, [NAN]),
        ("Wind at 2 m in m/s\ndate,Arua,Max Hill\n2020-01-02,5,6\n", "", 2, None, None, [NAN, NAN]),
    ],
)
def test_what_a_file_says_about_its_speeds(content, column, height, kind, full_name, directions, read):
    read(content, column=column)
    found = read.records[["height", "kind", "full_name"]].astype(object).drop_duplicates()
    assert found.where(found.notna(), None).to_numpy().tolist() == [[height, kind, full_name]]
    np.testing.assert_array_equal(read.records["direction"], directions)


def table_of(directions, heading="dir"):
    rows = [f"2020-01-{day:02},4,{direction}" for day, direction in enumerate(directions, 1)]
    return "\n".join([f"date,ws (m/s),{heading}", *rows, ""])


@pytest.mark.parametrize("directions", [range(5, 35), range(-170, 180, 12), ["N", "NO", "O", "SO", "S"]])
def test_directions_that_could_be_misread_are_left_out_with_a_warning(directions, read):
    read(table_of(directions))
    assert read.records["direction"].isna().all()
    assert "left out" in read.log.warnings[0]


@pytest.mark.parametrize(("heading", "factor"), [("dir (deg)", 1), ("dir (tens of degrees)", 10)])
def test_the_heading_settles_small_directions(heading, factor, read):
    read(table_of(range(5, 35), heading))
    assert read.records["direction"].tolist() == [factor * each for each in range(5, 35)]


def test_our_own_csv_reads_back_the_same(read):
    read(KNMI, column="FH")
    first = read.records
    read(first.to_csv(index=False), unit="m/s")
    assert read.records.to_csv() == first.to_csv()


@pytest.mark.parametrize(
    ("file", "heading", "separator", "speed", "direction", "factor"),
    [
        ("dwd_produkt_ff_stunde_02667.txt", "STATIONS_ID", ";", "F", "D", 1),
        ("eccc_hourly_1054503_2017-08.csv", '"Longitude', ",", "Wind Spd", "Wind Dir (", 10),
        ("iem_asos_netherlands_multistation.txt", "station,", ",", "sknt", "drct", 1),
        ("inmet_A001_2020.CSV", "Data;", ";", "VENTO, VELOCIDADE", "VENTO, DIRE", 1),
        ("knmi_uurgeg_260.txt", "STN,", ",", "FH", "DD", 1),
        ("knmi_etmgeg_324.txt", "STN,", ",", "FG", "DDVEC", 1),
    ],
)
def test_real_downloads_directions_against_pandas(file, heading, separator, speed, direction, factor):
    path = outside_data("formats") / file
    text = path.read_text(encoding="latin-1")
    table = pd.read_csv(io.StringIO(text[text.index(heading) :]), sep=separator, dtype=str)
    speeds, degrees = (
        pd.to_numeric(table[first].str.replace(",", "."), errors="coerce")
        for first in (
            next(name for name in table if name.strip().startswith(each)) for each in (speed, direction)
        )
    )
    degrees = factor * degrees[speeds > 0]
    expected = degrees[degrees.between(1, 360)]
    found = read_records(path)["direction"]
    assert len(expected) > 100
    assert sorted(found[found > 0]) == sorted(expected)


def test_full_names_in_an_unknown_encoding_are_left_out_until_it_is_given(read):
    content = "station,name,date,ws (m/s)\n27612,Москва,2020-01-02,3\n".encode("cp1251")
    assert read(content) == [("27612", "2020-01-02", 3)]
    assert read.records["full_name"].isna().all()
    assert "ENCODING" in read.log.warnings[0]
    read(content, encoding="cp1251")
    assert read.records["full_name"].tolist() == ["Москва"]


@pytest.mark.parametrize(
    "points",
    [
        "NE E SW W",
        "NE E SO O",
        "NE L SO O",
        "NO O SW W",
        "NO O ZW W",
        "NÖ Ö SV V",
        "СВ В ЮЗ З",
        "北東 東 南西 西",
    ],
)
def test_compass_points_in_the_language_that_the_column_shows(points, read):
    read(table_of(points.split()))
    assert read.records["direction"].tolist() == [45, 90, 225, 270]


def test_direction_column_settles_the_column_and_its_scale(read):
    read(table_of(range(5, 35), "suunta"), direction_column="suunta")
    assert 'DIRECTION_COLUMN to "suunta*10"' in read.log.warnings[0]
    read(table_of(range(5, 35), "suunta"), direction_column="suunta*10")
    assert read.records["direction"].tolist() == list(range(50, 350, 10))
    read(table_of([200]), direction_column="none")
    assert read.records["direction"].isna().all()


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("ff,dd", "225"),
        ("ws,Wind Bearing (degrees)", "225"),
        ("ws,wind_direction_set_1", "225"),
        ("ws,10-Minute Mean Wind Direction(Compass points)", "Southwest"),
        ("ws,Dirección del viento", "Sudoeste"),
        ("ws,Windrichtung", "Südwest"),
    ],
)
def test_directions_under_other_names_and_in_words(header, cell, read):
    read(f"date,{header}\n2020-01-13,4,{cell}\n", unit="m/s")
    assert read.records["direction"].tolist() == [225]


def test_a_direction_below_zero_is_counted(read):
    read(table_of([200, -5, 10]))
    assert "1 direction below 0" in read.log.warnings[0]
