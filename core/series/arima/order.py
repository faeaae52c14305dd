"""The order of a seasonal ARIMA model, and the lag polynomials that its coefficients make."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from .levinson import coefficients_from_partials

MOST_TERMS = 24
MOST_DIFFERENCES = 2
LONGEST_REACH = 400
_SIGNS = (-1, 1, -1, 1)
"""Of each factor's coefficients in its polynomial: AR ones are subtracted, MA ones added."""


class FactorCoefficients(NamedTuple):
    """A model's coefficients by factor, each from its shortest lag on."""

    ar: Array
    ma: Array
    seasonal_ar: Array
    seasonal_ma: Array


class Polynomials(NamedTuple):
    """ar(B) w = ma(B) e, lowest power first, with the seasonal factors multiplied in."""

    ar: Array
    ma: Array


@dataclass(frozen=True)
class Order:
    """(p,d,q)(P,D,Q)s. Coefficients are kept in one array: ar, ma, seasonal ar, seasonal ma.

    >>> order = Order(1, 0, 1, 0, 1, 1, 12)
    >>> str(order), order.terms
    ('(1,0,1)(0,1,1)12', ['ar1', 'ma1', 'sma1'])
    """

    ar: int = 0
    differences: int = 0
    ma: int = 0
    seasonal_ar: int = 0
    seasonal_differences: int = 0
    seasonal_ma: int = 0
    season: int = 1

    def __str__(self) -> str:
        seasonal = f"({self.seasonal_ar},{self.seasonal_differences},{self.seasonal_ma}){self.season}"
        return f"({self.ar},{self.differences},{self.ma}){seasonal if self.is_seasonal else ''}"

    @property
    def is_seasonal(self) -> bool:
        return bool(self.seasonal_ar or self.seasonal_differences or self.seasonal_ma)

    @property
    def factors(self) -> dict[str, int]:
        """The number of coefficients in each of the four factors."""
        return {"ar": self.ar, "ma": self.ma, "sar": self.seasonal_ar, "sma": self.seasonal_ma}

    @property
    def terms(self) -> list[str]:
        """The coefficients' names."""
        return [f"{name}{lag + 1}" for name, count in self.factors.items() for lag in range(count)]

    @property
    def lost(self) -> int:
        """How many values differencing uses up."""
        return self.differences + self.season * self.seasonal_differences

    @property
    def ar_lags(self) -> int:
        """The degree of the AR polynomial."""
        return self.ar + self.season * self.seasonal_ar

    @property
    def ma_lags(self) -> int:
        """The degree of the MA polynomial."""
        return self.ma + self.season * self.seasonal_ma

    @property
    def reach(self) -> int:
        """How many steps back the model looks."""
        return max(self.ar_lags + self.lost, self.ma_lags, 1)

    def split(self, coefficients: Array) -> FactorCoefficients:
        """The coefficients of each factor, as views."""
        first_ma = self.ar
        first_seasonal_ar = first_ma + self.ma
        first_seasonal_ma = first_seasonal_ar + self.seasonal_ar
        return FactorCoefficients(
            coefficients[:first_ma],
            coefficients[first_ma:first_seasonal_ar],
            coefficients[first_seasonal_ar:first_seasonal_ma],
            coefficients[first_seasonal_ma:],
        )

    def polynomials(self, coefficients: Array) -> Polynomials:
        """The plain and seasonal factors multiplied out."""
        ar, ma, seasonal_ar, seasonal_ma = self.split(coefficients)
        return Polynomials(
            np.convolve(_factor(-ar, 1), _factor(-seasonal_ar, self.season)),
            np.convolve(_factor(ma, 1), _factor(seasonal_ma, self.season)),
        )

    def differencing(self) -> Array:
        """(1 - B)^d (1 - B^s)^D."""
        polynomial = np.ones(1)
        for spacing in self._spacings:
            polynomial = np.convolve(polynomial, _factor(-np.ones(1), spacing))
        return polynomial

    def difference(self, values: Array) -> Array:
        """The differenced series; NaN only where a value that it needs is missing."""
        for spacing in self._spacings:
            values = values[spacing:] - values[:-spacing]
        return values

    def from_partials(self, partials: Array) -> Array:
        """The coefficients that give each factor these partial autocorrelations.

        Any inside (-1, 1) make a stationary and invertible model (Jones 1980; Monahan 1984).
        """
        coefficients = []
        for sign, part in zip(_SIGNS, self.split(partials)):
            coefficients += [-sign * value for value in coefficients_from_partials(part.tolist())]
        return np.array(coefficients)

    def root_sizes(self, coefficients: Array) -> dict[str, float]:
        """Each factor's largest inverse root; 1 is the boundary of stationarity or invertibility."""
        parts = zip(self.factors, _SIGNS, self.split(coefficients))
        return {
            name: float(np.abs(np.roots(_factor(sign * part, 1))).max())
            for name, sign, part in parts
            if len(part)
        }

    @property
    def _spacings(self) -> list[int]:
        """How far back each difference reaches."""
        return [1] * self.differences + [self.season] * self.seasonal_differences


def checked_order(order: Sequence[float] | None, seasonal_order: Sequence[float] | None) -> Order:
    """The user's p,d,q and P,D,Q,s as one order; a part left out is all zeros."""
    p, d, q = _whole_numbers(order, "ORDER", "p,d,q", "1,0,1")
    big_p, big_d, big_q, season = _whole_numbers(seasonal_order, "SEASONAL_ORDER", "P,D,Q,s", "0,1,1,12")
    is_seasonal = bool(big_p or big_d or big_q)
    if is_seasonal and season < 2:
        raise InputError(
            f"SEASONAL_ORDER has a season of {season}. Give the steps in one cycle, such as 12 for months."
        )
    whole = Order(p, d, q, big_p, big_d, big_q, season if is_seasonal else 1)
    if max(d, big_d) > MOST_DIFFERENCES or p + q + big_p + big_q > MOST_TERMS:
        raise InputError(
            f"ORDER and SEASONAL_ORDER make {whole}, but a model may have {MOST_TERMS} coefficients and "
            f"{MOST_DIFFERENCES} differences of each kind at most. Lower them, or leave both empty."
        )
    if whole.reach > LONGEST_REACH:
        raise InputError(
            f"SEASONAL_ORDER makes the model look {whole.reach:,} steps back; the limit is {LONGEST_REACH}. "
            "Leave it empty: TRANSFORM=auto removes the yearly and daily cycles."
        )
    return whole


def _whole_numbers(given: Sequence[float] | None, name: str, form: str, example: str) -> list[int]:
    count = len(form.split(","))
    if given is None:
        return [0] * count
    if len(given) != count or not all(0 <= value < 1e9 and value == int(value) for value in given):
        typed = ",".join(f"{value:g}" for value in given)
        raise InputError(
            f'{name} is "{typed}". Give {form} as {count} whole numbers, none negative, such as {example}; '
            "or leave it empty."
        )
    return [int(value) for value in given]


def _factor(coefficients: Array, spacing: int) -> Array:
    """1 + c1 B^spacing + c2 B^(2 spacing) + ..."""
    polynomial = np.zeros(len(coefficients) * spacing + 1)
    polynomial[0] = 1.0
    polynomial[spacing::spacing] = coefficients
    return polynomial
