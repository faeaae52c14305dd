import io
import sys

import numpy as np
import pytest
from networks import network, utm

from windkrige.core import Grid, InputError
from windkrige.core.report.charts import raster_maps
from windkrige.core.spatial.preview import Preview

GRID = Grid(utm(), 300e3, 200e3, 1000, 1000, 200, 300)
STATIONS = network(np.array([[350.0, 20], [550, 150]]), np.ones(2))
EAST, NORTH = GRID.centres().T.reshape(2, *GRID.shape) / 1000


def preview_of(*bands):
    preview = Preview(GRID, len(bands))
    preview.add((slice(0, GRID.rows), slice(0, GRID.columns)), np.array(bands))
    return preview


@pytest.fixture
def figures(monkeypatch):
    """matplotlib's figures, to find their axes in the pictures."""
    made = []
    picture = raster_maps._picture
    monkeypatch.setattr(raster_maps, "_picture", lambda figure: made.append(figure) or picture(figure))
    return made


def colour_at(picture, axes, x, y):
    from matplotlib.image import imread

    pixels = imread(io.BytesIO(picture.content))
    across, up = axes.figure.transFigure.inverted().transform(axes.transData.transform((x, y)))
    return pixels[int((1 - up) * pixels.shape[0]), int(across * pixels.shape[1]), :3]


def bar_colour(picture, bar, value):
    """Old matplotlib counts a horizontal bar's height in the values' units."""
    return colour_at(picture, bar, value, np.mean(bar.get_ylim()))


@pytest.mark.parametrize("roughness", [0, 0.2], ids=["contours", "cells"])
def test_a_place_has_the_colour_that_the_bar_gives_its_value(figures, roughness):
    noise = roughness * (np.indices(GRID.shape).sum(axis=0) % 2)
    values = preview_of(0 * EAST, EAST / 100 + noise * (NORTH > 100))
    errors = preview_of(0 * EAST, NORTH / 100)
    picture = raster_maps.estimate_and_error(values, errors, 1, STATIONS, r"$\bad{$ <&", "m/s")
    value_map, error_map, value_bar, error_bar = figures[0].axes
    assert bool(value_map.images) == bool(roughness)
    for east, north in ((372, 65), (522, 35)):
        place = east * 1000, north * 1000
        assert colour_at(picture, value_map, *place) == pytest.approx(
            bar_colour(picture, value_bar, east / 100), abs=0.005
        )
        assert colour_at(picture, error_map, *place) == pytest.approx(
            bar_colour(picture, error_bar, north / 100), abs=0.005
        )
    assert colour_at(picture, value_map, 350e3, 20e3).min() > 0.9
    assert value_bar.get_xlabel() == r"\$\bad{\$ <& (m/s)"


def test_small_maps_with_one_legend_share_its_scale(figures):
    terraces = NORTH // 50 * 50
    picture = raster_maps.small_maps(
        preview_of(terraces, 0 * EAST, terraces + 150), {0: "a", 2: "b"}, "Speed"
    )
    first, second, *_, bar = figures[0].axes
    assert (first.get_title(), second.get_title()) == ("a", "b")
    assert colour_at(picture, first, 400e3, 75e3) == pytest.approx(bar_colour(picture, bar, 50), abs=0.02)
    assert colour_at(picture, second, 400e3, 125e3) == pytest.approx(bar_colour(picture, bar, 250), abs=0.02)


def test_a_missing_matplotlib_is_named_with_the_remedies(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r"package matplotlib.*leave REPORT empty"):
        raster_maps.small_maps(preview_of(EAST), {0: "a"})
