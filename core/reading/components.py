"""Wind given as its eastward and northward components, u and v."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .text.column_names import quoted

SHORTEST_MONTH = 28
"""Days."""


def speed_and_direction(eastward: Array, northward: Array) -> tuple[Array, Array]:
    """The direction is where the wind comes from, in degrees clockwise from north; NaN in a calm.

    >>> [each.tolist() for each in speed_and_direction(np.array([3.0, 0.0]), np.array([0.0, 2.0]))]
    [[3.0, 2.0], [270.0, 180.0]]
    """
    speeds = np.hypot(eastward, northward)
    directions = (270.0 - np.degrees(np.arctan2(northward, eastward))) % 360.0
    return speeds, np.where(speeds > 0, directions, np.nan)


def monthly_components(names: Sequence[str]) -> InputError:
    return InputError(
        f"{quoted(names)} seem to be monthly means. Winds from opposite sides cancel in them, so the mean "
        'speed can be twice what they give. Download the wind speed itself (from ERA5, "10m wind speed", '
        f"si10), or hourly values. If they are not means, set COLUMN to {','.join(names)}."
    )


def vector_mean_warning(names: Sequence[str], period: str) -> str:
    return (
        f"{quoted(names)} have one value a {period}. If they are means, the speeds are too low, since winds "
        "from opposite sides cancel in them. Download hourly values, or the wind speed itself."
    )
