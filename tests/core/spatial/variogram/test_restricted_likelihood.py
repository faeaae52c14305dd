import numpy as np
import pytest
from networks import UGANDA, uganda
from scipy.optimize import approx_fprime

from windkrige.core.spatial.variogram.models import MODELS
from windkrige.core.spatial.variogram.restricted_likelihood import RestrictedLikelihood


@pytest.mark.parametrize("model", MODELS)
def test_the_gradient_is_the_likelihoods_slope(model):
    stations = uganda()
    correlation = MODELS[model].correlation
    likelihood = RestrictedLikelihood(
        stations.xy, stations.values, UGANDA["stdev"].to_numpy(), UGANDA[["elevation"]].to_numpy()
    )
    point = np.array([0.03, 0.1, 2e-5, 4e-6, 3e-5])
    slope = approx_fprime(
        np.ones(5), lambda factors: likelihood.deviance(correlation, point * factors).value, 1e-7
    )
    np.testing.assert_allclose(
        likelihood.deviance(correlation, point, True).gradient * point, slope, atol=1e-4
    )
