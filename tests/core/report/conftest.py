import sys

import pytest

from windkrige import core
from windkrige.core.spatial.preview import Preview


@pytest.fixture
def without_matplotlib(monkeypatch):
    """Makes every import of it fail."""
    for name in ["matplotlib", *(name for name in sys.modules if name.startswith("matplotlib."))]:
        monkeypatch.setitem(sys.modules, name, None)


@pytest.fixture
def previews():
    """Maps a surface, and gives the previews of its values and of their standard errors."""

    def mapped(surface, area, bands=1):
        values = Preview(area.grid, bands)
        errors = Preview(area.grid, bands)
        for window, tile in core.map_tiles(surface, area):
            shape = (bands, *tile.values.shape[-2:])
            values.add(window, tile.values.reshape(shape))
            errors.add(window, tile.std_errors.reshape(shape))
        return values, errors

    return mapped
