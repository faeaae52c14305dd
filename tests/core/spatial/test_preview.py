import climates
import pytest

from windkrige import core
from windkrige.core.spatial.preview import Preview


@pytest.mark.parametrize("size", [10, 701, 1500])
def test_a_preview_holds_cells_of_the_map_at_their_places(size):
    grid = core.Grid(climates.GRID.crs, 0, 0, 1, 1, 3, size)
    preview = Preview(grid)
    eastings = grid.centres()[:, 0].reshape(1, *grid.shape)
    for rows, columns in grid.windows(256):
        preview.add((rows, columns), eastings[:, rows, columns])
    assert preview.values.ravel().tolist() == preview.grid.centres()[:, 0].tolist()
    assert (preview.lowest[0], preview.highest[0]) == (0.5, size - 0.5)
