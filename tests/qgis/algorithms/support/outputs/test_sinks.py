"""Every kind of vector destination, through a small algorithm that only writes a table."""

import numpy as np
import pandas as pd
import processing
import pytest
from layers import Log, as_frame
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException

from windkrige.algorithms.support import parameters as declare
from windkrige.algorithms.support.base import WindKrigeAlgorithm
from windkrige.algorithms.support.outputs.tables import OutputTable
from windkrige.core import InputError

FRAME = pd.DataFrame(
    {
        "station": ["=1+1", "Zürich", None],
        "n": np.array([1, 2, 3]),
        "speed": [1.5, np.nan, 3.25],
        "time": pd.to_datetime(["2021-03-28 02:30", None, "1961-01-01 00:00"]),
    }
)


class WriteTable(WindKrigeAlgorithm):
    ID = TITLE = TAGS = HELP = "write"
    GROUP = "records"

    def declare(self):
        return [
            declare.flag("FAIL", "", ""),
            declare.layer_output("OUTPUT", "", ""),
            declare.layer_output("SECOND", "", ""),
        ]

    def execute(self, job):
        points = np.array([[1.0, 2.0], [3.0, 4.0], [np.nan, np.nan]])
        for name in ("OUTPUT", "SECOND"):
            job.outputs.table(name, OutputTable(FRAME, points, QgsCoordinateReferenceSystem("EPSG:4326")))
        if job.flag("FAIL"):
            raise InputError("It went wrong.")


def write(**parameters):
    return processing.run(WriteTable().create(), parameters, feedback=Log())


@pytest.mark.parametrize("name", ["TEMPORARY_OUTPUT", "memory:", "a b/é.gpkg", "é.shp", "é.geojson"])
def test_rows_survive_each_format(name, tmp_path):
    rows = as_frame(write(OUTPUT=str(tmp_path / name) if "." in name else name)["OUTPUT"])
    assert rows["station"].tolist()[:2] == ["=1+1", "Zürich"]
    assert rows["n"].tolist() == [1, 2, 3]
    np.testing.assert_array_equal(rows["speed"], FRAME["speed"])
    np.testing.assert_array_equal(rows["_x"], [1, 3, np.nan])
    assert pd.Timestamp(rows["time"][0]).tz_localize(None) == FRAME["time"][0]


def test_csv_keeps_positions_and_no_formula(tmp_path):
    rows = pd.read_csv(write(OUTPUT=str(tmp_path / "a.csv"))["OUTPUT"])
    assert rows["station"][0] == "'=1+1"
    assert rows["Y"].tolist()[:2] == [2, 4]


def test_layers_share_a_geopackage(tmp_path):
    def layer(name):
        return f"ogr:dbname='{tmp_path / 'all.gpkg'}' table=\"{name}\" (geom)"

    first = write(OUTPUT=layer("one"), SECOND=layer("two"))
    again = write(OUTPUT=layer("one"))
    assert [len(as_frame(path)) for path in (first["OUTPUT"], first["SECOND"], again["OUTPUT"])] == [3, 3, 3]


def test_a_failure_leaves_the_earlier_file(tmp_path):
    (tmp_path / "a.gpkg").write_text("earlier")
    with pytest.raises(QgsProcessingException, match=r"^It went wrong\.$"):
        write(OUTPUT=str(tmp_path / "a.gpkg"), SECOND=str(tmp_path / "b.shp"), FAIL=True)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.gpkg", "earlier")]


def test_two_outputs_cannot_be_one_file(tmp_path):
    with pytest.raises(QgsProcessingException, match="SECOND would overwrite"):
        write(OUTPUT=str(tmp_path / "a.gpkg"), SECOND=str(tmp_path / "a.gpkg"))
    assert not list(tmp_path.iterdir())
