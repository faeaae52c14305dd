"""One family fitted to one sample, by maximum likelihood or L-moments, with the parameters' covariance."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..records.tally import Tally, as_ratios, sorted_l_moments
from .families.family import LOC, SCALE, Curve, Family
from .maximum_likelihood import STEP, derivatives, most_likely, natural_units

Estimator = Literal["mle", "lmoments"]
FEWEST_VALUES = 5
LARGEST_BOOTSTRAP_SAMPLE = 200
REPLICATES = 400


@dataclass(frozen=True)
class ParameterEstimate:
    curve: Curve
    method: Estimator
    covariance: Array
    """4 × 4, of the curve's parameters, for independent observations."""
    influence: Array
    """4 × groups: how a value in each group of `Tally.grouped` moves the parameters, times the size."""
    replicates: Array | None = None
    """4 × REPLICATES: the parameters of simulated samples, where the real one is too small for a formula."""
    fallback: str = ""
    """What was done in place of what was asked, and why."""


def estimate(family: Family, sample: Tally, method: Estimator, seed: int = 0) -> ParameterEstimate:
    """Fits speeds above zero. Raises InputError, with the reason, for a sample that cannot be fitted."""
    _check(family, sample)
    with np.errstate(all="ignore"):
        result = _by_likelihood(family, sample) if method == "mle" else None
        result = result or _by_l_moments(family, sample, seed)
    reasons = [
        "the likelihood has no local maximum, so L-moments are used" if result.method != method else "",
        family.fallback(result.curve.parameters).reason,
    ]
    return replace(result, fallback="; ".join(filter(None, reasons))) if any(reasons) else result


def _check(family: Family, sample: Tally) -> None:
    fewest = max(FEWEST_VALUES, len(family.free) + 2)
    if sample.size < fewest:
        raise InputError(f"too few values above calm ({sample.size}; at least {fewest} are needed)")
    if sample.values[-1] - sample.values[0] <= 1e-4 * sample.values[-1] + 1e-12:
        raise InputError("the speeds above calm are all equal (a constant record)")
    if len(sample.values) < len(family.free):
        raise InputError(f"only {len(sample.values)} distinct speeds, for {len(family.free)} parameters")


def _by_likelihood(family: Family, sample: Tally) -> ParameterEstimate | None:
    found = most_likely(family, sample)
    if found is None:
        return None
    curve = Curve(family, found[0])
    free = found[1]
    scores, information = derivatives(curve, free, sample.grouped)
    if not np.isfinite(information).all():
        return None
    curvatures, axes = np.linalg.eigh(information)
    # From the natural units of the free parameters to all four in their own.
    lift = np.diag(natural_units(family, curve.parameters)).take(free, axis=1)
    inverse = lift @ (axes / np.where(curvatures > 0, curvatures, np.nan)) @ axes.T
    covariance = inverse @ lift.T / sample.size
    if family.starts_at_minimum:
        covariance[LOC, LOC] = (curve.parameters[SCALE] / sample.size) ** 2
    return ParameterEstimate(curve, "mle", covariance, inverse @ scores)


def _by_l_moments(family: Family, sample: Tally, seed: int) -> ParameterEstimate:
    step = STEP * sample.l_moments[1]
    around = sample.l_moments[:, None] + step * np.column_stack([np.zeros(4), np.eye(4), -np.eye(4)])
    fitted = family.from_l_moments(*as_ratios(around))
    if not (np.isfinite(fitted).all() and (fitted[SCALE] > 0).all()):
        raise InputError(f"no {family.title} distribution has the L-moments of these speeds")
    curve = Curve(family, fitted[:, 0])
    grouped = sample.grouped
    influence = (fitted[:, 1:5] - fitted[:, 5:]) / (2 * step) @ grouped.l_moment_influence()
    covariance = (influence * grouped.shares) @ influence.T / sample.size
    result = ParameterEstimate(curve, "lmoments", covariance, influence)
    if sample.size > LARGEST_BOOTSTRAP_SAMPLE:
        return result
    simulated = curve.quantile(_sorted_uniforms(sample.size, seed))
    replicates = family.from_l_moments(*as_ratios(sorted_l_moments(simulated)))
    replicates = replicates[:, np.isfinite(replicates).all(axis=0)]
    return replace(result, replicates=replicates) if replicates.shape[1] >= REPLICATES / 2 else result


@lru_cache(maxsize=32)
def _sorted_uniforms(size: int, seed: int) -> Array:
    """The same for every station of a size, so that no result depends on which other stations there are."""
    return np.sort(np.random.default_rng([seed, size]).random((REPLICATES, size)), axis=1)
