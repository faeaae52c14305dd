import datetime

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder
from wind_records import times

from windkrige.core import InputError, screen, station_statistics
from windkrige.core.records.observations import by_station

HOURS = 24 * 70
FRAME = pd.DataFrame(
    {
        "station": np.repeat(["Birr", "007"], HOURS),
        "time": np.tile(times(HOURS, "h", "2019-12-20"), 2),
        "speed": (6 * np.random.default_rng(0).weibull(2, 2 * HOURS)).round(1),
    }
)


def table(*rows):
    return pd.DataFrame(list(rows), columns=["station", "start", "end"])


def taken_out(exclude, records=FRAME, **settings):
    left = {
        record.name: len(record.speeds) for record in screen(records, exclude=exclude, **settings).records
    }
    return HOURS - left.get("Birr", 0), HOURS - left.get("007", 0)


@pytest.mark.parametrize(
    ("row", "counts"),
    [
        (("Birr", "2020-01-01", "2020-01-02"), (48, 0)),
        (("birr ", "2020-01-01", "2020-01-02 00:00"), (25, 0)),
        (("Birr", "2020-01-01T05:30", "2020-01-01 07:00:00"), (2, 0)),
        ((7, "1.1.2020", "13.1.2020"), (0, 13 * 24)),
        (("*", "2020-01", "Jan 2020"), (31 * 24, 31 * 24)),
        (("All", None, 2019), (12 * 24, 12 * 24)),
        ((None, "2020-02-27", ""), (24, 24)),
        (("Birr", None, None), (HOURS, 0)),
        ((None, None, None), (0, 0)),
        (("Birr", datetime.date(2020, 1, 1), datetime.date(2020, 1, 1)), (24, 0)),
        (("Birr", pd.Timestamp("2020-01-01"), pd.Timestamp("2020-01-02")), (48, 0)),
        (("Birr", pd.Timestamp("2020-01-01 12:00"), pd.Timestamp("2020-01-02")), (13, 0)),
    ],
)
def test_a_period_holds_both_its_ends(row, counts):
    assert taken_out(table(row)) == counts
    assert taken_out(table(row), by_station(FRAME)) == counts


@pytest.mark.parametrize("names", ["Sensor Start Stop", "STATION_ID date_from date_to", "site begin EndTime"])
def test_the_usual_names_of_fields_are_known(names):
    exclude = pd.DataFrame([[1, "Birr", "2020-01-01", "2020-01-01"]], columns=["id", *names.split()])
    assert taken_out(exclude) == (24, 0)


def test_an_empty_table_and_one_without_stations():
    assert taken_out(table()) == (0, 0)
    assert taken_out(pd.DataFrame({"start": ["2020-01-01"], "end": "2020-01-01"})) == (24, 24)


@pytest.mark.parametrize(
    ("exclude", "words"),
    [
        (table(("Birr", "2020-01-01", "soon")), 'Row 1 of EXCLUDE has "soon"'),
        (table(("Birr", None, "2019"), ("Birr", "2020-02-30", None)), 'Row 2 of EXCLUDE has "2020-02-30"'),
        (table(("Birr", "2020-01-02", "2020-01-01")), "before it starts"),
        (table(("Birr", "01/02/2020", "02/02/2020")), "DATE_ORDER"),
        (table(("", "1990", None)), "every row"),
        (table(("Birr", "2020", None)).assign(height="top"), 'the height "top"'),
        (table(("Birr", "2020", None)).drop(columns="end"), "called station, start and end"),
        (table(("Birr", "2020", None)).rename(columns={"station": "wo"}), "called station, start and end"),
    ],
)
def test_a_table_that_cannot_be_followed_is_refused(exclude, words):
    with pytest.raises(InputError, match=words):
        screen(FRAME, exclude=exclude)


def test_screened_records_take_no_exclusions():
    with pytest.raises(InputError, match="screened already"):
        screen(screen(FRAME), exclude=table())


def test_rows_are_counted_and_periods_that_do_nothing_are_named():
    log = Recorder()
    exclude = table(("Birr", "01/02/2020", "02/02/2020"), ("Cork", None, None), ("007", "1990", "1991"))
    undated = pd.DataFrame({"station": ["007"], "speed": 3.0})
    assert taken_out(exclude, pd.concat([FRAME, undated]), progress=log, date_order="day-month-year") == (
        48,
        -1,
    )
    assert log.warnings.pop() == "EXCLUDE takes out 48 rows, at 1 station (Birr: 48)."
    assert [message.split(",")[0][:48] for message in log.warnings] == [
        "EXCLUDE names 1 station (Cork) that the records ",
        "Rows without a time at 1 station (007) are kept",
        "No row lies in 1 period of EXCLUDE",
    ]


@pytest.mark.parametrize(
    ("day", "start", "end", "count"),
    [
        ("2020-01-01", "06:00", "10:00", 5),
        ("2020-01-01", 6, 10, 5),
        ("2020-01-01", 30, 1000, 10),
        ("2020-01-01", "6:00 AM", "1:00 PM", 8),
        ("2020-01-01", "06:00", None, 18),
        ("2020-01-01", "00:00", "00:00", 1),
        (pd.Timestamp("2020-01-01"), datetime.time(6), datetime.time(10), 5),
        (pd.Timestamp("2020-01-01"), None, None, 24),
    ],
)
def test_clock_times_in_fields_of_their_own(day, start, end, count):
    row = {"station": "Birr", "Start time": start, "Start date": day, "end_date": day, "end_time": end}
    assert taken_out(pd.DataFrame([row])) == (count, 0)


@pytest.mark.parametrize(("day", "clock"), [("2020-01-01", "noon"), (None, "06:00"), ("2020-01-01", "31:00")])
def test_a_clock_time_that_cannot_be_used_is_refused(day, clock):
    with pytest.raises(InputError, match="Row 1 of EXCLUDE"):
        taken_out(pd.DataFrame([{"start": day, "start time": clock, "end": "2020-01-05"}]))


def test_a_height_takes_out_one_sensor_of_a_mast():
    mast = FRAME.assign(station="mast", height=np.repeat([40, 80], HOURS))
    record = screen(mast, exclude=table(("mast", "2020", None)).assign(height=80)).records[0]
    assert [np.count_nonzero(record.heights == height) for height in (40, 80)] == [HOURS, 12 * 24]


@pytest.mark.parametrize("seed", range(5))
def test_excluding_is_deleting(seed):
    rng = np.random.default_rng(seed)
    frame = FRAME.sample(frac=1, random_state=seed).assign(kind="mean", elevation=100.0)
    bounds = np.sort(rng.choice(frame["time"], (4, 2)), axis=1)
    exclude = table(*((rng.choice(["Birr", "007", "*"]), *each) for each in bounds))
    inside = np.zeros(len(frame), dtype=bool)
    for station, start, end in exclude.itertuples(index=False):
        inside |= frame["time"].between(start, end) & ((frame["station"] == station) | (station == "*"))
    frame.loc[inside, ["speed", "kind", "elevation"]] = [-999, "gust", 900]
    screened = screen(frame, exclude=exclude)
    assert {record.elevation for record in screened.records} == {100}
    pd.testing.assert_frame_equal(
        station_statistics(screened).table, station_statistics(frame[~inside]).table
    )
