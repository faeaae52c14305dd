import numpy as np
import pytest
from networks import scattered, utm
from scipy.spatial.distance import cdist

from windkrige.core import Grid, Neighbourhood
from windkrige.core.spatial.fast.batched_windows import BatchedWindowSolver
from windkrige.core.spatial.fast.far_field_kriging import FarFieldSolver
from windkrige.core.spatial.interpolator import Patch
from windkrige.core.spatial.kriging.global_solver import GlobalSolver
from windkrige.core.spatial.kriging.window_solver import WindowSolver
from windkrige.core.spatial.variogram.covariance import Kernel


class Cauchy:
    """A covariance that no Variogram can express, with none of a Variogram's fields."""

    variance = 2.0
    always_valid = True

    @property
    def kernel(self):
        return Kernel(np.eye(2) / 60, lambda lags: 1 / (1 + lags**2), 1.7, 0.3, 1e-8, ())

    def covariance_between(self, first, second, with_nugget=True):
        km = cdist(first, second)
        return 1.7 / (1 + (km / 60) ** 2) + 0.3 * with_nugget * (km == 0)


@pytest.mark.parametrize("kind", [GlobalSolver, FarFieldSolver, WindowSolver, BatchedWindowSolver])
def test_every_solver_solves_the_textbook_system_from_covariances_alone(kind):
    random = np.random.default_rng(0)
    xy = scattered(random, 25)
    columns = random.normal(size=(25, 2))
    errors = 0.3 * random.random(25)
    grid = Grid(utm(), 450e3, 250e3, 1000, 1000, 15, 20)
    patch = Patch(np.ones(grid.shape, dtype=bool), grid.smooth_nodes(lambda points: points / 1000, 1e-6))
    window = [Neighbourhood(25)] if issubclass(kind, WindowSolver) else []
    found = kind(xy, columns, errors, Cauchy(), *window).on_patch(patch)

    system = np.ones((26, 26))
    system[:25, :25] = Cauchy().covariance_between(xy, xy) + np.diag(errors**2)
    system[25, 25] = 0
    right = np.vstack([Cauchy().covariance_between(xy, grid.centres() / 1000), np.ones(300)])
    unknowns = np.linalg.solve(system, right)
    np.testing.assert_allclose(found.predictions.reshape(2, -1), columns.T @ unknowns[:25], atol=1e-6)
    np.testing.assert_allclose(found.variance.ravel(), 2 - (unknowns * right).sum(axis=0), atol=1e-6)
    np.testing.assert_allclose(found.multiplier.ravel(), unknowns[25], atol=1e-6)
