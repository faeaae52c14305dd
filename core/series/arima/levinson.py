"""The recursion between an autoregression's coefficients and its partial autocorrelations, both ways.

Source: Levinson (1947) and Durbin (1960).
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array


def coefficients_from_partials(partials: list[float]) -> list[float]:
    """The autoregression that has these partial autocorrelations at lags 1, 2 and so on.

    >>> coefficients_from_partials([0.5, 0.25])
    [0.375, 0.25]
    """
    coefficients: list[float] = []
    for partial in partials:
        coefficients = _one_lag_longer(coefficients, partial)
    return coefficients


def partials_from_correlations(correlations: Array) -> Array:
    """Both start at lag 0. NaN from the lag where gaps have made correlations that no process has."""
    partials = np.full(len(correlations), np.nan)
    partials[0] = 1.0
    coefficients: list[float] = []
    unexplained = 1.0
    for lag in range(1, len(correlations)):
        predicted = np.dot(coefficients, correlations[lag - 1 : 0 : -1])
        partial = float((correlations[lag] - predicted) / unexplained)
        if not abs(partial) < 1:
            break
        coefficients = _one_lag_longer(coefficients, partial)
        partials[lag] = partial
        unexplained *= 1 - partial**2
    return partials


def _one_lag_longer(coefficients: list[float], partial: float) -> list[float]:
    """In lists, since the optimiser calls this for a few coefficients at every step."""
    earlier = [own - partial * mirrored for own, mirrored in zip(coefficients, reversed(coefficients))]
    return [*earlier, partial]
