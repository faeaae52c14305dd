import numpy as np
from drawn import figures, pictures
from networks import UGANDA, given, uganda

from windkrige import core
from windkrige.core.report.kriging_report import kriging_report


def test_the_report_has_the_map_and_its_span(previews):
    kriging = core.fit_kriging(uganda(), given())
    area = core.MapArea(core.Grid.covering((29.5, -1.5, 35, 4.3), "EPSG:4326", 0.1))
    values, errors = previews(kriging, area)
    html = kriging_report(kriging, "ordinary", (values, errors), [])
    (png,) = pictures(html, "image/png")
    assert png.startswith(b"\x89PNG")
    assert len(figures(html)) == 2
    assert f"runs from {values.values.min():.3g} to {values.values.max():.3g} m/s" in html


def test_without_a_map_it_needs_no_matplotlib_and_shows_left_out_predictions(without_matplotlib):
    stations = uganda()
    kriging = core.fit_kriging(stations, given())
    html = kriging_report(kriging, "ordinary", None, [])
    _, errors = figures(html)
    scatter = errors.charts[0]
    # Ordinary kriging's equations, solved without each station in turn.
    distances = np.linalg.norm(stations.xy[:, None] - stations.xy, axis=2)
    shares = np.minimum(distances / 185.5, 1)
    semivariances = np.where(distances > 0, 0.02 + 0.098 * (1.5 * shares - 0.5 * shares**3), 0)
    system = np.pad(semivariances, (0, 1), constant_values=1)
    system[-1, -1] = 0
    predicted = []
    for index in range(len(stations)):
        others = np.delete(system, index, axis=0)
        weights = np.linalg.solve(np.delete(others, index, axis=1), others[:, index])[:-1]
        predicted.append(weights @ np.delete(stations.values, index))
    scatter.assert_at(scatter.pixels("circle"), UGANDA["ws50"], predicted)
    rmse = np.sqrt(np.mean((predicted - stations.values) ** 2))
    assert f"about {rmse:.3g} m/s between stations" in html
