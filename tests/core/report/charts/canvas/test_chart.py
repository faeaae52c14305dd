import numpy as np
import pytest
from drawn import Figure

from windkrige.core.report.charts.canvas.axis import Axis
from windkrige.core.report.charts.canvas.chart import Chart, chart_of_stations
from windkrige.core.report.charts.canvas.drawing import drawing


@pytest.fixture
def chart():
    return Chart("", Axis("x", 0, 10), Axis("y", 0, 100), width=574, height=268)


def drawn(chart):
    return Figure(drawing([chart])).charts[0]


def test_points_are_where_the_ticks_say(chart):
    chart.dots(2, 80)
    seen = drawn(chart)
    assert (seen.width, seen.height) == (500, 200)
    assert seen.pixels("dots").tolist() == [[100, 40]]
    assert ("2", 100) in seen.x_ticks
    assert ("80", 40) in seen.y_ticks


def test_lines_and_bands_break_at_gaps(chart):
    x = np.arange(7)
    y = np.array([10, 20, np.nan, 30, np.nan, 40, 50])
    chart.line(x, y, "red")
    chart.band(x, y - 5, y + 5, "red")
    line, band = drawn(chart).marks
    assert [piece.tolist() for piece in line.pieces] == [
        [[0, 180], [50, 160]],
        [[150, 140]],
        [[250, 120], [300, 100]],
    ]
    assert [piece.tolist() for piece in band.pieces] == [
        [[0, 190], [50, 170], [50, 150], [0, 170]],
        [[150, 150], [150, 130]],
        [[250, 130], [300, 110], [300, 90], [250, 110]],
    ]


@pytest.mark.parametrize("values", [np.array([]), np.full(2, np.nan)])
def test_marks_without_positions_draw_nothing(chart, values):
    chart.line(values, values, "red")
    chart.dots(values, values)
    chart.circles(values, values, 5, "red")
    chart.band(values, values, values, "red")
    chart.stems(values, values, "red", 3)
    assert [piece for mark in drawn(chart).marks for piece in mark.pieces] == []


def test_circles_keep_their_sizes_and_colours_across_a_gap(chart):
    chart.circles([1, 2, 3], [10, np.nan, 30], [4, 6, 8], ["red", "green", "blue"])
    styles = [(mark.style["cx"], mark.style["r"], mark.style["fill"]) for mark in drawn(chart).marks]
    assert styles == [("50", "2", "red"), ("150", "4", "blue")]


def test_a_crowd_of_dots_is_thinned_but_keeps_its_stray(chart):
    x, y = np.random.default_rng(0).uniform((1, 10), (2, 30), (50_000, 2)).T
    x[31_234] = 9
    chart.dots(x, y)
    pixels = drawn(chart).pixels("dots")
    assert 400 < len(pixels) < 600
    assert pixels[:, 0].max() == 450


@pytest.mark.parametrize("x_end", [1, 100])
def test_a_stretch_widens_one_axis_and_narrows_none(x_end):
    seen = drawn(Chart("", Axis("", 0, x_end), Axis("", 0, 10), 400, 400, stretch=2))
    assert -seen.y_scale().slope / seen.x_scale().slope == pytest.approx(2, rel=0.01)
    assert abs(seen.x_scale().slope) * x_end <= seen.width + 1
    assert abs(seen.y_scale().slope) * 10 <= seen.height + 1


def test_notes_stay_inside_and_apart(chart):
    chart.note(9.9, 99, "in the corner")
    chart.note(5, 50, "one")
    chart.note(5, 50, "two")
    corner, one, two = drawn(chart).notes
    assert corner.get("text-anchor") == "end"
    assert float(corner.get("y")) > 12
    assert abs(float(one.get("y")) - float(two.get("y"))) >= 12


def test_names_stay_text_and_long_ones_get_room():
    names = ["<b>&amp; $x$", "a\x00b\ud800", "می\u200cرود", "W" * 40]
    seen = drawn(chart_of_stations(Axis("", 0, 1), names))
    assert [text for text, _ in seen.y_ticks] == ["<b>&amp; $x$", "a b ", "می\u200cرود", "W" * 25 + "…"]
    assert 945 - seen.width > 26 * 12
