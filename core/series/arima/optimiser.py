"""Finds the coefficients of greatest likelihood.

The search runs over angles whose sines are the partial autocorrelations of each factor, so every point is
stationary and invertible, and the boundary lies at a finite distance. Conditional least squares, which is
cheap, supplies the starts and the curvature; only the last steps pay for the exact likelihood.

Source: Jones (1980), for the search over partial autocorrelations.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize, signal

from ...arrays import Array
from ...progress import Progress
from .likelihood import ArimaLikelihood
from .order import Order

_LARGEST_PARTIAL = 0.99999
_ROUGH_VALUES = 20_000
_SHORT = 1500
"""Up to this length the likelihood often has several peaks, and climbing them all is cheap."""
_NARROW = 50
"""The greatest reach at which that is still so."""
_IMPOSSIBLE = 1e12


class _Peak(NamedTuple):
    depth: float
    """Minus the log-likelihood."""
    angles: Array


class _CancellingPair(NamedTuple):
    """The first partial autocorrelations of an AR and an MA factor whose roots nearly cancel."""

    ar: list[float]
    ma: list[float]


_REAL_ROOTS = [
    _CancellingPair([0.9], [0.7]),
    _CancellingPair([0.7], [0.95]),
    _CancellingPair([-0.9], [-0.7]),
    _CancellingPair([-0.7], [-0.95]),
]
_COMPLEX_ROOTS = [_CancellingPair([turn, -0.8], [turn, -0.9]) for turn in (-0.9, -0.6, -0.2, 0.2, 0.6, 0.9)]


def most_likely_coefficients(likelihood: ArimaLikelihood, progress: Progress, thorough: bool = True) -> Array:
    """Unless `thorough`, the search has one start and stops early, which is enough to compare orders."""
    order = likelihood.order
    if not order.terms:
        return np.zeros(0)
    surface = _LikelihoodSurface(likelihood, progress)
    guesses = _guesses(order) if thorough else [np.zeros(len(order.terms))]
    starts = sorted(_distinct([surface.roughly_best(guess) for guess in guesses]), key=surface.depth)
    if thorough and likelihood.count <= _SHORT and order.reach <= _NARROW:
        starts += guesses
    elif len(starts) > 1:
        within_reach = surface.depth(starts[0]) + 10
        starts = [start for start in starts[:3] if surface.depth(start) <= within_reach]
    surface.expect(len(starts))
    tolerance = 1e-3 if thorough else 2e-2
    peaks = [surface.climb(start, tolerance) for start in starts]
    highest = min(peaks, key=lambda peak: peak.depth)
    return _coefficients(order, highest.angles)


class _LikelihoodSurface:
    """The exact likelihood over the angles, and the conditional sum of squares that stands in for it."""

    def __init__(self, likelihood: ArimaLikelihood, progress: Progress) -> None:
        self._likelihood = likelihood
        self._order = likelihood.order
        self._progress = progress
        self._done = 0.0
        self._per_evaluation = 0.0
        observed = np.ones(len(likelihood.centred) + self._order.lost, dtype=bool)
        observed[likelihood.gaps] = False
        observed = observed[self._order.lost :]
        stretch = fullest_stretch(observed, _ROUGH_VALUES)
        self._values = likelihood.centred[stretch]
        self._weights = observed[stretch][self._order.ar_lags :]

    def expect(self, climbs: int) -> None:
        """Paces the progress bar for so many climbs."""
        self._per_evaluation = 1 / (8 * climbs * (len(self._order.terms) + 1))

    def depth(self, angles: Array) -> float:
        """Minus the exact log-likelihood."""
        self._done += (1 - self._done) * self._per_evaluation
        self._progress.advance(self._done)
        try:
            loglik = self._likelihood(_coefficients(self._order, angles)).loglik
        except linalg.LinAlgError:
            return _IMPOSSIBLE
        return -loglik if np.isfinite(loglik) else _IMPOSSIBLE

    def roughly_best(self, guess: Array) -> Array:
        """The angles of conditional least squares."""
        found = optimize.least_squares(self._errors, guess, method="lm", ftol=1e-6, max_nfev=150).x
        # On the boundary itself the slope is zero, and a climb would never leave.
        return np.arcsin(np.clip(np.sin(found), -0.995, 0.995))

    def climb(self, start: Array, tolerance: float) -> _Peak:
        """To the nearest peak of the exact likelihood."""
        basis = self._standard_errors_basis(start)
        if self._likelihood.count > _ROUGH_VALUES:
            # Rounding in a long sum blurs small differences.
            tolerance = max(tolerance, 5e-3)
        # On a flat stretch scipy 1.5's BFGS divides by zero, and then handles that itself.
        with np.errstate(divide="ignore"):
            found = optimize.minimize(
                lambda steps: self.depth(start + basis @ steps),
                np.zeros(len(start)),
                method="BFGS",
                options={"gtol": tolerance, "eps": 1e-5, "maxiter": 200},
            )
        return _Peak(float(found.fun), start + basis @ found.x)

    def _errors(self, angles: Array) -> Array:
        self._progress.advance(self._done)
        ar, ma = self._order.polynomials(_coefficients(self._order, angles))
        return signal.lfilter([1.0], ma, np.convolve(self._values, ar, "valid")) * self._weights

    def _standard_errors_basis(self, angles: Array) -> Array:
        """Directions in which the log-likelihood is nearly a unit bowl, so that BFGS needs few steps."""
        errors = self._errors(angles)
        changes = [self._errors(angles + step) - errors for step in 1e-6 * np.eye(len(angles))]
        slopes = np.array(changes) / 1e-6
        scale = self._likelihood.count / max(float(np.square(errors).sum()), 1e-300)
        curvatures, directions = np.linalg.eigh(np.einsum("it,jt->ij", slopes, slopes) * scale)
        return directions / np.sqrt(np.abs(curvatures) + 10)


def fullest_stretch(observed: Array, length: int) -> slice:
    """The latest run of `length` steps with the fewest gaps."""
    if len(observed) <= length:
        return slice(0, len(observed))
    running = np.concatenate([[0], np.cumsum(observed)])
    end = len(observed) - int(np.argmax((running[length:] - running[:-length])[::-1]))
    return slice(end - length, end)


def _coefficients(order: Order, angles: Array) -> Array:
    return order.from_partials(_LARGEST_PARTIAL * np.sin(angles))


def _guesses(order: Order) -> list[Array]:
    """White noise; then, since rival peaks lie where AR and MA roots nearly cancel, such pairs."""
    guesses = [np.zeros(len(order.terms))]
    if order.ma:
        guesses += [_guess(order, pair, seasonal=False) for pair in _REAL_ROOTS]
    if min(order.ar, order.ma) >= 2:
        guesses += [_guess(order, pair, seasonal=False) for pair in _COMPLEX_ROOTS]
    if order.seasonal_ma:
        guesses += [_guess(order, pair, seasonal=True) for pair in _REAL_ROOTS]
    return guesses


def _guess(order: Order, pair: _CancellingPair, seasonal: bool) -> Array:
    angles = np.zeros(len(order.terms))
    parts = order.split(angles)
    factors = (parts.seasonal_ar, parts.seasonal_ma) if seasonal else (parts.ar, parts.ma)
    for factor, leading in zip(factors, pair):
        factor[: len(leading)] = np.arcsin(leading[: len(factor)])
    return angles


def _distinct(points: list[Array]) -> list[Array]:
    kept: list[Array] = []
    for point in points:
        if all(np.abs(point - other).max() > 0.03 for other in kept):
            kept.append(point)
    return kept
