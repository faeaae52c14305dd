import numpy as np
from hypothesis import given as for_all
from hypothesis import strategies as st
from networks import scattered

from windkrige.core import Neighbourhood
from windkrige.core.spatial.kriging.neighbours import NeighbourSearch


@for_all(
    st.integers(0, 10**6),
    st.sampled_from([4, 8]),
    st.integers(1, 4),
    st.sampled_from([None, 1]),
    st.sampled_from([None, 90.0]),
)
def test_sectors_take_the_nearest_in_each(seed, sectors, most, fewest, radius):
    random = np.random.default_rng(seed)
    xy = scattered(random, 150)
    points = scattered(random, 20)
    for point, found in zip(
        points, NeighbourSearch(xy, Neighbourhood(most, fewest, radius, sectors)).around(points)
    ):
        east, north = (xy - point).T
        distance = np.hypot(east, north)
        sector = np.degrees(np.arctan2(east, north)) % 360 // (360 / sectors)
        order = [row for row in np.argsort(distance) if distance[row] <= (radius or np.inf)]
        each = [[row for row in order if sector[row] == number][:most] for number in range(sectors)]
        expected = [] if fewest and not all(each) else [row for rows in each for row in rows]
        assert sorted(found[found < 150]) == sorted(expected)
