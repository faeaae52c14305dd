import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from windkrige.core import PowerCurve, Turbine

CURVES = [
    ([0, 3, 4, 6, 9, 12, 25], [0, 0, 60, 350, 1200, 2000, 2000]),
    ([3.5, 10, 20, 20, 30], [40, 900, 900, 0, 0]),
]


@given(st.floats(2, 14), st.floats(1, 25), st.sampled_from(CURVES), st.floats(0.9, 1.3))
def test_against_numerical_integration(scale, shape, curve, density):
    wind = stats.weibull_min(shape, scale=scale * 8**0.2)

    def expected(function):
        breaks = [*(np.array(curve[0]) / np.cbrt(density / 1.225)), wind.median()]
        return integrate.quad(
            lambda v: function(v) * wind.pdf(v), 0, wind.isf(1e-14), points=breaks, limit=200
        )[0]

    kilowatts = expected(lambda v: np.interp(v * np.cbrt(density / 1.225), *curve, left=0, right=0))
    found = Turbine(10, 80, 0.2, density, PowerCurve.of(*curve)).from_weibull(
        np.array(scale), np.array(shape)
    )
    wanted = [
        wind.mean(),
        expected(lambda v: density * v**3 / 2),
        kilowatts * 8.76582,
        kilowatts / max(curve[1]),
    ]
    np.testing.assert_allclose(found, wanted, rtol=1e-6, atol=1e-7)


def test_measured_speeds_in_thin_air_with_a_curve_that_falls_in_storms():
    """The hub doubles each speed, and in this air 10 m/s carry the power of 9 in standard air."""
    curve = PowerCurve.of([3, 9, 18, 27], [0, 600, 1000, 400])
    turbine = Turbine(height=10, hub_height=80, shear=1 / 3, air_density=1.225 * 0.9**3, curve=curve)
    at_hub = np.array([2.0, 10, 20, 25, 32])
    kilowatts = np.mean([0, 600, 1000, 700, 0])
    expected = [17.8, 1.225 / 2 * np.mean((0.9 * at_hub) ** 3), kilowatts * 8.76582, kilowatts / 1000]
    np.testing.assert_allclose(turbine.from_speeds(at_hub / 2), expected)
