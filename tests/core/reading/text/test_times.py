import numpy as np
import pytest
from recorder import Recorder

from windkrige.core.reading.text.times import parse_times


@pytest.mark.parametrize(
    "text",
    [
        "2020-03-31T18:05:00+02:00",
        "2020-03-31 18:05:00.000Z",
        "202003311805",
        "20200331T1805",
        "2020/3/31 18:05 UTC",
        "31.03.2020 18.05",
        "3/31/2020 6:05:00 PM",
        "31-Mar-20 18:05",
        "Tuesday, March 31st, 2020 at 6:05 p.m.",
        "Tue Mar 31 18:05:00 2020",
        "31. März 2020 18:05",
        "31 de marzo de 2020 18:05",
        "2020年3月31日 18:05",
        "2020-091 18:05",
        "43921.753472222",
    ],
)
def test_date_spellings(text):
    assert parse_times([text], "date")[0] == np.datetime64("2020-03-31T18:05")


def test_two_digit_years_lie_in_the_past_and_are_pointed_out():
    log = Recorder()
    times = parse_times(["30/12/61", "31/12/61", "01/01/62"], "date", progress=log)
    assert times.astype("datetime64[D]").astype(str).tolist() == ["1961-12-30", "1961-12-31", "1962-01-01"]
    assert "two-digit" in log.warnings[0]
