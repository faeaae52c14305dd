import numpy as np
import pandas as pd
import processing
import pytest
from layers import Log, as_frame, band_names, memory_layer, read_raster, run, write_raster
from maps import GIVEN, country, polygons, predictions, stations, targets
from networks import EXPECTED, UGANDA, UTM
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

FEET = "PROJ:+proj=utm +zone=36 +datum=WGS84 +units=ft"
ANISOTROPIC = {**GIVEN, "MODEL": "exponential", "RANGE_KM": 300, "ANGLE": 30, "RATIO": 0.5}


def krige(folder, log=None, **parameters):
    defaults = {
        "INPUT": stations(),
        "FIELD": "ws50",
        "OUTPUT": folder / "map.tif",
        "STD_ERROR": folder / "error.tif",
    }
    return run("ordinarykriging", log, **{**defaults, **parameters})


@pytest.mark.parametrize(
    ("case", "settings"),
    [
        ("ok", GIVEN),
        ("ok8", {**GIVEN, "MAX_POINTS": 8, "SECTORS": 1}),
        ("aniso", ANISOTROPIC),
        ("errors", {**GIVEN, "ERROR_FIELD": "stdev"}),
        ("radius", {**GIVEN, "RADIUS_KM": 120, "MIN_POINTS": 3}),
    ],
)
def test_targets_and_cells_match_gstat(case, settings, tmp_path):
    grid = {"EXTENT": "100000,700000,-150000,450000", "CELL_SIZE": 1000}
    result = krige(tmp_path, TARGETS=targets(), PREDICTIONS="memory:", **settings, **grid)
    found = as_frame(result["PREDICTIONS"])
    cells = ((450_000 - EXPECTED["y"]) // 1000, (EXPECTED["x"] - 100_000) // 1000)
    assert list(found.columns[:4]) == ["x", "y", "pred", "std_err"]
    for field, raster, column in (("pred", "OUTPUT", case), ("std_err", "STD_ERROR", f"{case}_se")):
        np.testing.assert_allclose(found[field].astype(float), EXPECTED[column], atol=1e-7)
        np.testing.assert_allclose(read_raster(result[raster])[0][cells], EXPECTED[column], atol=1e-5)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", FEET])
def test_the_crs_of_the_stations_does_not_matter(crs):
    found = predictions(INPUT=stations(crs=crs), **GIVEN)
    np.testing.assert_allclose(found[["pred", "std_err"]], EXPECTED[["ok", "ok_se"]], atol=0.01)


@pytest.mark.parametrize("algorithm", ["ordinarykriging", "idw"])
def test_north_is_up_and_cells_hold_their_centres(algorithm, tmp_path):
    tilted = stations(UGANDA.assign(ws50=UGANDA["lat"] + 0.3 * UGANDA["lon"]), "EPSG:4326")
    result = run(algorithm, INPUT=tilted, FIELD="ws50", OUTPUT=tmp_path / "a.tif")
    values, x, y = read_raster(result["OUTPUT"])
    centres = pd.DataFrame({"x": x[::37, ::41].ravel(), "y": y[::37, ::41].ravel()})
    direct = predictions(algorithm, INPUT=tilted, TARGETS=targets(centres, "EPSG:4326"))
    np.testing.assert_allclose(values[::37, ::41].ravel(), direct["pred"], atol=1e-5)
    assert values[0].mean() > values[-1].mean() + 2
    assert values[:, -1].mean() > values[:, 0].mean()
    assert 450 < max(values.shape) < 550


def test_the_raster_follows_the_conventions(tmp_path):
    result = krige(tmp_path, EXTENT="200000,410500,0,100500", CELL_SIZE=1000, **GIVEN)
    dataset = gdal.Open(result["OUTPUT"])
    band = dataset.GetRasterBand(1)
    assert dataset.GetGeoTransform() == (200_000, 1000, 0, 100_500, 0, -1000)
    assert (dataset.RasterXSize, dataset.RasterYSize) == (211, 101)
    assert (band.DataType, band.GetBlockSize(), band.GetNoDataValue()) == (
        gdal.GDT_Float32,
        [256, 256],
        -9999,
    )
    assert dataset.GetMetadata("IMAGE_STRUCTURE")["COMPRESSION"] == "DEFLATE"
    assert "spherical, nugget 0.02" in dataset.GetMetadata()["METHOD"]
    assert dataset.GetSpatialRef().GetAuthorityCode(None) == "32636"
    assert band_names(result["STD_ERROR"]) == ["ws50_se"]
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "error.qml",
        "error.tif",
        "map.qml",
        "map.tif",
    ]


@pytest.mark.parametrize("suffix", ["img", "asc", "nc"])
def test_other_raster_formats_hold_the_same_map(suffix, tmp_path):
    paths = [
        krige(tmp_path, OUTPUT=tmp_path / f"é.{each}", CELL_SIZE=20_000, **GIVEN)["OUTPUT"]
        for each in ("tif", suffix)
    ]
    np.testing.assert_allclose(read_raster(paths[1]), read_raster(paths[0]), rtol=1e-6)


def test_rasters_load_styled_and_named():
    parameters = {
        "INPUT": stations(),
        "FIELD": "ws50",
        "OUTPUT": "TEMPORARY_OUTPUT",
        "STD_ERROR": "TEMPORARY_OUTPUT",
    }
    result = processing.runAndLoadResults("windkrige:ordinarykriging", parameters, feedback=Log())
    loaded = {layer.name(): layer for layer in QgsProject.instance().mapLayers().values()}
    assert set(loaded) == {"ws50 by ordinary kriging", "ws50 by ordinary kriging, standard error"}
    values = read_raster(result["OUTPUT"])[0]
    for layer in (loaded["ws50 by ordinary kriging"], QgsRasterLayer(result["OUTPUT"])):
        assert layer.renderer().type() == "singlebandpseudocolor"
        ends = layer.renderer().classificationMin(), layer.renderer().classificationMax()
        assert ends == pytest.approx((values.min(), values.max()), abs=0.15)
    QgsProject.instance().clear()


def test_a_mask_keeps_the_cells_whose_centre_is_inside(tmp_path):
    mask = polygons(
        "POLYGON((300000 0,600000 0,300000 300100,300000 0),(320000 20000,340000 20000,340000 40000,320000 "
        "40000,320000 20000))"
    )
    values, x, y = read_raster(krige(tmp_path, MASK=mask, CELL_SIZE=700, **GIVEN)["OUTPUT"])
    inside = (
        ((x - 3e5) / 3e5 + y / 300_100 < 1) & (y > 0) & ~((np.abs(x - 3.3e5) < 1e4) & (np.abs(y - 3e4) < 1e4))
    )
    np.testing.assert_array_equal(np.isfinite(values), inside)


def test_a_country_in_another_crs_masks_the_map(tmp_path):
    values = read_raster(krige(tmp_path, MASK=country("UG"), CELL_SIZE=1000, **GIVEN)["OUTPUT"])[0]
    assert np.isfinite(values).sum() == pytest.approx(241_500, rel=0.01)  # Uganda's area in km².


def test_a_mask_that_crosses_itself_is_not_turned_inside_out(tmp_path):
    mask = polygons("POLYGON((200000 0,600000 400000,600000 0,200000 400000,200000 0))")
    values, x, y = read_raster(krige(tmp_path, MASK=mask, CELL_SIZE=701, **GIVEN)["OUTPUT"])
    margin = np.minimum(np.abs(x - 4e5) - np.abs(y - 2e5), 6e5 - x)
    np.testing.assert_array_equal(np.isfinite(values)[np.abs(margin) > 1], margin[np.abs(margin) > 1] > 0)


def test_the_far_side_of_the_world_does_not_fold_over_the_map(tmp_path):
    grid = {"TARGET_CRS": "EPSG:32618", "EXTENT": "-78,-70,36,42 [EPSG:4326]", **GIVEN}
    masks = country("US"), country("US").split("|subset")[0]
    one, whole = (np.isfinite(read_raster(krige(tmp_path, MASK=mask, **grid)["OUTPUT"])[0]) for mask in masks)
    assert 0.3 < one.mean() < 0.5
    np.testing.assert_array_equal(whole, one)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32760"])
def test_a_mask_across_the_180th_meridian(crs, tmp_path):
    halves = (
        f"POLYGON(({west} -18,{east} -18,{east} -16,{west} -16,{west} -18))"
        for west, east in ((178, 180), (-180, -179))
    )
    places = pd.DataFrame({"lon": [178.5, -179.5], "lat": [-17.5, -16.5], "ws50": [4.0, 5.0]})
    settings = {
        "INPUT": memory_layer(places, "lon", "lat"),
        "MASK": polygons(*halves, crs="EPSG:4326"),
        "TARGET_CRS": crs,
    }
    values = read_raster(krige(tmp_path, **settings, **GIVEN)["OUTPUT"])[0]
    assert values.shape[1] / values.shape[0] == pytest.approx(1.47, abs=0.07)
    assert np.isfinite(values).mean() > 0.95


def test_a_report_says_how_few_stations_a_small_radius_could_check(tmp_path):
    log = Log()
    krige(tmp_path, log, RADIUS_KM=30, REPORT=tmp_path / "a.html", **GIVEN)
    html = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "Only 2 of the 35 stations" in html
    assert "credible" not in html
    assert "too few stations are in reach" in log.text


def test_a_template_and_a_target_crs(tmp_path):
    transform = (31.0, 0.02, 0, 2.0, 0, -0.01)
    template = write_raster(tmp_path / "template.tif", np.zeros((30, 40)), transform, "EPSG:4326")
    assert gdal.Open(
        krige(tmp_path, TEMPLATE=template, **GIVEN)["OUTPUT"]
    ).GetGeoTransform() == pytest.approx(transform)
    result = krige(
        tmp_path, TARGET_CRS="EPSG:3857", EXTENT="31,32,0,1 [EPSG:4326]", CELL_SIZE=10_000, **GIVEN
    )
    assert read_raster(result["OUTPUT"])[1][0, 0] == pytest.approx(31 * 111_319.49 + 5000, abs=1)


def test_twins_are_merged_and_nulls_skipped():
    first = UGANDA.iloc[[0]]
    extra = [first.assign(ws50=first["ws50"] + step) for step in (-1, 1)] + [
        first.assign(easting=4e5, ws50=np.nan, station="Gap")
    ]
    log = Log()
    found = predictions(log=log, INPUT=stations(pd.concat([UGANDA, *extra])), **GIVEN)
    np.testing.assert_allclose(found["pred"], EXPECTED["ok"], atol=1e-7)
    assert 'Skipped 1 station where "ws50" is NULL: Gap' in log.text
    assert "Merged 3 stations that share 1 place (Arua)" in log.text


def test_targets_keep_their_own_pred_and_their_rows(tmp_path):
    own = memory_layer(
        pd.DataFrame({"x": [4e5, np.nan], "y": [1e5, np.nan], "PRED": ["a", "b"], "fid": [7, 7]}),
        "x",
        "y",
        UTM,
    )
    found = predictions(TARGETS=own, PREDICTIONS=tmp_path / "a.gpkg", **GIVEN)
    assert found["pred_1"].tolist() == ["a", "b"]
    assert found["pred"].notna().tolist() == [True, False]


def test_a_constant_field_gives_a_flat_map_and_a_warning(tmp_path):
    log = Log()
    result = krige(tmp_path, log, INPUT=stations(UGANDA.assign(ws50=4.25)), REPORT=tmp_path / "a.html")
    np.testing.assert_allclose(read_raster(result["OUTPUT"])[0], 4.25)
    np.testing.assert_allclose(read_raster(result["STD_ERROR"])[0], 0, atol=1e-8)
    assert "same value at every station" in log.warnings[0]


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_given_variogram_serves_very_few_stations(count, tmp_path):
    result = krige(tmp_path, INPUT=stations(UGANDA[:count]), REPORT=tmp_path / "a.html", **GIVEN)
    values = read_raster(result["OUTPUT"])[0]
    assert (
        UGANDA["ws50"][:count].min() - 0.01
        < values.min()
        <= values.max()
        < UGANDA["ws50"][:count].max() + 0.01
    )


def test_logarithms_with_the_stations_own_errors_match_gstat():
    of_logarithms = {**GIVEN, "NUGGET": 0.002, "SILL": 0.01}
    found = predictions(TRANSFORM="log", ERROR_FIELD="stdev", **of_logarithms)
    np.testing.assert_allclose(found[["pred", "std_err"]], EXPECTED[["log", "log_se"]], atol=1e-7)


@pytest.mark.parametrize("window", [{}, {"RADIUS_KM": 500}], ids=["all stations", "window"])
def test_a_variogram_that_gives_negative_variances_leaves_no_map(window, tmp_path):
    xy = np.random.default_rng(0).uniform((3e5, 0), (4e5, 1e5), (60, 2))
    layer = stations(pd.DataFrame(xy, columns=["easting", "northing"]).assign(ws50=np.arange(60.0)))
    linear = {"MODEL": "linear", "NUGGET": 0, "SILL": 1, "RANGE_KM": 50}
    with pytest.raises(QgsProcessingException, match="not valid for these stations"):
        run(
            "ordinarykriging",
            INPUT=layer,
            FIELD="ws50",
            CELL_SIZE=1000,
            OUTPUT=tmp_path / "a.tif",
            **linear,
            **window,
        )
    assert not list(tmp_path.iterdir())


def without_crs():
    layer = stations()
    layer.setCrs(QgsCoordinateReferenceSystem())
    return layer


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        (
            lambda: {"INPUT": stations(UGANDA[:3])},
            "values at 3 stations; fitting a variogram needs at least 5",
        ),
        (lambda: {"INPUT": stations(UGANDA[:0])}, "No station has both"),
        (lambda: {"INPUT": without_crs()}, "has no CRS"),
        (
            lambda: {"INPUT": memory_layer(UGANDA, "easting", "northing", "EPSG:4326")},
            "impossible in the layer's CRS",
        ),
        (lambda: {"CELL_SIZE": 0.6}, r"limit is 1,000,000,000 cells\. Give a larger CELL_SIZE"),
        (lambda: {"CELL_SIZE": 0}, "CELL_SIZE is 0"),
        (lambda: {"STD_ERROR": "/proc/nowhere/error.tif"}, "could not be written"),
        (lambda: {"FIELD": "ws51"}, "no such field"),
        (lambda: {"FIELD": "station"}, "does not hold numbers"),
        (lambda: {"NUGGET": 0.2, "SILL": 0.1}, "SILL is the total sill"),
        (lambda: {"RATIO": 0}, "RATIO is 0"),
        (lambda: {"MASK": QgsVectorLayer("Polygon?crs=EPSG:4326", "mask", "memory")}, "has no polygon"),
        (lambda: {"MASK": country("IE"), "EXTENT": "0,1000,0,1000"}, "No cell of the map has a value"),
        (
            lambda: {"PREDICTIONS": QgsProcessingUtils.generateTempFilename("a.gpkg")},
            "PREDICTIONS needs TARGETS",
        ),
        (lambda: {"VARIOGRAM": "absent.json"}, "cannot be read"),
    ],
)
def test_bad_input_gets_a_message_and_leaves_no_file(parameters, message, tmp_path):
    with pytest.raises(QgsProcessingException, match=message) as error:
        krige(tmp_path, **parameters())
    assert "Traceback" not in str(error.value)
    assert not list(tmp_path.iterdir())
