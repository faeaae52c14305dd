"""Fits one variogram model to experimental lags by least squares.

The weights are pairs / distance², the default of gstat (Pebesma, 2004).
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from ...arrays import Array
from ...errors import InputError
from ...wording import counted
from .free_parameters import FreeParameters, NetworkScales, ScoredVariogram, VariogramShape
from .models import MODELS
from .settings import VariogramSettings


def fit_to_lags(lags: pd.DataFrame, settings: VariogramSettings, scales: NetworkScales) -> ScoredVariogram:
    """`settings` fixes the anisotropy, and the lags' distances are already stretched by it."""
    free = FreeParameters(settings, scales)
    correlation = MODELS[settings.model].correlation
    if len(lags) < max(len(free.names), 1):
        raise InputError(
            f"The pairs of stations fill {counted(len(lags), 'lag')}, too few for least squares. "
            "Use more LAGS or another LAG_KM, or set FIT to reml."
        )
    distance = lags["dist_km"].to_numpy()
    gamma = lags["gamma"].to_numpy()
    root_weights = np.sqrt(lags["pairs"].to_numpy()) / distance
    size = float(np.linalg.norm(root_weights)) * scales.variance

    def misfit(vector: Array) -> Array:
        trial = free.trial(vector)
        model = trial.sill - (trial.sill - trial.nugget) * correlation(distance / trial.range_km)
        return root_weights * (model - gamma) / size

    shapes = [VariogramShape(0.2, distance.max() * reach) for reach in (0.15, 0.4, 1.0)]
    vectors = [free.vector(scales.variance, shape) for shape in shapes]
    if free.names:
        vectors = [
            least_squares(misfit, start, bounds=free.bounds.T, ftol=1e-12, gtol=1e-12).x for start in vectors
        ]
    best = min(vectors, key=lambda vector: float(np.linalg.norm(misfit(vector))))
    return ScoredVariogram(free.variogram(best), float(np.sum((size * misfit(best)) ** 2)))
