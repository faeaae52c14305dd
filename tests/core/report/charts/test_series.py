import numpy as np
import pandas as pd
import pytest
from drawn import Figure, days, number
from scipy import stats
from wind_series import umudike, wind

from windkrige.core import fit_sarima
from windkrige.core.report.charts.canvas.palette import BLUE, GREEN, ORANGE, RED
from windkrige.core.report.charts.series import comparison, correlograms, residual_checks, series_and_forecast

MONTHLY = umudike().assign(speed=lambda frame: frame["speed"] / 86.4)
SPEEDS = MONTHLY["speed"].to_numpy()


def station_of(frame, order=(1, 0, 0), **settings):
    return fit_sarima(frame, order, **{"transform": "none", "years": 0, **settings}).stations[0]


def forecast_charts(station):
    return Figure(series_and_forecast(station.model, station.forecast, 95)).charts


def autocorrelations(values, count):
    anomalies = values - values.mean()
    return np.correlate(anomalies, anomalies, "full")[len(values) :][:count] / (anomalies @ anomalies)


def stem_heights(chart):
    stems = np.array(chart.find("rectangles")[0].pieces)
    np.testing.assert_allclose(
        stems[:, :, 0].mean(axis=1), chart.x_scale().pixel(np.arange(len(stems)) + 1), atol=1
    )
    return chart.y_scale().value(stems[:, 1, 1])


def test_the_record_and_the_forecast_stand_at_their_dates():
    station = station_of(MONTHLY, horizon=12)
    forecast = station.forecast
    whole, end = forecast_charts(station)
    recorded = MONTHLY["time"].map(days)
    whole.assert_at(whole.pixels("line"), recorded, SPEEDS, days)
    end.assert_at(end.pixels("line", BLUE), recorded[-36:], SPEEDS[-36:], days)
    ahead = [days(f"1997-{month}") for month in range(1, 13)]
    end.assert_at(end.pixels("line", ORANGE), ahead, forecast["speed"], days)
    end.assert_at(
        end.pixels("band"), ahead + ahead[::-1], [*forecast["lower"], *forecast["upper"][::-1]], days
    )
    assert 0 < end.pixels("band")[:, 1].min() < end.pixels("band")[:, 1].max() < end.height
    assert "95% interval" in end.title


def test_without_times_rows_are_counted_and_one_step_has_an_interval():
    station = station_of(MONTHLY[["speed"]], horizon=1)
    whole, end = forecast_charts(station)
    whole.assert_at(whole.pixels("line"), np.arange(1, 121), SPEEDS)
    end.assert_at(end.pixels("band"), 121, station.forecast.loc[0, ["lower", "upper"]])


def test_a_long_record_keeps_its_storm_its_gap_and_its_mean():
    frame = wind(20_000, "h")
    frame.loc[12_345, "speed"] = 35.0
    frame.loc[5000:7000, "speed"] = np.nan
    station = station_of(frame, horizon=5000)
    picture = series_and_forecast(station.model, station.forecast, 95)
    whole, _ = Figure(picture).charts
    assert len(picture.content) < 60_000
    band = whole.pixels("band")
    whole.assert_at(band[[band[:, 1].argmin()]], [days(frame["time"][12_345])], [35], days)
    before, after = whole.find("line")[0].pieces
    gap = whole.x_scale(days).value([before[-1, 0], after[0, 0]])
    assert gap == pytest.approx(frame["time"][[5000, 7000]].map(days).tolist(), abs=3)
    mean = whole.y_scale().value(whole.pixels("line")[:, 1]).mean()
    assert mean == pytest.approx(frame["speed"].mean(), abs=0.1)


def test_the_correlograms_before_and_after_differencing():
    model = station_of(MONTHLY, (0, 1, 1)).model
    before, partial, after, _ = Figure(correlograms(model)).charts
    expected = autocorrelations(SPEEDS, 48)
    np.testing.assert_allclose(stem_heights(before), expected, atol=0.006)
    np.testing.assert_allclose(stem_heights(after), autocorrelations(np.diff(SPEEDS), 48), atol=0.006)
    first, second = expected[:2]
    assert stem_heights(partial)[1] == pytest.approx((second - first**2) / (1 - first**2), abs=0.006)
    limits = before.y_scale().value(before.pixels("line", RED)[::2, 1])
    assert limits == pytest.approx([-2 / 120**0.5, 2 / 120**0.5], abs=0.006)
    assert all("stroke-dasharray" in mark.style for mark in before.find("line", RED))
    assert after.title == "ACF, after differencing"


def test_the_residuals_of_white_noise_are_the_standardised_speeds():
    model = station_of(MONTHLY, (0, 0, 0)).model
    trace, correlogram, normal = Figure(residual_checks(model)).charts
    expected = stats.zscore(SPEEDS)
    trace.assert_at(trace.pixels("line"), np.arange(1, 121), expected)
    np.testing.assert_allclose(stem_heights(correlogram), autocorrelations(SPEEDS, 24), atol=0.006)
    ends = stats.norm.ppf([0.5 / 120, 119.5 / 120])
    normal.assert_at(normal.pixels("dots")[[0, -1]], ends, [expected.min(), expected.max()])


def test_the_comparison_shows_each_source_in_its_own_colour():
    frame = wind(1461)
    simulation = station_of(frame, years=2).simulation
    figure = Figure(comparison(simulation))
    mean, variance, density, lag_one, lag_two, year = figure.charts
    assert figure.legend == ["Record", "Simulation", "Reference year"]

    def assert_months(chart, colour, expected):
        pixels = chart.pixels("line", colour)
        assert "".join(text for text, _ in chart.x_ticks) == "JFMAMJJASOND"
        np.testing.assert_allclose(pixels[:, 0], [pixel for _, pixel in chart.x_ticks], atol=0.6)
        np.testing.assert_allclose(pixels[:, 1], chart.y_scale(number).pixel(expected), atol=1)

    def by_month(table):
        return table.groupby(table["time"].dt.month)["speed"]

    assert_months(mean, BLUE, by_month(frame).mean())
    assert_months(mean, ORANGE, by_month(pd.concat(simulation.frames())).mean())
    assert_months(mean, GREEN, by_month(simulation.reference_year).mean())
    for chart, name in ((variance, "variance"), (lag_one, "lag1"), (lag_two, "lag2")):
        assert_months(chart, ORANGE, simulation.statistics["simulation", name].iloc[1:])
    steps = density.pixels("line", BLUE)
    widths = np.diff(density.x_scale().value(steps[:, 0]))[::2]
    assert widths @ density.y_scale().value(steps[::2, 1]) == pytest.approx(1, abs=0.02)
    year.assert_at(year.pixels("line"), np.arange(1, 366), simulation.reference_year["speed"])
