"""Chooses the covariates of a linear trend."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ...errors import InputError
from ...progress import Progress
from ...wording import counted, listed
from ..stations import Stations
from .regression import Regression, ordinary_regression

_LEAST_FREEDOM = 3


@dataclass(frozen=True)
class TrendSettings:
    selection: Literal["stepwise", "all"] = "stepwise"
    alpha: float = 0.05
    fit: Literal["gls", "ols"] = "gls"

    def __post_init__(self) -> None:
        if not 0 < self.alpha <= 1:
            raise InputError(f"ALPHA is {self.alpha:g}. Give a probability above zero, such as 0.05.")


def usable_terms(stations: Stations, settings: TrendSettings, progress: Progress) -> list[str]:
    """The stations' covariates, less those that are constant or follow from earlier ones."""
    table = stations.covariates
    constant = [name for name in table if np.ptp(table[name].to_numpy()) <= 1e-7 * table[name].abs().max()]
    if constant:
        progress.warn(f"Dropped {_quoted(constant)}: the value is the same at every station.")
    regression = ordinary_regression(stations, [name for name in table if name not in constant])
    kept: list[str] = []
    for term in regression.terms:
        # Among few stations any covariate follows from enough others, and only twins mean anything.
        groups = [kept] if len(kept) < regression.freedom - 1 else [[other] for other in kept]
        twins = next((group for group in groups if group and regression.adds_nothing(term, group)), None)
        if twins is None:
            kept.append(term)
        else:
            progress.warn(f'Dropped "{term}": it is collinear with {_quoted(twins)}.')
    if settings.selection == "all" and kept:
        purpose = f"a trend in {counted(len(kept), 'covariate')}"
        stations.require(len(kept) + 1 + _LEAST_FREEDOM, purpose, "Give fewer, or set SELECTION to stepwise.")
    return kept


def stepwise(regression: Regression, alpha: float) -> tuple[str, ...]:
    """Adds the most significant covariate, removes those that then are not, and repeats."""
    chosen: list[str] = []
    seen = set()
    while frozenset(chosen) not in seen and regression.freedom - len(chosen) > _LEAST_FREEDOM:
        seen.add(frozenset(chosen))
        best = regression.strongest_addition(chosen)
        if best is None or regression.tests([*chosen, best])[-1, 3] > alpha:
            break
        chosen.append(best)
        while (p := regression.tests(chosen)[1:, 3]).max(initial=0) > alpha:
            chosen.pop(int(p.argmax()))
    return tuple(term for term in regression.terms if term in chosen)


def coefficient_table(stations: Stations, regression: Regression, chosen: tuple[str, ...]) -> pd.DataFrame:
    """The intercept and every covariate. One that was not selected has the t and p that it would have if
    added.
    """
    tests = dict(zip((None, *chosen), regression.tests(chosen)))
    for term in regression.terms:
        if term not in chosen and not regression.adds_nothing(term, chosen):
            tests[term] = regression.tests([*chosen, term])[-1] * [np.nan, np.nan, 1, 1]
    terms = [None, *stations.covariates]
    table = pd.DataFrame(
        [tests.get(term, np.full(4, np.nan)) for term in terms], columns=["coef", "std_err", "t", "p"]
    )
    table.insert(0, "term", ["intercept", *stations.covariates])
    alone = ordinary_regression(stations, regression.terms).gram
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = dict(zip(regression.terms, alone[0, 1:] ** 2 / (alone[0, 0] * alone.diagonal()[1:])))
    table["r2_alone"] = [shares.get(term or "", np.nan) for term in terms]
    table["selected"] = [term is None or term in chosen for term in terms]
    return table


def _quoted(names: list[str]) -> str:
    return listed(f'"{name}"' for name in names)
