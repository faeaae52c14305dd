import numpy as np
import pandas as pd
from checkout import REFERENCE
from networks import UGANDA, uganda

from windkrige.core import Lags, VariogramSettings, fit_variogram


def test_it_matches_gstats_fit():
    expected = pd.read_csv(REFERENCE / "gstat_wls.csv").iloc[0]
    found = fit_variogram(
        uganda(), VariogramSettings("exponential", range_km=300, fit="wls"), lags=Lags(34.1, 20)
    ).variogram
    np.testing.assert_allclose([found.nugget, found.sill, found.range_km], expected, atol=1e-5)


def test_the_stations_own_errors_are_taken_off_the_lags():
    expected = pd.read_csv(REFERENCE / "gstat_wls_errors.csv").iloc[0]
    settings = VariogramSettings("exponential", range_km=300, fit="wls")
    found = fit_variogram(uganda(errors=UGANDA["stdev"] / 2), settings, lags=Lags(34.1, 20)).variogram
    np.testing.assert_allclose([found.nugget, found.sill, found.range_km], expected, atol=1e-5)
