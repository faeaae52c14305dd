"""The power that the wind carries, and the density of the air."""

from __future__ import annotations

from .arrays import Array

AIR_DENSITY = 1.225
"""kg/m³, at sea level and 15 °C."""
AIR_DENSITIES = (0.3, 2.0)
ELEVATIONS = (-450.0, 8850.0)
"""The least and the greatest that there can be, in kg/m³ and m."""
_GAS_CONSTANT = 287.05
"""Of dry air, in J/(kg K)."""


def power_from_mean_cube(mean_cube: Array, air_density: float = AIR_DENSITY) -> Array:
    """The power density in W/m², ρ/2 × the mean of speed³, for speeds in m/s and air in kg/m³."""
    return 0.5 * air_density * mean_cube


def standard_air_density(elevation: Array) -> Array:
    """In kg/m³, at metres above the sea. Source: the standard atmosphere of ISO 2533.

    >>> round(standard_air_density(1200), 3)
    1.09
    """
    return AIR_DENSITY * (1 - 0.0065 * elevation / 288.15) ** 4.2559


def dry_air_density(celsius: Array, hectopascals: Array) -> Array:
    """In kg/m³, from the pressure at the station itself. Source: IEC 61400-12-1."""
    return 100 * hectopascals / (_GAS_CONSTANT * (celsius + 273.15))
