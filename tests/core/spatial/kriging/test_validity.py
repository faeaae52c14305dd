"""The linear model without a nugget, on 60 random stations in 100 km, gives negative variances."""

import numpy as np
import pytest
from networks import given, network, utm
from scipy.spatial.distance import cdist

from windkrige.core import (
    Grid,
    InputError,
    Neighbourhood,
    Variogram,
    VariogramStructure,
    fit_kriging,
    map_grid,
    suggest_stations,
)
from windkrige.core.spatial.kriging.kriging import Kriging

LINEAR = Variogram("linear", 0, 1, 50)
GRID = Grid(utm(), 300e3, 100e3, 1000, 1000, 100, 100)
CELLS = GRID.centres() / 1000
XY = np.random.default_rng(0).uniform((300, 0), (400, 100), (60, 2))
VALUES = np.random.default_rng(1).normal(size=60)
both_solvers = pytest.mark.parametrize("window", [Neighbourhood(), Neighbourhood(radius_km=500)], ids=str)
both_paths = pytest.mark.parametrize("fast", [False, True], ids=["plain", "fast"])


def textbook_variances(xy, points):
    """Of LINEAR, from the bordered system."""
    system = np.ones((len(xy) + 1, len(xy) + 1))
    system[:-1, :-1] = np.maximum(1 - cdist(xy, xy) / 50, 0)
    system[-1, -1] = 0
    right = np.vstack([np.maximum(1 - cdist(xy, points) / 50, 0), np.ones(len(points))])
    return 1 - (np.linalg.solve(system, right) * right).sum(axis=0)


def worst_cell():
    variances = textbook_variances(XY, CELLS)
    assert variances.min() < -0.01
    return CELLS[[variances.argmin()]]


def kriged(stations, window, fast=True, variogram=LINEAR):
    fitted = fit_kriging(stations, given(variogram, neighbourhood=window))
    return Kriging(stations, fitted.model, fitted.window, fast)


def refused():
    return pytest.raises(InputError, match=r"linear.* is not valid for these stations.*Raise NUGGET")


@both_solvers
@both_paths
def test_a_negative_variance_at_a_point_is_refused(window, fast):
    kriging = kriged(network(XY, VALUES), window, fast)
    with refused():
        kriging.predict(worst_cell(), {})


@both_solvers
@both_paths
def test_a_map_with_negative_variances_is_refused(window, fast):
    kriging = kriged(network(XY, VALUES), window, fast)
    with refused():
        map_grid(kriging, GRID)


@both_solvers
@both_paths
def test_a_negative_variance_at_a_station_left_out_is_refused(window, fast):
    """That station's own error lets the matrix of all stations be factorised."""
    errors = np.append(np.zeros(60), 3.0)
    kriging = kriged(network(np.vstack([XY, worst_cell()]), np.append(VALUES, 0), errors), window, fast)
    with refused():
        kriging.leave_one_out()


@both_solvers
@both_paths
def test_a_matrix_that_is_not_positive_definite_is_refused(window, fast):
    stations = network(np.vstack([XY, worst_cell()]), np.append(VALUES, 0))
    with refused():
        kriged(stations, window, fast).predict(XY[:1] + 1, {})


def test_siting_refuses_negative_variances_in_the_area():
    kriging = kriged(network(XY, VALUES), Neighbourhood())
    with refused():
        suggest_stations(kriging, CELLS[::7], np.array([[450.0, 50]]), 1)


def test_siting_refuses_negative_variances_that_a_new_station_brings():
    variances = textbook_variances(XY, CELLS)
    barely_valid = CELLS[(variances > 0) & (variances < 0.01)]
    kriging = kriged(network(XY, VALUES), Neighbourhood())
    with refused():
        suggest_stations(kriging, barely_valid, barely_valid, 5)


def test_a_linear_structure_among_others_is_checked_too():
    nested = Variogram("spherical", 0, 1, 50, nested=[VariogramStructure("linear", 0.999, 50)])
    with refused():
        kriged(network(XY, VALUES), Neighbourhood(), variogram=nested).predict(worst_cell(), {})


@both_solvers
def test_positive_variances_of_the_same_model_are_given(window):
    variances = textbook_variances(XY, CELLS)
    points = np.vstack([CELLS[variances > 0], XY])
    found = kriged(network(XY, VALUES), window).predict(points, {}).std_errors ** 2
    np.testing.assert_allclose(found, np.append(variances[variances > 0], np.zeros(60)), atol=1e-6)


@pytest.mark.parametrize("range_km", [60, 300, 3000])
def test_rounding_in_a_smooth_valid_model_is_not_refused(range_km):
    smooth = Variogram("gaussian", 0, 1, range_km)
    stations = network(XY, np.sin(XY[:, 0] / 40))
    for window in (Neighbourhood(30), Neighbourhood()):
        kriging = kriged(stations, window, variogram=smooth)
        assert np.isfinite(map_grid(kriging, GRID).std_errors).all()
        assert np.isfinite(kriging.leave_one_out().std_errors).all()
