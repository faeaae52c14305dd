"""Whole algorithms in QGIS, from a layer to a written raster."""

from __future__ import annotations

import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from fields import CELL_SIZE, CRS, EXTENT, NUGGET, RANGE_KM, SILL, scattered
from harness import Comparison, Measurement, memory_mb, timed
from layers import Log, memory_layer, read_raster, run, write_raster
from qgis.core import QgsVectorLayer

SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
AREA = f"{EXTENT[0]},{EXTENT[2]},{EXTENT[1]},{EXTENT[3]} [{CRS}]"
GIVEN = {"MODEL": "exponential", "NUGGET": NUGGET, "SILL": SILL, "RANGE_KM": RANGE_KM}


def points(count: int, crs: str = CRS) -> str:
    layer = memory_layer(scattered(count), "x", "y", CRS)
    return run(
        "native:reprojectlayer", INPUT=layer, TARGET_CRS=crs, OUTPUT=FOLDER / f"{count}{crs[5:]}.gpkg"
    )["OUTPUT"]


def krige(layer: str, algorithm: str = "ordinarykriging", log: Log | None = None, **settings: Any) -> float:
    outputs = {"OUTPUT": FOLDER / "map.tif", "STD_ERROR": FOLDER / "error.tif"}
    seconds, _ = timed(lambda: run(algorithm, log, INPUT=layer, FIELD="z", **outputs, **settings))
    return seconds


def case_idw() -> list[Comparison]:
    layer = points(200)
    paths = {name: FOLDER / f"{name}.tif" for name in ("ours", "gdal", "qgis")}
    own_settings = {"FIELD": "z", "POWER": 2, "EXTENT": AREA, "CELL_SIZE": CELL_SIZE, "OUTPUT": paths["ours"]}
    grid = f"-txe {EXTENT[0]} {EXTENT[2]} -tye {EXTENT[3]} {EXTENT[1]} -outsize 1000 1000"
    command = [
        "gdal_grid",
        *f"-q -zfield z -a invdist:power=2 -ot Float32 {grid}".split(),
        layer,
        str(paths["gdal"]),
    ]
    # In turns, so that both meet the same load.
    contenders = (
        lambda: run("idw", INPUT=layer, **own_settings),
        lambda: subprocess.run(command, check=True),
    )
    ours, gdal = np.min([[timed(each)[0] for each in contenders] for _ in range(15)], axis=0)
    column = QgsVectorLayer(layer).fields().indexOf("z")
    settings = {
        "INTERPOLATION_DATA": f"{layer}::~::0::~::{column}::~::0",
        "DISTANCE_COEFFICIENT": 2,
        "PIXEL_SIZE": CELL_SIZE,
    }
    qgis, _ = timed(lambda: run("qgis:idwinterpolation", EXTENT=AREA, OUTPUT=paths["qgis"], **settings))

    def difference(path: Path) -> float:
        """From our prediction at the peer's own cell centres, which QGIS 3.22 shifts a little."""
        values, x, y = np.array(read_raster(path))[:, ::13, ::13].reshape(3, -1)
        targets = memory_layer(scattered(len(x)).assign(x=x, y=y), "x", "y", CRS)
        found = run("idw", INPUT=layer, FIELD="z", POWER=2, TARGETS=targets, PREDICTIONS="memory:")[
            "PREDICTIONS"
        ]
        return float(np.abs([feature["pred"] for feature in found.getFeatures()] - values).max())

    work = "IDW, 200 stations, whole algorithm"
    own = difference(paths["ours"])
    # gdal_grid works in single precision, with an approximate reciprocal; QGIS writes six digits.
    return [
        Comparison(work, "gdal_grid", ours, gdal, 1, own + difference(paths["gdal"]), 2e-3),
        Comparison(work, "QGIS's IDW", ours, qgis, 15, own + difference(paths["qgis"]), 2e-5),
    ]


def case_default_paths() -> list[Measurement]:
    """Longitude and latitude, and covariates, must not leave the fast path."""
    heights = np.random.default_rng(0).random((700, 700))
    dem = write_raster(FOLDER / "dem.tif", heights, (30.5, 0.008, 0, 4.5, 0, -0.008), "EPSG:4326")
    projected = points(200)
    degrees = points(200, "EPSG:4326")
    grid = {"EXTENT": AREA, "CELL_SIZE": CELL_SIZE}
    runs = {
        "projected": lambda: krige(projected, **grid, **GIVEN),
        "longitude and latitude": lambda: krige(degrees, EXTENT="31.2,34.8,0,3.6", CELL_SIZE=0.0036, **GIVEN),
        "a covariate in another CRS": lambda: krige(
            projected, "residualkriging", COVARIATES=[dem], SELECTION="all", **grid, **GIVEN
        ),
        "automatic variogram": lambda: krige(projected, **grid),
    }
    work = "Whole algorithm, 200 stations, two rasters of a million cells"
    return [
        Measurement(f"{work}: {name}", min(each() for _ in range(3)), "s", None)
        for name, each in runs.items()
    ]


def case_large_raster() -> list[Measurement]:
    layer = points(200)
    idle = memory_mb(peak=False)
    seconds = {
        millions: krige(layer, EXTENT=AREA, CELL_SIZE=CELL_SIZE / millions**0.5, **GIVEN)
        for millions in (1, 10, 100)
    }
    return [
        Measurement("10,000 x 10,000 cells, both rasters", seconds[100], "s", None),
        Measurement("... memory above idle QGIS", memory_mb() - idle, "MB", 500),
        Measurement("... time for 10 million cells over 1 million", seconds[10] / seconds[1], "x", 12),
        Measurement("... time for 100 million over 10 million", seconds[100] / seconds[10], "x", 12),
    ]


def case_many_points() -> list[Measurement]:
    smaller = points(50_000)
    larger = points(500_000)
    idle = memory_mb(peak=False)
    log = Log()
    moments = []
    log.progressChanged.connect(lambda _: moments.append(time.perf_counter()))
    for_smaller = krige(smaller)
    for_larger = krige(larger, log=log)
    return [
        Measurement("500,000 points, all defaults", for_larger, "s", None),
        Measurement("... memory above idle QGIS", memory_mb() - idle, "MB", None),
        Measurement("... time over that of 50,000", for_larger / for_smaller, "x", 12),
        Measurement("... longest standstill of the progress bar", float(np.diff(moments).max()), "s", None),
    ]
