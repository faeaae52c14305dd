"""What to fit and what to read off the fits, and the choices that "auto" stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..records.aggregation import AGGREGATIONS, COVERAGE, MONTH, YEAR, Aggregation
from .estimation import Estimator
from .families.registry import EXTREME_VALUE, FAMILIES

Method = Literal["auto", "mle", "lmoments"]
Criterion = Literal["aic", "bic", "ks", "ad"]
METHODS: tuple[Method, ...] = get_args(Method)
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)

FOR_RECORDS = ("weibull", "gamma", "lognormal")
FOR_MEANS = ("weibull", "gamma", "normal", "lognormal", "lognormal3")
FOR_MAXIMA = ("gumbel", "gev", "glo")
USUAL_RETURN_PERIODS = (10.0, 50.0, 100.0)
MOST_LEVELS = 100


@dataclass(frozen=True)
class FitSettings:
    distributions: Sequence[str] = ()
    """The candidates. Empty: those that suit the data."""
    method: Method = "auto"
    criterion: Criterion = "aic"
    aggregate: Aggregation = "none"
    coverage: float = COVERAGE
    exceedance: Sequence[float] = (20.0, 50.0, 80.0, 95.0)
    """Percentages of the time."""
    return_periods: Sequence[float] = ()
    """Years. Empty: 10, 50 and 100 when aggregating to maxima, otherwise none."""
    calm: float = 0.0
    """Speeds up to this, in m/s, are calms."""
    trim_outliers: bool = False
    seed: int = 0
    already_maxima: bool = False
    """The records are monthly or annual maxima. Assumed of monthly or yearly values with return periods."""
    long_term: bool = False
    """Make every standard error one against the long-term climate: the parameters' allow for serial
    correlation too, and a short record's for the seasons and years that it did not see."""

    def __post_init__(self) -> None:
        _check_choices("DISTRIBUTIONS", self.distributions, tuple(FAMILIES))
        _check_choices("METHOD", [self.method], METHODS)
        _check_choices("CRITERION", [self.criterion], CRITERIA)
        _check_choices("AGGREGATE", [self.aggregate], AGGREGATIONS)
        _check_levels("EXCEEDANCE", self.exceedance, 0, 100, "percentages between 0 and 100")
        _check_levels("RETURN_PERIODS", self.return_periods, 1, 100_000, "years, above 1 and below 100000")
        if not 0 <= self.calm < np.inf:
            raise InputError(f"CALM is {self.calm:g}. Give a speed of 0 m/s or more.")
        if self.seed < 0:
            raise InputError(f"SEED is {self.seed}. Give a whole number of 0 or more.")

    @property
    def of_maxima(self) -> bool:
        return self.already_maxima or self.aggregate.endswith("max")

    @property
    def level_names(self) -> list[str]:
        return [level_name("ws", each) for each in self.exceedance] + [
            level_name("rl", each) for each in self.return_periods
        ]

    def resolved(self, step: float | None) -> FitSettings:
        """With the candidates and periods filled in, for values that are `step` seconds apart, if known."""
        periods = tuple(self.return_periods) or (USUAL_RETURN_PERIODS if self.of_maxima else ())
        in_blocks = step is None or step >= MONTH
        look_like_maxima = self.aggregate == "none" and in_blocks and bool(periods)
        if self.of_maxima or look_like_maxima:
            # Four parameters need more values than records have years.
            usual: Sequence[str] = (*FOR_MAXIMA, "kappa") if step == MONTH else FOR_MAXIMA
        else:
            usual = FOR_MEANS if in_blocks and step else FOR_RECORDS
        return replace(
            self,
            distributions=tuple(dict.fromkeys(self.distributions)) or usual,
            exceedance=tuple(dict.fromkeys(self.exceedance)),
            return_periods=tuple(dict.fromkeys(periods)),
            already_maxima=self.already_maxima or (look_like_maxima and step is not None),
        )

    def estimator(self, family: str, step: float | None) -> Estimator:
        if self.method != "auto":
            return self.method
        for_blocks = family in EXTREME_VALUE and (step is None or step >= MONTH)
        return "lmoments" if family == "kappa" or self.of_maxima or for_blocks else "mle"

    def probabilities(self, step: float | None) -> Array:
        """That one value stays below each level of `level_names`. A value without a time is a year."""
        per_year = values_per_year(step)
        return np.array(
            [1 - percent / 100 for percent in self.exceedance]
            + [(1 - 1 / years) ** (1 / per_year) for years in self.return_periods]
        )


def values_per_year(step: float | None) -> float:
    return YEAR / min(step or YEAR, YEAR)


def level_name(prefix: str, number: float) -> str:
    """
    >>> level_name("ws", 20), level_name("ws", 99.9), level_name("rl", 50)
    ('ws20', 'ws99_9', 'rl50')
    """
    return prefix + np.format_float_positional(float(number), trim="-").replace(".", "_")


def _check_choices(name: str, given: Sequence[str], known: Sequence[str]) -> None:
    for choice in given:
        if choice not in known:
            raise InputError(f'{name} has "{choice}", which is not known. Use: {", ".join(known)}.')


def _check_levels(name: str, numbers: Sequence[float], above: float, below: float, wanted: str) -> None:
    if len(numbers) > MOST_LEVELS:
        raise InputError(f"{name} has {len(numbers):,} numbers. Give at most {MOST_LEVELS}.")
    for number in numbers:
        if not above < number < below:
            raise InputError(f"{name} has {number:g}, which is out of range. Give {wanted}.")
        if len(level_name("", number)) > 5:
            raise InputError(f"{name} has {number}, too long for a field's name. Round it to four digits.")
