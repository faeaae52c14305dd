import dataclasses

import numpy as np
from drawn import figures
from networks import given, uganda

from windkrige import core
from windkrige.core.report.validation_report import validation_report


def test_each_method_is_drawn_under_its_name(without_matplotlib):
    validation = core.leave_one_out(uganda(), ["idw", "ordinary"], given())
    html = validation_report(validation, [])
    methods, _ = figures(html)
    charts = {chart.title: chart for chart in methods.charts}
    for title, method in (("IDW", "idw"), ("Ordinary kriging", "ordinary")):
        chart = charts.pop(title)
        chart.assert_at(chart.pixels("circle"), uganda().values, validation.of(method)["pred"])
    assert not charts
    assert f"{validation.scores['rmse'][0]:.3g} m/s (RMSE)" in html


def test_a_wrong_station_is_named_on_the_map_and_in_the_text():
    stations = uganda()
    wrong = np.arange(len(stations)) == 7
    names = np.where(wrong, "<i>A & $B$", stations.names)
    stations = dataclasses.replace(stations, values=stations.values + 9 * wrong, names=names)
    html = validation_report(core.leave_one_out(stations, ["idw"]), [])
    _, located, _ = figures(html)[0].charts
    assert located.notes[0].text == "<i>A & $B$"
    assert located.find("circle")[7].style["fill"] == "#053061"
    assert "explains: &lt;i&gt;A &amp; $B$" in html
