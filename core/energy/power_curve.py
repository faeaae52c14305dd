"""A turbine's power at each wind speed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..distributions.weibull import cumulative_hazard, excess_share, mean_speed
from ..errors import InputError

MOST_CURVE_POINTS = 2000


@dataclass(frozen=True)
class PowerCurve:
    """Linear between its points, and zero outside them. Make one with `PowerCurve.of`, which checks them.

    Attributes:
        speeds: At hub height, in m/s, ascending.
        kilowatts: The power at each, in standard air of 1.225 kg/m³.

    >>> PowerCurve.of([3, 12, 25], [0, 900, 900]).at(np.array([2.0, 7.5, 30.0])).tolist()
    [0.0, 450.0, 0.0]
    """

    speeds: Array
    kilowatts: Array

    @classmethod
    def of(cls, speeds: Any, kilowatts: Any) -> PowerCurve:
        points = np.column_stack([speeds, kilowatts]).astype(float)
        speeds, kilowatts = points.T
        are_sound = np.isfinite(points).all() and (points >= 0).all() and kilowatts.any()
        if not (2 <= len(points) <= MOST_CURVE_POINTS and are_sound):
            raise InputError(
                f"POWER_CURVE needs 2 to {MOST_CURVE_POINTS:,} rows, each with a speed in m/s and a power "
                "in kW, none negative and some above zero."
            )
        if speeds.max() > 60:
            raise InputError(
                f"POWER_CURVE has speeds up to {speeds.max():g}. Give m/s, and check that speed and "
                "power are not swapped."
            )
        order = np.argsort(speeds, kind="stable")
        return cls(speeds[order], kilowatts[order])

    def at(self, speeds: Array) -> Array:
        return np.interp(speeds, self.speeds, self.kilowatts, left=0.0, right=0.0)

    def mean_under_weibull(self, scale: Array, shape: Array) -> Array:
        """Exact: the curve is a sum of steps and ramps, and each has a closed form."""
        widths = np.diff(self.speeds)
        rises = np.diff(self.kilowatts)
        slopes = np.divide(rises, widths, out=np.zeros(len(widths)), where=widths > 0)
        ramps = np.diff(slopes, prepend=0.0, append=0.0)
        steps = np.append(np.where(widths > 0, 0.0, rises), -self.kilowatts[-1])
        steps[0] += self.kilowatts[0]
        total = np.zeros(np.shape(scale))
        mean = mean_speed(scale, shape)
        for speed, step, ramp in zip(self.speeds, steps, ramps):
            if step or abs(ramp) > 1e-12 * self.kilowatts.max():
                with np.errstate(over="ignore"):
                    hazard = cumulative_hazard(speed / scale, shape)
                total += step * np.exp(-hazard) + ramp * mean * excess_share(hazard, shape)
        return np.maximum(total, 0.0)
