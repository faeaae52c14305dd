import numpy as np
import pytest
from networks import given, network, numbered_raster, scattered, uganda, utm
from recorder import Recorder

from windkrige.core import (
    CancelledError,
    Covariates,
    Grid,
    IdwSettings,
    MapArea,
    TrendSettings,
    fit_idw,
    fit_kriging,
    map_grid,
    map_tiles,
)


def test_masked_tiles_are_never_computed():
    grid = Grid(utm(), 2e5, 4e5, 500, 500, 600, 600)
    area = MapArea(grid, lambda tile: (tile.centres()[:, 0] < 2.1e5).reshape(tile.shape))
    tiles = list(map_tiles(fit_kriging(uganda(), given()), area))
    assert [window[1].start for window, _ in tiles] == [0, 0, 0]
    assert sum(np.isfinite(estimate.values).sum() for _, estimate in tiles) == 20 * 600


def test_progress_rises_and_cancelling_stops_the_map():
    kriging = fit_kriging(uganda(), given())
    grid = Grid(utm(), 2e5, 4e5, 200, 200, 1500, 1500)
    progress = Recorder(0.3)
    with pytest.raises(CancelledError):
        map_grid(kriging, grid, progress)
    assert progress.fractions == sorted(progress.fractions)
    assert 0.3 < progress.fractions[-1] < 0.35


def test_a_dask_cluster_gives_the_same_map():
    distributed = pytest.importorskip("distributed")
    covariates = Covariates(coordinates="latitude")
    kriging = fit_kriging(covariates.attach(uganda()), given(trend=TrendSettings("all")))
    area = MapArea(Grid.covering((29.5, -1.5, 35, 4.3), "EPSG:4326"), covariates=covariates)
    local = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(**local, preload="import checkout\n") as cluster,
        distributed.Client(cluster) as client,
    ):
        remote = map_grid(kriging, area, executor=client.get_executor(pure=False))
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) == 4
    np.testing.assert_allclose(remote.values, map_grid(kriging, area).values, rtol=2e-7)


def test_the_map_warns_where_the_trend_extrapolates():
    random = np.random.default_rng(0)
    raster = numbered_raster()
    progress = Recorder()
    covariates = Covariates([raster])
    stations = covariates.attach(
        network(random.uniform((310, 80), (400, 100), (20, 2)), random.normal(size=20))
    )
    mapped = map_grid(
        fit_kriging(stations, given(trend=TrendSettings("all"))),
        MapArea(raster.grid, None, covariates),
        progress,
    )
    np.testing.assert_array_equal(np.isnan(mapped.values), np.isnan(raster.values[0]))
    assert 'far beyond its range at the stations: "dem"' in progress.warnings[0]


@pytest.mark.parametrize(
    ("count", "tile_size", "side"), [(3000, None, 200), (3001, None, 128), (3001, 150, 150)]
)
def test_a_small_map_of_a_dense_network_takes_smaller_tiles(count, tile_size, side):
    random = np.random.default_rng(0)
    idw = fit_idw(network(scattered(random, count), random.normal(size=count)), IdwSettings(2))
    _, first = next(map_tiles(idw, MapArea(Grid(utm(), 4e5, 3e5, 100, 100, 2, 200)), tile_size=tile_size))
    assert first.values.shape == (2, side)
