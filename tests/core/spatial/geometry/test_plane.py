import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st
from pyproj import Geod, Transformer
from scipy.spatial.distance import pdist

from windkrige.core import InputError, make_stations


@for_all(st.floats(-180, 180), st.floats(-78, 78), st.sampled_from(["EPSG:4326", "EPSG:3857", "EPSG:6933"]))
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


def test_metres_labelled_as_degrees_are_refused():
    with pytest.raises(InputError, match="impossible in the layer's CRS"):
        make_stations([(267450, 334349), (178488, -48284)], [1, 2], "EPSG:4326")


@pytest.mark.parametrize(
    ("crs", "lon", "lat"), [("EPSG:3031", 90, -71), ("EPSG:3413", 30, 70), ("EPSG:3035", 30, 65)]
)
def test_north_is_north_where_the_crs_points_elsewhere(crs, lon, lat):
    points = np.column_stack(
        Transformer.from_crs(4326, crs, always_xy=True).transform([lon, lon], [lat - 0.5, lat + 0.5])
    )
    xy = make_stations(points, [1, 2], crs).xy
    np.testing.assert_allclose(xy[1] - xy[0], [0, 111.5], atol=1.2)
