"""Correlograms and the Ljung-Box test, for series with gaps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from ...arrays import Array
from .levinson import partials_from_correlations
from .order import Order


@dataclass(frozen=True)
class LjungBox:
    """A test of whether residuals are uncorrelated. A small `p_value` says that they are not."""

    statistic: float
    lags: int
    freedom: int
    """The lags less the model's coefficients."""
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
    pairs = np.rint(_lagged_products(observed.astype(float), lags))
    covariances = products / (pairs + np.arange(lags + 1))
    variance = covariances[0]
    return covariances / variance if variance > 0 else np.full(lags + 1, np.nan)


def lag_one_correlation(values: Array) -> float:
    """The autocorrelation of neighbouring steps."""
    return acf(values, 1)[1]


def pacf(correlations: Array) -> Array:
    """Partial autocorrelations at the same lags as those that `acf` gives."""
    return partials_from_correlations(correlations)


def ljung_box(residuals: Array, order: Order) -> LjungBox:
    """Over 24 lags or two seasons, but no more than a quarter of the record.

    Source: Ljung and Box (1978).
    """
    count = int(np.isfinite(residuals).sum())
    terms = len(order.terms)
    lags = min(max(24, 2 * order.season), count // 4)
    lags = max(lags, terms + 3)
    freedom = lags - terms
    squares = acf(residuals, lags)[1:] ** 2
    statistic = float(count * (count + 2) * np.sum(squares / (count - np.arange(1, lags + 1))))
    return LjungBox(statistic, lags, freedom, float(special.chdtrc(freedom, statistic)))


def _lagged_products(values: Array, lags: int) -> Array:
    size = fft.next_fast_len(len(values) + lags + 1, real=True)
    return fft.irfft(np.abs(fft.rfft(values, size)) ** 2, size)[: lags + 1]
