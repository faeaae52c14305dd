import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from windkrige.core import InputError, PowerCurve, Turbine, energy_at_stations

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


def test_records_agree_with_their_weibull_and_a_bad_station_keeps_its_row():
    speeds = stats.weibull_min(2, scale=6).ppf((np.arange(50_000) + 0.5) / 50_000)
    turbine = Turbine(curve=PowerCurve.of(*CURVES[0]))
    table = energy_at_stations(
        pd.DataFrame({"station": ["good"] * 50_000 + ["empty"], "speed": [*speeds, -999]}), turbine
    )
    np.testing.assert_allclose(
        table.iloc[0, 2:].astype(float), turbine.from_weibull(np.array(6.0), np.array(2.0)), rtol=1e-3
    )
    assert table.iloc[1, 2:].isna().all()


@pytest.mark.parametrize("curve", [([5], [100]), ([0, 5], [0, 0]), ([0, 5], [-1, 5]), ([0, 2000], [3, 12])])
def test_an_impossible_curve_is_refused(curve):
    with pytest.raises(InputError, match="POWER_CURVE"):
        PowerCurve.of(*curve)
