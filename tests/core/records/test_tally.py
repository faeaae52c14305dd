import itertools

import numpy as np
import pytest
from recorder import Recorder

from windkrige.core import CancelledError
from windkrige.core.records.tally import Tally, sorted_l_moments


@pytest.mark.parametrize("seed", range(5))
def test_l_moments_are_averages_over_all_subsamples(seed):
    values = np.sort(np.random.default_rng(seed).integers(0, 6, 9) * 1.5)
    weights = [[1], [-1 / 2, 1 / 2], [1 / 3, -2 / 3, 1 / 3], [-1 / 4, 3 / 4, -3 / 4, 1 / 4]]
    expected = [np.mean(np.array(list(itertools.combinations(values, len(each)))) @ each) for each in weights]
    np.testing.assert_allclose(Tally.of(values).l_moments, expected, atol=1e-12)
    np.testing.assert_allclose(sorted_l_moments(values[None])[:, 0], expected, atol=1e-12)


def test_a_long_tally_is_right_and_can_be_cancelled():
    speeds = np.random.default_rng(0).random(2_100_001).round(6)
    tally = Tally.of(speeds)
    np.testing.assert_array_equal((tally.values, tally.counts), np.unique(speeds, return_counts=True))
    with pytest.raises(CancelledError):
        Tally.of(speeds, Recorder(cancel_after=0.2))
