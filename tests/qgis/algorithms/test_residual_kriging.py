"""Residual kriging and the terrain covariates that feed it."""

import numpy as np
import pandas as pd
import pytest
from checkout import EXAMPLES, outside_data
from layers import Log, as_frame, band_names, memory_layer, read_raster, run, write_raster
from maps import GIVEN, burnt_in, predictions, stations, targets
from networks import EXPECTED, UTM
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterLayer, QgsRasterRange

DEM = str(EXAMPLES / "uganda_dem.tif")


def test_it_matches_gstats_external_drift(tmp_path):
    rasters = [burnt_in(tmp_path / f"{name}.tif", name) for name in ("elevation", "lat")]
    found = predictions("residualkriging", COVARIATES=rasters, SELECTION="all", **GIVEN)
    np.testing.assert_allclose(found[["pred", "std_err"]], EXPECTED[["drift", "drift_se"]], atol=1e-7)


def test_the_map_takes_the_covariates_grid_and_agrees_with_targets(tmp_path):
    settings = {"COVARIATES": [DEM], "COORDINATES": "both", "SELECTION": "all", **GIVEN}
    outputs = {name: tmp_path / f"{name}.tif" for name in ("OUTPUT", "STD_ERROR", "TREND")}
    result = run(
        "residualkriging", INPUT=stations(), FIELD="ws50", COEFFICIENTS="memory:", **outputs, **settings
    )
    (values, x, y), (heights, dem_x, dem_y) = read_raster(result["OUTPUT"]), read_raster(DEM)
    np.testing.assert_allclose([x, y], [dem_x, dem_y])
    centres = targets(pd.DataFrame({"x": x.ravel(), "y": y.ravel()}), "EPSG:4326")
    np.testing.assert_allclose(
        values.ravel(), predictions("residualkriging", TARGETS=centres, **settings)["pred"], atol=1e-5
    )
    table = as_frame(result["COEFFICIENTS"])
    assert list(table.columns) == ["term", "coef", "std_err", "t", "p", "r2_alone", "selected"]
    assert table["term"].tolist() == ["intercept", "uganda_dem", "longitude", "latitude"]
    trend = np.tensordot(table["coef"], [np.ones_like(x), heights, x, y], 1)
    np.testing.assert_allclose(read_raster(result["TREND"])[0], trend, atol=1e-5)


def stored_otherwise(folder, how):
    heights, transform = read_raster(DEM)[0], gdal.Open(DEM).GetGeoTransform()
    if how == "scaled":
        path = write_raster(
            folder / "a.tif", (heights - 100) * 2, transform, "EPSG:4326", kind=gdal.GDT_Int16
        )
        dataset = gdal.Open(path, gdal.GA_Update)
        dataset.GetRasterBand(1).SetScale(0.5)
        dataset.GetRasterBand(1).SetOffset(100)
        return path
    if how == "south up":
        flipped = (*transform[:3], transform[3] + transform[5] * len(heights), 0, -transform[5])
        return write_raster(folder / "a.tif", heights[::-1], flipped, "EPSG:4326")
    gdal.Translate(str(folder / f"a.{how}"), DEM)
    return str(folder / f"a.{how}")


@pytest.mark.parametrize("how", ["scaled", "south up", "nc", "img"])
def test_how_a_covariate_is_stored_does_not_matter(how, tmp_path):
    def coefficients(raster):
        settings = {"COVARIATES": [raster], "SELECTION": "all", "COEFFICIENTS": "memory:", **GIVEN}
        return as_frame(run("residualkriging", INPUT=stations(), FIELD="ws50", **settings)["COEFFICIENTS"])[
            "coef"
        ]

    np.testing.assert_allclose(coefficients(stored_otherwise(tmp_path, how)), coefficients(DEM), rtol=1e-9)


def test_no_data_set_on_the_layer_is_honoured():
    layer, log = QgsRasterLayer(DEM, "dem"), Log()
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(1300, 9000)])
    predictions("residualkriging", log, COVARIATES=[layer], SELECTION="all", **GIVEN)
    assert "Bushenyi" in log.text


def test_a_covariate_given_twice_is_dropped_by_name():
    log = Log()
    predictions("residualkriging", log, COVARIATES=[DEM, DEM], SELECTION="all", **GIVEN)
    assert 'Dropped "uganda_dem_2": it is collinear with "uganda_dem".' in log.warnings


def test_covariates_without_a_crs_or_cut_short_are_explained(tmp_path):
    bare = write_raster(tmp_path / "bare.tif", np.ones((9, 9)), (0, 1e5, 0, 6e5, 0, -1e5), None)
    with pytest.raises(QgsProcessingException, match="has no CRS"):
        predictions("residualkriging", COVARIATES=[bare])
    cut = tmp_path / "cut.tif"
    write_raster(cut, np.ones((900, 900)), (0, 1e3, 0, 6e5, 0, -1e3), UTM)
    cut.write_bytes(cut.read_bytes()[:500_000])
    with pytest.raises(QgsProcessingException, match=r"could not be (read|opened)|Incorrect parameter"):
        predictions("residualkriging", COVARIATES=[str(cut)])


def test_terrain_bands_are_named_and_explain_an_exposed_hill(tmp_path):
    rows, columns = np.indices((120, 120))
    heights = np.where(
        columns < 20, np.nan, 50 + 400 * np.exp(-((rows - 60) ** 2 + (columns - 80) ** 2) / 50)
    )
    dem = write_raster(tmp_path / "dem.tif", heights, (4e5, 1000, 0, 1.2e5, 0, -1000), UTM)
    path = run("terraincovariates", DEM=dem, SCALES_KM="10, 3", OUTPUT=tmp_path / "terrain.tif")["OUTPUT"]
    assert band_names(path) == [
        "elevation",
        "roughness",
        "rel_height_3km",
        "sea_share_3km",
        "rel_height_10km",
        "sea_share_10km",
    ]
    # A Gaussian hill of variance 25, smoothed with variance 9, keeps 25 / 34 of its height.
    assert read_raster(path, "rel_height_3km")[0][60, 80] == pytest.approx(400 * 9 / 34, abs=0.5)
    np.testing.assert_array_equal(np.isnan(read_raster(path, "sea_share_3km")[0]), np.isnan(heights))


def test_terrain_beats_plain_kriging_in_ireland(tmp_path):
    places = pd.read_csv(EXAMPLES / "ireland_stations.csv")
    places["mean"] = places["station"].map(
        pd.read_csv(EXAMPLES / "ireland_daily_knots.csv", index_col=0).mean() * 0.514444
    )
    terrain = run("terraincovariates", DEM=EXAMPLES / "ireland_dem.tif", OUTPUT=tmp_path / "terrain.tif")[
        "OUTPUT"
    ]
    result = run(
        "leaveoneout",
        INPUT=memory_layer(places, "lon", "lat"),
        FIELD="mean",
        COVARIATES=[terrain],
        REFIT=True,
        OUTPUT="memory:",
    )
    assert result["BEST"] == "residual"
    assert result["RMSE"] < 0.75 * places["mean"].std()


def test_germany_reaches_its_target(tmp_path):
    folder = outside_data("germany")
    places = pd.read_csv(folder / "stations.csv")
    places["mean"] = places["id"].map(pd.read_csv(folder / "daily_mean.csv.gz").groupby("id")["speed"].mean())
    terrain = run("terraincovariates", DEM=folder / "dem.tif", OUTPUT=tmp_path / "terrain.tif")["OUTPUT"]
    settings = {"COVARIATES": [terrain], "TRANSFORM": "log", "METHODS": ["residual"], "OUTPUT": "memory:"}
    result = run("leaveoneout", INPUT=memory_layer(places, "lon", "lat"), FIELD="mean", **settings)
    print(f"RMSE {result['RMSE']:.3f}")
    assert result["RMSE"] <= 0.68
