"""A seasonal ARIMA model of any evenly spaced series: fit, forecast and simulate.

Source: Box and Jenkins (1970).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, signal

from ...arrays import Array
from ...errors import InputError
from ...progress import LOGGED, Progress
from ...wording import counted
from .covariance import autocovariances, impulse_response, padded
from .likelihood import ArimaLikelihood
from .optimiser import most_likely_coefficients
from .order import Order, Polynomials
from .standard_errors import estimate_variances

MOST_CELLS = 15_000_000
"""The limit on a series' length times its model's reach, to which memory is proportional."""
_BOUNDARY = 0.995
_BURN_IN = 20_000


class ArimaForecast(NamedTuple):
    """One element for each step ahead."""

    expected: Array
    errors: Array
    """Standard errors."""


@dataclass(frozen=True)
class Arima:
    """ar(B) w = const + ma(B) e, where w is `values` differenced and e has variance `sigma2`."""

    values: Array
    order: Order
    coefficients: Array
    """In the sequence of `order.terms`, with the signs of R and statsmodels."""
    constant: bool
    mean: float
    """Of the differenced series."""
    sigma2: float
    loglik: float
    count: int
    """The observations that are left after differencing."""

    @property
    def polynomials(self) -> Polynomials:
        return self.order.polynomials(self.coefficients)

    @property
    def estimates(self) -> dict[str, float]:
        """The coefficients by name, then the intercept "const" if there is one."""
        named = dict(zip(self.order.terms, self.coefficients.tolist()))
        if self.constant:
            named["const"] = self.mean * float(self.polynomials.ar.sum())
        return named

    @property
    def aic(self) -> float:
        """Akaike's (1974) criterion, with sigma2 counted as a parameter."""
        return 2 * (len(self.estimates) + 1) - 2 * self.loglik

    @property
    def aicc(self) -> float:
        """`aic` corrected for a short series (Hurvich and Tsai 1989)."""
        size = len(self.estimates) + 1
        return self.aic + 2 * size * (size + 1) / (self.count - size - 1)

    @property
    def on_boundary(self) -> list[str]:
        """The factors ("ar", "ma", "sar", "sma") that have a root on the unit circle, or nearly."""
        sizes = self.order.root_sizes(self.coefficients)
        # A long record can tell a slow decay from none.
        limit = max(_BOUNDARY, 1 - self.order.season / self.count)
        return [name for name, size in sizes.items() if size > min(limit, 0.9999)]

    @property
    def deviation(self) -> float:
        """The standard deviation of the differenced series."""
        return float(np.sqrt(self.sigma2 * autocovariances(self.polynomials).variance))

    def standard_errors(self, progress: Progress = LOGGED) -> dict[str, float]:
        """From the observed information; NaN where the likelihood has no clear peak."""
        likelihood = ArimaLikelihood(self.values, self.order, self.constant)
        try:
            variances = estimate_variances(likelihood, self.coefficients, progress)
        except linalg.LinAlgError:
            variances = np.full(len(self.estimates), np.nan)
        return dict(zip(self.estimates, np.sqrt(variances).tolist()))

    def residuals(self) -> Array:
        """One-step errors, each scaled to variance sigma2; NaN at gaps and where differencing starts."""
        return ArimaLikelihood(self.values, self.order, self.constant).residuals(self.polynomials, self.mean)

    def forecast(self, horizon: int) -> ArimaForecast:
        """The expected next values and their standard errors, with the estimates taken as known."""
        polynomials = self.polynomials
        reach = self.order.reach
        length = max(horizon, reach)
        ar = np.convolve(polynomials.ar, self.order.differencing())
        # The first `reach` future values are gaps like any other; they fix all that follow.
        extended = ArimaLikelihood(np.append(self.values, np.full(reach, np.nan)), self.order, self.constant)
        first = extended.completed(polynomials, self.mean)[-reach:]
        refilter = _lower_toeplitz(padded(ar, reach))
        driving = np.append(refilter @ first, np.full(length - reach, self.mean * polynomials.ar.sum()))
        # The error is that of future shocks, plus that of not knowing past shocks exactly.
        weights = impulse_response(polynomials.ma, ar, length)
        shocks = _lower_toeplitz(weights[:reach])
        unknown_past = extended.last_gaps_covariance(polynomials, reach) - shocks @ shocks.T
        carried = signal.lfilter([1.0], ar, np.vstack([refilter, np.zeros((length - reach, reach))]), axis=0)
        variances = np.cumsum(weights**2) + ((carried @ unknown_past) * carried).sum(axis=1)
        expected = signal.lfilter([1.0], ar, driving)
        return ArimaForecast(expected[:horizon], np.sqrt(self.sigma2 * variances[:horizon]))

    def simulate(
        self,
        length: int,
        generator: np.random.Generator,
        persistence: float = 0.0,
        factor: Array | None = None,
    ) -> Array:
        """A new stretch of the differenced series, less its mean.

        `persistence` adds the AR factor 1 - persistence·B, and `factor` any other, as a polynomial in B.
        Both leave the variance as it is.
        """
        ar, ma = self.polynomials
        ar = np.convolve(ar, [1.0, -persistence])
        if factor is not None:
            ar = np.convolve(ar, factor)
        scale = self.deviation / np.sqrt(autocovariances(Polynomials(ar, ma)).variance)
        return signal.lfilter(ma, ar, generator.normal(scale=scale, size=_BURN_IN + length))[_BURN_IN:]


def fit_arima(
    values: Array, order: Order, constant: bool = True, progress: Progress = LOGGED, thorough: bool = True
) -> Arima:
    """Exact maximum likelihood. NaN marks a gap.

    >>> noise = np.random.default_rng(0).normal(size=5000)
    >>> model = fit_arima(signal.lfilter([1], [1, -0.7], noise), Order(ar=1))
    >>> round(model.estimates["ar1"], 1)
    0.7
    """
    values = np.where(np.isfinite(values), np.asarray(values, dtype=float), np.nan)
    _check(values, order)
    likelihood = ArimaLikelihood(values, order, constant)
    coefficients = most_likely_coefficients(likelihood, progress, thorough)
    try:
        best = likelihood(coefficients)
    except linalg.LinAlgError:
        raise InputError(f"no fit: {order} has no likelihood for these values. Try a lower order.") from None
    return Arima(values, order, coefficients, constant, best.mean, best.sigma2, best.loglik, likelihood.count)


def fewest_values(order: Order) -> int:
    """The observations that a model of this order needs."""
    terms = len(order.terms)
    return order.lost + max(3 * terms + 6, max(order.ar_lags, order.ma_lags) + terms + 6)


def _check(values: Array, order: Order) -> None:
    observed = np.flatnonzero(~np.isnan(values))
    if len(observed) < fewest_values(order):
        raise InputError(
            f"too short: {counted(len(observed), 'value')}, and {order} needs {fewest_values(order)}. "
            "Give a longer record or a lower order."
        )
    if len(values) * order.reach > MOST_CELLS:
        raise InputError(
            f"too long: {len(values):,} steps, and {order} can take {MOST_CELLS // order.reach:,}. "
            "Shorten the record, set AGGREGATE, or leave SEASONAL_ORDER empty."
        )
    rarest = np.bincount(observed % order.season, minlength=order.season).min()
    if order.seasonal_differences and rarest < order.seasonal_differences:
        raise InputError(
            f"too many gaps: one of the season's {order.season} steps is (almost) never observed, so it "
            "cannot be differenced. Leave SEASONAL_ORDER empty."
        )
    differenced = order.difference(values)
    differenced = differenced[~np.isnan(differenced)]
    if len(differenced) > 1 and np.ptp(differenced) <= 1e-9 * np.abs(values[observed]).max():
        raise InputError(
            f"constant: the values never vary{' once differenced' if order.lost else ''}. Check the sensor."
        )


def _lower_toeplitz(column: Array) -> Array:
    return np.tril(linalg.toeplitz(column))
