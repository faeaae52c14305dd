import pytest
from layers import as_frame, memory_layer, run
from scipy import stats
from wind_records import check_against_fitdistrplus, ireland_knots

FIELDS = {"VALUE_FIELD": "speed", "STATION_FIELD": "station"}


def fit(frame, log=None, **parameters):
    results = run("fitdistribution", log, INPUT=memory_layer(frame), OUTPUT="memory:", **FIELDS, **parameters)
    return as_frame(results["OUTPUT"])


def test_irish_records_in_knots_match_fitdistrplus(tmp_path):
    frame = ireland_knots(["BIR", "VAL"])
    results = run(
        "fitdistribution",
        INPUT=memory_layer(frame, "lon", "lat"),
        TIME_FIELD="time",
        UNIT="knots",
        OUTPUT=tmp_path / "best.shp",
        FITS=tmp_path / "fits.gpkg",
        **FIELDS,
    )
    best, fits = as_frame(results["OUTPUT"]), as_frame(results["FITS"])
    check_against_fitdistrplus(fits)
    assert best[["station", "dist", "calm", "status"]].values.tolist() == [
        ["BIR", "weibull", 7, "ok"],
        ["VAL", "weibull", 0, "ok"],
    ]
    assert best.loc[1, ["_x", "_y"]].tolist() == pytest.approx([-10.25, 51.93333])
    assert best.loc[1, "ws20"] == pytest.approx(
        stats.weibull_min.isf(0.2, 2.131888, scale=6.187525), rel=1e-4
    )
    assert set(fits) - {"fid", "rank"} == set(best), "a shapefile must keep every name"
