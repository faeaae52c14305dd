"""The shear of masts whose heights stand side by side, as in a layer with the fields ws80, ws60 and ws40."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress, stages
from ...records.adjusting.masts import series_near
from ...records.record import StationRecord
from ...records.screening.missing_codes import unusable


def shear_of_rows(
    stations: Array, times: Array, levels: Mapping[float, tuple[Array, Array | float]], progress: Progress
) -> Array:
    """Each row's station's exponent; NaN where there is no usable one.

    `levels` has, by height, the speeds in m/s and the factor that took them there.
    """
    exponents = np.full(len(stations), np.nan)
    heights = list(levels)
    for rows, _ in stages(list(pd.Series(stations).groupby(stations).indices.values()), progress):
        speeds = [
            np.where(unusable(values[rows], factor), np.nan, values[rows])
            for values, factor in levels.values()
        ]
        mast = StationRecord(
            "",
            np.concatenate(speeds),
            np.tile(times[rows], len(heights)),
            heights=np.repeat(heights, len(rows)),
        )
        shear = series_near(mast, heights[0]).shear
        if shear.source == "measured":
            exponents[rows] = shear.exponent
    return exponents
