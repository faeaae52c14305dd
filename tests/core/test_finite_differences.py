import numpy as np
from scipy import optimize

from windkrige.core.finite_differences import central_stencil

POINT = np.array([0.7, -1.2, 0.4, 1.5, 0.1])


def test_rosenbrocks_derivatives_in_some_of_its_arguments():
    varied = [0, 1, 2, 4]
    stencil = central_stencil(5, tuple(varied), step=1e-4)
    values = optimize.rosen(POINT[:, None] + stencil.offsets)
    np.testing.assert_allclose(stencil.gradient(values), optimize.rosen_der(POINT)[varied], rtol=1e-6)
    expected = optimize.rosen_hess(POINT)[np.ix_(varied, varied)]
    np.testing.assert_allclose(stencil.hessian(values), expected, atol=1e-3)


def test_several_gradients_at_once_from_the_fewest_points():
    stencil = central_stencil(5, (0, 1, 2, 3, 4), step=1e-5)
    points = POINT + stencil.gradient_offsets.T
    assert len(points) == 11
    np.testing.assert_allclose(stencil.gradient(np.sin(points)), np.diag(np.cos(POINT)), atol=1e-9)
