import re

import numpy as np
from drawn import Figure

from windkrige.core.report.charts.canvas.axis import Axis
from windkrige.core.report.charts.canvas.chart import Chart
from windkrige.core.report.charts.canvas.drawing import drawing


def places(element, name, origin=(0, 0)):
    """Where each group of that class has its origin in the picture."""
    if moved := re.fullmatch(r"translate\((\S+) (\S+)\)", element.get("transform", "")):
        origin = np.add(origin, [float(each) for each in moved.groups()])
    if element.get("class") == name:
        return [origin]
    return [place for child in element for place in places(child, name, origin)]


def charts(count):
    return [Chart("", Axis("", 0, 1), Axis("", 0, 1), width=315, height=200) for _ in range(count)]


def test_charts_fill_rows_as_wide_as_the_page():
    root = Figure(drawing(charts(4))).root
    corners = np.array(places(root, "chart"))
    assert (corners - corners[0]).tolist() == [[0, 0], [315, 0], [630, 0], [0, 200]]
    assert (root.get("width"), root.get("height")) == ("945", "400")


def test_the_legend_names_each_label_once_and_lies_above_every_chart():
    labels = [f"the family number {index}" for index in range(11)]
    both = charts(2)
    for chart in both:
        for label in labels:
            chart.line([0, 1], [0, 1], "red", label)
    figure = Figure(drawing(both))
    entries = np.array(places(figure.root, "legend"))
    assert figure.legend == labels
    assert entries[:, 0].max() + 150 < 630
    assert entries[:, 1].max() + 25 < np.array(places(figure.root, "chart"))[:, 1].min()
