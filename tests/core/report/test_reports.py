"""The reports that draw with matplotlib, without QGIS, so that the newest and the oldest versions
run them.
"""

import base64
import re

import climates
import pandas as pd
import pytest
from networks import uganda

from windkrige import core
from windkrige.core.report.atlas_report import atlas_report
from windkrige.core.report.kriging_report import kriging_report
from windkrige.core.report.page import Page
from windkrige.core.report.validation_report import validation_report
from windkrige.core.report.variogram_report import variogram_report
from windkrige.core.spatial.preview import Preview


def pictures(html):
    found = [base64.b64decode(each) for each in re.findall(r'src="data:image/png;base64,([^"]+)"', html)]
    assert all(each.startswith(b"\x89PNG") and len(each) > 10_000 for each in found)
    return len(found)


def previews(surface, area, bands=1):
    found = Preview(area.grid, bands), Preview(area.grid, bands)
    for window, estimate in core.map_tiles(surface, area):
        for preview, values in zip(found, (estimate.values, estimate.std_errors)):
            preview.add(window, values.reshape(bands, *values.shape[-2:]))
    return found


def test_the_spatial_reports():
    stations = uganda(covariates=["elevation"])
    kriging, validation = core.fit_kriging(stations), core.leave_one_out(stations)
    maps = previews(kriging, core.MapArea(core.Grid.covering((29.5, -1.5, 35, 4.3), "EPSG:4326", 0.05)))
    lags = kriging.model.lags(stations, core.Lags(directions=(0, 60, 120)))
    assert pictures(kriging_report(kriging, "ordinary", maps, [])) == 3
    assert pictures(variogram_report(stations, kriging.model, lags, [])) == 2
    html = validation_report(validation, [])
    assert pictures(html) == 2
    assert f"{validation.scores['rmse'][0]:.3g} m/s (RMSE)" in html


def test_the_atlas_report():
    hills, truth = climates.landscape()
    covariates, settings = core.Covariates([hills]), core.AtlasSettings(return_periods=[50], monthly=True)
    atlas = core.build_atlas(
        core.fit_network(*climates.records(truth, 10, days=2200), climates.GRID.crs, settings), covariates
    )
    maps = previews(atlas, core.MapArea(climates.GRID, None, covariates), len(atlas.band_names))
    assert pictures(atlas_report(atlas, *maps, False, [])) == 7


@pytest.mark.parametrize("size", [10, 701, 1500])
def test_a_preview_holds_cells_of_the_map_at_their_places(size):
    grid = core.Grid(climates.GRID.crs, 0, 0, 1, 1, 3, size)
    preview, eastings = Preview(grid), grid.centres()[:, 0].reshape(1, *grid.shape)
    for rows, columns in grid.windows(256):
        preview.add((rows, columns), eastings[:, rows, columns])
    assert preview.values.ravel().tolist() == preview.grid.centres()[:, 0].tolist()
    assert (preview.lowest[0], preview.highest[0]) == (0.5, size - 0.5)


def test_a_page_escapes_all_that_it_is_given():
    text = '<b title="x">'
    page = Page(text, [text])
    page.heading(text)
    page.problems([text])
    with page.folded(text):
        page.paragraph(text)
        page.table(pd.DataFrame({"a": [text]}), {"a": text}, text)
    assert "<b " not in page.html()
    assert page.html().count("&lt;b title=&quot;x&quot;&gt;") == 10
