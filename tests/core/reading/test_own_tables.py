"""Tables as people make them."""

import codecs

import numpy as np
import pytest

from windkrige.core import InputError

LONG = "station,date,speed (m/s)\n007,2020-01-13,3.5\n007,2020-02-01,0\nZürich,2020-01-13,12.25\n"
LONG_ROWS = [("007", "2020-01-13", 3.5), ("007", "2020-02-01", 0), ("Zürich", "2020-01-13", 12.25)]


SAME_AS_LONG = {
    "byte-order mark": codecs.BOM_UTF8 + LONG.encode(),
    "UTF-16 with tabs": LONG.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": LONG.encode("utf-16-le"),
    "Windows-1252": LONG.encode("cp1252"),
    "decomposed accents": LONG.replace("ü", "u\u0308"),
    "old Mac line ends": LONG.replace("\n", "\r"),
    "no last line end": LONG.strip(),
    "decimal commas": LONG.replace(",", ";").replace(".", ","),
    "quoted decimal commas": LONG.replace("3.5", '"3,5"').replace("12.25", '"12,25"'),
    "spaces": LONG.replace(",", " "),
    "spaces and decimal commas": LONG.replace(",", "   ").replace(".", ","),
    "bars": LONG.replace(",", " | "),
    "titles": "sep=,\nWind report\nExported,2024-05-06\nRows,3\n\n,Details,Values\n" + LONG,
    "blank rows": LONG.replace("\n", "\n,,\n\n  \n"),
    "empty last column": LONG.replace("\n", ",\n"),
    "row of units": LONG.replace(" (m/s)", "\n,,m s⁻¹"),
    "unit in the title": "Mean wind in metres per second\n" + LONG.replace(" (m/s)", ""),
    "units in the cells": LONG.replace(" (m/s)", "").replace("3.5", "3.5 m/s").replace("12.25", "44.1km/h"),
    "totals": LONG + "Total,,15.75\n,Mean,5.25\n",
    "calm": LONG.replace(",0\n", ",CALM\n"),
    "missing": LONG + "".join(f"007,2021-01-01,{gap}\n" for gap in ("", "NA", "-", "-999", "999.9", "#N/A")),
    "day first": LONG.replace("2020-01-13", "13.1.2020").replace("2020-02-01", "1.2.2020"),
    "month first": LONG.replace("2020-01-13", "1/13/2020").replace("2020-02-01", "2/1/2020"),
    "spreadsheet days": LONG.replace("2020-01-13", "43843").replace("2020-02-01", "43862"),
    "other language": LONG.replace("station,date,speed (m/s)", "ESTACIÓN,Fecha,Velocidad del viento [m/s]"),
    "kept as text": LONG.replace("007", '="007"'),
    "repeated header": LONG.replace("Zürich", "station,date,speed (m/s)\nZürich"),
    "fenced": f"```csv\n{LONG}```\n",
    "other columns": "id,Gust (m/s),wind_dir,WindSpeed_ms,Site,Year,Month,Day\n1,9,200,3.5,007,2020,1,13\n"
    "2,9,200,0,007,2020,Feb,1\n3,19,200,12.25,Zürich,2020,1,13\n",
    "wide": "date,007 (m/s),Zürich (m/s),Mean,Notes\n2020-01-13,3.5,12.25,7,fine\n2020-02-01,0,,0,\n",
    "dates across": "Speeds (m/s)\nStation,2020-01-13,2020-02-01\n007,3.5,0\nZürich,12.25,\n",
    "variables in rows": "station,date,variable,value,unit\n007,2020-01-13,wind speed,3.5,m/s\n"
    "007,2020-01-13,temperature,8,C\n007,2020-02-01,wind speed,0,m/s\nZürich,2020-01-13,wind "
    "speed,44.1,km/h\n",
}


@pytest.mark.parametrize("name", SAME_AS_LONG)
def test_the_same_records_however_they_are_saved(name, read):
    assert read(SAME_AS_LONG[name]) == LONG_ROWS
    assert not read.log.warnings


MONTHLY = [("mast", "1987-01-01", 1), ("mast", "1987-02-01", 2), ("mast", "1988-01-01", 3)]
HOURLY = [("mast", "2020-01-02 06:00", 1), ("mast", "2020-01-02 13:00", 2)]


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("Year,Jan,Feb,Mar,Annual\n1987,1,2,,1.5\n1988,3,,,3\nMean,2,2,,2\n", MONTHLY),
        ("YEAR/MONTH,Jan,Feb,Mar\n1987,1,2,\n1988,3,,\nSource: the station's book\n", MONTHLY),
        ("Month/Year,1987,1988\nJan.,1,3\nFeb.,2,\n", MONTHLY),
        ("month," + ",".join(map(str, range(1, 32))) + "\n1987-01,1\n1987-02,2\n1988-01,3\n", MONTHLY),
        ("year,month,day,hour,min,ws\n2020,1,2,6,10,1\n", [("mast", "2020-01-02 06:10", 1)]),
        ("time,ws\n1577944800,1\n1577970000,2\n", HOURLY),
        ("time,ws\n1987.0,1\n", MONTHLY[:1]),
        ("date,mean,min,max\n1987-01-01,1,0,5\n", MONTHLY[:1]),
        ("id,time,ws\n7,1987-01-01,1\n8,1987-02-01,2\n", [("7", "1987-01-01", 1), ("8", "1987-02-01", 2)]),
        (
            "date,MAY,JUN,MAR\n2020-01-02,1,2,3\n",
            [("MAY", "2020-01-02", 1), ("JUN", "2020-01-02", 2), ("MAR", "2020-01-02", 3)],
        ),
        (",Jan,Feb,Mar\n1987,1,2,\n1988,3,,\n", MONTHLY),
        ("Month,1987,1988,Mean\nJanuary,1,3,2\nFebruary,2,,2\n", MONTHLY),
        (",1987,1988\nJan,1,3\nFeb,2,\n", MONTHLY),
        ("Month\t1987\t1988\n1\t1\t3\n2\t2\t\n", MONTHLY),
        ("year," + ",".join(map(str, range(1, 13))) + "\n1987,1,2\n1988,3\n", MONTHLY),
        ("month,wind\n198701,1\n198702,2\n198801,3\n", MONTHLY),
        ("Date,Time,ws\n2020-01-02,6:00 AM,1\n2020-01-02,1:00 PM,2\n", HOURLY),
        ("Date Time ws\n2020-01-02 06:00 1\n2020-01-02 13:00 2\n", HOURLY),
        ("Timestamp           ws\n2020-01-02 06:00    1\n2020-01-02 13:00    2\n", HOURLY),
        ("Date,Hour,ws\n2020-01-02,600,1\n2020-01-02,1300,2\n", HOURLY),
        ("Date,06:00,13:00\n2020-01-02,1,2\n", HOURLY),
        ("2020-01-02 06:00,1\n2020-01-02 13:00,2\n", HOURLY),
        ("time,ws80m,ws10m,ws2m\n2020-01-02T06:00Z,5,1,0\n2020-01-02T13:00Z,6,2,0\n", HOURLY),
        ("speed\n3,5\n4\n", [("mast", "", 3.5), ("mast", "", 4)]),
        ("3.5\n4\n", [("mast", "", 3.5), ("mast", "", 4)]),
        ("date,0102,1975\n2020-01-02,1,2\n", [("0102", "2020-01-02", 1), ("1975", "2020-01-02", 2)]),
        (",0102,1975\n2020-01-02,1,2\n", [("0102", "2020-01-02", 1), ("1975", "2020-01-02", 2)]),
        (
            "year,Windhoek,Mar del Plata\n1990,1,2\n",
            [("Windhoek", "1990-01-01", 1), ("Mar del Plata", "1990-01-01", 2)],
        ),
        (
            "year,X,Y,MO,Mast\n1990,1,2,3.5,4.5\n",
            [(n, "1990-01-01", s) for n, s in zip(["X", "Y", "MO", "Mast"], [1, 2, 3.5, 4.5])],
        ),
        ("Station,Cork\ndate,A\n2020-01-02,1\n", [("A", "2020-01-02", 1)]),
        (
            "Site,Lat,Lon\nA,1,2\n\ndate,A,B\n2020-01-02,3,\n2020-01-03,,4\n",
            [("A", "2020-01-02", 3), ("B", "2020-01-03", 4)],
        ),
        ("station,1990,1991\nA,1,2\n", [("A", "1990-01-01", 1), ("A", "1991-01-01", 2)]),
        ("station,year,max gust\nA,1990,30\n", [("A", "1990-01-01", 30)]),
        ("Station: Cork\ndate,wind\n2020-01-02,1\n", [("Cork", "2020-01-02", 1)]),
    ],
)
def test_layouts(content, rows, read):
    is_wide = rows[0][0] not in ("mast", "7", "Cork") and not content.startswith("station,")
    assert read(content, unit="m/s", column="*" * is_wide) == rows
    assert not read.log.warnings


@pytest.mark.parametrize(
    "content",
    [
        "Latitude: 5° 30' S, Longitude: 7° 33' 36\" W\ndate,wind\n2020-01-02,1\n",
        "date,A,B\nLatitude,-5.5,1\nLongitude,-7.56,2\nElevation,100,200\n2020-01-02,1,\n",
        "Latitude -5.5e+00 Longitude -7.56E0\ndate,wind\n2020-01-02,1\n",
        "Lat;-5,5\nLong;-7,56\ndate;wind\n2020-01-02;1\n",
        "site,lat,lon,date,wind\nA,5 30 S,W7°33.6',2020-01-02,1\n",
        "X,Y,station,time,speed\n352.44,-5.5,A,2020-01-02,1\n",
        "site,lat (°S),lon (°W),date,wind\nA,5.5,7.56,2020-01-02,1\n",
    ],
)
def test_positions(content, read):
    read(content, unit="m/s")
    np.testing.assert_allclose(read.records[["lon", "lat"]], [[-7.56, -5.5]])


@pytest.mark.parametrize(
    ("content", "message", "settings", "rows"),
    [
        ("date,speed\n2020-01-02,36\n", "Set UNIT", {"unit": "km/h"}, [("mast", "2020-01-02", 10)]),
        (
            "date,ws (m/s)\n01/02/2020,1\n",
            r'"01/02/2020".*DATE_ORDER',
            {"date_order": "day-month-year"},
            [("mast", "2020-02-01", 1)],
        ),
        (
            "date,ws (m/s)\n13/01/2020,1\n01/14/2020,2\n",
            "DATE_ORDER",
            {"date_order": "month-day-year"},
            [("mast", "2020-01-14", 2)],
        ),
        (
            "date,ws A (m/s),ws B (m/s)\n2020-01-02,1,2\n",
            "several columns",
            {"column": "WS B"},
            [("mast", "2020-01-02", 2)],
        ),
        (
            "date,Rain (m/s),Ulm (m/s),Hof (m/s)\n2020-01-02,1,2,3\n",
            "name it in COLUMN",
            {"column": "Rain,Hof"},
            [("Rain", "2020-01-02", 1), ("Hof", "2020-01-02", 3)],
        ),
        (
            "site,date,ws (m/s)\nМосква,2020-01-02,1\n".encode("cp1251"),
            "Set ENCODING",
            {"encoding": "cp1251"},
            [("Москва", "2020-01-02", 1)],
        ),
        (
            "site,date,ws (m/s)\nオオサカ,2020-01-02,1\n".encode("cp932"),
            "Set ENCODING",
            {"encoding": "cp932"},
            [("オオサカ", "2020-01-02", 1)],
        ),
    ],
)
def test_what_is_open_is_asked_and_a_setting_settles_it(content, message, settings, rows, read):
    with pytest.raises(InputError, match=message):
        read(content)
    assert read(content, **settings) == rows


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("007,2020-03-01,3,5", "do not line up"),
        ("007,2020-02-30,3", 'no readable date, such as "2020-02-30"'),
        ("007,2020-03-01,about 3", '"about 3"'),
        ("007,2020-03-01,-2", "below 0"),
    ],
)
def test_a_bad_row_is_counted_and_named(row, reason, read):
    assert read(LONG + row + "\n") == LONG_ROWS
    assert "3 values read, 0 missing, 1 rejected" in read.log.infos[0]
    assert reason in read.log.warnings[0]


def test_a_number_that_the_end_of_the_file_cut_is_not_used(read):
    rows = read("date,ws (m/s),dir\n2020-01-02,12.5,200\n2020-01-03,12.5,200\n2020-01-04,1")
    assert [row[2] for row in rows] == [12.5, 12.5]
    assert "cut off" in read.log.warnings[0]


def test_an_unknown_column_of_stations_is_noticed(read):
    content = "farm,date,ws (m/s)\nA,2020-01-02,1\nB,2020-01-02,2\n"
    with pytest.raises(InputError, match='set STATION_COLUMN to "farm"'):
        read(content)
    assert [row[0] for row in read(content, station_column="Farm")] == ["A", "B"]


def test_a_station_whose_values_carry_marks_is_not_passed_over(read):
    assert (
        len(read("Wind speed\ndate,A,B\n2020-01-01,3,4*\n2020-01-02,3,4*\n2020-01-03,3,4\n", unit="m/s")) == 4
    )
    assert '"4*"' in read.log.warnings[0]


def test_a_column_of_mixed_heights_is_pointed_out(read):
    read("station,date,ws (m/s),height\nA,2020-01-01,3,10\nB,2020-01-01,3,50\n")
    assert "1 station (B: 50 m, not 10 m)" in read.log.warnings[0]


def test_a_code_that_stands_apart_is_left_out_and_named(read):
    content = "date,ws (kt)\n2020-01-02,10\n2020-01-03,99.9\n"
    assert len(read(content)) == 1
    assert "mast: 1 value of 99.9" in read.log.warnings[0]
    assert len(read(content, missing=[99.9])) == 1
    assert not read.log.warnings


def test_an_impossible_speed_is_left_out_and_named(read):
    assert read(LONG + "007,2020-03-01,250\n") == LONG_ROWS
    assert "007: 1 value of 250" in read.log.warnings[0]


@pytest.mark.parametrize(("value", "message"), [(1013, "above 120 m/s"), (99.9, "code for missing")])
def test_a_column_without_one_possible_speed_is_refused(value, message, read):
    with pytest.raises(InputError, match=message):
        read(f"date,ws (m/s)\n2020-01-02,{value}\n2020-01-03,{value}\n")


def test_unit_overrules_a_header_with_a_warning(read):
    assert read("date,ws (m/s)\n2020-01-02,36\n", unit="km/h")[0][2] == 10
    assert "UNIT is km/h" in read.log.warnings[0]


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        ("date,temperature\n2020-01-02,3\n", {}, "no wind speed"),
        ("date,ws (m/s)\n12-Jan,3\n13-Jan,4\n", {}, "no readable date"),
        ("date,ws (km/min)\n2020-01-02,3\n", {}, "Set UNIT"),
        ("date,wind speed (Bft)\n2020-01-02,3\n", {"unit": "m/s"}, "Beaufort numbers"),
        ("date,A,A\n2020-01-02,3,4\n", {"column": "*"}, "Several columns are named A"),
        ("date,ws (m/s)\n2020-01-02,3,5\n2020-01-03,4,5\n", {}, "do not line up"),
        (LONG.replace("007", '"007', 1), {}, "Line 2 has a quotation mark"),
        ('// saved\n{"date": ["2020-01-02"], "speed": [3, 4, 5]}', {}, "JSON below some other text"),
        ("<!DOCTYPE html><p>404</p>", {}, "web page"),
        (LONG, {"column": "gust"}, r'COLUMN is "gust".*"speed \(m/s\)"'),
        (LONG, {"encoding": "rot13"}, "not a known encoding"),
        (LONG, {"unit": "furlongs"}, "UNIT is .furlongs., which is not known"),
    ],
)
def test_refusals_name_the_cause(content, settings, message, read):
    with pytest.raises(InputError, match=message):
        read(content, **settings)
