import numpy as np
from drawn import Figure
from scipy import stats

from windkrige.core.records.tally import Tally
from windkrige.core.report.charts.canvas.palette import INK
from windkrige.core.report.charts.shape_diagrams import shape_diagrams


def test_a_sample_of_a_gumbel_curve_lies_at_gumbels_point():
    speeds = stats.gumbel_r.ppf((np.arange(200_000) + 0.5) / 200_000, 20, 3)
    moments, l_moments = Figure(shape_diagrams([Tally.of(speeds)])).charts
    moments.assert_at(moments.pixels("dots", INK), [1.1395**2], [5.4])
    l_moments.assert_at(l_moments.pixels("dots", INK), [0.1699], [0.1504])
    for chart in (moments, l_moments):
        note = next(each for each in chart.notes if each.text == "Gumbel")
        place = [float(note.get("x")), float(note.get("y"))]
        np.testing.assert_allclose(place, chart.pixels("dots", INK)[0], atol=15)
