import numpy as np
from networks import (
    uganda,
)

from windkrige.core import IdwSettings, fit_idw
from windkrige.core.progress import LOGGED
from windkrige.core.spatial.folds import predict_by_folds


def test_each_station_is_predicted_from_the_other_folds_alone():
    """With a power of zero, IDW is the mean of the stations that it was given."""
    stations = uganda()
    folds = np.random.default_rng(0).choice([2, 5, 11], 35)
    found = predict_by_folds(stations, folds, lambda others, _: fit_idw(others, IdwSettings(0)), LOGGED)
    np.testing.assert_allclose(found.values, [stations.values[folds != fold].mean() for fold in folds])
