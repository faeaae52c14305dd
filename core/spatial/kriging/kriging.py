"""Ordinary and residual kriging.

The values and each covariate are kriged with the same weights. The trend then adds its slopes times what
kriging missed of the covariates. With generalised slopes and all stations, that is exactly kriging with
external drift; with no covariates it is ordinary kriging.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ...arrays import Array
from ...parallel import cancellable
from ...progress import LOGGED, Progress
from ..interpolator import Patch, Prediction
from ..stations import Stations
from .global_solver import GlobalSolver
from .neighbourhood import Neighbourhood, describe_window
from .neighbours import Search
from .regression import Slopes, value_columns
from .spatial_model import KrigingSettings, SpatialModel, fit_spatial_model
from .trend import coefficient_table
from .window_solver import WindowSolver

_LARGE_WINDOW = 100
_QUICKLY_SOLVED = 1000


class Kriging:
    """Standard errors are those of a new observation: nugget included, the stations' own errors not."""

    def __init__(self, stations: Stations, model: SpatialModel, window: Neighbourhood | None) -> None:
        self.stations = stations
        self.model = model
        self.window = window
        self.variogram = model.fit.variogram
        self.terms = model.terms
        self._working = model.working_scale(stations)
        self._columns = value_columns(self._working, self.terms)
        self._slopes = model.regression.slopes(self.terms)
        system = (stations.xy, self._columns, self._working.errors, self.variogram.steadied())
        self.solver = GlobalSolver(*system) if window is None else WindowSolver(*system, window)

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """Columns `term`, `coef`, `std_err`, `t`, `p`, `r2_alone` and `selected`."""
        return coefficient_table(self._working, self.model.regression, self.terms)

    def predict(self, xy: Array, covariates: Mapping[str, Array]) -> Prediction:
        return self._estimate(self.solver.at_points(xy), self._stacked(covariates, (len(xy),)), self._slopes)

    def predict_patch(self, patch: Patch, covariates: Mapping[str, Array]) -> Prediction:
        return self._estimate(
            self.solver.on_patch(patch), self._stacked(covariates, patch.shape), self._slopes
        )

    def describe(self) -> str:
        parts = [self.model.describe_trend(), self.model.describe_variogram(), describe_window(self.window)]
        if self.model.transform == "log":
            parts.append("Logarithms are kriged, and transformed back without bias.")
        if self.stations.errors.any():
            parts.append("Each station counts according to its own standard error.")
        return " ".join(parts)

    def prepare_for_patches(self) -> None:
        self.solver.prepare_for_patches()

    def leave_one_out(self, progress: Progress = LOGGED) -> Prediction:
        """The trend's coefficients are fitted again without each station."""
        self.stations.require(len(self.terms) + 2, "leave-one-out validation", "Add stations.")
        solution = self.solver.leave_one_out(progress)
        return self._estimate(
            solution, self._columns[:, 1:].T, self.model.regression.slopes_without_each(self.terms)
        )

    def _stacked(self, covariates: Mapping[str, Array], shape: tuple[int, ...]) -> Array:
        return np.array([covariates[term] for term in self.terms], dtype=float).reshape(
            len(self.terms), *shape
        )

    def _estimate(self, solution: Array, covariates: Array, slopes: Slopes) -> Prediction:
        values = solution[0]
        variance = solution[-2]
        multiplier = solution[-1]
        trend = np.broadcast_to(slopes.means[..., 0], values.shape)
        if self.terms:
            own = np.moveaxis(covariates, 0, -1)
            kriged = np.moveaxis(solution[1:-2], 0, -1)
            missed = own - kriged
            anomalies = own - slopes.means[..., 1:]
            values = values + _dot(missed, slopes.values)
            trend = trend + _dot(anomalies, slopes.values)
            if self.model.generalised:
                spread = (
                    missed @ slopes.covariance
                    if slopes.covariance.ndim == 2
                    else _dot(slopes.covariance, missed[:, None])
                )
                variance = variance + _dot(spread, missed)
                multiplier = multiplier - _dot(spread, anomalies)
        variance = np.maximum(variance, 0.0)
        if self.model.transform == "none":
            return Prediction(values, np.sqrt(variance), trend)
        # variance + 2 * multiplier is the variance of the logarithm less that of its prediction.
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.exp(values + variance / 2 + multiplier)
            return Prediction(values, values * np.sqrt(np.expm1(variance)), np.exp(trend))


def _dot(left: Array, right: Array) -> Array:
    return np.einsum("...k,...k->...", left, right)


def fit_kriging(
    stations: Stations, settings: KrigingSettings | None = None, progress: Progress = LOGGED
) -> Kriging:
    """Fits whatever `settings` leaves open."""
    settings = settings or KrigingSettings()
    window = settings.neighbourhood.for_network(len(stations), progress)
    if window is not None:
        _warn_of_large_window(stations, window, progress)
    model = fit_spatial_model(stations, settings, progress)
    build = partial(Kriging, stations, model, window)
    return cancellable(build, progress) if len(stations) > _QUICKLY_SOLVED else build()


def _warn_of_large_window(stations: Stations, window: Neighbourhood, progress: Progress) -> None:
    # Counting takes a search tree, which a window that is capped below the limit can do without.
    if window.max_points and window.max_points * window.sectors <= _LARGE_WINDOW:
        return
    if (count := Search(stations.xy, window).usual_count()) > _LARGE_WINDOW:
        progress.warn(f"A moving window of about {count} stations is slow. Set MAX_POINTS to 32 or so.")
