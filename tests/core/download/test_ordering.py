"""Cells, sites, dates and limits."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from recorder import Recorder

from windkrige.core import InputError
from windkrige.core.download.cells import ModelCell, centres_of
from windkrige.core.download.period import PowerPeriod
from windkrige.core.download.queries import PowerQuery, checked_address, refuse_oversized
from windkrige.core.download.sites import sites_at_points

TODAY = date(2025, 9, 10)


@given(st.floats(-360, 360), st.floats(-90, 90))
def test_a_point_gets_the_nearest_centre_of_the_model(lon, lat):
    centre_lon, centre_lat = centres_of(np.array([[lon, lat]]))[0]
    assert centre_lon in np.linspace(-180, 179.375, 576)
    assert centre_lat in np.linspace(-90, 90, 361)
    assert abs((centre_lon - lon + 180) % 360 - 180) <= 0.3125 + 1e-9
    assert abs(centre_lat - lat) <= 0.25 + 1e-9


def test_points_are_neither_pooled_nor_silently_lost():
    points = [[1, 1], [2, 2], [1, 1], [3, 3], [np.nan, np.nan], [190, 5], [4, 95], [0, 0]]
    log = Recorder()
    sites = sites_at_points(np.array(points), ["A", "A", "A", "A (2)", "B", "", "", ""], log)
    assert [site.name for site in sites] == ["A", "A (3)", "A (2)", "5N 170W", "0N 0E"]
    assert "2 stations (B, point 7)" in log.warnings[0]
    assert "A (3)" in log.warnings[1]
    assert "1 point with the name and position" in log.infos[0]


@pytest.mark.parametrize(
    ("step", "start", "end", "expected", "size", "warnings"),
    [
        ("daily", "", "", "2015-01-01 to 2024-12-31", 3653, 0),
        ("monthly", "1981", "2019", "1981-01-01 to 2019-12-31", 468, 0),
        ("monthly", "2020-02-15", "20200310", "2020-02-01 to 2020-03-31", 2, 0),
        ("monthly", "2024", "2025", "2024-01-01 to 2024-12-31", 12, 1),
        ("hourly", "", "2003-02", "2001-01-01 to 2003-02-28", 789 * 24, 0),
        ("hourly", "1990", "2001-01-01T12:00:00", "2001-01-01 to 2001-01-01", 24, 1),
        ("daily", "2025-09", "", "2025-09-01 to 2025-09-09", 9, 0),
    ],
)
def test_periods(step, start, end, expected, size, warnings):
    log = Recorder()
    period = PowerPeriod.of(step, start, end, TODAY, log)
    assert (str(period), period.size, len(log.warnings)) == (expected, size, warnings)


@pytest.mark.parametrize(
    ("step", "start", "end", "message"),
    [
        ("daily", "03/04/2020", "", "START is .* as in 2015"),
        ("daily", "", "2021-02-29", "END is .* as in 2015"),
        ("daily", "2021", "2020", "Swap them"),
        ("hourly", "1985", "1990", "from 2001-01-01 .* or STEP daily"),
        ("monthly", "2025", "", "to 2024-12-31"),
    ],
)
def test_periods_that_cannot_be_had(step, start, end, message):
    with pytest.raises(InputError, match=message):
        PowerPeriod.of(step, start, end, TODAY, Recorder())


def test_the_request_is_as_documented():
    query = PowerQuery(ModelCell(-0.5, 33.125), PowerPeriod("monthly", date(2016, 1, 1), TODAY), "lst")
    assert query.url("") == (
        "/api/temporal/monthly/point?parameters=WS10M,WD10M,WS50M,WD50M,T2M,PS&community=RE&longitude=33.125"
        "&latitude=-0.5&start=2016&end=2025&format=CSV&time-standard=LST"
    )


def test_the_remedy_for_an_oversized_order_works():
    period = PowerPeriod.of("hourly", "2015", "2024", TODAY, Recorder())
    with pytest.raises(InputError, match=r"10,082,280 rows in 1,150 requests.* 114 fit .* STEP daily"):
        refuse_oversized(115, 115, period)
    refuse_oversized(114, 114, period)


@pytest.mark.parametrize("address", ["file:///tmp", "127.0.0.1", "http://", "http://127.0.0.1:port"])
def test_only_web_addresses_are_taken(address):
    with pytest.raises(InputError, match="SERVICE"):
        checked_address(address)
