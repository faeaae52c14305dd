import numpy as np
from drawn import Figure

from windkrige.core.records.tally import Tally
from windkrige.core.report.charts.boxes import month_boxes, station_boxes

# Quartiles 3, 5 and 7, so whiskers may reach 13.
SAMPLE = Tally.of([1, 2, 3, 4, 5, 6, 7, 12, 20])
EMPTY = Tally.of([])


def assert_box(chart, along, scale, place):
    """`along` is the pixels' column that holds speeds."""
    for mark, ends in zip(chart.marks, ([1, 12], [3, 7], [5, 5], [20])):
        np.testing.assert_allclose(mark.pixels[:, along], scale.pixel(ends), atol=1)
        np.testing.assert_allclose(mark.pixels[:, 1 - along].mean(), place, atol=1)
    assert len(chart.marks) == 4


def test_a_stations_box_lies_beside_its_name():
    (chart,) = Figure(station_boxes(["none", "some"], [EMPTY, SAMPLE], 20)).charts
    assert_box(chart, 0, chart.x_scale(), dict(chart.y_ticks)["some"])


def test_a_months_box_stands_above_its_name():
    (chart,) = Figure(month_boxes([EMPTY] * 2 + [SAMPLE] + [EMPTY] * 9)).charts
    assert_box(chart, 1, chart.y_scale(), dict(chart.x_ticks)["Mar"])
