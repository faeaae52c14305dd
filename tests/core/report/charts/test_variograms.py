import numpy as np
import pandas as pd
import pytest
from drawn import Figure

from windkrige.core import Variogram
from windkrige.core.report.charts.variograms import lags_and_pairs, lags_by_direction

LAGS = pd.DataFrame({"dist_km": [20, 60, 140], "gamma": [0.5, 1.7, 1.1], "pairs": [10, 40, 20], "model": 1.9})


def spherical(distances, reach):
    share = np.minimum(distances / reach, 1)
    return 0.2 + 1.8 * (1.5 * share - 0.5 * share**3)


def assert_curve(chart, reach):
    pixels = chart.pixels("line")[1:]
    distances = chart.x_scale().value(pixels[:, 0])
    np.testing.assert_allclose(chart.y_scale().value(pixels[:, 1]), spherical(distances, reach), atol=0.03)
    assert distances.max() > 140


def test_the_lags_their_pairs_and_the_model():
    figure = Figure(lags_and_pairs(LAGS, Variogram("spherical", 0.2, 2.0, 100), "m²/s²"))
    lags, pairs = figure.charts
    lags.assert_at(lags.pixels("circle"), LAGS["dist_km"], LAGS["gamma"])
    assert_curve(lags, 100)
    areas = [float(mark.style["r"]) ** 2 for mark in lags.find("circle")]
    assert (areas[1] - areas[0]) / (areas[2] - areas[0]) == pytest.approx(30 / 10, rel=0.1)
    bars = np.array(pairs.find("rectangles")[0].pieces)
    pairs.assert_at(bars.mean(axis=1), LAGS["dist_km"], LAGS["pairs"] / 2)
    assert figure.legend == ["Model: spherical", "Lags, sized by their pairs"]
    assert "Semivariance (m²/s²)" in lags.text


def test_each_direction_has_its_own_lags_and_range():
    lags = pd.concat([LAGS.assign(direction=30.0), LAGS.assign(direction=120.0, gamma=[1.0, 0.3, 2.5])])
    variogram = Variogram("spherical", 0.2, 2.0, 100, angle=30, ratio=0.5)
    along, across = Figure(lags_by_direction(lags, variogram, "")).charts
    assert (along.title, across.title) == ("30°", "120°")
    across.assert_at(across.pixels("circle"), [20, 60, 140], [1.0, 0.3, 2.5])
    assert_curve(along, 100)
    assert_curve(across, 50)
    assert along.y_ticks == across.y_ticks
