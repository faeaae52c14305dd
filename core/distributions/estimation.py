"""One family fitted to one sample, by maximum likelihood or L-moments, with the parameters' covariance."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, get_args

import numpy as np

from ..arrays import Array
from ..choices import check_choice
from ..errors import InputError
from ..finite_differences import central_stencil
from ..records.tally import L_SCALE, Tally, as_ratios, sorted_l_moments
from .families.family import LOC, SCALE, Curve, Family
from .maximum_likelihood import STEP, derivatives, most_likely, natural_units
from .truncation import WholeLMoments, whole_l_moments

Estimator = Literal["mle", "lmoments"]
ESTIMATORS: tuple[Estimator, ...] = get_args(Estimator)
FEWEST_VALUES = 5
LARGEST_BOOTSTRAP_SAMPLE = 200
REPLICATES = 400


@dataclass(frozen=True)
class ParameterEstimate:
    """A fitted curve, and how uncertain its parameters are."""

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


def estimate(
    family: Family, sample: Tally, method: Estimator, seed: int = 0, floor: float = 0.0
) -> ParameterEstimate:
    """Fits speeds above `floor`. Raises InputError, with the reason, for a sample that cannot be fitted."""
    check_choice("METHOD", method, ESTIMATORS)
    _check(family, sample)
    with np.errstate(all="ignore"):
        result = _by_likelihood(family, sample, floor) if method == "mle" else None
        if result is None:
            result = _by_l_moments(family, sample, seed, floor)
    reasons = []
    if result.method != method:
        reasons.append("the likelihood has no local maximum, so L-moments are used")
    if rule := family.fallback(result.curve.parameters).reason:
        reasons.append(rule)
    return replace(result, fallback="; ".join(reasons)) if reasons else result


def _check(family: Family, sample: Tally) -> None:
    fewest = max(FEWEST_VALUES, len(family.free) + 2)
    if sample.size < fewest:
        raise InputError(f"too few values above calm ({sample.size}; at least {fewest} are needed)")
    if sample.values[-1] - sample.values[0] <= 1e-4 * sample.values[-1] + 1e-12:
        raise InputError("the speeds above calm are all equal (a constant record)")
    if len(sample.values) < len(family.free):
        raise InputError(f"only {len(sample.values)} distinct speeds, for {len(family.free)} parameters")


def _by_likelihood(family: Family, sample: Tally, floor: float) -> ParameterEstimate | None:
    """The covariance is the inverse of the observed information (Efron and Hinkley 1978)."""
    peak = most_likely(family, sample, floor)
    if peak is None:
        return None
    curve = Curve(family, peak.parameters, floor)
    scores, information = derivatives(curve, peak.smooth, sample.grouped)
    if not np.isfinite(information).all():
        return None
    curvatures, axes = np.linalg.eigh(information)
    # From the natural units of the smooth parameters to all four in their own.
    lift = np.diag(natural_units(family, curve.parameters)).take(peak.smooth, axis=1)
    inverse = lift @ (axes / np.where(curvatures > 0, curvatures, np.nan)) @ axes.T
    covariance = inverse @ lift.T / sample.size
    if family.starts_at_minimum:
        # The least of n observations lies above the bound by an exponential amount, of mean scale / n.
        covariance[LOC, LOC] = (curve.parameters[SCALE] / sample.size) ** 2
    return ParameterEstimate(curve, "mle", covariance, inverse @ scores)


def _by_l_moments(family: Family, sample: Tally, seed: int, floor: float) -> ParameterEstimate:
    """Hosking's (1990) estimate. Its covariance comes from the influence function (Hampel 1974)."""
    stencil = central_stencil(4, varied=(0, 1, 2, 3), step=STEP)
    unit = sample.l_moments[L_SCALE]
    no_curve = InputError(f"no {family.title} distribution has the L-moments of these speeds")
    # The part of a Pareto curve above any floor is again such a curve.
    is_cut = floor > 0 and not family.starts_at_minimum
    whole = whole_l_moments(family, sample.l_moments, floor) if is_cut else None
    if is_cut and whole is None:
        raise no_curve
    around = (whole.values if whole else sample.l_moments)[:, None] + unit * stencil.gradient_offsets
    fitted = family.from_l_moments(*as_ratios(around))
    if not (np.isfinite(fitted).all() and (fitted[SCALE] > 0).all()):
        raise no_curve
    curve = Curve(family, fitted[:, 0], floor)
    by_l_moment = stencil.gradient(fitted.T - curve.parameters).T / unit
    if whole:
        by_l_moment = by_l_moment @ whole.slopes
    grouped = sample.grouped
    influence = by_l_moment @ grouped.l_moment_influence()
    covariance = (influence * grouped.shares) @ influence.T / sample.size
    is_small = sample.size <= LARGEST_BOOTSTRAP_SAMPLE
    replicates = _bootstrap(curve, sample.size, seed, whole) if is_small else None
    return ParameterEstimate(curve, "lmoments", covariance, influence, replicates)


def _bootstrap(curve: Curve, size: int, seed: int, whole: WholeLMoments | None) -> Array | None:
    """The parameters of samples drawn from the curve; None if most of those cannot be fitted.

    Source: the parametric bootstrap of Efron and Tibshirani (1993).
    """
    simulated = sorted_l_moments(curve.quantile(_sorted_uniforms(size, seed)))
    replicates = curve.family.from_l_moments(*as_ratios(whole.near(simulated) if whole else simulated))
    fitted = np.isfinite(replicates).all(axis=0)
    if whole:
        fitted &= (replicates[SCALE] > 0) & np.isfinite(
            curve.with_parameters(replicates).quantile(np.array(0.5))
        )
    return replicates[:, fitted] if fitted.sum() >= REPLICATES / 2 else None


@lru_cache(maxsize=32)
def _sorted_uniforms(size: int, seed: int) -> Array:
    """The same for every station of a size, so that no result depends on which other stations there are."""
    return np.sort(np.random.default_rng([seed, size]).random((REPLICATES, size)), axis=1)
