import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from checkout import REFERENCE
from layers import Log, as_frame
from maps import DEM, GIVEN, on_uganda, predictions, stations
from networks import UGANDA


def test_lags_and_statistics_of_the_papers_model():
    result = on_uganda("semivariogram", LAG_KM=34.1, LAGS=20, DIRECTIONS="0,45,90,135", **GIVEN)
    lags = as_frame(result["OUTPUT"])
    expected = pd.read_csv(REFERENCE / "uganda_variogram.csv")
    assert list(lags.columns) == ["direction", "dist_km", "pairs", "gamma", "model"]
    np.testing.assert_allclose(lags[lags["direction"].isna()][expected.columns], expected, atol=1e-6, rtol=0)
    assert lags.groupby("direction")["pairs"].sum().sum() == expected["pairs"].sum()
    assert lags["model"][0] == pytest.approx(
        0.02 + 0.098 * (1.5 * 29.0553929 / 185.5 - 0.5 * (29.0553929 / 185.5) ** 3)
    )
    assert (round(result["CRESSIE"], 3), round(result["NUGGET_RATIO"], 1), result["DEPENDENCE"]) == (
        0.294,
        16.9,
        "strong",
    )
    assert (result["FITTED_MODEL"], result["FITTED_RANGE_KM"]) == ("spherical", 185.5)


@pytest.mark.parametrize(
    ("algorithm", "trend"),
    [("ordinarykriging", {}), ("residualkriging", {"COVARIATES": [DEM], "SELECTION": "all"})],
)
def test_the_model_file_gives_the_same_map_as_fitting_in_place(algorithm, trend, tmp_path):
    result = on_uganda("semivariogram", TRANSFORM="log", MODEL_FILE=tmp_path / "é.json", **trend)
    log = Log()
    assert json.loads(Path(result["MODEL_FILE"]).read_text())["sill"] == result["FITTED_SILL"]
    from_file = predictions(algorithm, log, VARIOGRAM=result["MODEL_FILE"], **trend)
    pd.testing.assert_frame_equal(from_file, predictions(algorithm, TRANSFORM="log", **trend))
    assert "VARIOGRAM" not in " ".join(log.warnings)


def test_least_squares_allows_for_the_stations_own_errors_as_in_gstat():
    expected = pd.read_csv(REFERENCE / "gstat_wls_errors.csv").iloc[0]
    layer = stations(UGANDA.assign(se=UGANDA["stdev"] / 2))
    settings = {"MODEL": "exponential", "RANGE_KM": 300, "FIT": "wls", "LAG_KM": 34.1, "LAGS": 20}
    result = on_uganda("semivariogram", INPUT=layer, ERROR_FIELD="se", **settings)
    assert result["FITTED_NUGGET"] == pytest.approx(expected["nugget"], abs=1e-5)
    assert result["FITTED_SILL"] == pytest.approx(expected["sill"], abs=1e-5)
