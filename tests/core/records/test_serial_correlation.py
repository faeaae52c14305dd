import numpy as np
import pytest
from scipy import signal
from wind_records import times

from windkrige.core.records.serial_correlation import Batches, short_record_error
from windkrige.core.records.timing.calendar import DAY, MONTH


@pytest.mark.parametrize("days", [90, 180, 270, 365, 540])
def test_a_short_records_error_is_that_of_simulated_seasons_and_years(days):
    """Seasons of ±20% that peak on any day, and years that differ by 6%."""
    peaks = np.arange(365)[:, None]
    seasonal_errors = 0.2 * np.cos(2 * np.pi * (np.arange(days) - peaks) / 365.25).mean(axis=1)
    expected = np.hypot(seasonal_errors.std(), 0.06 / np.sqrt(days / 365.25))
    assert short_record_error(times(days), DAY) == pytest.approx(expected, rel=0.02)


def test_windy_months_that_follow_each_other_widen_the_error_of_a_few_years():
    """Three years show little of how years differ, so the months' correlation must tell."""
    noise = np.random.default_rng(0).normal(size=(1000, 100))
    anomalies = signal.lfilter([1], [1, -0.5], noise)[:, -36:]
    batches = Batches.of(times(36, "M"), MONTH)
    errors = np.array([np.sqrt(batches.inflation_of(each) * each.var(ddof=1) / 36) for each in anomalies])
    assert np.mean(np.abs(anomalies.mean(axis=1)) < 1.645 * errors) == pytest.approx(0.9, abs=0.05)
