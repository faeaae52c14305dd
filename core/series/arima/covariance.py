"""The covariances that an ARMA model's polynomials imply, in units of the innovations' variance sigma2.

Source: McLeod (1975), for the autocovariances; Ansley (1979), for the band.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import signal

from ...arrays import Array
from .order import Polynomials


class Autocovariances(NamedTuple):
    """Of a stationary series with p AR lags and q MA lags."""

    own: Array
    """Of the series with itself, at lags 0 to p."""
    crossed: Array
    """Of the series with its AR-filtered self, at lags 0 to q."""

    @property
    def variance(self) -> float:
        return self.own[0]


def impulse_response(ma: Array, ar: Array, length: int) -> Array:
    """What one unit shock adds to the series at lags 0 to `length` - 1: the ψ weights."""
    impulse = np.zeros(length)
    impulse[0] = 1.0
    return signal.lfilter(ma, ar, impulse)


def autocovariances(polynomials: Polynomials) -> Autocovariances:
    """Exact, from p + 1 linear equations."""
    ar, ma = polynomials
    crossed = _lagged_sums(ma, impulse_response(ma, ar, len(ma)))
    lags = np.arange(len(ar))
    equations = np.zeros((len(ar), len(ar)))
    for lag in np.flatnonzero(ar):
        equations[lags, np.abs(lags - lag)] += ar[lag]
    return Autocovariances(np.linalg.solve(equations, padded(crossed, len(ar))), crossed)


def covariance_band(polynomials: Polynomials, size: int) -> Array:
    """The lower band of Ω, the covariance of the AR-filtered series.

    The first p values are left unfiltered, so they have the series' own covariance.
    """
    head = len(polynomials.ar) - 1
    ma = polynomials.ma
    width = max(head, len(ma))
    band = np.empty((width, size), order="F")
    band[:] = padded(_lagged_sums(ma, ma), width)[:, None]
    if head:
        covariances = autocovariances(polynomials)
        own = padded(covariances.own, width)[:, None]
        crossed = padded(covariances.crossed, width)[:, None]
        both_unfiltered = np.arange(width)[:, None] + np.arange(head) < head
        band[:, :head] = np.where(both_unfiltered, own, crossed)
    return band


def padded(values: Array, length: int) -> Array:
    """Cut to this length, or filled up to it with zeros."""
    return np.concatenate([values, np.zeros(length)])[:length]


def _lagged_sums(later: Array, earlier: Array) -> Array:
    """The sum over i of later[i + lag] × earlier[i], from lag 0 on."""
    return np.correlate(later, earlier, "full")[len(earlier) - 1 :]
