"""Reading records from layers, and importing them from files."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Measurement, memory_mb, timed
from layers import as_frame, run
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer

from windkrige.algorithms.support import parameters as declare
from windkrige.algorithms.support.base import WindKrigeAlgorithm
from windkrige.algorithms.support.job import Job
from windkrige.algorithms.support.outputs.tables import OutputTable


def synthetic_records(rows: int, stations: int) -> pd.DataFrame:
    random = np.random.default_rng(1)
    station, step = np.divmod(np.arange(rows), -(-rows // stations))
    return pd.DataFrame(
        {
            "station": pd.Categorical.from_codes(station, [f"{index:05}" for index in range(stations)]),
            "time": np.datetime64("2015-01-01", "s") + step * np.timedelta64(3600, "s"),
            "speed": (random.uniform(3, 8, stations)[station] * random.weibull(2, rows)).round(1),
            "lon": random.uniform(6, 15, stations).round(4)[station],
            "lat": random.uniform(47, 55, stations).round(4)[station],
        }
    )


def write_geopackage(records: pd.DataFrame, path: Path) -> str:
    import processing  # On the path only once QGIS has started.

    class Write(WindKrigeAlgorithm):
        ID = TITLE = TAGS = HELP = "write"
        GROUP = "records"

        def declare(self) -> list[declare.Parameter]:
            return [declare.layer_output("OUTPUT", "", "")]

        def execute(self, job: Job) -> None:
            points = records[["lon", "lat"]].to_numpy()
            crs = QgsCoordinateReferenceSystem("EPSG:4326")
            job.outputs.table("OUTPUT", OutputTable(records[["station", "time", "speed"]], points, crs))

    return str(processing.run(Write().create(), {"OUTPUT": str(path)})["OUTPUT"])


def fit(path: str) -> pd.DataFrame:
    return as_frame(run("fitdistribution", INPUT=path, VALUE_FIELD="speed", OUTPUT="memory:")["OUTPUT"])


def case_ten_million_observations() -> list[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        tenth = write_geopackage(synthetic_records(1_000_000, 100), Path(folder) / "tenth.gpkg")
        whole = write_geopackage(synthetic_records(10_000_000, 1000), Path(folder) / "whole.gpkg")
        Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak that making the files reached.
        tenth_seconds, _ = timed(lambda: fit(tenth), repeats=2)
        seconds, fits = timed(lambda: fit(whole))
    if fits["n"].sum() < 9_900_000:
        raise RuntimeError("The fits do not cover the ten million observations.")
    work = "fitdistribution on ten million observations"
    return [
        Measurement(f"{work}: peak memory, QGIS included", memory_mb(), "MB", 2000),
        Measurement(f"{work}: time", seconds, "s", None),
        Measurement(f"{work}: time over that for one million", seconds / tenth_seconds, "x", 12),
    ]


def case_import_a_million_rows() -> list[Measurement]:
    measurements = []
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "records.csv"
        synthetic_records(1_000_000, 10).to_csv(table, index=False)
        for kind, output in (("a GeoPackage", f"{folder}/records.gpkg"), ("a temporary layer", "memory:")):
            seconds, results = timed(
                lambda to=output: run("importrecords", FILES=table, UNIT="m/s", OUTPUT=to)
            )
            layer = results["OUTPUT"] if output == "memory:" else QgsVectorLayer(output)
            if layer.featureCount() != 1_000_000:
                raise RuntimeError(f"The import to {kind} lost rows.")
            measurements.append(Measurement(f"importrecords, a million rows to {kind}", seconds, "s", 10))
    return measurements
