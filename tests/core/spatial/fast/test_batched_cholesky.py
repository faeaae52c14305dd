import numpy as np
import pytest
from networks import SPHERICAL

from windkrige.core import InputError
from windkrige.core.spatial.fast.batched_cholesky import inverse_factors


@pytest.mark.parametrize("size", [1, 9, 70])
def test_the_inverse_factors_are_numpys(size):
    roots = np.random.default_rng(0).normal(size=(5, size, 2 * size))
    matrices = roots @ roots.swapaxes(1, 2)
    expected = np.linalg.inv(np.linalg.cholesky(matrices))
    np.testing.assert_allclose(inverse_factors(matrices.transpose(1, 2, 0), SPHERICAL), expected, atol=1e-12)


@pytest.mark.parametrize("size", [9, 70])
def test_one_matrix_without_a_factor_is_refused(size):
    matrices = np.repeat(np.eye(size)[:, :, None], 3, axis=2)
    matrices[4, 5, 1] = 1.01
    matrices[5, 4, 1] = 1.01
    with pytest.raises(InputError, match="not valid for these stations"):
        inverse_factors(matrices, SPHERICAL)
