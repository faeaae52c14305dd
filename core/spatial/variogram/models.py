"""Variogram models. Each is its correlation at u = distance / practical range.

Source: Chilès and Delfiner (1999), Geostatistics: Modeling Spatial Uncertainty.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array


def spherical(lag: Array) -> Array:
    """1 - 1.5u + 0.5u³; zero beyond the range."""
    u = np.minimum(lag, 1.0)
    correlation = u * u
    correlation -= 3.0
    correlation *= u
    correlation *= 0.5
    correlation += 1.0
    return correlation


def exponential(lag: Array) -> Array:
    """exp(-3u)."""
    return _decay(lag, 3.0)


def gaussian(lag: Array) -> Array:
    """exp(-3u²)."""
    return _decay(lag * lag, 3.0)


def linear(lag: Array) -> Array:
    """1 - u; zero beyond the range. In the plane it is valid only for some layouts of stations."""
    return np.maximum(1.0 - lag, 0.0)


def matern32(lag: Array) -> Array:
    """(1 + t) exp(-t), with t scaled so that it is 0.05 at the range."""
    t = 4.743865 * lag
    return (1.0 + t) * _decay(t)


def matern52(lag: Array) -> Array:
    """(1 + t + t²/3) exp(-t), with t scaled so that it is 0.05 at the range."""
    t = 5.918649 * lag
    return (1.0 + t * (1.0 + t / 3.0)) * _decay(t)


def _decay(t: Array, rate: float = 1.0) -> Array:
    """exp(-rate t), stopped short of the subnormal numbers on which processors slow down a hundredfold."""
    exponent = np.asarray(t * -rate)
    if not exponent.min(initial=0.0) >= -100.0:
        np.maximum(exponent, -100.0, out=exponent)
    return np.exp(exponent, out=exponent)


@dataclass(frozen=True)
class CorrelationModel:
    """An entry of MODELS."""

    correlation: Callable[[Array], Array]
    automatic: bool
    """Whether `auto` tries it."""
    ends_at_range: bool = False
    valid_in_plane: bool = True
    """Whether it is positive definite for every layout of places."""


MODELS = {
    "spherical": CorrelationModel(spherical, automatic=True, ends_at_range=True),
    "exponential": CorrelationModel(exponential, automatic=True),
    "gaussian": CorrelationModel(gaussian, automatic=False),
    "linear": CorrelationModel(linear, automatic=False, ends_at_range=True, valid_in_plane=False),
    "matern32": CorrelationModel(matern32, automatic=True),
    "matern52": CorrelationModel(matern52, automatic=True),
}
