"""The variogram parameters that a fit may move, as a vector for an optimiser."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ..geometry.blocks import sample_rows
from .settings import VariogramSettings
from .variogram import Variogram

# Small nuggets are searched on a log scale that still reaches zero.
_NUGGET_OFFSET = 0.01
_LEAST_RATIO = 0.2
_LONGEST_RANGE_IN_DIAMETERS = 3.0


@dataclass(frozen=True)
class NetworkScales:
    """The sizes of the data, which bound the search."""

    variance: float
    spacing_km: float
    """The usual distance from a station to the next."""
    diameter_km: float

    @classmethod
    def of(cls, xy: Array, variance: float) -> NetworkScales:
        some = xy[sample_rows(len(xy), 2000)]
        # The nearest station is the station itself.
        to_next, _ = cKDTree(xy, balanced_tree=False).query(some, [2])
        return cls(variance, float(np.median(to_next)), float(np.hypot(*np.ptp(xy, axis=0))))

    @property
    def longest_range_km(self) -> float:
        return _LONGEST_RANGE_IN_DIAMETERS * self.diameter_km


@dataclass(frozen=True)
class VariogramShape:
    """A variogram but for its model and sill: where a search starts."""

    nugget_share: float
    range_km: float
    angle: float = 0.0
    ratio: float = 1.0


@dataclass(frozen=True)
class TrialParameters:
    """A point of the search. Unlike a Variogram it is not checked, as finite differences step past bounds."""

    nugget: float
    sill: float
    range_km: float
    angle: float
    ratio: float


@dataclass(frozen=True)
class ScoredVariogram:
    """Where a search ended."""

    variogram: Variogram
    score: float
    """Lower is better: AIC for REML, the weighted sum of squares for least squares."""


class FreeParameters:
    """Those that the settings of a named model leave None, each on a scale that suits an optimiser."""

    def __init__(self, settings: VariogramSettings, scales: NetworkScales) -> None:
        self._settings = settings
        self._scales = scales
        limits = {
            "sill": (math.log(1e-6), math.log(1e4)),
            "nugget": (math.log(_NUGGET_OFFSET), math.log(1 + _NUGGET_OFFSET)),
            "range_km": (math.log(scales.spacing_km / 2), math.log(scales.longest_range_km)),
            "angle": (-10.0, 10.0),
            "ratio": (math.log(_LEAST_RATIO), 0.0),
        }
        self.names = [name for name in limits if getattr(settings, name) is None]
        self.bounds = np.array([limits[name] for name in self.names]).reshape(-1, 2)

    def vector(self, sill: float, shape: VariogramShape) -> Array:
        """The nearest allowed vector; parameters that are held fixed are ignored."""
        above_fixed_nugget = max(sill - (self._settings.nugget or 0.0), 0.1 * sill)
        entries = {
            "sill": math.log(above_fixed_nugget / self._scales.variance),
            "nugget": math.log(shape.nugget_share + _NUGGET_OFFSET),
            "range_km": math.log(shape.range_km),
            "angle": math.radians(shape.angle),
            "ratio": math.log(shape.ratio),
        }
        return np.clip([entries[name] for name in self.names], *self.bounds.T)

    def trial(self, vector: Array) -> TrialParameters:
        """The reverse of `vector`, with the fixed parameters filled in."""
        free = dict(zip(self.names, vector.tolist()))
        given = self._settings
        sill = given.sill or self._scales.variance * math.exp(free["sill"]) + (given.nugget or 0.0)
        return TrialParameters(
            nugget=sill * (math.exp(free["nugget"]) - _NUGGET_OFFSET)
            if given.nugget is None
            else given.nugget,
            sill=sill,
            range_km=given.range_km or math.exp(free["range_km"]),
            angle=math.degrees(free["angle"]) if given.angle is None else given.angle,
            ratio=given.ratio or math.exp(free["ratio"]),
        )

    def variogram(self, vector: Array) -> Variogram:
        trial = self.trial(vector)
        nugget = 0.0 if trial.nugget < 1e-12 * trial.sill else min(trial.nugget, trial.sill)
        ratio = min(trial.ratio, 1.0)
        return Variogram(self._settings.model, nugget, trial.sill, trial.range_km, trial.angle % 180, ratio)
