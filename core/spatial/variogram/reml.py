"""Fits one variogram model by restricted maximum likelihood."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from ...arrays import Array
from .free_parameters import Scales, SearchSpace, VariogramSettings
from .models import MODELS
from .restricted_likelihood import RestrictedLikelihood
from .variogram import Variogram, isotropic_axes

_STEP = 1e-6
_LEAST_NUGGET_SHARE = 1e-8
_RIVAL_WITHIN = 10.0


@dataclass(frozen=True)
class Candidate:
    variogram: Variogram
    score: float
    """Lower is better: AIC for REML, the weighted sum of squares for least squares."""


class RemlFit:
    def __init__(
        self,
        likelihood: RestrictedLikelihood,
        settings: VariogramSettings,
        scales: Scales,
        poll: Callable[[], None],
    ) -> None:
        """`poll` is called at every evaluation, and raises to cancel."""
        self._likelihood = likelihood
        self._scales = scales
        self._poll = poll
        self._space = SearchSpace(settings, scales)
        self._correlation = MODELS[settings.model].correlation

    def search(self) -> Candidate:
        start = self._space.settings.start
        if start is not None:
            share = start.nugget / start.sill
            return self._best(
                [(share, start.range_km * factor, start.angle, start.ratio) for factor in (0.5, 1.0)]
            )
        ranges = np.geomspace(2 * self._scales.spacing_km, 1.5 * self._scales.diameter_km, 6)
        angles = range(0, 180, 45) if "angle" in self._space.free else [0]
        return self._best(
            [
                (share, reach, angle, 0.6)
                for share in (0.03, 0.15, 0.5)
                for reach in ranges
                for angle in angles
            ]
        )

    def by_stretching(self, isotropic: Variogram) -> Candidate:
        share = isotropic.nugget / isotropic.sill
        reach = isotropic.range_km
        return self._best([(share, 1.3 * reach, angle, 0.6) for angle in range(0, 180, 45)])

    def _best(self, shapes: list[tuple[float, float, float, float]]) -> Candidate:
        """Descends from the best of `shapes`: nugget share, range, angle and ratio."""
        distinct = {tuple(self._space.vector(self._scales.variance, *shape)): shape for shape in shapes}
        screened = {shape: self._screened(shape) for shape in distinct.values()}
        first, *others = sorted(screened, key=lambda shape: screened[shape][0])
        # The likelihood can peak at a short range with a small nugget, and again at a long one with a large
        # nugget.
        rivals = [shape for shape in others if shape[1] != first[1] and shape[0] != first[0]]
        starts = [
            first,
            *(shape for shape in rivals[:1] if screened[shape][0] < screened[first][0] + _RIVAL_WITHIN),
        ]
        value, vector = min(
            (self._descend(screened[shape][1]) for shape in starts), key=lambda found: found[0]
        )
        return Candidate(self._space.variogram(vector), value + self._penalty())

    def _screened(self, shape: tuple[float, float, float, float]) -> tuple[float, Array]:
        """The deviance at a shape, with the sill that suits it best if both sill and nugget are free."""
        self._poll()
        vector = self._space.vector(self._scales.variance, *shape)
        found = self._likelihood.deviance(self._correlation, self._parameters(vector))
        if not ({"sill", "nugget"} <= set(self._space.free) and math.isfinite(found.value)):
            return found.value, vector
        freedom = self._likelihood.freedom
        factor = found.squares / freedom
        profiled = found.value - found.squares + freedom * (1 + math.log(factor))
        return profiled, self._space.vector(self._scales.variance * factor, *shape)

    def _descend(self, start: Array) -> tuple[float, Array]:
        first = self._likelihood.deviance(self._correlation, self._parameters(start)).value
        if not len(start) or not math.isfinite(first):
            return first, start
        # On this scale the optimiser's first step, which is the gradient itself, has a sensible length.
        scale = self._likelihood.freedom / 4

        def objective(vector: Array) -> tuple[float, Array]:
            self._poll()
            parameters = self._parameters(vector)
            found = self._likelihood.deviance(self._correlation, parameters, with_gradient=True)
            moved = np.array([self._parameters(vector + step) for step in _STEP * np.eye(len(vector))])
            return min((found.value - first) / scale, 10.0), (moved - parameters) @ found.gradient / (
                _STEP * scale
            )

        options = {"ftol": 1e-4 / scale, "gtol": 2e-3 / scale, "maxfun": 80}
        found = minimize(
            objective, start, jac=True, method="L-BFGS-B", bounds=self._space.bounds, options=options
        )
        return first + float(found.fun) * scale, found.x

    def _parameters(self, vector: Array) -> Array:
        nugget, sill, range_km, angle, ratio = self._space.numbers(vector)
        axes = isotropic_axes(angle, ratio) / range_km
        metric = axes @ axes.T
        return np.array([nugget + _LEAST_NUGGET_SHARE * sill, sill - nugget, *metric[0], metric[1, 1]])

    def _penalty(self) -> float:
        """AIC's, with the small-sample correction."""
        free = len(self._space.free)
        freedom = self._likelihood.freedom
        return 2 * free * freedom / max(freedom - free - 1, 1)
