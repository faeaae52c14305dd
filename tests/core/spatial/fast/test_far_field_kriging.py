"""Whole maps against the plain solver at each cell's centre."""

import numpy as np
import pytest
from fast_maps import assert_agrees, assert_same_solution, layout, seeds
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st
from networks import gaussian_field, given, network, scattered, uganda, utm

from windkrige.core import (
    ArrayRaster,
    Covariates,
    Grid,
    MapArea,
    TrendSettings,
    Variogram,
    VariogramStructure,
    fit_kriging,
    map_grid,
)
from windkrige.core.spatial.interpolator import Patch
from windkrige.core.spatial.kriging.global_solver import GlobalSolver
from windkrige.core.spatial.kriging.kriging import Kriging
from windkrige.core.spatial.variogram.models import MODELS


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=8)
@for_all(
    seeds,
    st.sampled_from([0.0, 0.01, 0.3]),
    st.sampled_from([1.0, 0.3]),
    st.sampled_from(["none", "log"]),
    st.booleans(),
)
def test_maps_agree_with_the_plain_solver(model, seed, nugget, ratio, transform, has_trend):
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


@pytest.mark.parametrize(
    ("crs", "extent"), [("EPSG:4326", (29.5, -1.5, 35, 4.3)), ("EPSG:3857", (3.3e6, -1.7e5, 3.9e6, 4.8e5))]
)
def test_another_crs_takes_the_fast_path(crs, extent, monkeypatch):
    kriging = fit_kriging(uganda(), given())
    grid = Grid.covering(extent, crs)
    assert_agrees(kriging, MapArea(grid), np.random.default_rng(0))
    assert cells_solved_plainly(kriging, grid, monkeypatch) < 100


@pytest.mark.parametrize(
    "nested",
    [
        [("spherical", 0.4, 140), ("spherical", 0.2, 260)],
        [("exponential", 0.2, 25), ("exponential", 0.2, 240), ("exponential", 0.2, 600)],
        [("spherical", 0.3, 30), ("linear", 0.1, 200)],
    ],
    ids=["three kinks", "exponentials", "mixed"],
)
@pytest.mark.parametrize("model", ["spherical", "exponential"])
def test_a_nested_variogram_takes_the_fast_path_to_the_same_map(model, nested, monkeypatch):
    random = np.random.default_rng(1)
    variogram = Variogram(model, 0.1, 1, 70, 50, 0.7, [VariogramStructure(*each) for each in nested])
    xy = scattered(random, 150)
    kriging = fit_kriging(network(xy, gaussian_field(random, xy, variogram)), given(variogram))
    grid = Grid(utm(), 400e3, 300e3, 400, 400, 260, 260)
    assert_agrees(kriging, MapArea(grid), random)
    assert cells_solved_plainly(kriging, grid, monkeypatch) < 100


def test_the_far_field_stops_at_the_kink_of_a_further_structure():
    """So slight a kink passes the check of smoothness, and only knowing of it keeps the digits."""
    random = np.random.default_rng(2)
    variogram = Variogram("exponential", 0.1, 1, 900, nested=[VariogramStructure("linear", 1e-5, 200)])
    xy = np.array([[300.0, 200], [310, 180], [290, 215], [305, 230]])
    kriging = fit_kriging(network(xy, random.normal(size=4)), given(variogram))
    grid = Grid(utm(), 480e3, 220e3, 400, 400, 100, 100)
    nodes = grid.smooth_nodes(lambda points: points / 1000, 1e-6)
    patch = Patch(np.ones(grid.shape, dtype=bool), nodes)
    plain = Kriging(kriging.stations, kriging.model, None, fast=False)
    assert_same_solution(kriging.solver.on_patch(patch), plain.solver.on_patch(patch), 1e-10)


def cells_solved_plainly(kriging, grid, monkeypatch):
    counts = []
    plain = GlobalSolver.at_points

    def counted(solver, xy):
        counts.append(len(xy))
        return plain(solver, xy)

    monkeypatch.setattr(GlobalSolver, "at_points", counted)
    map_grid(kriging, grid)
    return sum(counts)
