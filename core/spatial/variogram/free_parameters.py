"""The variogram parameters that a fit may move, as a vector for an optimiser."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ...errors import InputError
from ..geometry.blocks import sample_rows
from .variogram import Variogram, check_parameters

# Small nuggets are searched on a log scale that still reaches zero.
_NUGGET_OFFSET = 0.01
_LEAST_RATIO = 0.2
_LONGEST_RANGE_IN_DIAMETERS = 3.0


@dataclass(frozen=True)
class VariogramSettings:
    """Parameters that are None are fitted. A named model is isotropic unless `angle` or `ratio` is given."""

    model: str = "auto"
    nugget: float | None = None
    sill: float | None = None
    range_km: float | None = None
    angle: float | None = None
    ratio: float | None = None
    fit: Literal["reml", "wls"] = "reml"
    start: Variogram | None = None
    """An earlier fit to much the same data. REML then searches only from there, and `auto` tests only
    the best model for anisotropy, which is several times quicker.
    """

    def __post_init__(self) -> None:
        model = None if self.model == "auto" else self.model
        check_parameters(model, self.nugget, self.sill, self.range_km, self.angle, self.ratio)
        if self.fit not in ("reml", "wls"):
            raise InputError(f'FIT is "{self.fit}". Choose reml or wls.')

    @classmethod
    def fixed(cls, variogram: Variogram) -> VariogramSettings:
        return cls(**vars(variogram))


@dataclass(frozen=True)
class Scales:
    """The sizes of the data, which bound the search."""

    variance: float
    spacing_km: float
    diameter_km: float

    @classmethod
    def of(cls, xy: Array, variance: float) -> Scales:
        nearest = cKDTree(xy, balanced_tree=False).query(xy[sample_rows(len(xy), 2000)], 2)[0][:, 1]
        return cls(variance, float(np.median(nearest)), float(np.hypot(*np.ptp(xy, axis=0))))

    @property
    def longest_range_km(self) -> float:
        return _LONGEST_RANGE_IN_DIAMETERS * self.diameter_km


class SearchSpace:
    def __init__(self, settings: VariogramSettings, scales: Scales) -> None:
        """`settings` names a model; its angle and ratio are free where they are None."""
        self.settings = settings
        self._scales = scales
        limits = {
            "sill": (math.log(1e-6), math.log(1e4)),
            "nugget": (math.log(_NUGGET_OFFSET), math.log(1 + _NUGGET_OFFSET)),
            "range_km": (math.log(scales.spacing_km / 2), math.log(scales.longest_range_km)),
            "angle": (-10.0, 10.0),
            "ratio": (math.log(_LEAST_RATIO), 0.0),
        }
        self.free = [name for name in limits if getattr(settings, name) is None]
        self.bounds = np.array([limits[name] for name in self.free]).reshape(-1, 2)

    def vector(self, sill: float, nugget_share: float, range_km: float, angle: float, ratio: float) -> Array:
        """The nearest allowed vector; parameters that are held fixed are ignored."""
        above_fixed_nugget = max(sill - (self.settings.nugget or 0.0), 0.1 * sill)
        entries = {
            "sill": math.log(above_fixed_nugget / self._scales.variance),
            "nugget": math.log(nugget_share + _NUGGET_OFFSET),
            "range_km": math.log(range_km),
            "angle": math.radians(angle),
            "ratio": math.log(ratio),
        }
        return np.clip([entries[name] for name in self.free], *self.bounds.T)

    def numbers(self, vector: Array) -> tuple[float, float, float, float, float]:
        """Nugget, sill, range, angle and ratio."""
        free = dict(zip(self.free, vector.tolist()))
        given = vars(self.settings)
        sill = given["sill"] or self._scales.variance * math.exp(free["sill"]) + (given["nugget"] or 0.0)
        nugget = sill * (math.exp(free["nugget"]) - _NUGGET_OFFSET) if "nugget" in free else given["nugget"]
        range_km = given["range_km"] or math.exp(free["range_km"])
        angle = math.degrees(free["angle"]) if "angle" in free else given["angle"]
        return nugget, sill, range_km, angle, given["ratio"] or math.exp(free["ratio"])

    def variogram(self, vector: Array) -> Variogram:
        nugget, sill, range_km, angle, ratio = self.numbers(vector)
        nugget = 0.0 if nugget < 1e-12 * sill else min(nugget, sill)
        return Variogram(self.settings.model, nugget, sill, range_km, angle % 180, min(ratio, 1.0))
