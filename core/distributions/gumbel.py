"""The Gumbel variate y = -log(-log F), on which a Gumbel curve is the straight line loc + scale × y.

Source: Gumbel (1958), Statistics of Extremes.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def gumbel_variate(probability: Array) -> Array:
    """At the `probability` of not being exceeded."""
    return -np.log(-np.log(probability))


def gumbel_probability(variate: Array, blocks: float = 1.0) -> Array:
    """The inverse of `gumbel_variate`: that one value stays below a level.

    With `blocks`, the level's variate is that of the greatest of so many independent values.
    """
    return np.exp(-np.exp(-variate) / blocks)


def return_period_variate(years: float) -> float:
    """At the level that a year's maximum exceeds once in so many years.

    >>> round(return_period_variate(50), 3)
    3.902
    """
    return float(gumbel_variate(np.array(1 - 1 / years)))
