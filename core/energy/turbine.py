"""Speed, power density and a turbine's yield at hub height. A screening estimate, not a flow model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..distributions.weibull import mean_speed, power_density
from ..errors import InputError
from ..records.calendar import HOUR, YEAR
from ..wind_power import AIR_DENSITY, power_from_mean_cube
from .power_curve import PowerCurve

QUANTITIES = ("hub_speed", "power_dens", "energy_mwh", "cap_factor")
LIMITS = (
    "This is a screening estimate: one shear exponent, no flow over hills or obstacles, and no wake, "
    "availability or electrical losses."
)


@dataclass(frozen=True)
class Turbine:
    """A turbine, and how the measured wind is brought to its hub.

    Attributes:
        height: Of the measurements, in m above the ground.
        hub_height: In m above the ground.
        shear: The exponent of the power law by which speed grows with height.
        air_density: In kg/m³.
        curve: Without one, there is no energy or capacity factor.

    Source:
        The correction of speeds for air density is that of IEC 61400-12-1.

    >>> round(Turbine(height=10, hub_height=80, shear=1 / 3).speed_up, 6)
    2.0
    """

    height: float = 10.0
    hub_height: float = 100.0
    shear: float = 1 / 7
    air_density: float = AIR_DENSITY
    curve: PowerCurve | None = None

    def __post_init__(self) -> None:
        for name, value in (
            ("HEIGHT", self.height),
            ("HUB_HEIGHT", self.hub_height),
            ("AIR_DENSITY", self.air_density),
        ):
            if not value > 0:
                raise InputError(f"{name} is {value:g}. Give a number above zero.")

    @property
    def speed_up(self) -> float:
        return float((self.hub_height / self.height) ** self.shear)

    @property
    def quantities(self) -> tuple[str, ...]:
        return QUANTITIES if self.curve else QUANTITIES[:2]

    def describe(self) -> str:
        return (
            f"Speeds at {self.height:g} m are multiplied by {self.speed_up:.3f} for {self.hub_height:g} m "
            f"(shear exponent {self.shear:.3g}), in air of {self.air_density:g} kg/m³. {LIMITS}"
        )

    def from_weibull(self, scale: Array, shape: Array) -> Array:
        """A row for each of `quantities`, from the Weibull parameters at the height of the measurements."""
        at_hub = scale * self.speed_up
        rows = [mean_speed(at_hub, shape), power_density(at_hub, shape, self.air_density)]
        if self.curve:
            rows += _yields(self.curve, self.curve.mean_under_weibull(at_hub * self._to_standard_air, shape))
        return np.array(rows)

    def from_speeds(self, speeds: Array) -> Array:
        """Each of `quantities`, from measured speeds in m/s."""
        at_hub = speeds * self.speed_up
        values: list[Any] = [
            at_hub.mean(),
            power_from_mean_cube(np.asarray((at_hub**3).mean()), self.air_density),
        ]
        if self.curve:
            values += _yields(self.curve, self.curve.at(at_hub * self._to_standard_air).mean())
        return np.array(values)

    @property
    def _to_standard_air(self) -> float:
        """Gives the speed that carries the same power in the standard air for which a curve is stated."""
        return float(np.cbrt(self.air_density / AIR_DENSITY))


def _yields(curve: PowerCurve, mean_kilowatts: Any) -> list[Any]:
    """MWh a year, and the capacity factor."""
    return [mean_kilowatts * (YEAR / HOUR) / 1000, mean_kilowatts / curve.kilowatts.max()]
