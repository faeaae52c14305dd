"""A variogram model with its parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from .models import MODELS

ON_STATION_KM = 1e-6
"""A point this close to a station is the station."""


@dataclass(frozen=True)
class Variogram:
    """
    >>> variogram = Variogram("spherical", nugget=0.02, sill=0.12, range_km=200)
    >>> variogram.semivariance(np.array([100, 300])).round(5)
    array([0.08875, 0.12   ])
    """

    model: str
    nugget: float
    sill: float
    """Total, nugget included."""
    range_km: float
    """Practical, along the major axis."""
    angle: float = 0.0
    """Of the major axis, in degrees clockwise from north."""
    ratio: float = 1.0
    """Minor range / major range."""

    def __post_init__(self) -> None:
        check_parameters(self.model, self.nugget, self.sill, self.range_km, self.angle, self.ratio)

    @property
    def nugget_ratio(self) -> float:
        """In percent of the sill."""
        return 100 * self.nugget / self.sill

    @property
    def dependence(self) -> str:
        return "strong" if self.nugget_ratio < 25 else "moderate" if self.nugget_ratio <= 75 else "weak"

    @property
    def axes(self) -> Array:
        """`xy @ axes` are coordinates in which the range is 1 in every direction."""
        return isotropic_axes(self.angle, self.ratio) / self.range_km

    def steadied(self) -> Variogram:
        """With a nugget too small to show, if it has none, so that rounding cannot make its
        matrix singular.
        """
        return replace(self, nugget=max(self.nugget, 1e-10 * self.sill))

    def covariance(self, lag: Array) -> Array:
        """Between distinct places `lag` ranges apart."""
        return (self.sill - self.nugget) * MODELS[self.model].correlation(lag)

    def semivariance(self, distance_km: Array, direction: Array | float | None = None) -> Array:
        """Along `direction` in degrees, or averaged over all directions."""
        if direction is None:
            return np.mean([self.semivariance(distance_km, angle) for angle in range(0, 180, 5)], axis=0)
        turn = np.radians(direction - self.angle)
        stretch = np.hypot(np.cos(turn), np.sin(turn) / self.ratio)
        return self.sill - self.covariance(distance_km * stretch / self.range_km)

    def __str__(self) -> str:
        text = f"{self.model}, nugget {self.nugget:.4g}, sill {self.sill:.4g}, range {self.range_km:.5g} km"
        return text if self.ratio == 1 else f"{text} along {self.angle:.0f}°, ratio {self.ratio:.2f}"


def isotropic_axes(angle: float, ratio: float) -> Array:
    """Turns the major axis onto x and stretches the minor one to match it."""
    east = math.sin(math.radians(angle))
    north = math.cos(math.radians(angle))
    return np.array([[east, north / ratio], [north, -east / ratio]])


def check_parameters(
    model: str | None,
    nugget: float | None,
    sill: float | None,
    range_km: float | None,
    angle: float | None,
    ratio: float | None,
) -> None:
    """None stands for a parameter that is still to be fitted."""
    if model is not None and model not in MODELS:
        raise InputError(f'MODEL is "{model}". Choose one of: {", ".join(MODELS)}.')
    rules = [
        ("NUGGET", nugget, lambda value: 0 <= value < math.inf, "zero or more"),
        ("SILL", sill, lambda value: 0 < value < math.inf, "above zero"),
        ("RANGE_KM", range_km, lambda value: 0 < value < math.inf, "above zero"),
        ("ANGLE", angle, math.isfinite, "in degrees"),
        ("RATIO", ratio, lambda value: 0 < value <= 1, "above 0 and at most 1: minor range / major range"),
    ]
    for name, value, holds, wanted in rules:
        if value is not None and not holds(value):
            raise InputError(f"{name} is {value:g}. Give a number that is {wanted}.")
    if nugget is not None and sill is not None and nugget > sill:
        raise InputError(
            f"NUGGET ({nugget:g}) is above SILL ({sill:g}). SILL is the total sill: add the nugget to a "
            "partial sill."
        )
