"""The way back from kriged logarithms to the values' own unit.

Source: Journel (1980); Cressie (1993), Statistics for Spatial Data, chapter 3.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array


def lognormal_mean(logarithm: Array, variance: Array, multiplier: Array) -> Array:
    """Unbiased, since variance + 2 multiplier is the logarithm's variance less that of its prediction."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.exp(logarithm + variance / 2 + multiplier)


def lognormal_std_error(mean: Array, variance: Array) -> Array:
    """Of a lognormal value that has this mean, and whose logarithm has this variance."""
    with np.errstate(over="ignore", invalid="ignore"):
        return mean * np.sqrt(np.expm1(variance))
