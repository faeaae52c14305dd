"""Least squares of the values on covariates, ordinary or generalised, through one Gram matrix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from ...arrays import Array
from ...progress import LOGGED, Progress, stages
from ..geometry.blocks import compact_blocks
from ..stations import Stations
from ..variogram.variogram import Variogram
from .global_solver import GlobalSolver
from .neighbourhood import ALL_STATIONS_UP_TO

COLLINEAR = 1e-9
"""A covariate adds nothing if the others leave less than this share of its variance."""
_BLOCK_SIZE = 200


@dataclass(frozen=True)
class Slopes:
    """Arrays may have a leading axis, with one entry for each left-out station."""

    values: Array
    covariance: Array
    """If the variogram's sill is right."""
    means: Array
    """Of the stations' values, then of each covariate."""


@dataclass(frozen=True)
class Regression:
    """Column 0 is the stations' values; P is their precision once the mean is removed."""

    terms: tuple[str, ...]
    weighted: Array
    """P times the columns."""
    diagonal: Array
    """Of P."""
    gram: Array
    mean_weights: Array
    means: Array
    mean_variance: float
    freedom: int

    def slopes(self, terms: Sequence[str]) -> Slopes:
        index = self._index(terms)
        return _solved(self.gram[np.ix_(index, index)], self.gram.diagonal()[index], self.means[index])

    def slopes_without_each(self, terms: Sequence[str]) -> Slopes:
        index = self._index(terms)
        weighted = self.weighted[:, index]
        gram = self.gram[np.ix_(index, index)]
        removed = weighted[:, :, None] * weighted[:, None, :] / self.diagonal[:, None, None]
        means = self.means[index] - weighted * (self.mean_weights / self.diagonal)[:, None]
        return _solved(gram - removed, gram.diagonal(), means)

    def tests(self, terms: Sequence[str]) -> Array:
        """Rows of coefficient, standard error, t and p: the intercept, then `terms`."""
        slopes = self.slopes(terms)
        index = self._index(terms)
        freedom = max(self.freedom - len(terms), 1)
        unexplained = self.gram[0, 0] - slopes.values @ self.gram[0, index[1:]]
        scale = max(unexplained, 1e-14 * self.gram[0, 0], 1e-300) / freedom
        centre = slopes.means[1:]
        coefficients = np.append(slopes.means[0] - centre @ slopes.values, slopes.values)
        variances = np.append(
            self.mean_variance + centre @ slopes.covariance @ centre, slopes.covariance.diagonal()
        )
        errors = np.sqrt(np.maximum(scale * variances, 1e-300))
        t = coefficients / errors
        return np.column_stack([coefficients, errors, t, 2 * stdtr(freedom, -np.abs(t))])

    def unexplained_gram(self, terms: Sequence[str]) -> Array:
        """The Gram matrix of what a trend in `terms` leaves of each column."""
        shared = self.gram[:, self._index(terms)[1:]]
        return self.gram - shared @ self.slopes(terms).covariance @ shared.T

    def adds_nothing(self, term: str, others: Sequence[str]) -> bool:
        own = self._index([term])[1]
        return bool(self.unexplained_gram(others)[own, own] <= COLLINEAR * self.gram[own, own])

    def strongest_addition(self, terms: Sequence[str]) -> str | None:
        """The covariate that would explain most of what `terms` leave; None if all follow from them."""
        left = self.unexplained_gram(terms)
        new = left.diagonal()[1:] > COLLINEAR * self.gram.diagonal()[1:]
        new[[self.terms.index(term) for term in terms]] = False
        explained = np.where(new, left[0, 1:] ** 2 / np.where(new, left.diagonal()[1:], 1.0), -1.0)
        return self.terms[int(explained.argmax())] if new.any() else None

    def _index(self, terms: Sequence[str]) -> list[int]:
        return [0, *(1 + self.terms.index(term) for term in terms)]


def value_columns(stations: Stations, terms: Sequence[str]) -> Array:
    return np.column_stack(
        [stations.values, *(stations.covariates[term].to_numpy(dtype=float) for term in terms)]
    )


def ordinary_regression(stations: Stations, terms: Sequence[str]) -> Regression:
    columns = value_columns(stations, terms)
    count = len(stations)
    means = columns.mean(axis=0)
    centred = columns - means
    equal = np.full(count, 1 / count)
    return Regression(
        tuple(terms), centred, 1 - equal, centred.T @ centred, equal, means, 1 / count, count - 1
    )


def generalised_regression(
    stations: Stations, terms: Sequence[str], variogram: Variogram, progress: Progress = LOGGED
) -> Regression:
    """A network too large for one matrix is split into independent blocks, each with its own mean."""
    columns = value_columns(stations, terms)
    count = len(stations)
    blocks = compact_blocks(stations.xy, count if count <= ALL_STATIONS_UP_TO else _BLOCK_SIZE)
    weighted = np.empty_like(columns)
    diagonal = np.empty(count)
    weights = np.empty(count)
    variance = 0.0
    for rows, stage in stages(blocks, progress):
        solver = GlobalSolver(stations.xy[rows], columns[rows], stations.errors[rows], variogram.steadied())
        stage.advance(0.5)
        weighted[rows] = solver.weighted
        diagonal[rows] = solver.precision.diagonal()
        weights[rows] = solver.mean_weights / len(blocks)
        variance += solver.mean_variance / len(blocks) ** 2
    means = weights @ columns
    gram = (columns - means).T @ weighted
    return Regression(
        tuple(terms), weighted, diagonal, (gram + gram.T) / 2, weights, means, variance, count - len(blocks)
    )


def _solved(gram: Array, sizes: Array, means: Array) -> Slopes:
    """A pseudo-inverse, since a covariate can become constant when one station is left out."""
    if len(sizes) == 1:
        return Slopes(gram[..., 0, 1:], gram[..., 1:, 1:], means)
    scale = np.sqrt(np.outer(sizes[1:], sizes[1:]))
    strengths, directions = np.linalg.eigh(gram[..., 1:, 1:] / scale)
    inverse = np.where(strengths > COLLINEAR / 100, 1 / np.maximum(strengths, COLLINEAR / 100), 0.0)
    covariance = (directions * inverse[..., None, :]) @ np.swapaxes(directions, -1, -2) / scale
    return Slopes(np.einsum("...ab,...b->...a", covariance, gram[..., 0, 1:]), covariance, means)
