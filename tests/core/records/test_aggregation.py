import numpy as np
import pandas as pd
import pytest
from recorder import Recorder

from windkrige.core import InputError
from windkrige.core.records.aggregation import AGGREGATIONS, aggregate, aggregate_all
from windkrige.core.records.record import StationRecord


def record(times, speeds=None):
    times = np.asarray(times).astype("datetime64[s]")
    return StationRecord(
        "a", np.random.default_rng(1).gamma(3, 2, len(times)) if speeds is None else speeds, times
    )


def span(start, stop, unit, step=1):
    return np.arange(
        np.datetime64(start, unit), np.datetime64(stop, unit), np.timedelta64(step, unit)
    ).astype("datetime64[s]")


@pytest.mark.parametrize("kind", AGGREGATIONS[1:])
@pytest.mark.parametrize(("unit", "step"), [("m", 30), ("h", 3), ("D", 1), ("M", 1)])
def test_whole_records_agree_with_pandas(kind, unit, step):
    given = record(span("1968", "1971", unit, step))
    series = pd.Series(given.speeds, pd.DatetimeIndex(given.times))
    expected = series.resample("MS" if "monthly" in kind else "YS").agg(kind.split("_")[1])
    result = aggregate(given, kind, coverage=1.0)
    assert result.left_out == 0
    np.testing.assert_allclose(result.record.speeds, expected)
    np.testing.assert_array_equal(result.record.times, expected.index.to_numpy(dtype="datetime64[s]"))


@pytest.mark.parametrize("gap", [np.nan, -999.0])
def test_a_month_needs_four_fifths_of_its_days(gap):
    given = record(span("2001-04", "2001-07", "D"))
    given.speeds[:6] = gap
    given.speeds[-7:] = gap
    result = aggregate(given, "monthly_mean")
    assert result.left_out == 1
    np.testing.assert_allclose(result.record.speeds, [given.speeds[6:30].mean(), given.speeds[30:61].mean()])


def test_repeated_times_add_no_coverage():
    times = np.concatenate(
        [span("2001-01", "2001-02", "D"), np.repeat(span("2001-02-01", "2001-02-15", "D"), 2)]
    )
    assert aggregate(record(times), "monthly_max").left_out == 1


def test_a_station_may_change_its_step_but_not_lose_half_its_hours():
    times = np.concatenate(
        [span("2000", "2001", "h", 6), span("2001", "2002-12", "h"), span("2002-12", "2003", "h", 2)]
    )
    result = aggregate(record(times), "monthly_mean")
    assert (len(result.record.speeds), result.left_out) == (35, 1)


def test_yearly_values_stay_as_they_are_whatever_their_day():
    days = np.random.default_rng(2).integers(0, 365, 30).astype("timedelta64[D]")
    given = record(span("1970", "2000", "Y") + days)
    np.testing.assert_array_equal(aggregate(given, "annual_max").record.speeds, given.speeds)
    assert "more than a month apart" in aggregate(given, "monthly_max").problem


def test_what_is_left_out_is_counted():
    times = np.append(span("2000", "2002-03", "D"), np.datetime64("NaT", "s"))
    log = Recorder()
    results = aggregate_all([record(times), StationRecord("b", np.ones(3))], "annual_mean", progress=log)
    assert [len(each.record.speeds) for each in results] == [2, 0]
    assert "1 year with less than 80% coverage, at a (1)" in log.warnings[0]
    assert "4 rows without a time" in log.warnings[1]


def test_aggregating_without_times_names_the_remedy():
    with pytest.raises(InputError, match="TIME_FIELD"):
        aggregate_all([StationRecord("b", np.ones(3))], "annual_max")


def test_calms_count_in_a_months_mean():
    april = record(span("2001-04", "2001-05", "D"), np.tile([0.0, 0.0, 6.0], 10))
    assert aggregate(april, "monthly_mean").record.speeds.tolist() == [2]
