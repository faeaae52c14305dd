from drawn import figures
from wind_series import umudike

from windkrige.core import fit_sarima
from windkrige.core.report.series_report import sarima_report


def test_a_station_has_every_chart(without_matplotlib):
    html = sarima_report(fit_sarima(umudike(), (1, 0, 0), (0, 1, 1, 12), level=80, years=10))
    assert [[chart.title for chart in figure.charts] for figure in figures(html)] == [
        ["The record", "Its end, and the forecast with its 80% interval"],
        ["ACF, record", "PACF, record", "ACF, after differencing", "PACF, after differencing"],
        ["Residuals", "ACF of the residuals", "Normal probability plot"],
        [
            *("Mean", "Variance", "Probability density"),
            *("Lag-1 autocorrelation", "Lag-2 autocorrelation", "The reference year"),
        ],
        ["Annual means, record", "Annual means, simulation"],
    ]
    assert len(html) < 100_000
