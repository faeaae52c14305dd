"""Fits one variogram model to experimental lags by least squares, with gstat's weights: pairs / distance²."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from ...arrays import Array
from ...errors import InputError
from ...wording import counted
from .free_parameters import Scales, SearchSpace, VariogramSettings
from .models import MODELS
from .reml import Candidate


def fit_to_lags(lags: pd.DataFrame, settings: VariogramSettings, scales: Scales) -> Candidate:
    """`settings` fixes the anisotropy, and the lags' distances are already stretched by it."""
    space = SearchSpace(settings, scales)
    correlation = MODELS[settings.model].correlation
    if len(lags) < max(len(space.free), 1):
        raise InputError(
            f"The pairs of stations fill {counted(len(lags), 'lag')}, too few for least squares. "
            "Use more LAGS or another LAG_KM, or set FIT to reml."
        )
    distance = lags["dist_km"].to_numpy()
    gamma = lags["gamma"].to_numpy()
    root_weights = np.sqrt(lags["pairs"].to_numpy()) / distance
    size = float(np.linalg.norm(root_weights)) * scales.variance

    def misfit(vector: Array) -> Array:
        nugget, sill, range_km, _, _ = space.numbers(vector)
        return root_weights * (sill - (sill - nugget) * correlation(distance / range_km) - gamma) / size

    vectors = [space.vector(scales.variance, 0.2, distance.max() * reach, 0, 1) for reach in (0.15, 0.4, 1.0)]
    if space.free:
        vectors = [
            least_squares(misfit, start, bounds=space.bounds.T, ftol=1e-12, gtol=1e-12).x for start in vectors
        ]
    best = min(vectors, key=lambda vector: float(np.linalg.norm(misfit(vector))))
    return Candidate(space.variogram(best), float(np.sum((size * misfit(best)) ** 2)))
