import numpy as np
import pandas as pd
import pytest
from layers import Log, as_frame, memory_layer, run
from qgis.core import QgsProcessingException
from scipy import integrate, stats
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


@pytest.mark.parametrize("kind", ["year", "text"])
def test_yearly_maxima_give_return_levels_and_a_report(tmp_path, kind):
    gusts = np.random.default_rng(0).gumbel(25, 3, 40).round(1)
    years = np.arange(1980, 2020)
    frame = pd.DataFrame(
        {
            "station": "a",
            "speed": gusts,
            "when": years if kind == "year" else [f"{each}-02-03" for each in years],
        }
    )
    report = tmp_path / "fit.html"
    row = fit(
        frame, TIME_FIELD="when", DISTRIBUTIONS=["gumbel"], RETURN_PERIODS="2.5,50", REPORT=report
    ).iloc[0]
    scale = np.abs(gusts - gusts[:, None]).sum() / (2 * 40 * 39) / np.log(2)
    curve = stats.gumbel_r(gusts.mean() - np.euler_gamma * scale, scale)
    assert (row["rl2_5"], row["rl50"]) == pytest.approx(curve.ppf([0.6, 0.98]))
    assert (row["method"], row["shape"], row["power_dens"]) == ("lmoments", None, None)
    assert f"The 50-year maximum is {row['rl50']:.2f} m/s" in report.read_text()


def test_thin_years_are_left_out_and_counted():
    frame, log = ireland_knots(["VAL"]).iloc[100:], Log()
    row = fit(frame, log, TIME_FIELD="time", UNIT="knots", AGGREGATE="annual_max").iloc[0]
    maxima = frame.groupby(frame["time"].dt.year)["speed"].max() * 1852 / 3600
    assert row[["n", "left_out", "mean"]].tolist() == pytest.approx([17, 1, maxima.iloc[1:].mean()])
    assert row["rl10"] < row["rl50"] < row["rl100"]
    assert "Left out 1 year" in log.warnings[0]
    assert fit(frame, TIME_FIELD="time", AGGREGATE="annual_max", MIN_COVERAGE=70).loc[0, "n"] == 18


def test_expert_settings_reach_the_fit():
    speeds = np.append(np.linspace(1, 9, 41), [0.2, 0.4, 30])
    settings = {
        "DISTRIBUTIONS": ["normal"],
        "METHOD": "lmoments",
        "CALM": 0.5,
        "TRIM_OUTLIERS": True,
        "EXCEEDANCE": "10",
    }
    row = fit(pd.DataFrame({"station": "a", "speed": speeds}), **settings).iloc[0]
    assert row[["n", "calm", "outliers", "method"]].tolist() == [43, 2, 1, "lmoments"]
    curve = stats.truncnorm((0.5 - row["loc"]) / row["scale"], np.inf, row["loc"], row["scale"])
    l_scale, _ = integrate.quad(lambda speed: curve.cdf(speed) * curve.sf(speed), 0.5, 30)
    assert (curve.mean(), l_scale) == pytest.approx((5, 1.4), rel=1e-5)
    assert row["ws10"] == pytest.approx(curve.isf(0.1 * 43 / 41))
    assert "ws50" not in row


def test_bad_stations_keep_their_rows():
    log, speeds = Log(), np.append(np.linspace(1, 9, 30), [-3, 4, 4])
    table = fit(pd.DataFrame({"station": ["good"] * 31 + ["short"] * 2, "speed": speeds}), log)
    assert table[["n", "dist"]].to_numpy().tolist() == [[30, "weibull"], [2, None]]
    assert "too few values" in table.loc[1, "status"]
    assert "negative" in log.warnings[0]


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"AGGREGATE": "annual_max"}, "TIME_FIELD"),
        ({"EXCEEDANCE": "120"}, "between 0 and 100"),
        ({"RETURN_PERIODS": "ten"}, "RETURN_PERIODS"),
    ],
)
def test_bad_settings_name_the_remedy(parameters, words):
    with pytest.raises(QgsProcessingException, match=words):
        fit(pd.DataFrame({"station": "a", "speed": np.arange(1.0, 20)}), **parameters)


def test_cancelling_in_the_report_leaves_no_file(tmp_path):
    layer = memory_layer(ireland_knots(["VAL", "BIR", "MAL"]).iloc[::20])
    run(
        "fitdistribution",
        Log(cancel_after=65),
        INPUT=layer,
        OUTPUT=tmp_path / "a.gpkg",
        REPORT=tmp_path / "a.html",
        **FIELDS,
    )
    assert list(tmp_path.iterdir()) == []


def test_height_basis_and_missing_seasons_reach_the_table_and_the_report(tmp_path):
    frame = ireland_knots(["BIR", "DUB", "VAL"]).query("time < '1964-01-01'")
    year = frame.loc[frame["station"] == "DUB", "speed"].mean() * 1852 / 3600
    frame = frame[(frame["station"] != "DUB") | frame["time"].dt.month.isin([12, 1, 2])]
    report = tmp_path / "fits.html"
    best = fit(
        frame, TIME_FIELD="time", UNIT="knots", HEIGHT=12, RETURN_PERIODS="50", CALM=0.5, REPORT=report
    )
    dublin = best.set_index("station").loc["DUB"]
    assert dublin[["height", "basis", "share_of"]].tolist() == [12, "daily mean", "days"]
    assert dublin["problems"] == "missing seasons (no Mar to Nov)"
    assert abs(dublin["mean"] - year) < 1.645 * dublin["mean_se"] < 0.15 * year
    html = report.read_text(encoding="utf-8")
    assert "The 50-year daily mean at 12 m is between" in html
    assert html.index("DUB: no Mar to Nov") < html.index("Best fit at each station")
