"""What the reports on statistics and on fitted distributions must both withstand."""

import numpy as np
import pytest
from drawn import figures
from recorder import Recorder
from wind_records import times

from windkrige.core import CancelledError
from windkrige.core.distributions.families.registry import FAMILIES
from windkrige.core.distributions.fit_distributions import fit_distributions
from windkrige.core.distributions.settings import FitSettings
from windkrige.core.records.record import StationRecord
from windkrige.core.records.statistics import station_statistics
from windkrige.core.report.fit_report import fit_report
from windkrige.core.report.statistics_report import statistics_report


@pytest.mark.parametrize("unit", [None, "s", "D", "M", "Y"])
def test_awkward_stations_and_names(unit):
    rng = np.random.default_rng(1)
    samples = [
        np.zeros(9),
        np.full(9, np.nan),
        np.ones(1),
        np.append(np.ones(20), 50),
        rng.integers(0, 3, 99) * 1.0,
        rng.lognormal(0, 2, 30),
    ]
    records = [
        StationRecord(f"<script>\x01&{index}", each, unit and times(len(each), unit))
        for index, each in enumerate(samples)
    ]
    for some in (records, records[:1], records[1:2]):
        fits = fit_distributions(some, FitSettings(list(FAMILIES), return_periods=[50]))
        html = fit_report(fits) + statistics_report(station_statistics(some))
        assert "<script" not in html
        assert len(figures(html)) >= (5 if some is records else 0)


def test_five_hundred_stations_stay_small_and_can_be_cancelled():
    rng = np.random.default_rng(2)
    records = [
        StationRecord(f"s{name}", (7 * rng.weibull(2, 400)).round(1), times(400)) for name in range(500)
    ]
    for result, report in (
        (fit_distributions(records), fit_report),
        (station_statistics(records), statistics_report),
    ):
        html = report(result)
        assert len(html) < 12e6
        assert html.count("<details open") <= 1
        assert "<summary>s499" in html
        with pytest.raises(CancelledError):
            report(result, progress=Recorder(cancel_after=0.05))
