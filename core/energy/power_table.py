"""A turbine's mean power by mean speed and Weibull k, tabulated for the many look-ups of a map's errors."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from ..arrays import Array
from ..distributions.weibull import scale_for_mean
from .power_curve import PowerCurve

_LOG_MEANS = np.linspace(np.log(0.1), np.log(60), 640)
_LOG_SHAPES = np.linspace(np.log(0.4), np.log(40), 120)


class PowerTable:
    def __init__(self, curve: PowerCurve) -> None:
        self.curve = curve
        means, shapes = np.meshgrid(np.exp(_LOG_MEANS), np.exp(_LOG_SHAPES), indexing="ij")
        self._kilowatts = curve.mean_under_weibull(scale_for_mean(means, shapes), shapes)

    def at(self, mean: Array, shape: Array) -> Array:
        """In kW, for mean speeds in m/s."""
        places = [
            (np.log(value) - axis[0]) / (axis[1] - axis[0])
            for value, axis in ((mean, _LOG_MEANS), (shape, _LOG_SHAPES))
        ]
        return ndimage.map_coordinates(self._kilowatts, places, order=1, mode="nearest")
