"""Time steps, gaps, duplicates and codes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wind_series import umudike, wind

from windkrige.core import InputError
from windkrige.core.records.screening.screen import screen
from windkrige.core.series.regular import regular_series, screening_notes


def regular(frame):
    screened = screen(frame)
    series = regular_series(screened.records[0])
    return replace(series, notes=screening_notes(screened.removed[0]) + series.notes)


def at(times):
    return pd.DataFrame({"time": times, "speed": 1.0 + np.arange(len(times)) % 7})


@pytest.mark.parametrize(
    ("step", "name", "season"),
    [
        (pd.Timedelta(minutes=10), "every 10 minutes", 144),
        (pd.Timedelta(hours=1), "hourly", 24),
        (pd.Timedelta(hours=3), "every 3 hours", 8),
        (pd.Timedelta(days=1), "daily", 1),
        (pd.Timedelta(days=7), "weekly", 1),
        (pd.offsets.MonthBegin(), "monthly", 12),
        (pd.offsets.MonthEnd(), "monthly", 12),
        (pd.offsets.MonthBegin(3), "every 3 months", 4),
        (pd.offsets.YearEnd(), "yearly", 1),
    ],
)
def test_the_step_is_found(step, name, season):
    series = regular(at(pd.date_range("1951-02-01", periods=70, freq=step)).drop([5, 6, 40]))
    assert (series.timeline.name, series.timeline.season) == (name, season)
    assert np.flatnonzero(np.isnan(series.values)).tolist() == [5, 6, 40]
    assert series.notes == ()


@given(st.sets(st.integers(1, 198), max_size=45), st.integers(0, 1000))
def test_every_value_keeps_its_time_whatever_the_gaps_and_the_row_order(gaps, seed):
    frame = wind(200, "h", start="1969-12-28 00:53").drop(list(gaps))
    series = regular(frame.sample(frac=1, random_state=seed))
    seen = np.isfinite(series.values)
    assert series.gaps == len(gaps)
    np.testing.assert_array_equal(series.values[seen], frame["speed"])
    np.testing.assert_array_equal(series.times[seen], frame["time"].to_numpy("datetime64[s]"))


def test_late_stamps_and_summer_time_are_not_irregular():
    late = pd.to_timedelta(np.random.default_rng(0).integers(0, 20, 300), unit="s")
    hours = regular(at(wind(300, "h")["time"] + late))
    days = regular(at(pd.date_range("2001", periods=400, tz="Europe/London").tz_convert(None)))
    assert [(each.timeline.name, each.gaps, each.notes) for each in (hours, days)] == [
        ("hourly", 0, ()),
        ("daily", 0, ()),
    ]


def test_special_reports_between_the_hours_are_left_out_and_counted():
    frame = wind(300, "h")
    extra = frame.iloc[::30].assign(time=lambda rows: rows["time"] + pd.Timedelta(minutes=7), speed=30.0)
    series = regular(pd.concat([frame, extra]))
    np.testing.assert_array_equal(series.values, frame["speed"])
    assert series.notes == ("10 values at irregular times left out",)


def test_harmless_duplicates_are_merged_and_counted():
    frame = wind(300, "h")
    assert regular(pd.concat([frame, frame])).notes == ("300 duplicated times merged",)
    series = regular(pd.concat([frame, frame.iloc[[9]].assign(speed=frame["speed"][9] + 2)]))
    assert series.notes == ("1 duplicated time merged",)
    assert series.values[9] == frame["speed"][9]


def test_rows_without_a_time_are_counted():
    frame = wind(100)
    frame.loc[[3, 4], "time"] = pd.NaT
    assert regular(frame).notes == ("2 rows without a time left out",)


def test_codes_become_gaps_but_a_hurricane_and_a_wind_run_stay():
    frame = wind(100)
    frame.loc[:4, "speed"] = [-999, 999.9, 99.9, np.inf, 60]
    series = regular(frame)
    np.testing.assert_array_equal(series.values, frame["speed"][4:])
    assert series.notes == ("4 negative or impossibly high values taken as missing",)
    calm_years = umudike()[48:]  # Few of these months pass 120, the fastest wind in m/s.
    assert regular(calm_years).notes == ()


def random_times(unit, most):
    return pd.Timestamp("2001") + pd.to_timedelta(
        np.random.default_rng(1).integers(1, most, 200).cumsum(), unit=unit
    )


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (wind(40), "^too short: 40 valid values"),
        (wind(100).assign(speed=np.nan), "^too short: 0"),
        (pd.concat([wind(100), wind(100, seed=1)]), "^duplicated.*STATION_FIELD"),
        (at(random_times("m", 500)), "^irregular.*AGGREGATE"),
        (at(random_times("D", 9)), "^irregular"),
        (at(random_times("D", 60)), "^irregular"),
        (pd.concat([wind(1, start="1901-01-01"), wind(400)]), "^too many gaps"),
    ],
)
def test_refusals_say_why(frame, words):
    with pytest.raises(InputError, match=words):
        regular(frame)
