import json

import pytest
from checkout import ROOT
from networks import NESTED, SPHERICAL

from windkrige.core import (
    InputError,
    Variogram,
    read_variogram,
)
from windkrige.core.spatial.variogram.file import StoredVariogram


def test_the_file_gives_back_what_was_stored(tmp_path):
    stored = StoredVariogram(Variogram("matern32", 0.1, 0.3, 77.7, 12.5, 0.4), "log", "Höhe", ("elevation",))
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        (tmp_path / "v.json").write_text(stored.to_json(), encoding=encoding)
        assert read_variogram(tmp_path / "v.json") == stored


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "Update WindKrige"),
        ({"format": "x"}, "not a WindKrige"),
        ({"sill": "high"}, "damaged"),
        ({"nugget": 9}, "above SILL"),
        ({"model": []}, "damaged"),
        ({"transform": "sqrt"}, 'damaged: TRANSFORM is "sqrt"'),
    ],
)
def test_a_bad_file_is_explained(change, message, tmp_path):
    (tmp_path / "v.json").write_text(
        json.dumps({**json.loads(StoredVariogram(SPHERICAL).to_json()), **change})
    )
    with pytest.raises(InputError, match=message):
        read_variogram(tmp_path / "v.json")


def test_a_released_file_is_written_again_to_the_letter():
    path = ROOT / "tests" / "qgis" / "released" / "variogram_format_1.json"
    assert read_variogram(path).to_json() == path.read_text(encoding="utf-8")


def test_a_nested_variogram_is_not_stored_as_a_simple_one():
    with pytest.raises(InputError, match="a nested variogram cannot be stored"):
        StoredVariogram(NESTED).to_json()
