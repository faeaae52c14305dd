import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from recorder import Recorder
from wind_records import ireland, times

from windkrige.core import CancelledError
from windkrige.core.distributions.families.registry import FAMILIES
from windkrige.core.distributions.network_fit import fit_distributions
from windkrige.core.distributions.settings import FitSettings
from windkrige.core.records.record import StationRecord
from windkrige.core.records.statistics import station_statistics
from windkrige.core.report.charts.chart import Axis, Chart
from windkrige.core.report.fit_report import fit_report
from windkrige.core.report.statistics_report import statistics_report


def drawings(html):
    """Each picture's text; parsing proves it well formed."""
    sources = [base64.b64decode(each) for each in re.findall(r'svg\+xml;base64,([^"]+)', html)]
    assert not any(re.search(rb"\b(nan|inf)\b", each) for each in sources)
    return [" ".join(ElementTree.fromstring(each).itertext()) for each in sources]


def test_a_chart_puts_points_where_its_ticks_say():
    chart = Chart("", Axis("x", 0, 10), Axis("y", 0, 100), width=566, height=264)
    chart.dots(2, 80)
    svg = chart.svg()
    assert 'd="M100,40h.1"' in svg
    assert re.search(r'<text x="100"[^>]*>2<', svg)
    assert re.search(r'y="44"[^>]*>80<', svg)


def test_the_fit_report_has_every_plot_and_names_kappas_case():
    result = fit_distributions(
        ireland(["VAL", "BIR"]), FitSettings(["kappa", "gev"], aggregate="monthly_max")
    )
    html = fit_report(result, ["Take care."])
    network, *stations = drawings(html)
    assert re.search("Cullen and Frey.*L-moment ratio", network)
    assert [bool(re.search("Histogram.*Probability plot.*Growth curve", each)) for each in stations] == [
        True
    ] * 2
    assert html.count("nearest special case is the") == 2
    assert f"{result.best['rl50'].max():.2f} m/s (VAL)" in html
    assert "Take care." in html


def test_the_band_is_as_wide_as_the_stated_error():
    result = fit_distributions(
        [StationRecord("a", np.random.default_rng(0).gumbel(25, 3, 40))], FitSettings(["kappa"])
    )
    station = result.stations[0]
    assert station.speed_errors(station.fits[0], np.array([0.8]))[0] == pytest.approx(
        result.best.loc[0, "ws20_se"], rel=0.05
    )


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
        assert len(drawings(html)) >= (5 if some is records else 0)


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


def test_the_key_explains_fields_that_the_table_has():
    settings = FitSettings(aggregate="annual_max", exceedance=[10], return_periods=[25])
    html = fit_report(fit_distributions(ireland(["VAL"]), settings))
    assert "ws10 is the speed that 10% of the values exceed. rl25 is" in html
    assert not re.search(r"\b(ws20|rl50) ", html)


def test_a_dead_sensor_does_not_lower_the_windiest_month():
    living = StationRecord("living", np.arange(1.0, 13), times(12, "M"))
    dead = StationRecord("dead", np.zeros(12), times(12, "M"))
    assert re.search(
        r"windiest month is \w+ \(12.00 m/s", statistics_report(station_statistics([living, dead]))
    )
