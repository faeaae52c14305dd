import numpy as np
import pytest
from fast_maps import assert_agrees, assert_same_solution, layout, seeds, windows
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st
from networks import NESTED, gaussian_field, given, network, scattered, utm

from windkrige.core import Grid, MapArea, Neighbourhood, Variogram, fit_kriging
from windkrige.core.progress import LOGGED
from windkrige.core.spatial.fast.batched_windows import BatchedWindowSolver
from windkrige.core.spatial.interpolator import Patch
from windkrige.core.spatial.kriging.window_solver import WindowSolver


@settings(max_examples=12)
@for_all(
    seeds, windows, st.sampled_from(["spherical", "exponential", "matern52"]), st.sampled_from([0.0, 0.2])
)
def test_maps_agree_with_points(seed, window, model, nugget):
    random = np.random.default_rng(seed)
    grid, xy = layout(random, 300)
    variogram = Variogram(model, nugget, 1.0, 80, 60, 0.6)
    kriging = fit_kriging(
        network(xy, gaussian_field(random, xy, variogram)), given(variogram, neighbourhood=window)
    )
    assert_agrees(kriging, MapArea(grid), random)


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
    "variogram", [Variogram("matern32", 0, 1, 80, 60, 0.6), NESTED], ids=["one", "nested"]
)
@pytest.mark.parametrize(
    "window",
    [
        Neighbourhood(1),
        Neighbourhood(12),
        Neighbourhood(70),
        Neighbourhood(2, 1, sectors=4),
        Neighbourhood(None, 3, 50),
    ],
    ids=str,
)
def test_points_cells_and_leave_one_out_agree_with_the_plain_solver(window, variogram):
    random = np.random.default_rng(0)
    xy = scattered(random, 90)
    errors = np.where(random.random(90) < 0.5, 0.1, 0.0)
    system = (xy, random.normal(size=(90, 2)), errors, variogram.steadied(), window)
    fast = BatchedWindowSolver(*system)
    plain = WindowSolver(*system)
    points = np.vstack([xy[:5], scattered(random, 40)])
    patch = Patch(random.random((11, 13)) < 0.8, None, np.indices((11, 13)) * 2.0 + xy[7, :, None, None])
    assert_same_solution(fast.at_points(points), plain.at_points(points), 1e-8)
    assert_same_solution(fast.on_patch(patch), plain.on_patch(patch), 1e-8)
    assert_same_solution(fast.leave_one_out(LOGGED), plain.leave_one_out(LOGGED), 1e-8)
