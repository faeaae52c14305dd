"""The whole `fitdistribution` algorithm on a GeoPackage, beside merely looping over its rows."""

from __future__ import annotations

import tempfile
from pathlib import Path

import layers
import numpy as np
from distributions import german_records
from harness import Comparison, timed
from qgis.core import QgsVectorFileWriter, QgsVectorLayer


def case_whole_algorithm() -> list[Comparison]:
    records, source = german_records()
    places = records["station"].cat.codes
    records = records.assign(x=6 + places % 13 * 0.7, y=47 + places // 13 * 0.6)
    with tempfile.TemporaryDirectory() as folder:
        path, output = (str(Path(folder) / name) for name in ("records.gpkg", "fits.gpkg"))
        _save(layers.memory_layer(records, "x", "y"), path)
        fields = {"VALUE_FIELD": "speed", "STATION_FIELD": "station", "TIME_FIELD": "time"}
        ours, _ = timed(lambda: layers.run("fitdistribution", INPUT=path, OUTPUT=output, **fields), repeats=5)
        layer = QgsVectorLayer(path)
        theirs, rows = timed(lambda: sum(1 for _ in layer.getFeatures()), repeats=3)
        difference = float(np.abs(layers.as_frame(output)["n"].sum() - rows))
    work = f"fitdistribution on {rows:,} {source} records in a GeoPackage"
    return [Comparison(work, "bare getFeatures loop", ours, theirs, 3, difference, 0)]


def _save(layer: QgsVectorLayer, path: str) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.layerOptions = ["SPATIAL_INDEX=NO"]
    options.attributes = [layer.fields().indexOf(name) for name in ("station", "time", "speed")]
    QgsVectorFileWriter.writeAsVectorFormatV3(layer, path, layer.transformContext(), options)
