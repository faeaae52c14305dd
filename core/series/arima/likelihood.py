"""The exact Gaussian likelihood of a seasonal ARIMA model, gaps included, in linear time and memory.

Differencing and then the AR filter turn the series into v = A y, whose covariance Ω is banded (Ansley's
transformation). A missing value is an unknown of that equation. With M the columns of A at the gaps,

    | Ω   M |
    | M'  0 |

is still banded once rows and unknowns are sorted by time. Its determinant and one solve give the
likelihood of the observed values, and the expected value of the missing ones.

Source: Ansley (1979). Gaps as unknowns follow Gómez, Maravall and Peña (1999).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, signal

from ...arrays import Array
from .covariance import covariance_band, padded
from .order import Order, Polynomials


@dataclass(frozen=True)
class ProfiledLikelihood:
    """The likelihood at given coefficients, with the mean and the innovation variance at their best."""

    loglik: float
    sigma2: float
    mean: float
    """Of the differenced series."""
    mean_variance: float


@dataclass(frozen=True)
class _Factored:
    log_determinant: float
    solve: Callable[[Array], Array]


class _Entries(NamedTuple):
    """Some cells of a sparse matrix."""

    rows: Array
    columns: Array
    values: Array


class ArimaLikelihood:
    """Of `values`, which are NaN at gaps, as a function of the coefficients of `order`."""

    def __init__(self, values: Array, order: Order, constant: bool) -> None:
        self.order = order
        self.constant = constant
        self.gaps = np.flatnonzero(np.isnan(values))
        self._filled = _interpolated(values)
        differenced = order.difference(self._filled)
        # Centring keeps the sums of squares accurate whatever the level of the series.
        self._centre = float(differenced.mean()) if constant else 0.0
        self.centred = differenced - self._centre
        self.count = len(differenced) - len(self.gaps)
        self._differencing = order.differencing()
        self._rows, self._unknowns = _places(len(differenced), self.gaps, order)

    def __call__(self, coefficients: Array) -> ProfiledLikelihood:
        """Raises LinAlgError for a model that is not stationary."""
        polynomials = self.order.polynomials(coefficients)
        series = [self.centred, np.ones_like(self.centred)] if self.constant else [self.centred]
        products, log_determinant = self._products(polynomials, series)
        if self.constant:
            # Generalised least squares of the series on a column of ones.
            (squares, crossed), (_, precision) = products
            shift = crossed / precision
            squares -= shift * crossed
        else:
            squares = products.item()
            precision = np.inf
            shift = 0.0
        sigma2 = squares / self.count
        if not sigma2 > 0:
            raise linalg.LinAlgError("no variance is left")
        loglik = -0.5 * (self.count * (np.log(2 * np.pi * sigma2) + 1) + log_determinant)
        return ProfiledLikelihood(
            float(loglik), float(sigma2), self._centre + float(shift), float(sigma2 / precision)
        )

    def completed(self, polynomials: Polynomials, mean: float) -> Array:
        """The series with each gap at its expected value."""
        values = self._filled.copy()
        if len(self.gaps):
            side = self._right_sides(polynomials, [self.centred + self._centre - mean])
            values[self.gaps] -= self._factor(polynomials).solve(side)[self._unknowns, 0]
        return values

    def last_gaps_covariance(self, polynomials: Polynomials, count: int) -> Array:
        """Of the last `count` missing values given all that is observed, in units of sigma2."""
        places = self._unknowns[-count:]
        sides = np.zeros((len(self._rows) + len(self.gaps), count), order="F")
        sides[places, np.arange(count)] = 1.0
        return -self._factor(polynomials).solve(sides)[places]

    def residuals(self, polynomials: Polynomials, mean: float) -> Array:
        """One-step errors, each scaled to variance sigma2; NaN at gaps and where differencing starts."""
        filtered = _filtered(polynomials.ar, self.order.difference(self.completed(polynomials, mean)) - mean)
        lower = linalg.cholesky_banded(covariance_band(polynomials, len(filtered)), lower=True)
        errors = linalg.solve_banded((len(lower) - 1, 0), lower, filtered)
        errors = np.concatenate([np.full(self.order.lost, np.nan), errors])
        errors[self.gaps] = np.nan
        return errors

    def _products(self, polynomials: Polynomials, series: list[Array]) -> tuple[Array, float]:
        """v'Ω⁻¹v for each pair of the series, and the log-determinant."""
        sides = self._right_sides(polynomials, series)
        lower = None if len(self.gaps) else _settled_factor(polynomials, len(sides))
        if lower is None:
            factored = self._factor(polynomials)
            return np.einsum("ij,ik->jk", sides, factored.solve(sides)), factored.log_determinant
        ma = padded(polynomials.ma, max(len(polynomials.ma), 2))
        head = lower.shape[1]
        first = linalg.solve_banded((len(lower) - 1, 0), lower, sides[:head], check_finite=False)
        # The filter takes over from the last innovations of the head.
        state = -linalg.hankel(ma[1:]) @ first[: -len(ma) : -1]
        rest, _ = signal.lfilter([1.0], ma, sides[head:].T, zi=state.T)
        return first.T @ first + np.einsum("ji,ki->jk", rest, rest), _log_determinant(lower)

    def _right_sides(self, polynomials: Polynomials, series: list[Array]) -> Array:
        sides = np.zeros((len(self._rows) + len(self.gaps), len(series)), order="F")
        rows = self._rows if len(self.gaps) else slice(None)
        for column, values in zip(sides.T, series):
            column[rows] = _filtered(polynomials.ar, values)
        return sides

    def _factor(self, polynomials: Polynomials) -> _Factored:
        band = covariance_band(polynomials, len(self._rows))
        if len(self.gaps):
            return _banded_lu(self._bordered_entries(polynomials, band), len(self._rows) + len(self.gaps))
        lower = linalg.cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
        return _Factored(
            _log_determinant(lower),
            lambda sides: linalg.cho_solve_banded((lower, True), sides, check_finite=False),
        )

    def _bordered_entries(self, polynomials: Polynomials, band: Array) -> list[_Entries]:
        """One triangle of the matrix in this module's heading."""
        head = self.order.ar_lags
        size = len(self._rows)
        entries = []
        for lag, diagonal in enumerate(band):
            # Beyond the MA lags, only the unfiltered head has a covariance.
            end = size - lag if diagonal[head] else min(head, size - lag)
            entries.append(_Entries(self._rows[lag : lag + end], self._rows[:end], diagonal[:end]))
        # How a missing value enters the rows after the head, and those in it.
        late = np.convolve(polynomials.ar, self._differencing)
        early = np.concatenate([self._differencing, np.zeros(head)])
        for lag in np.flatnonzero((late != 0) | (early != 0)).tolist():
            rows = self.gaps + lag - self.order.lost
            inside = (rows >= 0) & (rows < size)
            weights = np.where(rows[inside] < head, early[lag], late[lag])
            entries.append(_Entries(self._rows[rows[inside]], self._unknowns[inside], weights))
        return [entry for entry in entries if len(entry.rows)]


def _settled_factor(polynomials: Polynomials, size: int) -> Array | None:
    """The first columns of Ω's Cholesky factor, if all later ones are the MA polynomial to rounding.

    From there on a plain filter gives the innovations, several times faster than the factorisation.
    """
    width = max(len(polynomials.ar), len(polynomials.ma))
    head = 50 * width
    while 4 * head < size:
        lower = linalg.cholesky_banded(covariance_band(polynomials, head), lower=True, check_finite=False)
        settled = lower[:, -2 * width : -width] - padded(polynomials.ma, len(lower))[:, None]
        if np.abs(settled).max() < 1e-13:
            return lower
        head *= 8
    return None


def _log_determinant(lower: Array) -> float:
    """From a banded Cholesky factor, whose first row is its diagonal."""
    return 2 * np.log(lower[0]).sum()


def _banded_lu(entries: list[_Entries], size: int) -> _Factored:
    offsets = [entry.rows - entry.columns for entry in entries]
    width = max(int(np.abs(offset).max()) for offset in offsets)
    height = 3 * width + 1  # LAPACK's layout, with room for the pivoting.
    cells = np.zeros(height * size)
    for entry, offset in zip(entries, offsets):
        cells[entry.columns * height + (2 * width + offset)] = entry.values
        cells[entry.rows * height + (2 * width - offset)] = entry.values
    factors, pivots, failure = linalg.lapack.dgbtrf(
        cells.reshape(size, height).T, width, width, overwrite_ab=1
    )
    if failure:
        raise linalg.LinAlgError("the gaps are not determined")

    def solve(sides: Array) -> Array:
        solution, _ = linalg.lapack.dgbtrs(factors, width, width, sides, pivots)
        return solution

    diagonal = factors[2 * width]
    return _Factored(np.log(np.abs(diagonal)).sum(), solve)


def _places(size: int, gaps: Array, order: Order) -> tuple[Array, Array]:
    """Where rows and unknowns stand in the matrix: each unknown in the middle of the rows that use it."""
    before = np.clip(gaps - order.lost + (order.ar_lags + order.lost) // 2 + 1, 0, size)
    rows = np.arange(size)
    return rows + np.searchsorted(before, rows, side="right"), before + np.arange(len(gaps))


def _filtered(ar: Array, values: Array) -> Array:
    """Ansley's transformation: the first p values as they are, and the rest through the AR filter."""
    return np.concatenate([values[: len(ar) - 1], np.convolve(values, ar, "valid")])


def _interpolated(values: Array) -> Array:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known])
