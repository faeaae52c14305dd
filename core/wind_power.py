"""The power that the wind carries."""

from __future__ import annotations

from .arrays import Array

AIR_DENSITY = 1.225
"""kg/m³, at sea level and 15 °C."""


def power_from_mean_cube(mean_cube: Array, air_density: float = AIR_DENSITY) -> Array:
    """The power density in W/m², ρ/2 × the mean of speed³, for speeds in m/s and air in kg/m³."""
    return 0.5 * air_density * mean_cube
