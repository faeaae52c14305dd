import numpy as np
import pandas as pd
import pytest
from drawn import Figure, number
from scipy import stats
from wind_records import times

from windkrige.core import FitSettings, fit_distributions
from windkrige.core.report.charts.fits import fit_plots

MAXIMA = np.sort(np.random.default_rng(0).gumbel(25, 3, 40))
POSITIONS = np.arange(1, 41) / 41


@pytest.fixture(scope="module")
def result():
    settings = FitSettings(["gumbel"], return_periods=[50])
    return fit_distributions(pd.DataFrame({"station": "a", "speed": MAXIMA}), settings)


@pytest.fixture(scope="module")
def curve(result):
    return stats.gumbel_r(*result.best.loc[0, ["loc", "scale"]])


@pytest.fixture(scope="module")
def charts(result):
    return Figure(fit_plots(result.stations[0], result.settings, every_fit=True)).charts


def variate_of_period(text):
    return stats.gumbel_r.isf(1 / number(text.replace("k", "000")))


def test_the_histogram_holds_the_sample_under_the_fitted_density(charts, curve):
    histogram = charts[0]
    bars = np.array(histogram.find("rectangles")[0].pieces)
    edges = histogram.x_scale().value([*bars[:, 0, 0], bars[-1, 1, 0]])
    counts = 40 * np.diff(edges) * histogram.y_scale().value(bars[:, 1, 1])
    assert counts.sum() == pytest.approx(40, abs=0.5)
    # An edge is read to a tenth of a m/s, so a value that near may be on either side.
    below = np.cumsum(counts).round()
    assert (np.searchsorted(MAXIMA, edges[1:] - 0.1) <= below).all()
    assert (below <= np.searchsorted(MAXIMA, edges[1:] + 0.1)).all()
    line = histogram.pixels("line")
    densities = histogram.y_scale().value(line[:, 1])
    np.testing.assert_allclose(densities, curve.pdf(histogram.x_scale().value(line[:, 0])), atol=0.003)


def test_the_probability_plot_has_each_value_at_its_rank(charts, curve):
    plot = charts[1]
    plot.assert_at(
        plot.pixels("dots"), MAXIMA, curve.ppf(POSITIONS), read_y=lambda text: curve.ppf(number(text) / 100)
    )


def test_the_probability_plots_band_lies_evenly_about_the_line(charts, curve):
    plot = charts[1]
    lower, upper = np.split(plot.x_scale().value(plot.pixels("band")[:, 0]), 2)
    np.testing.assert_allclose((lower + upper[::-1]) / 2, curve.ppf(POSITIONS), atol=0.1)


def test_monthly_maxima_are_plotted_by_years():
    frame = pd.DataFrame({"station": "a", "speed": MAXIMA, "time": times(40, "M")})
    result = fit_distributions(frame, FitSettings(["gumbel"], return_periods=[50]))
    growth = Figure(fit_plots(result.stations[0], result.settings, every_fit=False)).charts[2]
    variates = stats.gumbel_r.ppf(POSITIONS[-10:] ** 12)
    growth.assert_at(growth.pixels("dots")[-10:], variates, MAXIMA[-10:], variate_of_period)


def test_the_growth_curve_passes_through_the_return_level_with_its_error(charts, curve, result):
    growth = charts[2]
    growth.assert_at(growth.pixels("dots"), stats.gumbel_r.ppf(POSITIONS), MAXIMA, variate_of_period)
    at_fifty = growth.x_scale(variate_of_period).pixel(variate_of_period("50"))

    def speed(pixels):
        return growth.y_scale().value(np.interp(at_fifty, *pixels.T))

    lower, upper = np.split(growth.pixels("band"), 2)
    assert speed(growth.pixels("line")) == pytest.approx(curve.isf(1 / 50), abs=0.2)
    assert speed(upper[::-1]) - speed(lower) == pytest.approx(
        2 * 1.96 * result.best.loc[0, "rl50_se"], rel=0.05
    )
