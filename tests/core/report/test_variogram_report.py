from drawn import figures
from networks import given, uganda

from windkrige import core
from windkrige.core.report.variogram_report import variogram_report


def test_lags_of_all_directions_and_of_each_go_to_their_own_charts(without_matplotlib):
    stations = uganda()
    model = core.fit_kriging(stations, given()).model
    lags = model.lags(stations, core.Lags(directions=(0, 30, 60, 90, 120)))
    overall, by_direction = figures(variogram_report(stations, model, lags, []))
    assert [chart.title for chart in by_direction.charts] == ["0°", "30°", "60°", "90°", "120°"]
    for chart, which in (
        (overall.charts[0], lags["direction"].isna()),
        (by_direction.charts[2], lags["direction"] == 60),
    ):
        chart.assert_at(chart.pixels("circle"), lags["dist_km"][which], lags["gamma"][which])
        assert "Semivariance (m²/s²)" in chart.text
