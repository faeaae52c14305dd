import numpy as np
import pandas as pd
import pytest
from wind_records import times

from windkrige.core import FitSettings, fit_distributions
from windkrige.core.progress import LOGGED
from windkrige.core.records.record import StationRecord
from windkrige.core.records.tally import Tally
from windkrige.core.report.plotted_values import (
    histogram_of,
    observed_speeds,
    plotting_positions,
    samples_by_month,
)


def station_of(speeds):
    frame = pd.DataFrame({"station": "a", "speed": speeds})
    return fit_distributions(frame, FitSettings(["weibull"])).stations[0]


def test_calms_take_the_lowest_ranks():
    station = station_of([0, 0, 0, *np.arange(1.0, 17)])
    probabilities, speeds = plotting_positions(station)
    assert probabilities == pytest.approx(np.arange(4, 20) / 20)
    assert speeds.tolist() == list(range(1, 17))
    observed = observed_speeds(station, np.array([0.1, 0.2, 0.525, 0.99]))
    assert observed == pytest.approx([0, 1, 7.5, np.nan], nan_ok=True)


def test_a_large_sample_is_thinned_to_true_positions_that_include_its_ends():
    ordered = np.sort(7 * np.random.default_rng(0).weibull(2, 5000))
    probabilities, speeds = plotting_positions(station_of(ordered))
    assert len(speeds) <= 80
    assert probabilities == pytest.approx((np.searchsorted(ordered, speeds) + 1) / 5001)
    assert speeds[[0, -1]].tolist() == ordered[[0, -1]].tolist()


def test_whole_knots_give_no_comb():
    edges, densities = histogram_of(Tally.of(np.repeat(np.arange(1, 51), 100) * 0.5144))
    assert densities[:-2] == pytest.approx(1 / (50 * 0.5144))
    assert densities @ np.diff(edges) == pytest.approx(1)


def test_months_gather_all_years():
    record = StationRecord("a", np.arange(24.0), times(24, "M", "1969-03"))
    assert samples_by_month(record, LOGGED)[0].values.tolist() == [10, 22]
