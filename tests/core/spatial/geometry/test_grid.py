import pytest

from windkrige.core import Grid, InputError, make_stations
from windkrige.core.spatial.geometry.grid import extent_around


def test_the_default_extent_takes_the_short_way_round():
    stations = make_stations([(178, -17), (-179, -16)], [1, 2], "EPSG:4326")
    left, _, right, _ = extent_around(stations.points, stations.plane.crs)
    assert (left, right) == pytest.approx((177.85, 181.15), abs=1e-9)


def test_a_cell_size_in_metres_for_a_map_in_degrees_is_explained():
    with pytest.raises(InputError, match="1000 degrees"):
        Grid.covering((29, -1, 35, 4), "EPSG:4326", 1000)


def test_the_margin_near_a_pole_is_not_a_share_of_the_longitudes():
    stations = make_stations([(-170, -70), (-60, -89), (50, -75), (160, -80)], [1, 2, 3, 4], "EPSG:4326")
    assert -70 < extent_around(stations.points, stations.plane.crs)[3] < -66
