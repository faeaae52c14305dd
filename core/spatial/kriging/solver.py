"""What every kriging solver offers, and what it gives back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...progress import Progress
from ..interpolator import Patch


@dataclass(frozen=True)
class KrigingSolution:
    """Ordinary kriging at some places. NaN where a place has too few neighbours."""

    predictions: Array
    """With a leading axis for the columns of values, which all take the same weights."""
    variance: Array
    multiplier: Array
    """Lagrange's, with the sign for which C weights + multiplier = c."""

    @classmethod
    def blank(cls, column_count: int, shape: tuple[int, ...]) -> KrigingSolution:
        return cls(np.full((column_count, *shape), np.nan), np.full(shape, np.nan), np.full(shape, np.nan))

    def part(self, places: slice) -> KrigingSolution:
        """A view: what is put into it is put into the whole."""
        return KrigingSolution(self.predictions[:, places], self.variance[places], self.multiplier[places])

    def put(self, places: Array | slice, solved: KrigingSolution) -> None:
        # Column by column is several times quicker than one index across them.
        for column, values in zip(self.predictions, solved.predictions):
            column[places] = values
        self.variance[places] = solved.variance
        self.multiplier[places] = solved.multiplier


class KrigingSolver(ABC):
    """Ordinary kriging of several columns of values at once. Places are rows of (x, y) in km."""

    column_count: int

    @abstractmethod
    def at_points(self, xy: Array) -> KrigingSolution: ...

    @abstractmethod
    def leave_one_out(self, progress: Progress) -> KrigingSolution:
        """Each station from the others."""

    def on_patch(self, patch: Patch) -> KrigingSolution:
        """At the wanted cells. The others hold anything."""
        solution = KrigingSolution.blank(self.column_count, patch.shape)
        solution.put(patch.wanted, self.at_points(patch.points(patch.wanted)))
        return solution

    def prepare_for_patches(self) -> None:  # noqa: B027
        """Does the work that all patches share, if there is any."""
