"""Chooses a model's order: the differences by tests, then the rest by a search on AICc.

Source: after Hyndman and Khandakar (2008).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress, Stage
from .diagnostics import acf, lag_one_correlation
from .model import MOST_CELLS, fewest_values, fit_arima
from .optimiser import fullest_stretch
from .order import LONGEST_REACH, MOST_TERMS, Order

LONGEST_SEASON = 48
_MOST = {"ar": 3, "ma": 2, "seasonal_ar": 1, "seasonal_ma": 1}
_KPSS_AT_5_PERCENT = 0.463
_WORTHWHILE = 2.0
"""The fall in AICc that pays for a larger model. Smaller differences are chance."""


@dataclass(frozen=True)
class OrderChoice:
    """An order, and how it was come by."""

    order: Order
    reasons: tuple[str, ...]
    """Sentences."""
    tried: dict[Order, float]
    """The AICc of each candidate; empty if the order was given."""


def choose_differences(values: Array, season: int) -> tuple[Order, list[str]]:
    """At most one difference, since a second turns the constant into a parabola."""
    reasons = []
    if season > 1:
        share, p_value = _seasonality(values, season)
        found = f"A cycle of {season} steps explains {share:.0%} of the variance (p = {p_value:.2g})"
        seasonal = Order(seasonal_differences=1, seasonal_ma=1, season=season)
        if p_value < 0.01 and _can_difference(values, seasonal):
            return seasonal, [f"{found}, so the series is differenced once by season."]
        reasons.append(f"{found}: too little evidence for a seasonal difference.")
    lag_one = lag_one_correlation(values)
    # KPSS alone rejects every long, persistent record; a random walk forgets almost nothing in one step.
    of_random_walk = max(0.8, 1 - 14 / np.isfinite(values).sum())
    wanders = lag_one > of_random_walk and _kpss(values) > _KPSS_AT_5_PERCENT
    if wanders:
        verdict = "wanders (KPSS test), so it is differenced once"
    else:
        verdict = "is steady, so it is not differenced"
    reasons.append(f"The lag-1 autocorrelation is {lag_one:.2f} and the level {verdict}.")
    return Order(differences=int(wanders), season=season), reasons


def search_order(
    values: Array, base: Order, seasonal: bool, constant: bool, progress: Progress
) -> OrderChoice:
    """Varies p and q of `base`, and P and Q too if `seasonal`, for as long as AICc falls."""
    compared_steps = 20_000 if base.season == 1 else 3000
    stretch = values[fullest_stretch(np.isfinite(values), compared_steps)]
    names = list(_MOST) if seasonal and base.season > 1 else ["ar", "ma"]
    tried: dict[Order, float] = {}

    def cost(order: Order) -> float:
        if order not in tried:
            stage = Stage(progress, 1 - 0.88 ** len(tried), 1 - 0.88 ** (len(tried) + 1))
            tried[order] = _aicc(stretch, order, constant, stage) if _within_limits(order, values) else np.inf
        return tried[order] + _WORTHWHILE * len(order.terms)

    # Without a season every pair is cheap enough to try, and steps alone can stop short of the best.
    most = _MOST if base.season == 1 else {"ar": 1, "ma": 1}
    firsts = [replace(base, ar=p, ma=q) for q in range(most["ma"] + 1) for p in range(most["ar"] + 1)]
    best = min(firsts, key=cost)
    while (better := min([best, *_neighbours(best, names)], key=cost)) != best:
        best = better
    scored = {order: aicc for order, aicc in tried.items() if np.isfinite(aicc)}
    where = f" on the fullest {len(stretch):,} steps" if len(stretch) < len(values) else ""
    reason = (
        f"Of {len(scored)} models tried{where}, {best} has the lowest AICc once each coefficient "
        f"is charged {_WORTHWHILE:g} more."
    )
    return OrderChoice(best, (reason,) if scored else (), scored)


def _neighbours(order: Order, names: list[str]) -> Iterator[Order]:
    moves = [{name: step} for name in names for step in (-1, 1)]
    moves += [{"ar": 1, "ma": 1}, {"ar": 1, "ma": -1}, {"ar": -1, "ma": -1}]
    if "seasonal_ar" in names and not order.seasonal_differences:
        moves.append({"seasonal_ar": 1, "seasonal_ma": 1})
    for move in moves:
        changed = {name: getattr(order, name) + step for name, step in move.items()}
        if all(0 <= count <= _MOST[name] for name, count in changed.items()):
            yield replace(order, **changed)


def _within_limits(order: Order, values: Array) -> bool:
    small = len(order.terms) <= MOST_TERMS and order.reach <= LONGEST_REACH
    return small and order.reach * len(values) <= MOST_CELLS


def _aicc(values: Array, order: Order, constant: bool, progress: Progress) -> float:
    try:
        model = fit_arima(values, order, constant, progress, thorough=False)
    except InputError:
        return np.inf
    # A plain MA root on the unit circle comes from overfitting; a seasonal one only marks a fixed cycle.
    return np.inf if order.root_sizes(model.coefficients).get("ma", 0.0) > 0.99 else model.aicc


def _can_difference(values: Array, order: Order) -> bool:
    counts = np.bincount(np.flatnonzero(np.isfinite(values)) % order.season, minlength=order.season)
    return bool(counts.min() >= 2 and counts.sum() >= fewest_values(order))


def _seasonality(values: Array, season: int) -> tuple[float, float]:
    """The share of the variance that the season's means explain, and the p-value of their F test."""
    steps = np.flatnonzero(np.isfinite(values))
    centred = values[steps] - values[steps].mean()
    counts = np.bincount(steps % season)
    between = np.sum(np.bincount(steps % season, centred)[counts > 0] ** 2 / counts[counts > 0])
    share = float(between / np.sum(centred**2))
    groups = np.count_nonzero(counts)
    if not 1 < groups < len(steps):
        return share, 1.0
    return share, float(special.betainc((len(steps) - groups) / 2, (groups - 1) / 2, max(1 - share, 0.0)))


def _kpss(values: Array) -> float:
    """Kwiatkowski, Phillips, Schmidt and Shin's (1992) statistic for a steady level."""
    observed = values[np.isfinite(values)]
    lags = int(4 * (len(observed) / 100) ** 0.25)
    weights = 1 - np.arange(1, lags + 1) / (lags + 1)
    long_run = observed.var() * (1 + 2 * weights @ acf(observed, lags)[1:])
    return float(np.sum(np.cumsum(observed - observed.mean()) ** 2) / (len(observed) ** 2 * long_run))
