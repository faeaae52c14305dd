import dataclasses

import numpy as np
from climates import GRID
from networks import network

from windkrige.core import (
    ArrayRaster,
    Grid,
)
from windkrige.core.atlas import terrain_window


def test_a_large_dem_is_cut_and_averaged(monkeypatch):
    monkeypatch.setattr(terrain_window, "MOST_CELLS", 10_000)
    grid = Grid(GRID.crs, 100e3, 800e3, 1000, 1000, 900, 800)
    dem = ArrayRaster(grid, ["dem"], grid.centres()[:, 0].reshape(1, *grid.shape) / 1000)
    stations = network(np.array([[400.0, 100], [450, 150]]), np.ones(2))
    terrain = terrain_window.terrain_for(dem, stations, dataclasses.replace(GRID, rows=20, columns=20))
    assert terrain.values[0].size <= 10_500
    np.testing.assert_allclose(
        terrain.values[0][:, :-1], terrain.grid.centres()[:, 0].reshape(terrain.grid.shape)[:, :-1] / 1000
    )
