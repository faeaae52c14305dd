"""Cross-validation in which everything is fitted again without each fold (Stone, 1974)."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..progress import Progress, stages
from .interpolator import Prediction, Predictor
from .stations import Stations


def predict_by_folds(
    stations: Stations, folds: Array, fit: Callable[[Stations, Progress], Predictor], progress: Progress
) -> Prediction:
    """Each station as predicted by a fit to the other folds. `folds` has a number for each station."""
    count = len(stations)
    whole = Prediction(np.empty(count), np.empty(count), np.empty(count))
    for fold, stage in stages(np.unique(folds).tolist(), progress, quiet=True):
        held_out = folds == fold
        predictor = fit(stations.take(np.flatnonzero(~held_out)), stage)
        covariates = {term: stations.covariates[term].to_numpy()[held_out] for term in predictor.terms}
        prediction = predictor.predict(stations.xy[held_out], covariates)
        whole.values[held_out] = prediction.values
        whole.std_errors[held_out] = prediction.std_errors
        whole.trend[held_out] = prediction.trend
    return whole
