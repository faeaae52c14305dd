"""The seeded stations and the grid that the spatial benchmarks share, and R's gstat as a peer."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

CRS = "EPSG:32636"
EXTENT = (300_000.0, 0.0, 700_000.0, 400_000.0)
CELL_SIZE = 400.0
NUGGET = 0.1
SILL = 1.0
RANGE_KM = 120.0


def scattered(count: int) -> pd.DataFrame:
    """Columns x, y and z."""
    random = np.random.default_rng(count)
    x, y = random.uniform(EXTENT[:2], EXTENT[2:], (count, 2)).T
    return pd.DataFrame(
        {"x": x, "y": y, "z": 5 + np.sin(x / 5e4) + np.cos(y / 8e4) + random.normal(0, 0.3, count)}
    )


def in_gstat(expression: str, columns: str, **tables: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    """The seconds that R spends on `expression` alone, and its result's `columns`. Tables become points."""
    with tempfile.TemporaryDirectory() as folder:
        lines = ["suppressMessages({library(sp); library(gstat)})"]
        for name, table in tables.items():
            table.to_csv(Path(folder) / f"{name}.csv", index=False)
            lines.append(f'{name} <- read.csv("{name}.csv"); coordinates({name}) <- ~x + y')
        lines.append(f'seconds <- system.time(result <- {expression})[["elapsed"]]')
        lines.append(f'wanted <- strsplit("{columns}", " ")[[1]]')
        lines.append('write.csv(as.data.frame(result)[wanted], "result.csv", row.names = FALSE)')
        (Path(folder) / "peer.R").write_text("\n".join([*lines, "cat(seconds)\n"]))
        seconds = subprocess.run(
            ["Rscript", "peer.R"], cwd=folder, check=True, stdout=subprocess.PIPE, text=True
        ).stdout
        return float(seconds), pd.read_csv(Path(folder) / "result.csv")
