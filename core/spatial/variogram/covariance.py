"""All that a solver may ask of a variogram. Anything that answers these can be kriged with."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from ...arrays import Array


@dataclass(frozen=True)
class Kernel:
    """The covariance as a function of one distance, the lag, for fast paths that measure lags themselves."""

    axes: Array
    """`xy @ axes` are the coordinates in which lags are measured."""
    correlation: Callable[[Array], Array]
    """At these lags; 1 at lag zero."""
    shared_variance: float
    """The covariance between distinct places is this times the correlation."""
    own_variance: float
    """What a place shares with no other."""
    same_place: float
    """The lag below which two places are one."""
    kinks: tuple[float, ...]
    """The lags above zero at which the correlation is not smooth."""


class CovarianceModel(Protocol):
    """A Variogram is one. Places are rows of (x, y) in km."""

    @property
    def variance(self) -> float:
        """The covariance of a place with itself."""

    @property
    def always_valid(self) -> bool:
        """Whether theory rules out negative variances, for any places on the plane."""

    @property
    def kernel(self) -> Kernel:
        """Only the fast paths ask for this."""

    def covariance_between(self, first: Array, second: Array, with_nugget: bool = True) -> Array:
        """A row for each place of `first` and a column for each of `second`.

        A place that is in both has the whole variance, unless `with_nugget` is off.
        """
