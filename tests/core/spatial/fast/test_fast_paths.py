"""Whole maps against the direct solution at each cell's centre."""

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st
from networks import gaussian_field, given, network, scattered, uganda, utm
from recorder import Recorder

from windkrige.core import (
    ArrayRaster,
    CancelledError,
    Covariates,
    Grid,
    IdwSettings,
    MapArea,
    Neighbourhood,
    TrendSettings,
    Variogram,
    fit_idw,
    fit_kriging,
    map_grid,
    map_tiles,
    predict_at,
)
from windkrige.core.spatial.kriging.global_solver import GlobalSolver
from windkrige.core.spatial.variogram.models import MODELS

seeds = st.integers(0, 2**31)
windows = st.sampled_from(
    [
        Neighbourhood(1),
        Neighbourhood(7),
        Neighbourhood(16),
        Neighbourhood(2, sectors=4),
        Neighbourhood(9, 2, 60),
        Neighbourhood(None, 2, 45),
    ]
)


def layout(random, count):
    """A grid of several uneven tiles, and stations of which a few lie on cell centres at tile edges."""
    size = random.choice([150.0, 600.0, 1400.0])
    grid = Grid(
        utm(), 300e3, 400e3, size, size * random.choice([1.0, 0.7]), *random.integers(258, 300, 2).tolist()
    )
    xy = scattered(random, count)
    xy[:4] = grid.points(np.array([255, 256, 0, 100]) + 0.5, np.array([255, 128, 0, 256]) + 0.5) / 1000
    return grid, xy


def assert_agrees(interpolator, area, random):
    grid, mapped = area.grid, map_grid(interpolator, area)
    cells = random.random(grid.shape) < 0.03
    cells[[0, 100, 255, 256, -1]] = cells[:, [0, 255, 256, -1]] = True
    direct = predict_at(interpolator, grid.centres()[cells.ravel()], grid.crs, area.covariates)
    tolerance = {
        "atol": 1e-5 * interpolator.stations.values.std(),
        "rtol": 1.2e-7,
    }  # rtol is Float32's rounding.
    np.testing.assert_allclose(mapped.values[cells], direct["pred"], **tolerance)
    np.testing.assert_allclose(mapped.std_errors[cells], direct["std_err"], **tolerance)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=8)
@for_all(
    seeds,
    st.sampled_from([0.0, 0.01, 0.3]),
    st.sampled_from([1.0, 0.3]),
    st.sampled_from(["none", "log"]),
    st.booleans(),
)
def test_kriging_with_all_stations(model, seed, nugget, ratio, transform, has_trend):
    random = np.random.default_rng(seed)
    grid, xy = layout(random, random.choice([12, 60, 250]))
    # The linear model is valid in the plane only with a nugget.
    nugget = 0.7 if model == "linear" else nugget
    variogram = Variogram(
        model, 0.04 * nugget, 0.04, random.choice([15.0, 90.0, 600.0]), random.uniform(0, 180), ratio
    )
    covariates = Covariates(
        [ArrayRaster(Grid(utm(), 2e5, 5e5, 5e3, 5e3, 130, 130), ["rough"], random.random((1, 130, 130)))],
        "latitude",
    )
    errors = random.choice([0.0, 0.1]) * random.random(len(xy))
    stations = covariates.attach(network(xy, 3 + gaussian_field(random, xy, variogram), errors))
    kriging = fit_kriging(
        stations, given(variogram, transform=transform, trend=TrendSettings("all") if has_trend else None)
    )
    assert_agrees(kriging, MapArea(grid, covariates=covariates), random)


@settings(max_examples=12)
@for_all(
    seeds, windows, st.sampled_from(["spherical", "exponential", "matern52"]), st.sampled_from([0.0, 0.2])
)
def test_kriging_in_a_window(seed, window, model, nugget):
    random = np.random.default_rng(seed)
    grid, xy = layout(random, 300)
    variogram = Variogram(model, nugget, 1.0, 80, 60, 0.6)
    kriging = fit_kriging(
        network(xy, gaussian_field(random, xy, variogram)), given(variogram, neighbourhood=window)
    )
    assert_agrees(kriging, MapArea(grid), random)


@settings(max_examples=20)
@for_all(
    seeds,
    st.sampled_from([0, 0.5, 1, 2, 3.7, 8, 40]),
    st.sampled_from([1.0, 0.3]),
    st.just(Neighbourhood()) | windows,
)
def test_idw(seed, power, ratio, window):
    random = np.random.default_rng(seed)
    grid, xy = layout(random, 200)
    assert_agrees(
        fit_idw(network(xy, random.normal(size=200)), IdwSettings(power, 25, ratio, window)),
        MapArea(grid),
        random,
    )


@pytest.mark.parametrize("window", [Neighbourhood(), Neighbourhood(6)])
def test_a_regular_network_where_distances_tie(window):
    random = np.random.default_rng(0)
    grid = Grid(utm(), 299.5e3, 300.5e3, 1000, 1000, 270, 270)
    xy = np.indices((14, 14)).reshape(2, -1).T * 20.0 + (300, 40)
    kriging = fit_kriging(
        network(xy, random.normal(size=len(xy))),
        given(Variogram("exponential", 0.2, 1, 90), neighbourhood=window),
    )
    assert_agrees(kriging, MapArea(grid), random)


@pytest.mark.parametrize(
    ("crs", "extent"), [("EPSG:4326", (29.5, -1.5, 35, 4.3)), ("EPSG:3857", (3.3e6, -1.7e5, 3.9e6, 4.8e5))]
)
def test_another_crs_takes_the_fast_path(crs, extent, monkeypatch):
    solved_directly, direct = [], GlobalSolver.at_points
    kriging, grid = fit_kriging(uganda(), given()), Grid.covering(extent, crs)
    assert_agrees(kriging, MapArea(grid), np.random.default_rng(0))
    monkeypatch.setattr(
        GlobalSolver, "at_points", lambda self, xy: solved_directly.append(len(xy)) or direct(self, xy)
    )
    map_grid(kriging, grid)
    assert sum(solved_directly) < 100


def test_masked_tiles_are_never_computed():
    grid = Grid(utm(), 2e5, 4e5, 500, 500, 600, 600)
    area = MapArea(grid, lambda tile: (tile.centres()[:, 0] < 2.1e5).reshape(tile.shape))
    tiles = list(map_tiles(fit_kriging(uganda(), given()), area))
    assert [window[1].start for window, _ in tiles] == [0, 0, 0]
    assert sum(np.isfinite(estimate.values).sum() for _, estimate in tiles) == 20 * 600


def test_progress_rises_and_cancelling_stops_the_map():
    kriging, grid, progress = (
        fit_kriging(uganda(), given()),
        Grid(utm(), 2e5, 4e5, 200, 200, 1500, 1500),
        Recorder(0.3),
    )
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
