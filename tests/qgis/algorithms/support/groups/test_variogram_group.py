from unittest.mock import Mock

import pytest
from layers import Log
from maps import GIVEN, on_uganda, predictions
from qgis.core import QgsProcessingException

from windkrige.algorithms.support.groups import variogram_group


def test_a_model_file_for_other_values_is_noticed(tmp_path):
    file = on_uganda("semivariogram", MODEL_FILE=tmp_path / "a.json", COORDINATES="both", SELECTION="all")[
        "MODEL_FILE"
    ]
    log = Log()
    predictions(log=log, VARIOGRAM=file)
    assert "fitted with a trend in longitude, latitude" in log.text
    with pytest.raises(QgsProcessingException, match="untransformed values"):
        predictions(VARIOGRAM=file, TRANSFORM="log")


@pytest.mark.parametrize("algorithm", ["ordinarykriging", "leaveoneout", "suggeststations"])
def test_the_model_file_is_read_once(algorithm, tmp_path, monkeypatch):
    path = on_uganda("semivariogram", MODEL_FILE=tmp_path / "a.json", **GIVEN)["MODEL_FILE"]
    reader = Mock(wraps=variogram_group.read_variogram)
    monkeypatch.setattr(variogram_group, "read_variogram", reader)
    on_uganda(algorithm, VARIOGRAM=path, CELL_SIZE=50_000)
    assert reader.call_count == 1
