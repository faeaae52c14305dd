import numpy as np
import pandas as pd
import pytest
from drawn import Figure
from networks import network, scattered

from windkrige.core import make_stations
from windkrige.core.report.charts.errors import methods_side_by_side, scatter_and_map

NOBODY = np.array([], dtype=int)


def errors_of(observed, predicted):
    return pd.DataFrame({"observed": observed, "pred": predicted, "error": np.subtract(predicted, observed)})


def test_each_method_has_its_predictions_upright_and_the_line_of_equality():
    errors = {"A": errors_of([3, 4, 6], [3.5, 5, 4]), "B": errors_of([3, 4, 6], [np.nan, 2, 7])}
    first, second = Figure(methods_side_by_side(errors, "m/s")).charts
    first.assert_at(first.pixels("circle"), [3, 4, 6], [3.5, 5, 4])
    second.assert_at(second.pixels("circle"), [4, 6], [2, 7])
    ends = first.x_scale().value(first.pixels("line")[:, 0])
    first.assert_at(first.pixels("line"), ends, ends)
    assert (first.title, second.title) == ("A", "B")


def test_the_map_has_true_shape_across_the_180th_meridian_and_names_its_suspects():
    lonlat = [[178, 59], [-179, 61], [179.5, 60], [179, 60.5]]
    stations = make_stations(lonlat, [5, 5, 5, 5], "EPSG:4326", ["a", "<b> & $c$", "d", "e"])
    errors = errors_of([5, 5, 5, 5], [3, 7, 5, np.nan])
    _, located, bar = Figure(scatter_and_map(errors, stations, np.array([1]), "m/s")).charts
    located.assert_at(located.pixels("circle"), [178, 181, 179.5], [59, 61, 60])
    assert -located.y_scale().slope / located.x_scale().slope == pytest.approx(2, rel=0.01)
    assert [mark.style["fill"] for mark in located.find("circle")] == ["#053061", "#67001f", "#f7f7f7"]
    (note,) = located.notes
    assert note.text == "<b> & $c$"
    assert float(note.get("x")) == pytest.approx(located.x_scale().pixel(181), abs=8)
    assert "Predicted − observed (m/s)" in bar.text


def test_the_colour_bar_gives_each_stations_error_back():
    misses = np.array([-0.002, -0.001, 0.0005, 0.002, 0.002])
    xy = scattered(np.random.default_rng(0), 5)
    figure = Figure(scatter_and_map(errors_of(np.zeros(5), misses), network(xy, misses), NOBODY, ""))
    _, located, bar = figure.charts
    located.assert_at(located.pixels("circle"), *xy.T)
    heights = {mark.style["fill"]: mark.pixels[:, 1].mean() for mark in bar.find("rectangles")}
    read = bar.y_scale().value([heights[mark.style["fill"]] for mark in located.find("circle")])
    np.testing.assert_allclose(read, misses, atol=2e-5)
    assert bar.width > 10


def test_a_hundred_thousand_stations_stay_small_and_keep_their_pattern():
    xy = scattered(np.random.default_rng(0), 100_000)
    misses = np.sign(xy[:, 0] - 500)
    picture = scatter_and_map(
        errors_of(xy[:, 1], xy[:, 1] / 2).assign(error=misses), network(xy, misses), NOBODY, ""
    )
    scatter, located, _ = Figure(picture).charts
    assert scatter.y_scale().value(scatter.pixels("dots")[:, 1]).max() == pytest.approx(200, abs=2)
    assert len(picture.content) < 300_000
    assert located.x_scale().value(located.pixels("dots", "#053061")[:, 0]).max() == pytest.approx(500, abs=2)
    assert located.x_scale().value(located.pixels("dots", "#67001f")[:, 0]).min() == pytest.approx(500, abs=2)


@pytest.mark.parametrize("predicted", [4.0, np.nan])
def test_stations_in_a_line_without_any_error(predicted):
    stations = network(np.array([[400, 0], [400, 10], [400, 20.0]]), np.full(3, 4.0))
    errors = errors_of(stations.values, np.full(3, predicted))
    _, located, _ = Figure(scatter_and_map(errors, stations, NOBODY, "")).charts
    assert [mark.style["fill"] for mark in located.find("circle")] == ["#f7f7f7"] * 3 * (predicted == 4)
