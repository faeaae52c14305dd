"""The heights above the ground at which speeds were measured."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress
from .columns import distinct_texts
from .numbers import parse_numbers

HIGHEST_MEASUREMENT = 300.0
"""m. No mast or wind lidar reaches higher."""


def parse_heights(texts: Sequence[str]) -> Array:
    """
    >>> parse_heights(["10", "2,5 m", "tall"]).tolist()
    [10.0, 2.5, nan]
    """
    return parse_numbers([re.sub(r"(?<=\d) ?m$", "", text.strip()) for text in texts]).values


def checked_heights(values: Array, name: str, progress: Progress) -> Array:
    """NaN where unknown, and throughout if some are too high for a mast, since they are then the ground's."""
    if (values > HIGHEST_MEASUREMENT).any():
        progress.info(
            f'"{name}" goes above {HIGHEST_MEASUREMENT:g} m, so it is not taken for the height of the '
            "measurements."
        )
        return np.full(len(values), np.nan)
    return np.where(values > 0, values, np.nan)


def column_heights(column: pd.Series, progress: Progress) -> Array:
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan)
    else:
        codes, texts = distinct_texts(column)
        values = np.append(parse_heights(texts), np.nan)[codes]
    return checked_heights(values, str(column.name), progress)
