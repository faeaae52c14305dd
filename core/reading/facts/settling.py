"""The last word on the facts, once every station's rows and its elevation are known."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress
from .air import STATION_PRESSURE, UNSPECIFIED_PRESSURE, densities_at_station_level
from .elevations import steady_elevations
from .mast_shear import settle_shear

FACTS = ("day_range", "day_max", "elevation", "air_dens", "shear")


def add_listed_elevations(records: pd.DataFrame, elevations: Array) -> None:
    """For the stations that have none of their own. `elevations` go by the categories of `station`."""
    codes = records["station"].cat.codes.to_numpy()
    own = records["elevation"].to_numpy() if "elevation" in records else np.full(len(codes), np.nan)
    has_own = np.bincount(codes[~np.isnan(own)], minlength=len(elevations)) > 0
    records["elevation"] = np.where(has_own[codes], own, elevations[codes])


def settle_facts(records: pd.DataFrame, progress: Progress) -> None:
    """Leaves the FACTS that are sound and not empty as the last columns, in their order."""
    if "elevation" in records:
        records["elevation"] = steady_elevations(records["station"], records["elevation"], progress)
    if "air_dens" in records:
        records["air_dens"] = densities_at_station_level(records, progress)
    settle_shear(records, progress)
    for name in (*FACTS, STATION_PRESSURE, UNSPECIFIED_PRESSURE):
        if name in records:
            column = records.pop(name)
            if name in FACTS and column.notna().any():
                records[name] = column
