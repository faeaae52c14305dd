import numpy as np
import pytest
from networks import network, numbered_raster
from recorder import Recorder

from windkrige.core import (
    ArrayRaster,
    Covariates,
    Grid,
    InputError,
    make_stations,
)


def test_a_station_takes_its_cell_or_a_valid_one_close_by_or_is_left_out():
    xy = np.array([[320.9, 94.1], [321.0, 95.0], [309.4, 89.5], [303.0, 50.0], [900.0, 50.0]])
    progress = Recorder()
    attached = Covariates([numbered_raster()]).attach(network(xy, np.ones(5)), progress)
    assert attached.covariates["dem"].tolist() == [520, 521, 1010]
    assert "1 of 5 stations (2)" in progress.warnings[0]
    assert "1.1 km" in progress.warnings[0]
    assert progress.warnings[1].endswith("close by: 3, 4.")


def test_a_raster_elsewhere_is_refused():
    with pytest.raises(InputError, match='No station lies on data of "dem"'):
        Covariates([numbered_raster()]).attach(network(np.array([[600.0, 300], [650, 300]]), np.ones(2)))


def test_a_raster_from_0_to_360_degrees_serves_western_stations():
    world = Grid.covering((0, -90, 360, 90), "EPSG:4326", 1)
    raster = ArrayRaster(world, ["east"], np.tile(np.arange(360.0), (1, 180, 1)))
    stations = make_stations([(-8.5, 53), (1.5, 53)], [1, 2], "EPSG:4326")
    assert Covariates([raster]).attach(stations).covariates["east"].tolist() == [351, 1]
