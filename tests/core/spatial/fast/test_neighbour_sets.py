import numpy as np
from fast_maps import seeds, windows
from hypothesis import given as for_all
from hypothesis import strategies as st
from networks import scattered

from windkrige.core.spatial.fast.neighbour_sets import SharedNeighbours
from windkrige.core.spatial.kriging.neighbours import NeighbourSearch


@for_all(seeds, windows, st.sampled_from([0.3, 2.0, 12.0]))
def test_each_cells_set_is_what_the_plain_search_finds(seed, window, cell_km):
    random = np.random.default_rng(seed)
    search = NeighbourSearch(scattered(random, 300), window)
    cells = np.indices((21, 30)) * cell_km + np.reshape([380.0, 30.0], (2, 1, 1))
    wanted = random.random((21, 30)) < 0.9
    sets = SharedNeighbours(search).of_cells(cells, wanted)
    expected = [frozenset(row) - {300} for row in search.around(cells[:, wanted].T).tolist()]
    assert [frozenset(row) - {300} for row in sets.members[sets.of_point].tolist()] == expected
    if not window.min_points:
        assert len(sets.members) == len(set(expected))
