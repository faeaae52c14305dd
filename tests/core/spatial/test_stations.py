import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import utm
from pyproj import Geod, Transformer
from recorder import Recorder
from scipy.spatial.distance import pdist

from windkrige.core import Grid, InputError, make_stations
from windkrige.core.spatial.geometry.grid import extent_around


@given(st.floats(-180, 180), st.floats(-78, 78), st.sampled_from(["EPSG:4326", "EPSG:3857", "EPSG:6933"]))
def test_distances_are_km_on_the_ground(lon, lat, crs):
    lonlat = np.random.default_rng(0).uniform(-4, 4, (8, 2)) + np.array([lon, lat])
    lonlat[:, 0] = (lonlat[:, 0] + 180) % 360 - 180
    points = np.column_stack(Transformer.from_crs(4326, crs, always_xy=True).transform(*lonlat.T))
    first, second = np.triu_indices(8, 1)
    expected = Geod(ellps="WGS84").inv(*lonlat[first].T, *lonlat[second].T)[2] / 1000
    np.testing.assert_allclose(pdist(make_stations(points, np.arange(8), crs).xy), expected, rtol=0.0101)


def test_north_is_up_on_the_plane():
    xy = make_stations([(10, 50), (10, 51), (11, 50)], [1, 2, 3], "EPSG:4326").xy
    np.testing.assert_allclose(xy[1:] - xy[0], [[0, 111.2], [71.7, 0]], atol=0.6)


def test_gaps_are_skipped_and_twins_merged_and_both_counted():
    points = [(5e5, 0), (5e5 + 0.001, 0), (6e5, 0), (7e5, 0), (np.nan, np.nan)]
    progress = Recorder()
    stations = make_stations(
        points, [1, 2, np.nan, 4, 5], utm(), list("abcde"), [0.3, 0.4, 0, np.nan, 0], progress=progress
    )
    assert stations.names.tolist() == ["a", "d"]
    # Weights of 1 / 0.3² and 1 / 0.4² are 0.64 and 0.36.
    np.testing.assert_allclose([stations.values, stations.errors], [[1.36, 4], [0.24, 0.4]])
    starts = [
        'Skipped 1 station where "value" is NULL: c',
        "Skipped 1 station where there is no position: e",
        "No standard",
        "Merged 2 stations",
    ]
    assert [warning[: len(start)] for warning, start in zip(progress.warnings, starts)] == starts


def test_metres_labelled_as_degrees_are_refused():
    with pytest.raises(InputError, match="impossible in the layer's CRS"):
        make_stations([(267450, 334349), (178488, -48284)], [1, 2], "EPSG:4326")


def test_a_leftover_missing_code_is_skipped_as_in_records():
    progress = Recorder()
    points = [(5e5, 0), (6e5, 0), (7e5, 0), (8e5, 0)]
    stations = make_stations(points, [4, -999, 5, 99.9], utm(), list("abcd"), progress=progress)
    assert stations.values.tolist() == [4, 5]
    assert "2 stations (b: -999, d: 99.9)" in progress.warnings[0]
    assert len(make_stations(points, [-120, -99, 80, 99.9], utm())) == 4


def test_the_default_extent_takes_the_short_way_round():
    stations = make_stations([(178, -17), (-179, -16)], [1, 2], "EPSG:4326")
    left, _, right, _ = extent_around(stations.points, stations.plane.crs)
    assert (left, right) == pytest.approx((177.85, 181.15), abs=1e-9)


def test_a_cell_size_in_metres_for_a_map_in_degrees_is_explained():
    with pytest.raises(InputError, match="1000 degrees"):
        Grid.covering((29, -1, 35, 4), "EPSG:4326", 1000)


@pytest.mark.parametrize(
    ("crs", "lon", "lat"), [("EPSG:3031", 90, -71), ("EPSG:3413", 30, 70), ("EPSG:3035", 30, 65)]
)
def test_north_is_north_where_the_crs_points_elsewhere(crs, lon, lat):
    points = np.column_stack(
        Transformer.from_crs(4326, crs, always_xy=True).transform([lon, lon], [lat - 0.5, lat + 0.5])
    )
    xy = make_stations(points, [1, 2], crs).xy
    np.testing.assert_allclose(xy[1] - xy[0], [0, 111.5], atol=1.2)


def test_the_margin_near_a_pole_is_not_a_share_of_the_longitudes():
    stations = make_stations([(-170, -70), (-60, -89), (50, -75), (160, -80)], [1, 2, 3, 4], "EPSG:4326")
    assert -70 < extent_around(stations.points, stations.plane.crs)[3] < -66
