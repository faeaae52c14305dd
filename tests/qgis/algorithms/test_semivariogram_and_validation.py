"""The algorithms semivariogram, leaveoneout and idw."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from checkout import EXAMPLES, REFERENCE
from layers import Log, as_frame, run
from maps import GIVEN, predictions, stations
from networks import EXPECTED, UGANDA
from qgis.core import QgsProcessingException

DEM = str(EXAMPLES / "uganda_dem.tif")


def on_uganda(algorithm, log=None, **parameters):
    return run(
        algorithm, log, **{"INPUT": stations(), "FIELD": "ws50", "OUTPUT": "TEMPORARY_OUTPUT", **parameters}
    )


def test_lags_and_statistics_of_the_papers_model():
    result = on_uganda("semivariogram", LAG_KM=34.1, LAGS=20, DIRECTIONS="0,45,90,135", **GIVEN)
    lags, expected = as_frame(result["OUTPUT"]), pd.read_csv(REFERENCE / "uganda_variogram.csv")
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
    result, log = on_uganda("semivariogram", TRANSFORM="log", MODEL_FILE=tmp_path / "é.json", **trend), Log()
    assert json.loads(Path(result["MODEL_FILE"]).read_text())["sill"] == result["FITTED_SILL"]
    from_file = predictions(algorithm, log, VARIOGRAM=result["MODEL_FILE"], **trend)
    pd.testing.assert_frame_equal(from_file, predictions(algorithm, TRANSFORM="log", **trend))
    assert "VARIOGRAM" not in " ".join(log.warnings)


def test_a_model_file_for_other_values_is_noticed(tmp_path):
    file, log = (
        on_uganda("semivariogram", MODEL_FILE=tmp_path / "a.json", COORDINATES="both", SELECTION="all")[
            "MODEL_FILE"
        ],
        Log(),
    )
    predictions(log=log, VARIOGRAM=file)
    assert "fitted with a trend in longitude, latitude" in log.text
    with pytest.raises(QgsProcessingException, match="untransformed values"):
        predictions(VARIOGRAM=file, TRANSFORM="log")


def test_idw_matches_gstat_and_gives_its_power():
    np.testing.assert_allclose(predictions("idw", POWER=2)["pred"], EXPECTED["idw2"], atol=1e-7)
    np.testing.assert_allclose(
        predictions("idw", POWER=3, MAX_POINTS=8)["pred"], EXPECTED["idw3_8"], atol=1e-7
    )
    power = on_uganda("idw", CELL_SIZE=50_000)["FITTED_POWER"]
    rmse = [on_uganda("leaveoneout", METHODS=["idw"], POWER=power + step)["RMSE"] for step in (0, -0.2, 0.2)]
    assert rmse[0] == min(rmse)


def test_methods_are_ranked_against_the_mean():
    result = on_uganda("leaveoneout", POWER=2, SCORES="memory:", **GIVEN)
    scores, rows = as_frame(result["SCORES"]), as_frame(result["OUTPUT"])
    assert list(scores.columns) == [
        "method",
        "rank",
        "n",
        "me",
        "mae",
        "mae_pct",
        "rmse",
        "r2",
        "nrmse",
        "mre",
        "rvar",
        "cover90",
    ]
    assert scores["method"].tolist() == ["ordinary", "idw", "mean"]
    assert (
        result["BEST"],
        round(result["RMSE"], 4),
        round(scores["rvar"][0], 4),
        round(scores["rmse"][1], 3),
    ) == ("ordinary", 0.2598, 0.9869, 0.286)
    kriged = rows[rows["method"] == "ordinary"]
    np.testing.assert_allclose(kriged[["observed", "_x", "_y"]], UGANDA[["ws50", "easting", "northing"]])
    np.testing.assert_allclose(kriged["error"], kriged["pred"] - kriged["observed"])


def test_the_report_says_when_no_method_beats_the_mean(tmp_path):
    checkerboard = pd.DataFrame(
        [(3e5 + 2e4 * i, 2e4 * j, 4.0 + (i + j) % 2) for i in range(6) for j in range(6)],
        columns=["easting", "northing", "ws50"],
    )
    log, report = Log(), tmp_path / "a.html"
    assert on_uganda("leaveoneout", log, INPUT=stations(checkerboard), REPORT=report)["BEST"] == "mean"
    assert "No method beats the network mean" in report.read_text(encoding="utf-8")
    assert "No method beats the network mean" in log.warnings[-1]


@pytest.mark.parametrize(("refit", "words"), [(False, "REFIT off"), (True, "REFIT on")])
def test_the_report_says_whether_it_refitted(refit, words, tmp_path):
    on_uganda("leaveoneout", METHODS=["idw"], REFIT=refit, REPORT=tmp_path / "a.html")
    assert f"({words})" in (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("algorithm", ["semivariogram", "ordinarykriging", "residualkriging", "leaveoneout"])
def test_reports_are_self_contained_and_keep_text_as_text(algorithm, tmp_path):
    name = r"<script>$\bad{$"
    frame = UGANDA.assign(
        station=name + UGANDA["station"], **{name: UGANDA["ws50"] + 3 * (UGANDA.index == 3)}
    )
    extra = {"semivariogram": {"DIRECTIONS": "0,90"}, "residualkriging": {"COVARIATES": [DEM]}}.get(
        algorithm, {}
    )
    on_uganda(algorithm, INPUT=stations(frame), FIELD=name, REPORT=tmp_path / "a.html", **extra)
    html = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "<script" not in html
    assert "&lt;script&gt;" in html
    assert {source[:5] for source in re.findall(r'(?:src|href)="([^"]*)', html)} == {"data:"}
    assert html.index('class="verdict"') < html.index("<figure>")
