"""HEIGHTS, and the heights in the names of columns."""

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder

from windkrige.core import InputError, read_records
from windkrige.core.reading.text.heights import heights_in_names

MAST = "time,ws80,ws60,ws40,wd78,wd38,ws80_sd\n2020-01-02 00:10,8,6,4,200,190,1\n"
BOOMS = (
    "time,Spd80mN,Spd80mS,Spd40mNStd,Spd40mNMax,Spd40mNMin,Spd40mN,Spd40mS,Dir78mS,Dir78mSStd,Dir38mS\n"
    "2020-01-02 00:10,8,8.5,1,9,2,4,4.5,200,7,190\n"
)
LONG = "time,height,speed,dir\n2020-01-02,80,8,200\n2020-01-02,40,4,190\n"
POWER = "NASA/POWER\nLatitude 1 Longitude 2\n"
METEO = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone\n52.5,13.4,38.0,0,GMT\n\n"
    "time,wind_speed_10m (m/s),wind_speed_80m (m/s),wind_gusts_20m (m/s),"
    "wind_direction_10m (°),wind_direction_100m (°)\n"
    "2020-01-02T00:00,1,8,9,190,200\n"
)
BOTH = [(80, 8, 200), (40, 4, 190)]


def levels(read):
    assert read.records["station"].nunique() == 1
    return list(read.records[["height", "speed", "direction"]].fillna(0).itertuples(index=False, name=None))


@pytest.mark.parametrize(
    ("content", "settings", "expected"),
    [
        (MAST, {}, BOTH[1:]),
        (MAST, {"heights": "60"}, [(60, 6, 200)]),
        (MAST, {"heights": "40 m, 80 m"}, BOTH),
        (MAST, {"heights": "All"}, [BOTH[0], (60, 6, 200), BOTH[1]]),
        (MAST, {"heights": "all", "column": "ws80,ws40"}, BOTH),
        (BOOMS, {"heights": "all"}, BOTH),
        (BOOMS, {"heights": "all", "column": "Spd80mS"}, [(80, 8.5, 200), BOTH[1]]),
        (LONG, {}, BOTH),
        (LONG, {"heights": "40"}, BOTH[1:]),
        ("date,40m,80m\n2020-01-02,4,8\n", {"heights": "all"}, [(40, 4, 0), (80, 8, 0)]),
        ("date,speed\n2020-01-02,4\n", {"heights": "2.5"}, [(2.5, 4, 0)]),
        ("date,speed\n2020-01-02,4\n", {"heights": "all"}, [(0, 4, 0)]),
        (METEO, {"heights": "all"}, [(10, 1, 190), (80, 8, 200)]),
        (
            POWER + "YEAR,DOY,WS10M,WS50M,WS50M_MAX,WD50M\n2020,1,1,5,9,200\n",
            {"heights": "all"},
            [(10, 1, 200), (50, 5, 200)],
        ),
        (
            POWER + "PARAMETER,YEAR,JAN,FEB,MAR\nWS10M,2020,1,2,-999\nT2M,2020,9,9,9\nWS50M,2020,4,5,6\n",
            {"heights": "all"},
            [(10, 1, 0), (50, 4, 0), (10, 2, 0), (50, 5, 0), (50, 6, 0)],
        ),
    ],
)
def test_the_heights_that_are_read(content, settings, expected, read):
    read(content, unit="m/s", **settings)
    assert levels(read) == expected
    assert not read.log.warnings


def test_the_log_names_what_is_not_read(read):
    read(BOOMS, unit="m/s")
    assert "It also has 80 m: HEIGHTS=all reads them." in read.log.infos[0]
    assert 'the first is read, and not "Spd40mS"' in read.log.infos[0]
    read(MAST, unit="m/s", heights="40,50")
    assert "no speeds at 50 m" in read.log.warnings[0]
    read(MAST, unit="m/s", column="ws80,ws40")
    assert read.records["station"].tolist() == ["ws80", "ws40"]
    assert "set HEIGHTS to all" in read.log.warnings[0]


def test_a_boom_is_no_unit(read):
    with pytest.raises(InputError, match="Set UNIT"):
        read(BOOMS, column="Spd80mS")


@pytest.mark.parametrize("content", [MAST, LONG])
def test_a_height_that_the_file_lacks_is_refused(content, read):
    with pytest.raises(InputError, match=r"HEIGHTS is 50, but its speeds are at 40 m"):
        read(content, unit="m/s", heights="50")


@pytest.mark.parametrize("heights", ["tall", "0", "-10", "40,,x", "1200", "nan"])
def test_heights_that_cannot_be(heights, read):
    with pytest.raises(InputError, match="Give metres above the ground"):
        read(MAST, heights=heights)


@pytest.mark.parametrize(
    "content",
    [
        "Wind at 50 m\ndate,speed\n2020-01-02,4\n",
        "date,ws50\n2020-01-02,4\n",
        "date,height,speed\n2020-01-02,50,4\n",
        POWER + "PARAMETER,YEAR,JAN,FEB,MAR\nWS50M,2020,4,-999,-999\n",
    ],
)
def test_one_height_states_that_of_a_sheet_and_leaves_another_files_own(content, tmp_path):
    (tmp_path / "a.csv").write_text(content)
    (tmp_path / "sheet.csv").write_text("date,speed\n2020-01-02,3\n")
    log = Recorder()
    records = read_records(tmp_path, unit="m/s", heights="10", progress=log)
    assert records[["height", "speed"]].to_numpy().tolist() == [[50, 4], [10, 3]]
    assert log.warnings[0].startswith("a.csv: HEIGHTS is 10, but 1 station measured only at 50 m.")


def test_a_station_with_only_another_height_is_kept(read):
    rows = "station,date,height,speed\na,2020-01-02,10,3\na,2020-01-02,2,2\nb,2020-01-02,50,4\n"
    assert read(rows, unit="m/s", heights="10") == [("a", "2020-01-02", 3), ("b", "2020-01-02", 4)]


def test_a_service_keeps_its_standard_height(read):
    read("STN,YYYYMMDD,FG\n260,20200101,40\n", heights="50")
    assert levels(read) == [(10, 4, 0)]
    assert "KNMI is taken to measure at 10 m" in read.log.warnings[0]


def test_numbers_that_are_no_heights(read):
    names = [
        "ws2",
        "ws_10min",
        "ws_10_min",
        "speed_2020",
        "speed 24h",
        "ws_33ft",
        "wind_speed_850hPa",
        "news80",
    ]
    assert [heights_in_names([name]) for name in names] == [[None]] * len(names)
    assert heights_in_names(["basis", "ws50", "ws80"]) == [None] * 3
    read("date,WS101,WS205\n2020-01-02,4,5\n", unit="m/s", column="*")
    assert read.records["height"].isna().all()


@pytest.mark.parametrize("seed", range(4))
def test_files_overlap_only_at_the_same_height(seed, tmp_path):
    random = np.random.default_rng(seed)
    speeds = pd.DataFrame(random.uniform(1, 9, (30, 3)).round(2), columns=[2, 10, 50])
    expected = set()
    for number in range(4):
        heights = random.choice(speeds.columns, random.integers(1, 4), replace=False)
        part = speeds.loc[random.random(30) < 0.6, heights]
        expected |= {(day + 1, height, part.loc[day, height]) for day in part.index for height in heights}
        table = part.rename(columns="WS{}M".format).assign(YEAR=2020, DOY=part.index + 1)
        (tmp_path / f"{number}.csv").write_text(POWER + table.to_csv(index=False))
    log = Recorder()
    records = read_records(tmp_path, heights="all", progress=log)
    assert sorted(zip(records["time"].dt.day, records["height"], records["speed"])) == sorted(expected)
    assert not log.warnings
