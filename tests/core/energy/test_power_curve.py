import pytest

from windkrige.core import InputError, PowerCurve


@pytest.mark.parametrize("curve", [([5], [100]), ([0, 5], [0, 0]), ([0, 5], [-1, 5]), ([0, 2000], [3, 12])])
def test_an_impossible_curve_is_refused(curve):
    with pytest.raises(InputError, match="POWER_CURVE"):
        PowerCurve.of(*curve)
