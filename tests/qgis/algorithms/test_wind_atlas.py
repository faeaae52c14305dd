from pathlib import Path

import climates
import ireland
import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from known_climate import known_climate
from layers import as_frame, band_names, memory_layer, read_raster, run, write_raster
from maps import country
from networks import UTM
from qgis.core import QgsProcessingException
from scipy import special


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
        ">Data problems<",
        ">Maps<",
        ">Accuracy<",
        "variogram<",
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


def test_the_written_standard_errors_are_the_size_of_the_true_errors(tmp_path):
    """From one landscape to the next, the ratio of the two scatters by 0.14."""
    climate = known_climate(0, 45, seasons=True)
    climate.observations.to_csv(tmp_path / "records.csv", index=False, float_format="%.2f")
    places = memory_layer(climate.positions.rename_axis("station").reset_index(), "x", "y", UTM)
    settings = {"UNIT": "m/s", "STATIONS": places, "STATIONS_FIELD": "station"}
    records = run(
        "importrecords", FILES=[str(tmp_path / "records.csv")], OUTPUT=tmp_path / "records.gpkg", **settings
    )
    corner_and_cells = (300e3, 3000, 0, 300e3, 0, -3000)
    result = run(
        "windatlas",
        INPUT=records["OUTPUT"],
        VALUE_FIELD="speed",
        COVARIATES=[write_raster(tmp_path / "hills.tif", climate.hills.values, corner_and_cells, UTM)],
        MONTHLY=True,
        OUTPUT=tmp_path / "atlas.tif",
        STD_ERROR=tmp_path / "errors.tif",
    )
    for band in climate.truth:
        values, x, y = read_raster(result["OUTPUT"], band)
        reduced = climate.reduced_errors(band, values, read_raster(result["STD_ERROR"], band)[0])
        assert np.sqrt(np.mean(reduced**2)) == pytest.approx(1, abs=0.4), band
    assert (x[0, 0], y[0, 0], x[-1, -1], y[-1, -1]) == (301_500, 298_500, 598_500, 1_500)
