"""The algorithms windatlas and windenergy."""

from pathlib import Path

import climates
import ireland
import numpy as np
import pandas as pd
import pytest
from checkout import EXAMPLES, outside_data
from layers import Log, as_frame, band_names, memory_layer, read_raster, run, write_raster
from maps import country
from networks import UTM
from qgis.core import QgsProcessingException
from scipy import special

CURVE = str(EXAMPLES / "power_curve.csv")


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    folder = tmp_path_factory.mktemp("atlas")
    outputs = {
        "OUTPUT": folder / "atlas.tif",
        "STD_ERROR": folder / "errors.tif",
        "REPORT": folder / "atlas.html",
    }
    settings = {"DEM": ireland.DEM, "MASK": country("IE"), "RETURN_PERIODS": "10,50", "MONTHLY": True}
    return run("windatlas", STATIONS="memory:", SCORES="memory:", **ireland.records(), **settings, **outputs)


def test_ireland_beats_the_network_mean_by_a_quarter(atlas):
    rmse, rows = (
        as_frame(atlas["SCORES"]).set_index("method")["rmse"],
        as_frame(atlas["STATIONS"]).set_index("station"),
    )
    assert set(rmse.index) == {
        "mean",
        "idw",
        "ordinary",
        "ordinary_log",
        "residual",
        "residual_log",
        "nested",
    }
    assert rmse[atlas["BEST"]] < atlas["RMSE"] == rmse["nested"] < 0.75 * rmse["mean"]
    np.testing.assert_allclose(rows["mean"], ireland.SPEEDS.mean()[rows.index])
    assert np.sqrt(np.mean((rows["pred"] - rows["mean"]) ** 2)) == pytest.approx(atlas["RMSE"])
    assert max(map(len, rows.columns)) <= 10


def test_the_bands_are_named_and_agree(atlas):
    names = ["mean", "weibull_a", "weibull_k", "power_dens", "ws20", "ws50", "ws80", "ws95", "rl10", "rl50"]
    assert (
        band_names(atlas["OUTPUT"])
        == band_names(atlas["STD_ERROR"])
        == names + [f"m{n:02}" for n in range(1, 13)]
    )
    inside = np.isfinite(read_raster(atlas["OUTPUT"])[0])
    mean, scale, shape, power, *levels = (read_raster(atlas["OUTPUT"], name)[0][inside] for name in names)
    np.testing.assert_allclose(scale * special.gamma(1 + 1 / shape), mean, rtol=1e-5)
    np.testing.assert_allclose(1.225 / 2 * scale**3 * special.gamma(1 + 3 / shape), power, rtol=1e-5)
    assert (np.diff([0 * mean, *levels[3::-1], *levels[4:]], axis=0) > 0).all()


def test_the_report_has_its_parts_in_order(atlas):
    html = Path(atlas["REPORT"]).read_text(encoding="utf-8")
    parts = [
        f"off by about {atlas['RMSE']:.2g} m/s",
        "only 12 stations",
        ">Maps<",
        ">Accuracy<",
        "variogram<",
        ">Data problems<",
        ">Methods<",
    ]
    assert [html.index(part) for part in parts] == sorted(html.index(part) for part in parts)


def test_eight_stations_and_no_dem_say_how_little_that_is(tmp_path):
    observations, positions = climates.records(climates.landscape()[1], 8, days=400)
    rows = observations.join(positions, on="station").assign(station="<script>" + observations["station"])
    fields = {"VALUE_FIELD": "speed", "STATION_FIELD": "station", "TIME_FIELD": "time"}
    result = run(
        "windatlas",
        INPUT=memory_layer(rows, "x", "y", UTM),
        OUTPUT=tmp_path / "a.tif",
        REPORT=tmp_path / "a.html",
        **fields,
    )
    html = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "With only 8 stations" in html
    assert "No DEM was given" in html
    assert "<script" not in html
    assert read_raster(result["OUTPUT"])[0].mean() == pytest.approx(observations["speed"].mean(), rel=0.1)


def test_records_without_positions_are_explained(tmp_path):
    with pytest.raises(QgsProcessingException, match="no positions"):
        run(
            "windatlas",
            INPUT=memory_layer(pd.DataFrame({"speed": [1.0, 2.0]})),
            VALUE_FIELD="speed",
            OUTPUT=tmp_path / "a.tif",
        )


def test_germany_reaches_its_target(tmp_path):
    folder = outside_data("germany")
    places = {"STATIONS": folder / "stations.csv", "STATIONS_FIELD": "id", "UNIT": "m/s"}
    records = run(
        "importrecords", FILES=[str(folder / "daily_mean.csv.gz")], OUTPUT=tmp_path / "records.gpkg", **places
    )["OUTPUT"]
    result = run(
        "windatlas",
        INPUT=records,
        VALUE_FIELD="speed",
        DEM=folder / "dem.tif",
        OUTPUT=tmp_path / "a.tif",
        STATIONS="memory:",
        SCORES="memory:",
    )
    sampled = as_frame(
        run(
            "native:rastersampling", INPUT=result["STATIONS"], RASTERCOPY=folder / "dem.tif", OUTPUT="memory:"
        )["OUTPUT"]
    )
    nested = np.sqrt(np.mean(sampled["error"][sampled["SAMPLE_1"].notna()] ** 2))
    print(f"nested RMSE on the DEM {nested:.3f}")
    assert max(nested, as_frame(result["SCORES"])["rmse"][0]) <= 0.68


def test_energy_from_an_atlas(tmp_path):
    scale, shape = np.array([[6.0, 8.0, np.nan]]), np.array([[2.0, 1.6, np.nan]])
    atlas = write_raster(
        tmp_path / "a.tif", [shape, scale], (0, 1, 0, 1, 0, -1), "EPSG:4326", names=["weibull_k", "weibull_a"]
    )
    result = run(
        "windenergy",
        ATLAS=atlas,
        HUB_HEIGHT=80,
        POWER_CURVE=CURVE,
        OUTPUT=tmp_path / "b.tif",
        SITES="memory:",
    )
    speeds, curve = np.arange(0.0005, 80, 0.001)[:, None], pd.read_csv(CURVE)
    weights = -np.diff(
        np.exp(-((np.arange(0, 80.0001, 0.001)[:, None] / (scale * 8 ** (1 / 7))) ** shape)), axis=0
    )
    kilowatts = (weights * np.interp(speeds, *curve.to_numpy().T, left=0, right=0)).sum(axis=0)
    expected = [
        (weights * speeds).sum(axis=0),
        (weights * speeds**3).sum(axis=0) * 0.6125,
        kilowatts * 8.76582,
        kilowatts / 2000,
    ]
    assert band_names(result["OUTPUT"]) == ["hub_speed", "power_dens", "energy_mwh", "cap_factor"]
    np.testing.assert_allclose(
        [read_raster(result["OUTPUT"], band)[0][0] for band in range(1, 5)], expected, rtol=1e-5
    )
    assert "SITES" not in result


@pytest.mark.parametrize(
    "columns",
    [
        ("v", "p"),
        ("Leistung (kW)", "Windgeschwindigkeit (m/s)"),
        ("a", "b"),
        ("wind speed", "ct", "wind power"),
    ],
)
def test_energy_from_records_with_any_curve_layout(columns, tmp_path):
    values = {"ct": [0.8, 0.2]} | dict(
        zip(
            [name for name in columns if name != "ct"],
            [["0", "25,0"], [0.0, 250.0]][:: -1 if "kW" in columns[0] else 1],
        )
    )
    log = Log()
    settings = {
        "POWER_CURVE": memory_layer(pd.DataFrame(values)[list(columns)]),
        "HUB_HEIGHT": 10,
        "SITES": "memory:",
    }
    sites = as_frame(
        run("windenergy", log, OUTPUT=tmp_path / "unused.tif", **ireland.records(), **settings)["SITES"]
    ).set_index("station")
    np.testing.assert_allclose(sites["energy_mwh"], 10 * ireland.SPEEDS.mean()[sites.index] * 8.76582)
    assert "daily values" in log.text
    assert not list(tmp_path.iterdir())


def test_energy_knows_what_kind_of_atlas_it_is_given(atlas):
    log = Log()
    run("windenergy", log, ATLAS=atlas["OUTPUT"], OUTPUT="TEMPORARY_OUTPUT")
    assert "daily values" in log.warnings[0]
    with pytest.raises(QgsProcessingException, match="standard errors"):
        run("windenergy", ATLAS=atlas["STD_ERROR"], OUTPUT="TEMPORARY_OUTPUT")


def test_energy_needs_weibull_bands(tmp_path):
    with pytest.raises(QgsProcessingException, match="no bands described weibull_a"):
        run("windenergy", ATLAS=ireland.DEM, OUTPUT=tmp_path / "a.tif")
    with pytest.raises(QgsProcessingException, match="nothing to compute"):
        run("windenergy", OUTPUT=tmp_path / "a.tif")
