"""Fits one variogram model by restricted maximum likelihood (Patterson and Thompson, 1971)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from ...arrays import Array
from .free_parameters import FreeParameters, NetworkScales, ScoredVariogram, VariogramShape
from .models import MODELS
from .restricted_likelihood import RestrictedLikelihood
from .settings import VariogramSettings
from .variogram import Variogram, isotropic_axes

_STEP = 1e-6
_LEAST_NUGGET_SHARE = 1e-8
_RIVAL_WITHIN = 10.0
_STARTING_SHARES = (0.03, 0.15, 0.5)
_STARTING_ANGLES = (0, 45, 90, 135)
_STARTING_RATIO = 0.6


@dataclass(frozen=True)
class _Visited:
    vector: Array
    deviance: float


class RemlFit:
    """Screens a few shapes, and descends from the best. `poll` is called often, and raises to cancel."""

    def __init__(
        self,
        likelihood: RestrictedLikelihood,
        settings: VariogramSettings,
        scales: NetworkScales,
        poll: Callable[[], None],
    ) -> None:
        self._likelihood = likelihood
        self._start = settings.start
        self._scales = scales
        self._poll = poll
        self._free = FreeParameters(settings, scales)
        self._correlation = MODELS[settings.model].correlation

    def search(self) -> ScoredVariogram:
        """From the settings' start if there is one, or else from shapes of all sizes."""
        start = self._start
        if start is not None:
            share = start.nugget / start.sill
            ranges = [start.range_km / 2, start.range_km]
            return self._best([VariogramShape(share, reach, start.angle, start.ratio) for reach in ranges])
        ranges = list(np.geomspace(2 * self._scales.spacing_km, 1.5 * self._scales.diameter_km, 6))
        angles = _STARTING_ANGLES if "angle" in self._free.names else (0,)
        shapes = [
            VariogramShape(share, reach, angle, _STARTING_RATIO)
            for share in _STARTING_SHARES
            for reach in ranges
            for angle in angles
        ]
        return self._best(shapes)

    def by_stretching(self, isotropic: Variogram) -> ScoredVariogram:
        """From an isotropic fit, stretched in each of four directions."""
        share = isotropic.nugget / isotropic.sill
        reach = 1.3 * isotropic.range_km
        return self._best(
            [VariogramShape(share, reach, angle, _STARTING_RATIO) for angle in _STARTING_ANGLES]
        )

    def _best(self, shapes: list[VariogramShape]) -> ScoredVariogram:
        distinct = {tuple(self._free.vector(self._scales.variance, shape)): shape for shape in shapes}
        screened = {shape: self._screened(shape) for shape in distinct.values()}
        first, *others = sorted(screened, key=lambda shape: screened[shape].deviance)
        starts = [screened[first]]
        # The likelihood can peak twice: at a short range with a small nugget, and a long one with a large.
        rivals = [
            shape
            for shape in others
            if shape.range_km != first.range_km and shape.nugget_share != first.nugget_share
        ]
        if rivals and screened[rivals[0]].deviance < screened[first].deviance + _RIVAL_WITHIN:
            starts.append(screened[rivals[0]])
        ends = [self._descend(start.vector) for start in starts]
        best = min(ends, key=lambda end: end.deviance)
        return ScoredVariogram(self._free.variogram(best.vector), best.deviance + self._penalty())

    def _screened(self, shape: VariogramShape) -> _Visited:
        """The deviance at a shape, with the sill that suits it best if both sill and nugget are free."""
        self._poll()
        vector = self._free.vector(self._scales.variance, shape)
        deviance = self._likelihood.deviance(self._correlation, self._parameters(vector))
        if not ({"sill", "nugget"} <= set(self._free.names) and math.isfinite(deviance.value)):
            return _Visited(vector, deviance.value)
        freedom = self._likelihood.freedom
        factor = deviance.squares / freedom
        profiled = deviance.value - deviance.squares + freedom * (1 + math.log(factor))
        return _Visited(self._free.vector(self._scales.variance * factor, shape), profiled)

    def _descend(self, start: Array) -> _Visited:
        first = self._likelihood.deviance(self._correlation, self._parameters(start)).value
        if not len(start) or not math.isfinite(first):
            return _Visited(start, first)
        # On this scale the optimiser's first step, which is the gradient itself, has a sensible length.
        scale = self._likelihood.freedom / 4

        def objective(vector: Array) -> tuple[float, Array]:
            self._poll()
            parameters = self._parameters(vector)
            deviance = self._likelihood.deviance(self._correlation, parameters, with_gradient=True)
            moved = np.array([self._parameters(vector + step) for step in _STEP * np.eye(len(vector))])
            value = min((deviance.value - first) / scale, 10.0)
            gradient = (moved - parameters) @ deviance.gradient / (_STEP * scale)
            return value, gradient

        options = {"ftol": 1e-4 / scale, "gtol": 2e-3 / scale, "maxfun": 80}
        end = minimize(
            objective, start, jac=True, method="L-BFGS-B", bounds=self._free.bounds, options=options
        )
        return _Visited(end.x, first + float(end.fun) * scale)

    def _parameters(self, vector: Array) -> Array:
        """In the form that the likelihood takes."""
        trial = self._free.trial(vector)
        axes = isotropic_axes(trial.angle, trial.ratio) / trial.range_km
        metric = axes @ axes.T
        nugget = trial.nugget + _LEAST_NUGGET_SHARE * trial.sill
        return np.array([nugget, trial.sill - trial.nugget, metric[0, 0], metric[0, 1], metric[1, 1]])

    def _penalty(self) -> float:
        """AIC's, with the small-sample correction of Hurvich and Tsai (1989)."""
        free = len(self._free.names)
        freedom = self._likelihood.freedom
        return 2 * free * freedom / max(freedom - free - 1, 1)
