import numpy as np
from networks import utm

from windkrige.core import ArrayRaster, Grid, Terrain


def test_roughness_beside_no_data_is_that_of_the_land():
    """A chessboard of 200 and 400 m has a standard deviation of 100 m, right up to the shore."""
    rows, columns = np.indices((40, 40))
    heights = np.where(columns < 20, np.nan, 200.0 + 200 * ((rows + columns) % 2))
    dem = ArrayRaster(Grid(utm(), 400e3, 150e3, 1000, 1000, 40, 40), ["dem"], heights[None])
    terrain = Terrain(dem, [2]).in_memory()
    np.testing.assert_allclose(terrain.values[terrain.names.index("roughness"), :, 20:], 100, rtol=1e-3)
