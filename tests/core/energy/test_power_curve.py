import numpy as np
import pytest
from power_curves import KILOWATTS, KNOT, MPH, SPEEDS, STANDBY
from scipy import integrate, stats

from windkrige.core import InputError, PowerCurve


@pytest.mark.parametrize("curve", [([5], [100]), ([0, 5], [0, 0]), ([0, 5], [-1, 5]), ([0, 2000], [3, 12])])
def test_an_impossible_curve_is_refused(curve):
    with pytest.raises(InputError, match="POWER_CURVE"):
        PowerCurve.of(*curve)


@pytest.mark.parametrize(
    ("speeds", "kilowatts", "cause"),
    [
        (SPEEDS, KILOWATTS[1:], "each with a number"),
        ([3, 12], ["none", "some"], "each with a number"),
        ([3, np.nan], [0, 1], "each with a number"),
        ([5, 5], [0, 100], "different speeds"),
        (SPEEDS, np.where(SPEEDS == 7, -999, KILOWATTS), "too much for standby"),
        (SPEEDS, KILOWATTS * 1000, "only be watts"),
        (SPEEDS / MPH, KILOWATTS, "no turbine does in m/s"),
        (SPEEDS / KNOT, KILOWATTS, "no turbine does in m/s"),
        (SPEEDS[1:], KILOWATTS[1:] / SPEEDS[1:] ** 3 / 3, "coefficient"),
        ([0, 0.2, 0.9, 2, 4, 7, 9, 10], [3, 4, 5, 6, 8, 10, 12, 15], "swapped"),
        (np.tile(SPEEDS, 2), np.append(KILOWATTS, 2.5 * KILOWATTS), "same speed"),
        (np.repeat(SPEEDS, 2), np.outer(KILOWATTS, [1, 1.1]).ravel(), "same speed"),
        ([3, 12, 25, 3, 12, 25], [0, 900, 900, 0, 2000, 2000], "same speed"),
        ([3, 3, 12, 12, 25, 25], [0, 0, 900, 2000, 900, 2000], "same speed"),
        (np.where(SPEEDS == 8, 7, SPEEDS), KILOWATTS, "same speed, at 7,"),
        (np.append(SPEEDS, SPEEDS + 0.5), np.append(KILOWATTS, 1.2 * KILOWATTS), "up and down"),
    ],
)
def test_what_is_not_one_curve_in_these_units_is_refused_with_its_cause(speeds, kilowatts, cause):
    with pytest.raises(InputError, match=cause):
        PowerCurve.of(speeds, kilowatts)


@pytest.mark.parametrize(
    ("speeds", "kilowatts"),
    [
        pytest.param([0, 3, 3, 12, 25, 25, 30], [0, 0, 40, 900, 900, 0, 0], id="steps at both ends"),
        pytest.param([3, 3, 12, 25, 25], [0, 40, 900, 500, 0], id="steps in the outer rows"),
        pytest.param([0, 3, 3, 12, 25, 25, 30], [-4, -4, 40, 900, 900, -4, -4], id="steps from standby"),
        pytest.param([3, 12, 20, 20, 25], [0, 900, 900, 400, 400], id="derated in storms"),
        pytest.param([3, 6, 6, 9, 9, 12, 12, 25], [50, 50, 300, 300, 700, 700, 900, 900], id="stairs"),
        pytest.param([3, 9, 13, 16, 20, 25], [0, 4, 10, 3, 5, 4], id="furling"),
        pytest.param([0, 25], [100, 100], id="constant"),
        pytest.param(np.arange(61.0), np.arange(61.0), id="ramp"),
        pytest.param(np.arange(61.0), np.arange(61.0) ** 3, id="cube"),
        pytest.param(SPEEDS, KILOWATTS / 2000, id="1 kW"),
        pytest.param(SPEEDS, KILOWATTS * 100, id="wind farm"),
    ],
)
def test_odd_but_meant_curves_are_kept_whichever_way_they_run(speeds, kilowatts):
    probes = np.arange(0.05, 62, 0.1)
    expected = np.interp(probes, speeds, kilowatts, left=0, right=0)
    np.testing.assert_allclose(PowerCurve.of(speeds, kilowatts).at(probes), expected)
    np.testing.assert_allclose(PowerCurve.of(speeds[::-1], kilowatts[::-1]).at(probes), expected)


def test_the_order_of_rows_and_repeated_rows_change_nothing():
    speeds = np.append(SPEEDS, [25, 30])
    kilowatts = np.append(STANDBY, [0, 0])
    random = np.random.default_rng(3)
    for _ in range(30):
        rows = random.permutation(np.append(np.arange(28), random.integers(0, 28, 5)))
        curve = PowerCurve.of(speeds[rows], kilowatts[rows])
        np.testing.assert_array_equal([curve.speeds, curve.kilowatts], [speeds, kilowatts])


@pytest.mark.parametrize(
    "points", [(SPEEDS, STANDBY), ([1, 3, 3, 12, 25, 25, 40], [-9, -9, 40, 900, 900, -5, -5])]
)
def test_standby_power_counts_against_the_energy(points):
    curve = PowerCurve.of(*points)
    random = np.random.default_rng(5)
    scales = np.append(1.2, random.uniform(1, 14, 7))
    shapes = np.append(2.0, random.uniform(1, 5, 7))

    def integral(scale, shape):
        def integrand(v):
            density = shape / scale * (v / scale) ** (shape - 1) * np.exp(-((v / scale) ** shape))
            return np.interp(v, *points, left=0, right=0) * density

        return integrate.quad(integrand, 0, 41, points=points[0], limit=200)[0]

    expected = [integral(*each) for each in zip(scales, shapes)]
    assert expected[0] < -3
    np.testing.assert_allclose(curve.mean_under_weibull(scales, shapes), expected, rtol=1e-7)
    quantiles = stats.weibull_min(2, scale=1.2).ppf((np.arange(100_000) + 0.5) / 100_000)
    assert curve.at(quantiles).mean() == pytest.approx(expected[0], rel=1e-3)


def test_without_standby_the_mean_is_never_negative_and_gaps_stay_gaps():
    means = PowerCurve.of(SPEEDS, KILOWATTS).mean_under_weibull(
        np.append(np.geomspace(0.01, 3, 200), np.nan), 3.0
    )
    assert means[:-1].min() >= 0
    assert np.isnan(means[-1])


def test_a_plain_curve_is_for_standard_air_and_has_no_other_table():
    curve = PowerCurve.of(SPEEDS, KILOWATTS)
    assert (curve.air_density, curve.hub_height, curve.rotor_diameter) == (1.225, None, None)
    assert curve.for_air(0.9) is curve
    with pytest.raises(InputError, match="air_density is 0"):
        PowerCurve.of(SPEEDS, KILOWATTS, air_density=0)
