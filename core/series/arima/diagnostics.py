"""Correlograms and the Ljung-Box test, for series with gaps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from ...arrays import Array
from .order import Order


@dataclass(frozen=True)
class LjungBox:
    statistic: float
    lags: int
    freedom: int
    p_value: float


def acf(values: Array, lags: int) -> Array:
    """Autocorrelations at lags 0 to `lags`. Without gaps this is the usual estimator, which divides by n.

    >>> acf(np.array([1.0, 2.0, 3.0, 4.0]), 2).round(2).tolist()
    [1.0, 0.25, -0.3]
    """
    observed = np.isfinite(values)
    if not observed.any():
        return np.full(lags + 1, np.nan)
    products = _lagged_products(np.where(observed, values - values[observed].mean(), 0.0), lags)
    covariances = products / (np.rint(_lagged_products(observed.astype(float), lags)) + np.arange(lags + 1))
    return covariances / covariances[0] if covariances[0] > 0 else np.full(lags + 1, np.nan)


def pacf(correlations: Array) -> Array:
    """Partial autocorrelations at the same lags, by the Durbin-Levinson recursion."""
    partials = np.full(len(correlations), np.nan)
    partials[0] = 1.0
    coefficients = np.zeros(0)
    variance = 1.0
    for lag in range(1, len(correlations)):
        partial = (correlations[lag] - coefficients @ correlations[lag - 1 : 0 : -1]) / variance
        if not abs(partial) < 1:  # Gaps can make correlations that no process has.
            break
        coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
        partials[lag] = partial
        variance = variance * (1 - partial**2)
    return partials


def ljung_box(residuals: Array, order: Order) -> LjungBox:
    """Over 24 lags or two seasons, but no more than a quarter of the record."""
    count = int(np.isfinite(residuals).sum())
    terms = len(order.terms)
    lags = max(min(max(24, 2 * order.season), count // 4), terms + 3)
    squares = acf(residuals, lags)[1:] ** 2
    statistic = float(count * (count + 2) * np.sum(squares / (count - np.arange(1, lags + 1))))
    return LjungBox(statistic, lags, lags - terms, float(special.chdtrc(lags - terms, statistic)))


def _lagged_products(values: Array, lags: int) -> Array:
    size = fft.next_fast_len(len(values) + lags + 1, real=True)
    return fft.irfft(np.abs(fft.rfft(values, size)) ** 2, size)[: lags + 1]
