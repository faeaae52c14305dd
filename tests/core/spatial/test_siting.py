import numpy as np
import pytest
from networks import EXPECTED, NESTED, OF_LOGARITHMS, TARGETS, UGANDA, given, network, scattered, uganda, utm
from recorder import Recorder

from windkrige.core import (
    Grid,
    InputError,
    MapArea,
    Variogram,
    fit_kriging,
    suggest_stations,
)
from windkrige.core.spatial.siting import AREA_POINTS, area_points


@pytest.mark.parametrize(
    "variogram",
    [Variogram("spherical", 0.02, 0.118, 185.5), Variogram("matern32", 0, 1, 300, 40, 0.5), NESTED],
)
def test_each_place_is_the_best_by_brute_force(variogram):
    random = np.random.default_rng(0)
    xy = uganda().xy
    area = scattered(random, 300)
    candidates = scattered(random, 25)

    def variances(stations, points):
        return (
            fit_kriging(network(stations, np.arange(len(stations), dtype=float)), given(variogram))
            .predict(points, {})
            .std_errors
            ** 2
        )

    table = suggest_stations(fit_kriging(uganda(), given(variogram)), area, candidates, 4)
    original = variances(xy, area).mean()
    for row in table.itertuples():
        before = variances(xy, area).mean()
        after = [
            variances(np.vstack([xy, place]), area).mean() if place.tolist() not in xy.tolist() else np.inf
            for place in candidates
        ]
        assert row.candidate == np.argmin(after)
        assert (row.gain_pct, row.total_pct) == pytest.approx(
            100 * (1 - min(after) / np.array([before, original]))
        )
        assert row.std_err**2 == pytest.approx(variances(xy, candidates[[row.candidate]])[0])
        xy = np.vstack([xy, candidates[row.candidate]])


def test_candidates_at_stations_or_repeated_are_passed_over():
    stations = uganda()
    progress = Recorder()
    candidates = np.vstack([stations.xy[:2], [[400, 200], [400, 200], [np.nan, 0]]])
    table = suggest_stations(fit_kriging(stations, given()), stations.xy + 5, candidates, 3, progress)
    assert table["candidate"].tolist() == [2]
    assert "only 1 candidate" in progress.warnings[0]


def test_a_small_mask_in_a_large_grid_still_gets_many_points():
    def mask(tile):
        return (np.abs(tile.centres() - (5e5, 5e5)).max(axis=1) < 3e4).reshape(tile.shape)

    assert (
        0.7 * AREA_POINTS
        < len(area_points(MapArea(Grid(utm(), 0, 1e6, 100, 100, 10_000, 10_000), mask)))
        < 1.2 * AREA_POINTS
    )


def test_the_error_of_kriged_logarithms_is_gstats_in_the_values_unit():
    kriging = fit_kriging(uganda(errors=UGANDA["stdev"]), given(OF_LOGARITHMS, transform="log"))
    first = suggest_stations(kriging, TARGETS, TARGETS, 1)
    assert first["std_err"][0] == pytest.approx(EXPECTED["log_se"][first["candidate"][0]], abs=1e-7)


def test_variances_that_are_lost_in_rounding_are_refused():
    random = np.random.default_rng(0)
    stations = network(scattered(random, 100), random.normal(size=100))
    kriging = fit_kriging(stations, given(Variogram("gaussian", 0, 1, 300)))
    area = scattered(random, 500)
    with pytest.raises(InputError, match=r"too smooth.*NUGGET"):
        suggest_stations(kriging, area, area, 3)
