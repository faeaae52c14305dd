"""The Weibull and Gumbel formulas that the fits, the atlas and the energy share, against scipy."""

import numpy as np
import pytest
from scipy import integrate, stats

from windkrige.core.distributions import gumbel, weibull

every_shape = pytest.mark.parametrize("shape", [0.9, 2.0, 6.5])


@every_shape
def test_weibull_formulas(shape):
    peer = stats.weibull_min(shape, scale=7)
    assert weibull.quantile(7, shape, 0.8) == pytest.approx(peer.ppf(0.8))
    assert weibull.mean_speed(7, shape) == pytest.approx(peer.mean())
    assert weibull.scale_for_mean(peer.mean(), shape) == pytest.approx(7)
    assert weibull.power_density(7, shape) == pytest.approx(0.6125 * peer.moment(3))
    assert weibull.power_density(7, shape, air_density=1.1) == pytest.approx(0.55 * peer.moment(3))
    hazard = weibull.cumulative_hazard(5 / 7, shape)
    assert hazard == pytest.approx(-peer.logsf(5))
    excess, _ = integrate.quad(peer.sf, 5, 300)
    assert weibull.excess_share(hazard, shape) == pytest.approx(excess / peer.mean())


@every_shape
def test_weibull_elasticities(shape):
    more = stats.weibull_min(shape * np.exp(1e-4))
    less = stats.weibull_min(shape * np.exp(-1e-4))
    expected = np.log(more.ppf(0.8) / less.ppf(0.8)) / 2e-4
    assert weibull.quantile_elasticity(shape, 0.8) == pytest.approx(expected)
    for power in (1, 3):
        expected = np.log(more.moment(power) / less.moment(power)) / 2e-4
        assert weibull.moment_elasticity(shape, power) == pytest.approx(expected, abs=1e-6)


def test_gumbel_formulas():
    assert gumbel.gumbel_variate(0.3) == pytest.approx(stats.gumbel_r.ppf(0.3))
    assert gumbel.return_period_variate(50) == pytest.approx(stats.gumbel_r.isf(0.02))
    assert gumbel.gumbel_probability(1.5, blocks=12) ** 12 == pytest.approx(stats.gumbel_r.cdf(1.5))
