"""Wind given as its eastward and northward components, u and v."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def speed_and_direction(eastward: Array, northward: Array) -> tuple[Array, Array]:
    """The direction is where the wind comes from, in degrees clockwise from north; NaN in a calm.

    >>> [each.tolist() for each in speed_and_direction(np.array([3.0, 0.0]), np.array([0.0, 2.0]))]
    [[3.0, 2.0], [270.0, 180.0]]
    """
    speeds = np.hypot(eastward, northward)
    directions = (270.0 - np.degrees(np.arctan2(northward, eastward))) % 360.0
    return speeds, np.where(speeds > 0, directions, np.nan)
