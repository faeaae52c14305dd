"""What the tests of the fast paths share."""

import numpy as np
from hypothesis import strategies as st
from networks import scattered, utm

from windkrige.core import Grid, Neighbourhood, map_grid, predict_at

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
    """The map against predictions at a sample of cell centres, the tiles' edges included."""
    grid = area.grid
    mapped = map_grid(interpolator, area)
    cells = random.random(grid.shape) < 0.03
    cells[[0, 100, 255, 256, -1]] = cells[:, [0, 255, 256, -1]] = True
    direct = predict_at(interpolator, grid.centres()[cells.ravel()], grid.crs, area.covariates)
    # rtol is Float32's rounding.
    tolerance = {"atol": 1e-5 * interpolator.stations.values.std(), "rtol": 1.2e-7}
    np.testing.assert_allclose(mapped.values[cells], direct["pred"], **tolerance)
    np.testing.assert_allclose(mapped.std_errors[cells], direct["std_err"], **tolerance)


def assert_same_solution(found, expected, tolerance):
    for part, values in vars(expected).items():
        np.testing.assert_allclose(getattr(found, part), values, rtol=0, atol=tolerance, err_msg=part)
