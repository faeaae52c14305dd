"""A turbine's power at each wind speed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import gammainc

from ..arrays import Array
from ..distributions.weibull import cumulative_hazard, excess_share, mean_speed
from ..errors import InputError
from ..wind_power import AIR_DENSITY
from .curve_points import ordered_points
from .curve_shape import refuse_what_no_turbine_gives


@dataclass(frozen=True)
class PowerCurve:
    """Linear between its points, and zero outside them. Make one with `PowerCurve.of`, which checks them.

    Attributes:
        speeds: At hub height, in m/s, ascending.
        kilowatts: The power at each. It is negative where the turbine draws standby power.
        name: The turbine's, if it is known.
        hub_height: The design's own, in m, if it is known.
        rotor_diameter: In m, if it is known.
        air_density: That for which the curve is stated, in kg/m³.
        tables: The turbine's curves for every density of air, if it has several; see `for_air`.

    >>> PowerCurve.of([3, 12, 25], [0, 900, 900]).at(np.array([2.0, 7.5, 30.0])).tolist()
    [0.0, 450.0, 0.0]
    """

    speeds: Array
    kilowatts: Array
    name: str = ""
    hub_height: float | None = None
    rotor_diameter: float | None = None
    air_density: float = AIR_DENSITY
    tables: tuple[PowerCurve, ...] = field(default=(), repr=False)

    @classmethod
    def of(
        cls,
        speeds: Any,
        kilowatts: Any,
        name: str = "",
        hub_height: float | None = None,
        rotor_diameter: float | None = None,
        air_density: float = AIR_DENSITY,
    ) -> PowerCurve:
        """From points in m/s and kW, in any order. `read_power_curve` takes other units."""
        for label, value in (
            ("hub_height", hub_height),
            ("rotor_diameter", rotor_diameter),
            ("air_density", air_density),
        ):
            if value is not None and not 0 < value < np.inf:
                raise InputError(f"The power curve's {label} is {value:g}. Give a number above zero.")
        speeds, kilowatts = ordered_points(speeds, kilowatts)
        refuse_what_no_turbine_gives(speeds, kilowatts)
        return cls(speeds, kilowatts, name, hub_height, rotor_diameter, air_density)

    @property
    def rated_kilowatts(self) -> float:
        """The greatest power, which may exceed that of the nameplate."""
        return float(self.kilowatts.max())

    def for_air(self, density: float) -> PowerCurve:
        """The turbine's table nearest to this density in kg/m³. Its `air_density` shows what is left over."""
        nearest = min((self, *self.tables), key=lambda table: abs(table.air_density - density))
        return self if nearest is self else replace(nearest, tables=self.tables)

    def describe(self) -> str:
        facts = [f"{self.rated_kilowatts:,.5g} kW at most"]
        if self.rotor_diameter:
            facts.append(f"a rotor of {self.rotor_diameter:g} m")
        if self.hub_height:
            facts.append(f"designed for a hub at {self.hub_height:g} m")
        return f"{self.name or 'The turbine'}: {', '.join(facts)}."

    def at(self, speeds: Array) -> Array:
        return np.interp(speeds, self.speeds, self.kilowatts, left=0.0, right=0.0)

    def mean_under_weibull(self, scale: Array, shape: Array) -> Array:
        """Exact: the curve is a sum of steps and ramps, and each has a closed form."""
        widths = np.diff(self.speeds)
        rises = np.diff(self.kilowatts)
        slopes = np.divide(rises, widths, out=np.zeros(len(widths)), where=widths > 0)
        ramps = np.diff(slopes, prepend=0.0, append=0.0)
        ramps[np.abs(ramps) <= 1e-12 * self.rated_kilowatts] = 0.0
        steps = np.append(np.where(widths > 0, 0.0, rises), -self.kilowatts[-1])
        steps[0] += self.kilowatts[0]
        mean = mean_speed(scale, shape)
        total = np.zeros(np.shape(mean))
        for speed, step, ramp in zip(self.speeds, steps, ramps):
            if not (step or ramp):
                continue
            with np.errstate(over="ignore"):
                hazard = cumulative_hazard(speed / scale, shape)
            if step:
                total += step * np.exp(-hazard)
            if ramp:
                total += ramp * mean * _quick_excess_share(hazard, shape)
        # Rounding must not give a turbine without standby power a negative yield.
        return np.maximum(total, min(self.kilowatts.min(), 0.0))


def _quick_excess_share(hazard: Array, shape: Array) -> Array:
    """`excess_share`. Below a hazard of 1, scipy finds its complement six times as fast."""
    hazard, shape = np.broadcast_arrays(hazard, shape)
    low = hazard < 1
    share = np.empty(hazard.shape)
    share[low] = 1 - gammainc(1 / shape[low], hazard[low])
    share[~low] = excess_share(hazard[~low], shape[~low])
    return share
