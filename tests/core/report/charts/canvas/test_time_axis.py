import numpy as np
import pandas as pd
import pytest

from windkrige.core.report.charts.canvas.time_axis import seconds, time_axis


def axis_of(first, last):
    return time_axis(seconds(np.array([first, last], dtype="datetime64[s]")))


@pytest.mark.parametrize(
    ("first", "last", "begins", "label"),
    [
        ("1961-01-01", "1978-12-31", ["1961", "1962"], ""),
        ("1853-06-01", "2020-01-01", ["1860", "1870"], ""),
        ("1968-11-01", "1971-03-01", ["Jan 1969", "Jul 1969"], ""),
        ("2020-02-27", "2020-03-03", ["27 Feb 2020", "28 Feb 2020", "29 Feb 2020", "1 Mar 2020"], ""),
        ("1969-12-31T11:00", "1970-01-01T23:00", ["12:00", "18:00", "1 Jan 1970", "06:00"], ""),
        ("2001-05-06T10:01", "2001-05-06T10:40", ["10:05", "10:10"], "6 May 2001"),
        ("2001-05-06T10:00:01", "2001-05-06T10:00:36", ["10:00:05", "10:00:10"], "6 May 2001"),
    ],
)
def test_ticks_read_like_a_calendar_or_a_clock(first, last, begins, label):
    axis = axis_of(first, last)
    assert [text for _, text in axis.marks][: len(begins)] == begins
    assert axis.label == label


@pytest.mark.parametrize("hours", np.geomspace(100, 2e6, 25).astype(int))
def test_a_date_stands_at_that_date(hours):
    first = np.datetime64("1902-03-04T05")
    axis = axis_of(first, first + np.timedelta64(hours, "h"))
    assert 3 <= len(axis.marks) <= 20
    for moment, text in axis.marks:
        assert ":" in text or pd.Timestamp(text).timestamp() == moment
