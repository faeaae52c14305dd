"""What IDW and kriging have in common, so that one gridding loop and one validation serve them all."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array
from ..progress import LOGGED, Progress
from .fast import chebyshev
from .stations import Stations

_NUMBERS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Prediction:
    """In the values' unit. NaN where there is no prediction, and for a part that the method lacks."""

    values: Array
    std_errors: Array
    trend: Array


@dataclass(frozen=True)
class Patch:
    """A rectangle of cells on the plane."""

    wanted: Array
    """Which cells need a value."""
    nodes: Array | None
    """x and y in km as Chebyshev fields, if they vary smoothly across the patch; otherwise see `centres`."""
    centres: Array | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return self.wanted.shape[0], self.wanted.shape[1]

    def coordinates(self) -> Array:
        """x and y of every cell's centre: (2, rows, columns)."""
        return np.asarray(self.centres) if self.nodes is None else chebyshev.at_cells(self.nodes, self.shape)

    def points(self, cells: Array) -> Array:
        """Rows of (x, y) for the cells that a mask selects."""
        return self.coordinates()[:, cells].T


class Predictor(Protocol):
    """Anything fitted that predicts at points."""

    @property
    def stations(self) -> Stations: ...

    @property
    def terms(self) -> tuple[str, ...]:
        """The covariates that it needs."""

    def predict(self, xy: Array, covariates: Mapping[str, Array]) -> Prediction:
        """At points on the stations' plane."""


class Interpolator(Predictor, Protocol):
    """A predictor that can also be mapped and validated."""

    def predict_patch(self, patch: Patch, covariates: Mapping[str, Array]) -> Prediction:
        """The same numbers for a rectangle of cells, faster. Cells that are not wanted hold anything."""

    def describe(self) -> str:
        """Its settings, in sentences."""

    def prepare_for_patches(self) -> None:
        """Does the work that all patches share, before threads would each repeat it."""

    def leave_one_out(self, progress: Progress = LOGGED) -> Prediction:
        """Each station predicted from the others, with the model's form and variogram kept."""


def chunks(count: int, numbers_each: int, progress: Progress = LOGGED) -> Iterator[slice]:
    """Slices small enough that their working arrays stay in the processor's cache."""
    step = max(_NUMBERS_AT_ONCE // max(numbers_each, 1), 1)
    for start in range(0, count, step):
        progress.advance(start / count)
        yield slice(start, min(start + step, count))
