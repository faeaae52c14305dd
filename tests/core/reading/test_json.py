"""JSON gives the rows of the same download in CSV."""

import gzip
import json
import random

import pandas as pd
import pytest

from windkrige.core import InputError
from windkrige.core.reading.documents import layout, parsing

POWER_TITLES = (
    "-BEGIN HEADER-\nNASA/POWER Data\nLocation: Latitude 10.5 Longitude -20.25\n"
    "Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 30.5 meters\n-END HEADER-\n"
)
MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN"
SPEEDS = [3.125, -999, *range(2, 12), 50]
SPEED_CELLS = ",".join(map(str, SPEEDS))


def feature(lon=-20.25, **parameters):
    return {"geometry": {"coordinates": [lon, 10.5, 30.5]}, "properties": {"parameter": parameters}}


def location(lon=13.5, unit="km/h", **blocks):
    found = {"latitude": 52.5, "longitude": lon, "elevation": 38.0, "utc_offset_seconds": 3600}
    for block, series in blocks.items():
        units = {name: "°" if "direction" in name else unit for name in series}
        found.update({f"{block}_units": units, block: series})
    return found


HOURS = {"time": ["2020-01-01T00:00", "2020-01-01T01:00"], "wind_speed_10m": [18, None]}
DAILY = feature(WS10M={"20200228": 4.5, "20200229": -999.0}, WD10M={"20200228": 200, "20200229": 10})
PLACE_NAMES = "latitude,longitude,elevation,utc_offset_seconds,timezone\n"
SAME = {
    "daily": (DAILY, POWER_TITLES + "YEAR,DOY,WS10M,WD10M\n2020,59,4.5,200\n2020,60,-999,10\n"),
    "first version": ({"features": [DAILY]}, POWER_TITLES + "YEAR,DOY,WS10M,WD10M\n2020,59,4.5,200\n"),
    "hourly": (
        feature(WS50M={"2020010123": 6}, T2M={"2020010123": 15}, PS={"2020010123": 101.1}),
        POWER_TITLES + "YEAR,MO,DY,HR,WS50M,T2M,PS\n2020,1,1,23,6,15,101.1\n",
    ),
    "monthly": (
        feature(WS10M={f"2020{at:02}": speed for at, speed in enumerate(SPEEDS, 1)}),
        f"{POWER_TITLES}PARAMETER,YEAR,{MONTHS}\nWS10M,2020,{SPEED_CELLS}\n",
    ),
    "climatology": (
        feature(WS10M=dict(zip(MONTHS.split(","), SPEEDS))),
        f"{POWER_TITLES}PARAMETER,{MONTHS}\nWS10M,{SPEED_CELLS}\n",
    ),
    "open-meteo": (
        location(hourly={**HOURS, "wind_direction_10m": [90, 100]}),
        PLACE_NAMES + "52.5,13.5,38,3600,CET\n\ntime,wind_speed_10m (km/h),wind_direction_10m (°)\n"
        "2020-01-01T00:00,18,90\n",
    ),
    "locations": (
        [location(minutely_15=HOURS), location(14, minutely_15=HOURS)],
        f"location_id,{PLACE_NAMES}0,52.5,13.5,38,0,GMT\n1,52.5,14,38,0,GMT\n\n"
        "location_id,time,wind_speed_10m (km/h)\n0,2020-01-01T00:00,18\n1,2020-01-01T00:00,18\n",
    ),
    "unix days": (
        location(unit="kn", daily={"time": [1577833200], "wind_speed_10m_mean": [10]}),
        PLACE_NAMES + "52.5,13.5,38,3600,CET\n\ntime,wind_speed_10m_mean (kn)\n2020-01-01,10\n",
    ),
}


@pytest.mark.parametrize("case", SAME)
def test_json_gives_the_records_of_the_csv(case, read):
    document, table = SAME[case]
    read(table)
    expected = read.records
    read(json.dumps(document))
    pd.testing.assert_frame_equal(read.records, expected)
    assert expected["speed"].max() < 12
    assert expected[["lon", "lat", "elevation"]].notna().all(axis=None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_json_saved_in_other_ways(encoding, read):
    content = json.dumps(SAME["open-meteo"][0], indent=2, ensure_ascii=False).encode(encoding)
    assert read(content) == read(gzip.compress(content)) == [("mast", "2020-01-01", 5)]
    assert read.records["direction"].tolist() == [90]


@pytest.mark.parametrize("stamp", ["20200101", "202001"])
def test_a_region_of_power(stamp, read):
    cells = [feature(lon, WS10M={stamp: speed}) for lon, speed in ((1, 3), (1.625, 4))]
    assert read(json.dumps({"features": cells})) == [
        ("10.5N 1E", "2020-01-01", 3),
        ("10.5N 1.625E", "2020-01-01", 4),
    ]
    assert read.records["elevation"].tolist() == [30.5, 30.5]


def test_power_states_its_units_and_fill_value(read):
    reply = feature(WS10M={"20200101": 10, "20200102": -7}, T2M={"20200101": 32}, PS={"20200101": 101.325})
    units = {"WS10M": {"units": "mph"}, "T2M": {"units": "F"}, "PS": {"units": "kPa"}}
    assert read(json.dumps({**reply, "parameters": units, "header": {"fill_value": -7}}))[0][2] == 4.4704
    assert read.records["air_dens"].tolist() == pytest.approx([1.2922], abs=2e-4)
    assert not read.log.warnings


def test_open_meteo_with_several_models_and_time_steps(read):
    hours = {"time": HOURS["time"][:1], "wind_speed_10m_gem": [None]}
    for model, value in (("icon_d2", 18), ("icon", 36)):
        hours.update({f"wind_speed_10m_{model}": [value], f"wind_direction_10m_{model}": [value + 100]})
    days = {"time": ["2020-01-01"], "wind_speed_10m_mean_icon": [9], "wind_direction_10m_dominant_icon": [7]}
    reply = location(hourly=hours, daily=days)
    reply["hourly_units"]["wind_speed_10m_gem"] = "undefined"
    for column, expected in (("", [5, 118]), ("wind_speed_10m_icon", [10, 136]), (list(days)[1], [2.5, 7])):
        read(json.dumps(reply), column=column)
        assert read.records[["speed", "direction"]].to_numpy().tolist() == [pytest.approx(expected)]
        assert bool(read.log.warnings) == (not column)


def test_spreads_and_pressure_levels_are_not_the_speed(read):
    names = "wind_speed_850hPa (km/h),wind_speed_100m_spread (km/h),wind_speed_100m (km/h)"
    assert read(f"{PLACE_NAMES}52.5,13.5,38,0,GMT\n\ntime,{names}\n2020-01-01T00:00,70,1,18\n")[0][2] == 5


@pytest.mark.parametrize(
    "table",
    [
        "Compared with NASA/POWER\ndate,wind speed (km/h)\n2020-01-01,18\n",
        f"Parameter,Year,{MONTHS.title()}\nWind speed (km/h),2020,18{',' * 12}\n",
    ],
)
def test_power_leaves_other_tables_alone(table, read):
    assert read(table) == [("mast", "2020-01-01", 5)]


def test_power_has_monthly_directions(read):
    read(json.dumps(feature(WD10M={"202001": 90, "202002": 270}, WS10M={"202001": 3, "202002": 4})))
    assert read.records["direction"].tolist() == [90, 270]


FRAME = pd.DataFrame({"station": ["007", 'A "]}\\'], "date": ["2020-01-01"] * 2, "speed (m/s)": ["2,5", 4]})


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_json(orient="records"),
        FRAME.to_json(orient="records", lines=True),
        FRAME.to_json(),
        json.dumps(FRAME.to_dict("list")),
        json.dumps({"meta": {"generated": "today"}, "data": FRAME.to_dict("records")}),
    ],
)
def test_plain_tables(text, read):
    assert read(text) == [("007", "2020-01-01", 2.5), ('A "]}\\', "2020-01-01", 4)]


@pytest.mark.parametrize("stamp", [788954400000, 199501011000])
def test_times_in_milliseconds_or_packed(stamp, read):
    assert read(json.dumps([{"date": stamp, "speed (m/s)": 3}])) == [("mast", "1995-01-01 10:00", 3)]
    assert read(json.dumps({"speed (m/s)": {stamp: 3}})) == [("mast", "1995-01-01 10:00", 3)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"error": true, "reason": "Latitude must be in range"}', "error message.*Latitude must"),
        ('{"header": "The API failed", "messages": ["FOO is incorrect"]}', "error message.*FOO is"),
        ('{"detail": [{"loc": ["query"], "msg": "Field required"}]}', "error message.*Field required"),
        ('{"list": [{"wind": {"speed": 3}}]}', 'neither.*It has "list"'),
        ("[1, 2, 3]", "neither"),
        (json.dumps(DAILY)[:-9], "cut short"),
        (json.dumps(location(hourly={**HOURS, "wind_speed_10m": [1]})), "1 values .* for 2 times"),
        ("[" * 100_000, "nested more than 32"),
    ],
    ids=range(8),
)
def test_other_json_is_explained(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("module", "limit"),
    [(parsing, "MAX_JSON_BYTES"), (parsing, "MAX_CONTAINERS"), (layout, "MAX_JSON_CELLS")],
)
def test_limits(module, limit, read, monkeypatch):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="which is the limit"):
        read(FRAME.to_json(orient="records"))


def test_a_reply_with_any_part_replaced_is_read_or_refused(read):
    chance = random.Random(1)

    def damaged(value):
        if not isinstance(value, (dict, list)) or chance.random() < 0.15:
            return chance.choice([None, True, [], {}, "x", 1, [[1]], {"a": {}}])
        copy = value.copy()
        at = chance.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
        copy[at] = damaged(copy[at])
        return copy

    outcomes = set()
    for document, _ in list(SAME.values()) * 8:
        try:
            outcomes.add(max(speed for *_, speed in read(json.dumps(damaged(document)))) <= 18)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
