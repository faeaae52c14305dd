import numpy as np
import pytest
from networks import utm

from windkrige.core import ArrayRaster, Grid
from windkrige.core.progress import LOGGED
from windkrige.core.spatial.geometry.block_sums import averaged, block_sums


def raster(values):
    return ArrayRaster(Grid(utm(), 4e5, 1e5, 100, 100, *values.shape), ["dem"], values[None])


@pytest.mark.parametrize(("block", "read_size"), [(1, 16), (3, 16), (7, 100), (20, 8)])
def test_each_block_is_the_sum_of_its_cells_however_they_are_read(block, read_size):
    values = np.random.default_rng(0).random((50, 61))
    window = (slice(3, 47), slice(5, 61))
    part = values[window]
    expected = [
        [part[row : row + block, column : column + block].sum() for column in range(0, 56, block)]
        for row in range(0, 44, block)
    ]
    found = np.full(np.shape(expected), np.nan)
    for group, (sums,) in block_sums(
        raster(values), window, block, lambda cells: cells[None], LOGGED, read_size
    ):
        found[group] = sums
    np.testing.assert_allclose(found, expected)


def test_an_average_skips_no_data_unless_that_is_most_of_the_block():
    values = np.array([[9, 1, 3, np.nan, np.nan, 7], [9, np.nan, np.nan, np.nan, 4, 8]])
    means = averaged(raster(values), (slice(0, 2), slice(1, 6)), most_cells=3)
    np.testing.assert_array_equal(means.values, [[[2, np.nan, 7.5]]])
    assert means.grid.extent == (400_100, 99_800, 400_700, 100_000)
