import numpy as np
from fast_maps import assert_agrees, layout, seeds, windows
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st
from networks import network

from windkrige.core import IdwSettings, MapArea, Neighbourhood, fit_idw


@settings(max_examples=20)
@for_all(
    seeds,
    st.sampled_from([0, 0.5, 1, 2, 3.7, 8, 40]),
    st.sampled_from([1.0, 0.3]),
    st.just(Neighbourhood()) | windows,
)
def test_idw_maps_agree_with_the_plain_path(seed, power, ratio, window):
    random = np.random.default_rng(seed)
    grid, xy = layout(random, 200)
    assert_agrees(
        fit_idw(network(xy, random.normal(size=200)), IdwSettings(power, 25, ratio, window)),
        MapArea(grid),
        random,
    )
