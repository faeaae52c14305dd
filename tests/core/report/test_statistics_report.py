import re

import numpy as np
import pandas as pd
from drawn import figures
from wind_records import ireland, times

from windkrige.core import station_statistics
from windkrige.core.records.record import StationRecord
from windkrige.core.report.statistics_report import statistics_report


def test_the_boxes_show_each_stations_and_each_months_median(without_matplotlib):
    frame = ireland(["BIR", "MAL", "VAL"])
    by_station, _, by_month, *details = figures(statistics_report(station_statistics(frame)))
    (chart,) = by_station.charts
    medians = frame.groupby("station")["speed"].median().sort_values(ascending=False)
    assert [name for name, _ in chart.y_ticks] == list(medians.index)
    np.testing.assert_allclose(chart.marks[2].pixels[::2, 0], chart.x_scale().pixel(medians), atol=1)
    for figure, rows in ((by_month, frame), (details[1], frame[frame["station"] == "MAL"])):
        (chart,) = figure.charts
        medians = rows.groupby(rows["time"].dt.month)["speed"].median()
        np.testing.assert_allclose(chart.marks[2].pixels[::2, 1], chart.y_scale().pixel(medians), atol=1)


def test_a_dead_sensor_does_not_lower_the_windiest_month():
    living = StationRecord("living", np.arange(1.0, 13), times(12, "M"))
    dead = StationRecord("dead", np.zeros(12), times(12, "M"))
    assert re.search(
        r"windiest month is \w+ \(12.00 m/s", statistics_report(station_statistics([living, dead]))
    )


def test_a_time_field_without_any_time_gives_a_report_without_a_period():
    frame = pd.DataFrame({"speed": [3.0, 4.0, 6.0], "time": pd.to_datetime([None] * 3)})
    assert "3 speeds at 1 station. Their mean is 4.33 m/s" in statistics_report(station_statistics(frame))
