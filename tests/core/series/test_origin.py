"""Height, basis and the findings of screening reach the outputs."""

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder
from wind_series import wind

from windkrige.core.report.series_report import sarima_report
from windkrige.core.series.sarima import fit_sarima


def test_each_station_carries_what_is_known_of_it():
    known = wind(400).assign(station="a", height=50.0, kind="mean", elevation=1200.0, air_dens=1.09)
    result = fit_sarima(pd.concat([known, wind(400, seed=1).assign(station="b")]), (1, 0, 0), years=1)
    np.testing.assert_array_equal(result.models()["height"], [50, np.nan])
    assert result.models()["basis"].tolist() == ["daily mean"] * 2
    carried = ["height", "kind", "elevation", "air_dens"]
    for table in (result.forecasts(), result.simulations(), result.reference_years()):
        (own,) = table[table["station"] == "a"][carried].drop_duplicates().to_numpy().tolist()
        assert own == [50, "mean", 1200, pytest.approx(1.09)]
        assert table[table["station"] == "b"][carried].isna().all(axis=None)
        assert "shear" not in table
    assert "daily means at 50 m (1 station)" in sarima_report(result, in_full=0)


def test_maxima_are_not_passed_on_as_means():
    result = fit_sarima(wind(1100).assign(height=10.0), (0, 0, 0), aggregation="monthly_max", years=1)
    assert set(result.reference_years()["kind"]) == {"maximum"}
    assert "monthly maxima of daily means at 10 m" in sarima_report(result, in_full=0)


def test_a_mast_gives_its_shear_and_says_what_its_counts_are_of():
    low = wind(400).assign(height=10.0)
    high = low.assign(height=40.0, speed=low["speed"] * 4**0.25)
    high.loc[[5, 6], "speed"] = -999
    result = fit_sarima(pd.concat([low, high]), (1, 0, 0), years=1)
    row = result.models().iloc[0]
    assert (row["height"], row["gaps"]) == (10, 0)
    assert "taken as missing (all heights together)" in row["status"]
    np.testing.assert_allclose(result.reference_years()["shear"], 0.25)


def test_missing_codes_are_warned_of_once_and_shown_in_the_row():
    record = wind(400)
    record.loc[[5, 60], "speed"] = -999
    log = Recorder()
    row = fit_sarima(record, (1, 0, 0), years=0, progress=log).models().iloc[0]
    assert len([warning for warning in log.warnings if "missing" in warning]) == 1
    assert "2 negative or impossibly high values" in row["status"]
    assert row["problems"] == "missing code"
