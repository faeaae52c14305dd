"""Hourly records reduced to daily and monthly means: how near their figures come to those of the hours."""

from __future__ import annotations

from collections.abc import Iterator

import hourly
import numpy as np
import pandas as pd
from checkout import OUTSIDE_DATA
from harness import Measurement


def _years(file: str, column: str) -> dict[str, pd.Series]:
    """Each calendar year stands for a station."""
    speeds = pd.read_csv(OUTSIDE_DATA / "wind" / "mast" / file, parse_dates=["time"], index_col="time")[
        column
    ]
    return {str(year): own.dropna() for year, own in speeds.groupby(speeds.index.year) if own.count() > 8000}


def case_averaging() -> Iterator[Measurement]:
    if not (OUTSIDE_DATA / "wind").exists():
        return
    networks = {
        "Ireland": (hourly.real_network("ireland"), 10),
        "Brazil": (hourly.real_network("brazil"), 10),
        "Mast": (_years("mast_hourly.csv.gz", "ws80"), 80),
        "MERRA-2": (_years("merra2_ne_hourly.csv.gz", "ws50"), 50),
    }
    for name, (network, height) in networks.items():
        for form in ("range", "maximum", "daily", "monthly"):
            errors, doubts = hourly.errors_and_doubts(network, form, height)
            missed = 100 * (np.abs(errors) > 1.645 * doubts).mean(axis=0)
            for figure, own, share in zip(("power density", "energy"), 100 * errors.T, missed):
                work = f"{name}, {form}, {figure}"
                median = f"{np.median(own):+.1f}, typically {np.median(np.abs(own)):.1f} either way"
                is_network = name in ("Ireland", "Brazil")
                yield Measurement(
                    f"{work}: median error {median}", abs(np.median(own)), "%", 8 if is_network else None
                )
                yield Measurement(f"{work}: outside the 90% interval", share, "%", 20 if is_network else None)
