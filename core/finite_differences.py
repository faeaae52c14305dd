"""A function's slopes and curvatures, from its values at a point and at small steps around it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np

from .arrays import Array


@dataclass(frozen=True)
class Stencil:
    """Where to evaluate a function, and how to weigh its values there into central differences.

    >>> stencil = central_stencil(2, varied=(0, 1), step=0.5)
    >>> x, y = np.array([[1.0], [2.0]]) + stencil.offsets
    >>> values = x * x + 3 * x * y
    >>> stencil.gradient(values).tolist(), stencil.hessian(values).tolist()
    ([8.0, 3.0], [[2.0, 3.0], [3.0, 0.0]])
    """

    offsets: Array
    """Arguments × points: the centre, a step up each varied argument, a step down each, then diagonals."""
    gradient_weights: Array
    """Varied arguments × the points of `gradient_offsets`."""
    hessian_weights: Array
    """Varied arguments × varied arguments × points."""

    @property
    def gradient_offsets(self) -> Array:
        """The first of `offsets`, which are all that a gradient needs."""
        return self.offsets[:, : self.gradient_weights.shape[1]]

    def gradient(self, values: Array) -> Array:
        """A row for each varied argument. The first axis of `values` runs over either set of offsets."""
        return self.gradient_weights @ values[: self.gradient_weights.shape[1]]

    def hessian(self, values: Array) -> Array:
        """From one value at each of `offsets`."""
        # Large values would lose their small differences in the weighted sum.
        return self.hessian_weights @ (values - values[0])


@lru_cache(maxsize=32)
def central_stencil(arguments: int, varied: tuple[int, ...], step: float) -> Stencil:
    """For a function of so many `arguments`, of which those at the places `varied` move by `step`.

    Source: Abramowitz and Stegun (1964), section 25.3. A mixed derivative takes only two more points.
    """
    count = len(varied)
    axes = np.eye(arguments)[list(varied)]
    pairs = list(combinations(range(count), 2))
    diagonals = [axes[i] + axes[j] for i, j in pairs]
    offsets = np.array([np.zeros(arguments), *axes, *-axes, *diagonals, *(-each for each in diagonals)])
    # Each row of these picks out the value at one point.
    first_diagonal = 1 + 2 * count
    ends = [1, 1 + count, first_diagonal, first_diagonal + len(pairs)]
    centre, up, down, both_up, both_down = np.split(np.eye(len(offsets)), ends)
    along = up + down - 2 * centre
    across = both_up + both_down - 2 * centre
    curvature = np.zeros((count, count, len(offsets)))
    curvature[range(count), range(count)] = along
    for (i, j), diagonal in zip(pairs, across):
        curvature[i, j] = (diagonal - along[i] - along[j]) / 2
        curvature[j, i] = curvature[i, j]
    slope = (up - down)[:, :first_diagonal] / 2
    return Stencil(step * offsets.T, slope / step, curvature / step**2)
