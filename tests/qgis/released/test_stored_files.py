"""The promise to stored files. Those in this folder were written by release 1.0, and are never rewritten.

The records are the first 120 days of the Irish example; the atlas and the model's map were made from them.
"""

import shutil
from pathlib import Path

import ireland
import numpy as np
import processing
import pytest
from checkout import EXAMPLES
from layers import as_frame, band_names, read_raster, run
from maps import predictions
from networks import EXPECTED
from qgis.core import QgsProcessingException, QgsProcessingModelAlgorithm
from scipy import stats

HERE = Path(__file__).parent
SPEEDS = ireland.SPEEDS.head(120)


@pytest.fixture
def stored(tmp_path):
    """A copy, since QGIS writes beside what it opens."""
    return lambda name: shutil.copy(HERE / name, tmp_path)


def test_a_variogram_file_of_format_1_gives_gstats_numbers():
    found = predictions(VARIOGRAM=HERE / "variogram_format_1.json")
    np.testing.assert_allclose(found[["pred", "std_err"]], EXPECTED[["aniso", "aniso_se"]], atol=1e-7)


def test_records_of_format_1_open_whole(stored):
    found = run("stationstatistics", INPUT=stored("records_format_1.gpkg"), OUTPUT="memory:")
    table = as_frame(found["OUTPUT"]).set_index("station").loc[SPEEDS.columns]
    assert set(table["n"]) == {120}
    np.testing.assert_allclose(table["mean"], SPEEDS.mean())
    np.testing.assert_allclose(table["m02"], SPEEDS.loc["1961-02"].mean())
    places = ireland.PLACES.set_index("station").loc[SPEEDS.columns]
    np.testing.assert_allclose(table[["_x", "_y"]], places[["lon", "lat"]])


def test_an_atlas_of_format_1_gives_its_speeds_to_wind_energy(stored, tmp_path):
    atlas = stored("atlas_format_1.tif")
    energy = run("windenergy", ATLAS=atlas, HUB_HEIGHT=80, SHEAR=0.2, OUTPUT=tmp_path / "energy.tif")[
        "OUTPUT"
    ]
    scale, shape = (read_raster(atlas, band)[0] for band in ("weibull_a", "weibull_k"))
    assert np.isfinite(scale).sum() > 100
    assert band_names(energy)[0] == "hub_speed"
    expected = stats.weibull_min(shape, scale=scale).mean() * 8**0.2
    np.testing.assert_allclose(read_raster(energy)[0], expected, rtol=1e-5)


def test_the_errors_of_an_atlas_of_format_1_are_still_told_from_the_atlas(stored, tmp_path):
    with pytest.raises(QgsProcessingException, match="standard errors"):
        run("windenergy", ATLAS=stored("atlas_errors_format_1.tif"), OUTPUT=tmp_path / "energy.tif")


def test_a_model_of_release_1_0_makes_the_map_that_it_made(stored, tmp_path):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(HERE / "model_1_0.model3"))
    assert model.validate() == (True, [])
    lines = (EXAMPLES / "ireland_daily_knots.csv").read_text().splitlines(keepends=True)
    (tmp_path / "ireland.csv").write_text("".join(lines[:121]))
    outputs = {
        each.name(): str(tmp_path / f"{each.description()}.{each.defaultFileExtension()}")
        for each in model.destinationParameterDefinitions()
    }
    inputs = {"FILE": str(tmp_path / "ireland.csv"), "PLACES": str(EXAMPLES / "ireland_stations.csv")}
    processing.run(model, {**inputs, **outputs})
    assert len(as_frame(tmp_path / "Fits.gpkg")) == 12
    made, released = (read_raster(path)[0] for path in (tmp_path / "Map.tif", stored("model_1_0_map.tif")))
    np.testing.assert_allclose(made, released, rtol=1e-3)
