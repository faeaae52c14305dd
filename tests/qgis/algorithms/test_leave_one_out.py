import numpy as np
import pandas as pd
import pytest
from layers import Log, as_frame
from maps import GIVEN, on_uganda, stations
from networks import LEFT_OUT, UGANDA


def test_methods_are_ranked_against_the_mean():
    result = on_uganda("leaveoneout", POWER=2, SCORES="memory:", **GIVEN)
    scores = as_frame(result["SCORES"])
    rows = as_frame(result["OUTPUT"])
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
    log = Log()
    report = tmp_path / "a.html"
    assert on_uganda("leaveoneout", log, INPUT=stations(checkerboard), REPORT=report)["BEST"] == "mean"
    assert "No method beats the network mean" in report.read_text(encoding="utf-8")
    assert "No method beats the network mean" in log.warnings[-1]


@pytest.mark.parametrize(("refit", "words"), [(False, "REFIT off"), (True, "REFIT on")])
def test_the_report_says_whether_it_refitted(refit, words, tmp_path):
    on_uganda("leaveoneout", METHODS=["idw"], REFIT=refit, REPORT=tmp_path / "a.html")
    assert f"({words})" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_reduced_errors_allow_for_the_stations_own_as_in_gstat():
    result = on_uganda("leaveoneout", METHODS=["ordinary"], ERROR_FIELD="stdev", **GIVEN)
    kriged = as_frame(result["OUTPUT"]).query("method == 'ordinary'")
    np.testing.assert_allclose(kriged[["pred", "reduced"]], LEFT_OUT[["errors", "errors_reduced"]], atol=1e-7)
