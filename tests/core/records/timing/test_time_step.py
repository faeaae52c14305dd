import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wind_records import times

from windkrige.core.records.record import StationRecord
from windkrige.core.records.timing.calendar import DAY, HOUR, MONTH


def record(moments):
    moments = np.asarray(moments, dtype="datetime64[s]")
    return StationRecord("a", np.ones(len(moments)), moments)


def between(start, stop, step):
    return pd.date_range(start, stop, freq=step)[:-1].to_numpy()


@given(st.sampled_from([600, HOUR, 3 * HOUR, DAY]), st.floats(0, 0.6), st.integers(0, 100))
def test_gaps_and_late_stamps_change_no_step(step, lost, seed):
    random = np.random.default_rng(seed)
    seconds = step * np.flatnonzero(random.random(5000) > lost) + 10**9
    found = record(seconds + random.integers(0, 15, len(seconds)))
    assert found.step == step
    assert [each.step for each in found.stretches] == [step]


@given(st.floats(0, 0.15), st.integers(0, 100))
def test_changes_of_step_are_dated(lost, seed):
    starts = ["2000-01-01", "2001-03-10", "2001-09-01", "2002-01-01"]
    steps = [DAY, 3 * HOUR, HOUR]
    moments = np.concatenate(
        [between(*starts[at : at + 2], pd.Timedelta(seconds=steps[at])) for at in range(3)]
    )
    found = record(moments[np.random.default_rng(seed).random(len(moments)) >= lost]).stretches
    assert [each.step for each in found] == steps
    for stretch, start in zip(found[1:], starts[1:]):
        assert abs(stretch.start - np.datetime64(start)) <= np.timedelta64(4, "D")


def test_the_steps_in_words():
    moments = np.append(
        between("1990", "2000", pd.offsets.MonthBegin()), between("2000", "2001", pd.offsets.Day())
    )
    assert record(moments).describe_steps() == "monthly, daily from 2000-01-01"


def test_a_storms_extra_reports_are_no_change():
    storm = between("2001-02-01 00:05", "2001-02-03", pd.Timedelta(minutes=10))
    assert record(np.sort(np.append(times(3000, "h"), storm))).describe_steps() == "hourly"


@pytest.mark.parametrize("step", [90, 36 * HOUR])
def test_an_odd_but_steady_step_is_not_rounded(step):
    assert record(step * np.arange(50)).step == step


def test_rows_without_a_value_do_not_set_the_step():
    speeds = np.where(np.arange(300) % 3, np.nan, 4.0)
    assert StationRecord("a", speeds, times(300, "h")).step == 3 * HOUR


def test_maxima_dated_by_their_day_are_monthly():
    days = np.random.default_rng(0).integers(0, 28, 60).astype("timedelta64[D]")
    assert record(times(60, "M") + days).step == MONTH
