import numpy as np
import pytest
from scipy import integrate, special, stats

from windkrige.core.report.family_shapes import FIXED_SHAPES, family_l_moment_ratios, family_moment_ratios

FIXED = {
    "normal": stats.norm(),
    "uniform": stats.uniform(),
    "logistic": stats.logistic(),
    "Gumbel": stats.gumbel_r(),
    "exponential": stats.expon(),
}
MEMBERS = {
    "weibull": stats.weibull_min(1.5),
    "gamma": stats.gamma(3),
    "lognormal": stats.lognorm(0.4),
    "gev": stats.genextreme(-0.1),
    "glo": stats.fisk(5),
    "gpd": stats.genpareto(-0.3),
}


def moment_ratios(distribution):
    skewness, excess = distribution.stats("sk")
    return skewness**2, excess + 3


def l_moment_ratios(distribution):
    def l_moment(order):
        return integrate.fixed_quad(
            lambda p: distribution.ppf(p) * special.eval_sh_legendre(order - 1, p), 0, 1, n=1000
        )[0]

    return l_moment(3) / l_moment(2), l_moment(4) / l_moment(2)


def height_at(curve, x):
    along, heights = curve
    order = np.argsort(along)[: np.isfinite(along).sum()]
    return np.interp(x, along[order], heights[order])


@pytest.mark.parametrize("name", FIXED_SHAPES)
def test_the_fixed_shapes_are_scipys(name):
    assert FIXED_SHAPES[name].moments == pytest.approx(moment_ratios(FIXED[name]), abs=1e-4)
    assert FIXED_SHAPES[name].l_moments == pytest.approx(l_moment_ratios(FIXED[name]), abs=1e-4)


@pytest.mark.parametrize("name", ["weibull", "gamma", "lognormal"])
def test_a_member_lies_on_its_familys_curve_of_moments(name):
    squared_skewness, kurtosis = moment_ratios(MEMBERS[name])
    assert height_at(family_moment_ratios(name), squared_skewness) == pytest.approx(kurtosis, abs=0.01)


@pytest.mark.parametrize("name", MEMBERS)
def test_a_member_lies_on_its_familys_curve_of_l_moments(name):
    t3, t4 = l_moment_ratios(MEMBERS[name])
    assert height_at(family_l_moment_ratios(name), t3) == pytest.approx(t4, abs=1e-3)
