import numpy as np
import pandas as pd
import pytest
from scipy import stats
from wind_records import correlated_weibull, ireland

from windkrige.core import station_statistics
from windkrige.core.records.means import MONTHS, climate_means


def test_monthly_errors_follow_the_scatter_between_years():
    frame = ireland(["MAL"])
    means = climate_means(frame).iloc[0]
    by_year = frame.groupby([frame["time"].dt.month, frame["time"].dt.year])["speed"].mean()
    np.testing.assert_allclose(
        [means[f"{month}_se"] for month in MONTHS], by_year.groupby(level=0).sem(), rtol=0.2
    )


def test_the_shorter_the_record_the_larger_its_error():
    rng = np.random.default_rng(1)
    records = [correlated_weibull(days, rng, days, 0.0) for days in (1, 30, 365, 1461, 7305)]
    means = pd.concat([climate_means([record]) for record in records], ignore_index=True)
    shares = means["mean_se"] / means["mean"]
    assert shares.is_monotonic_decreasing
    assert shares[1] > 0.2
    assert shares[2] == pytest.approx(0.06, abs=0.001)
    assert np.isnan(means.loc[1, "m02"])


def test_one_years_mean_has_the_same_error_whether_or_not_it_is_aggregated():
    year = correlated_weibull("a", np.random.default_rng(0), 365, 0.0)
    for kind in ("none", "annual_mean"):
        row = station_statistics([year], kind).table.iloc[0]
        assert row["mean_se"] == pytest.approx(0.06 * year.speeds.mean(), rel=0.01)


def test_months_with_a_few_days_do_not_pass_for_whole_ones_in_the_monthly_errors():
    """The days are independent, so the true error is their scatter over the root of their count."""
    whole = correlated_weibull("a", np.random.default_rng(0), 14_610, 0.0)
    days = pd.DatetimeIndex(whole.times)
    kept = (days.year % 2 == 0) | (days.day <= 4)
    means = climate_means([whole.take(kept)]).iloc[0]
    true_errors = stats.weibull_min(2, scale=7).std() / np.sqrt(np.bincount(days.month[kept])[1:])
    assert np.mean([means[f"{month}_se"] for month in MONTHS] / true_errors) == pytest.approx(1, abs=0.1)
