"""A variogram model with its parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist

from ...arrays import Array
from ...choices import check_choice
from ...errors import InputError
from .covariance import Kernel
from .models import MODELS

ON_STATION_KM = 1e-6
"""A point this close to a station is the station."""
_STEADYING_SHARE = 1e-10
_SUM_ROUNDING = 1e-12
"""In sills: partial sills that were meant to add up to the sill may pass it by this much."""


@dataclass(frozen=True)
class VariogramStructure:
    """One term of a nested variogram. It shares that variogram's angle and ratio.

    Attributes:
        model: Any of the models of a `Variogram`.
        partial_sill: Its part of the variogram's total sill, in the values' unit squared.
        range_km: Its practical range along the major axis, in km.

    >>> print(VariogramStructure("exponential", partial_sill=0.05, range_km=600))
    exponential, partial sill 0.05, range 600 km
    """

    model: str
    partial_sill: float
    range_km: float

    def __post_init__(self) -> None:
        check_choice("The model of a nested structure", self.model, MODELS)
        if not 0 <= self.partial_sill < math.inf:
            raise InputError(
                f"The partial sill of a nested structure is {self.partial_sill:g}. Give zero or more."
            )
        if not 0 < self.range_km < math.inf:
            raise InputError(
                f"The range of a nested structure is {self.range_km:g} km. Give a distance above zero."
            )

    def __str__(self) -> str:
        return f"{self.model}, partial sill {self.partial_sill:.4g}, range {self.range_km:.5g} km"


@dataclass(frozen=True)
class Variogram:
    """How the difference between the values at two places grows with their distance.

    Attributes:
        model: spherical, exponential, gaussian, linear, matern32 or matern52.
        nugget: The semivariance between very close places, in the values' unit squared.
        sill: The total, in the same unit: nugget and nested structures included.
        range_km: The practical range of `model` along the major axis, in km.
        angle: Of the major axis, in degrees clockwise from north.
        ratio: Minor range / major range.
        nested: Further structures. `model` takes what they and the nugget leave of the sill.

    Source:
        Journel and Huijbregts (1978), Mining Geostatistics.

    >>> variogram = Variogram("spherical", nugget=0.02, sill=0.12, range_km=200)
    >>> variogram.semivariance(np.array([100, 300])).round(5).tolist()
    [0.08875, 0.12]
    >>> nested = Variogram("spherical", 0.02, 0.16, 200, nested=(VariogramStructure("linear", 0.04, 400),))
    >>> nested.semivariance(np.array([100, 300])).round(5).tolist()
    [0.09875, 0.15]
    """

    model: str
    nugget: float
    sill: float
    range_km: float
    angle: float = 0.0
    ratio: float = 1.0
    nested: tuple[VariogramStructure, ...] = ()

    def __post_init__(self) -> None:
        check_choice("MODEL", self.model, MODELS)
        check_sizes(self.nugget, self.sill, self.range_km)
        check_anisotropy(self.angle, self.ratio)
        # A list would make the value unhashable, and unequal to its twin.
        object.__setattr__(self, "nested", tuple(self.nested))
        if not all(isinstance(each, VariogramStructure) for each in self.nested):
            raise InputError(
                "Give each nested structure as VariogramStructure(model, partial_sill, range_km)."
            )
        if self.nugget + self._nested_sill > self.sill * (1 + _SUM_ROUNDING):
            raise InputError(
                f"NUGGET ({self.nugget:g}) and the nested structures' partial sills ({self._nested_sill:g}) "
                f"are together above SILL ({self.sill:g}). SILL is the total sill: add them all to it."
            )

    @property
    def structures(self) -> tuple[VariogramStructure, ...]:
        """That of `model`, then the nested ones."""
        left = max(self.sill - self.nugget - self._nested_sill, 0.0)
        return (VariogramStructure(self.model, left, self.range_km), *self.nested)

    @property
    def nugget_ratio(self) -> float:
        """In percent of the sill."""
        return 100 * self.nugget / self.sill

    @property
    def dependence(self) -> str:
        """Strong, moderate or weak, by the classes of Cambardella et al. (1994)."""
        if self.nugget_ratio < 25:
            return "strong"
        return "moderate" if self.nugget_ratio <= 75 else "weak"

    @property
    def axes(self) -> Array:
        """`xy @ axes` are coordinates in which `range_km` is 1 in every direction."""
        return isotropic_axes(self.angle, self.ratio) / self.range_km

    @property
    def variance(self) -> float:
        """The covariance of a place with itself."""
        return self.sill

    @property
    def always_valid(self) -> bool:
        """Whether theory rules out negative variances, for any places on the plane."""
        return all(MODELS[each.model].valid_in_plane for each in self._contributing())

    @property
    def kernel(self) -> Kernel:
        """The covariance in the form that the fast paths need."""
        ending = [each for each in self._contributing() if MODELS[each.model].ends_at_range]
        return Kernel(
            axes=self.axes,
            correlation=self._correlation,
            shared_variance=self.sill - self.nugget,
            own_variance=self.nugget,
            same_place=ON_STATION_KM / self.range_km,
            kinks=tuple(each.range_km / self.range_km for each in ending),
        )

    def steadied(self) -> Variogram:
        """With at least a nugget too small to show, so that rounding cannot make its matrix singular."""
        nugget = _STEADYING_SHARE * self.sill
        if self.nugget >= nugget:
            return self
        kept = (self.sill - nugget) / (self.sill - self.nugget)
        nested = tuple(replace(each, partial_sill=kept * each.partial_sill) for each in self.nested)
        return replace(self, nugget=nugget, nested=nested)

    def covariance_between(self, first: Array, second: Array, with_nugget: bool = True) -> Array:
        """A row for each place of `first` and a column for each of `second`; places are (x, y) in km.

        A place that is in both has the whole sill, unless `with_nugget` is off.
        """
        axes = self.axes
        lags = cdist(first @ axes, second @ axes)
        covariances = self.covariance(lags)
        if with_nugget:
            covariances[lags < ON_STATION_KM / self.range_km] = self.sill
        return covariances

    def covariance(self, lag: Array) -> Array:
        """Between distinct places that are `lag` times `range_km` apart along the major axis."""
        return (self.sill - self.nugget) * self._correlation(lag)

    def semivariance(self, distance_km: Array, direction: Array | float | None = None) -> Array:
        """Along `direction` in degrees, or averaged over all directions."""
        if direction is None:
            return np.mean([self.semivariance(distance_km, angle) for angle in range(0, 180, 5)], axis=0)
        turn = np.radians(direction - self.angle)
        stretch = np.hypot(np.cos(turn), np.sin(turn) / self.ratio)
        return self.sill - self.covariance(distance_km * stretch / self.range_km)

    def __str__(self) -> str:
        nugget = self.nugget if self.nugget > _STEADYING_SHARE * self.sill else 0.0
        text = f"{self.model}, nugget {nugget:.4g}, sill {self.sill:.4g}, range {self.range_km:.5g} km"
        if self.ratio != 1:
            text += f" along {self.angle:.0f}°, ratio {self.ratio:.2f}"
        if self.nested:
            text += "; within that sill: " + "; ".join(map(str, self.nested))
        return text

    @property
    def _nested_sill(self) -> float:
        return sum(each.partial_sill for each in self.nested)

    def _contributing(self) -> list[VariogramStructure]:
        """The structures that have a part of the sill; the first if the nugget has it all."""
        structures = self.structures
        return [each for each in structures if each.partial_sill > 0] or [structures[0]]

    def _correlation(self, lag: Array) -> Array:
        """The structures' correlations, weighted by their partial sills."""
        if not self._nested_sill:
            return MODELS[self.model].correlation(lag)
        structures = self._contributing()
        shared = sum(each.partial_sill for each in structures)
        total = np.zeros(np.shape(lag))
        for each in structures:
            correlation = MODELS[each.model].correlation(lag * (self.range_km / each.range_km))
            total += each.partial_sill / shared * correlation
        return total


def isotropic_axes(angle: float, ratio: float) -> Array:
    """Turns the major axis onto x and stretches the minor one to match it."""
    east = math.sin(math.radians(angle))
    north = math.cos(math.radians(angle))
    return np.array([[east, north / ratio], [north, -east / ratio]])


def check_sizes(nugget: float | None, sill: float | None, range_km: float | None) -> None:
    """None stands for a parameter that is still to be fitted."""
    if nugget is not None and not 0 <= nugget < math.inf:
        raise _out_of_bounds("NUGGET", nugget, "zero or more")
    if sill is not None and not 0 < sill < math.inf:
        raise _out_of_bounds("SILL", sill, "above zero")
    if range_km is not None and not 0 < range_km < math.inf:
        raise _out_of_bounds("RANGE_KM", range_km, "above zero")
    if nugget is not None and sill is not None and nugget > sill:
        raise InputError(
            f"NUGGET ({nugget:g}) is above SILL ({sill:g}). "
            "SILL is the total sill: add the nugget to a partial sill."
        )


def check_anisotropy(angle: float | None, ratio: float | None) -> None:
    """None stands for a parameter that is still to be fitted."""
    if angle is not None and not math.isfinite(angle):
        raise _out_of_bounds("ANGLE", angle, "in degrees")
    if ratio is not None and not 0 < ratio <= 1:
        raise _out_of_bounds("RATIO", ratio, "above 0 and at most 1: minor range / major range")


def _out_of_bounds(name: str, value: float, wanted: str) -> InputError:
    return InputError(f"{name} is {value:g}. Give a number that is {wanted}.")
