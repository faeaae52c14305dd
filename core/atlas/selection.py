"""Chooses the method for one quantity by leave-one-out, and checks that choice by nested validation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..progress import Progress, Stage, stages
from ..spatial.folds import predict_by_folds
from ..spatial.idw import fit_idw
from ..spatial.interpolator import Interpolator, Patch, Prediction
from ..spatial.kriging.kriging import Kriging, fit_kriging
from ..spatial.kriging.spatial_model import KrigingSettings
from ..spatial.kriging.trend import TrendSettings
from ..spatial.stations import Stations
from ..spatial.validation import METHODS, Validation, validate_fitted
from ..spatial.variogram.fitting import LEAST_STATIONS
from ..spatial.variogram.settings import VariogramSettings

METHOD_NAMES = {
    **METHODS,
    "ordinary_log": "ordinary kriging of logarithms",
    "residual_log": "residual kriging of logarithms",
    "nested": "this atlas, by nested validation",
}
COVARIATE_MARGIN = 0.1
"""The trend stops rising or falling once a covariate passes the stations' range by this share of it."""
MEAN_ALPHA = 0.05
FACTOR_ALPHA = 0.01
"""The other factors vary little and get no nested check, so their covariates must pass a stricter test."""
FEWEST_FOR_TREND = 8
_FOLDS = 10
_EVERY_STATION_UP_TO = 40
_SCREENING = VariogramSettings("exponential")


@dataclass(frozen=True)
class Mapper:
    """An interpolator that always has a standard error, and does not extrapolate its trend far."""

    method: str
    interpolator: Interpolator
    comparison: Validation
    error_shape: Interpolator | None = None
    """IDW borrows ordinary kriging's standard error; with too few stations for that, it is a constant."""
    error_factor: float = 1.0

    @property
    def stations(self) -> Stations:
        return self.interpolator.stations

    @property
    def terms(self) -> tuple[str, ...]:
        return self.interpolator.terms

    def prepare_for_patches(self) -> None:
        self.interpolator.prepare_for_patches()
        if self.error_shape is not None:
            self.error_shape.prepare_for_patches()

    def predict(self, xy: Array, covariates: Mapping[str, Array]) -> Prediction:
        shape = self.error_shape.predict(xy, {}) if self.error_shape else None
        return self._finished(self.interpolator.predict(xy, self._clamped(covariates)), shape)

    def predict_patch(self, patch: Patch, covariates: Mapping[str, Array]) -> Prediction:
        shape = self.error_shape.predict_patch(patch, {}) if self.error_shape else None
        return self._finished(self.interpolator.predict_patch(patch, self._clamped(covariates)), shape)

    def _clamped(self, covariates: Mapping[str, Array]) -> dict[str, Array]:
        clamped = {}
        for term in self.terms:
            low = self.stations.covariates[term].min()
            high = self.stations.covariates[term].max()
            margin = COVARIATE_MARGIN * (high - low)
            clamped[term] = np.clip(covariates[term], low - margin, high + margin)
        return clamped

    def _finished(self, prediction: Prediction, shape: Prediction | None) -> Prediction:
        if shape is not None:
            errors = shape.std_errors
        elif self.method == "idw":
            errors = np.ones(prediction.values.shape)
        else:
            errors = prediction.std_errors
        return replace(prediction, std_errors=self.error_factor * errors)


def choose(stations: Stations, candidates: Mapping[str, KrigingSettings], progress: Progress) -> Mapper:
    """Compares IDW and the candidates with one quick variogram model, then fits the winner's in full."""
    idw = fit_idw(stations, None, Stage(progress, 0.0, 0.05, quiet=True))
    kriged: dict[str, Kriging] = {}
    for name, stage in stages(list(candidates), Stage(progress, 0.05, 0.4), quiet=True):
        # The logarithms' variogram has nearly the shape of the values'.
        twin = kriged.get(name.removesuffix("_log"))
        search = replace(_SCREENING, start=twin.variogram if twin else None)
        kriged[name] = fit_kriging(stations, replace(candidates[name], variogram=search), stage)
    fitted: dict[str, Interpolator] = {"idw": idw, **kriged}
    quick = validate_fitted(fitted, Stage(progress, 0.4, 0.45))
    method = next(name for name in quick.scores["method"] if name != "mean")
    refined = "ordinary" if method == "idw" else method
    if refined not in candidates:
        rmse = float(quick.scores.set_index("method")["rmse"][method])
        return Mapper(method, fitted[method], quick, error_factor=rmse)
    terms = list(fitted[refined].terms)
    settings = replace(
        candidates[refined],
        variogram=VariogramSettings(start=kriged[refined].variogram),
        trend=TrendSettings("all") if terms else None,
    )
    final = fit_kriging(
        replace(stations, covariates=stations.covariates[terms]),
        settings,
        Stage(progress, 0.45, 1.0, quiet=True),
    )
    if method != "idw":
        return Mapper(method, final, quick)
    return Mapper(method, fitted[method], quick, error_shape=final)


def nested_validation(stations: Stations, progress: Progress) -> Prediction:
    """Each station is predicted by a method, covariates and variogram that were all chosen without it."""
    count = len(stations)
    candidates = kriging_candidates(stations, is_mean=True)
    # Drawn in the order of the positions, so that the order of the rows does not matter.
    folds = np.empty(count, dtype=int)
    folds[np.lexsort(stations.points.T)] = np.random.default_rng(0).permutation(count) % fold_count(count)
    return predict_by_folds(
        stations, folds, lambda others, stage: choose(others, candidates, stage), progress
    )


def fold_count(stations: int) -> int:
    """Of the nested validation: one for each station of a small network."""
    return stations if stations <= _EVERY_STATION_UP_TO else _FOLDS


def kriging_candidates(stations: Stations, is_mean: bool) -> dict[str, KrigingSettings]:
    """Those that can also be fitted without any one station, as nested validation must."""
    if len(stations) <= LEAST_STATIONS:
        return {}
    found = {"ordinary": KrigingSettings()}
    if stations.covariates.shape[1] and len(stations) >= FEWEST_FOR_TREND:
        found["residual"] = KrigingSettings(
            trend=TrendSettings(alpha=MEAN_ALPHA if is_mean else FACTOR_ALPHA)
        )
    if is_mean:
        found.update({f"{name}_log": replace(each, transform="log") for name, each in found.items()})
    return found
