import datetime

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder

from windkrige.core import InputError, station_statistics
from windkrige.core.records.aggregation import aggregate
from windkrige.core.records.observations import by_station
from windkrige.core.records.timing.calendar import YEAR


def test_each_row_keeps_its_direction_and_height_through_sorting():
    frame = pd.DataFrame(
        {
            "station": ["b", "a", "b", "b"],
            "time": pd.to_datetime(["2020-01-03", "2020-01-01", "2020-01-01", "2020-01-02"]),
            "speed": [3.0, 9.0, 1.0, 0.0],
            "direction": ["W", "990", "45", "0"],
            "height": ["80 m", None, "80", "80"],
            "kind": ["Gust", "other", "gust", None],
            "full_name": ["Birr", "a", "Birr", "Birr"],
        }
    )
    birr, other = by_station(frame)
    assert birr.speeds.tolist() == [1, 0, 3]
    np.testing.assert_array_equal(birr.directions, [45, np.nan, 270])
    assert (birr.name, birr.full_name, birr.height, birr.kind, birr.step) == ("b", "Birr", 80, "gust", 86_400)
    assert (other.full_name, other.height, other.kind, other.directions) == ("", None, None, None)


def test_an_aggregated_record_still_knows_what_it_is():
    frame = pd.DataFrame(
        {"time": pd.date_range("2001", periods=365), "speed": 4.0, "height": 2, "kind": "mean"}
    )
    record = aggregate(by_station(frame)[0], "annual_max").record
    assert (record.height, record.kind, record.step) == (2, "maximum", YEAR)


def test_elevations_are_no_heights_and_tens_are_no_degrees():
    log = Recorder()
    frame = pd.DataFrame({"speed": 3.0, "height": np.arange(36) * 20, "direction": np.arange(36) + 1})
    record = by_station(frame, log)[0]
    assert (record.heights, record.directions) == (None, None)
    assert "tens of degrees" in log.warnings[0]


@pytest.mark.parametrize(
    "column",
    [
        [1987, 1988, 1989],
        [1987.0, 1988.0, 1989.0],
        ["1987", "1988", "1989"],
        [19870101, 19880101, 19890101],
        ["19870101", "19880101", "19890101"],
        [536457600, 567993600, 599616000],
        [datetime.date(year, 1, 1) for year in (1987, 1988, 1989)],
        pd.to_datetime(["1987", "1988", "1989"], utc=True),
    ],
)
def test_years_are_years_however_they_are_given(column):
    row = station_statistics(pd.DataFrame({"time": column, "speed": [3, 4, 6]})).table.iloc[0]
    assert (row["first"], row["last"], row["time_step"]) == ("1987-01-01", "1989-01-01", "yearly")


def test_a_missing_date_among_objects():
    frame = pd.DataFrame({"time": [None, datetime.date(2020, 1, 2)], "speed": [1, 2]})
    assert by_station(frame)[0].dated()[1].tolist() == [2]


@pytest.mark.parametrize("column", [range(50), pd.to_timedelta(range(50), unit="h")])
def test_counters_are_not_times_and_stop_nothing(column):
    log = Recorder()
    record = by_station(pd.DataFrame({"time": column, "speed": 3.0}), log)[0]
    assert (record.times, len(record.speeds)) == (None, 50)
    assert "no times" in log.warnings[0]


def test_text_that_is_no_date_is_refused():
    with pytest.raises(InputError, match="does not hold dates"):
        by_station(pd.DataFrame({"time": ["soon", "later"], "speed": 3.0}))


def test_spellings_of_one_station_and_speeds_as_text():
    frame = pd.DataFrame({"station": [1, "1", "A ", "A", None], "speed": ["1,5", "M", 2, "Calm", 4.0]})
    found = {record.name: record.without_gaps().speeds.tolist() for record in by_station(frame)}
    assert found == {"1": [1.5], "A ": [2, 0], "(no name)": [4]}
