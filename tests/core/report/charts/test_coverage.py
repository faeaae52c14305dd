import numpy as np
from drawn import Figure
from wind_records import times

from windkrige.core.records.record import StationRecord
from windkrige.core.report.charts.canvas.palette import BLUE, ORANGE
from windkrige.core.report.charts.coverage import coverage_bars


def test_bars_span_the_months_that_are_covered():
    speeds = np.arange(730.0) % 9
    speeds[181:365] = np.nan  # July to December.
    speeds[365:377] = np.nan  # 12 days of January.
    records = [StationRecord("undated", speeds), StationRecord("a", speeds, times(730))]
    (chart,) = Figure(coverage_bars(records, 2001, 2003)).charts
    for colour, years in ((BLUE, [2001, 2001.5, 2002 + 1 / 12, 2003]), (ORANGE, [2002, 2002 + 1 / 12])):
        pixels = chart.pixels("rectangles", colour)
        np.testing.assert_allclose(pixels[:, 0], chart.x_scale().pixel(years), atol=1)
        np.testing.assert_allclose(pixels[:, 1].mean(), dict(chart.y_ticks)["a"], atol=1)
    assert len(chart.marks) == 2
