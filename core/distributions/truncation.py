"""Curves for speeds above a calm threshold, which say nothing of the speeds below it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Array
from ..records.tally import L_SCALE, Tally, as_ratios
from .families.family import SCALE, Curve, Family

_LOGIT_STEP = 0.5
_LOGITS = np.arange(-20, 26.1, _LOGIT_STEP)
_PROBABILITIES = special.expit(_LOGITS)
_L_MOMENT_WEIGHTS = special.eval_sh_legendre(np.arange(4)[:, None], _PROBABILITIES) * (
    _LOGIT_STEP * _PROBABILITIES * special.expit(-_LOGITS)
)
"""Turn the quantiles at `_PROBABILITIES` into l1 to l4."""
_MOST_STEPS = 40
_STEP_SHARES = 0.5 ** np.arange(8)
_DIFFERENCE = 1e-4
_TOLERANCE = 1e-6
"""These two in L-scales."""


def truncation_point(threshold: float, above: Tally) -> float:
    """Where the speeds `above` a calm threshold really begin.

    Rounded to 0.1 m/s, those above 0.5 are the true speeds above 0.55.
    """
    if threshold == 0 or len(above.values) < 2:
        return threshold
    least = float(above.values[0])
    resolution = float(above.values[1]) - least
    is_rounded = len(above.values) < above.size / 2 and least - resolution <= threshold * (1 + 1e-6)
    return max(least - resolution / 2, least / 2) if is_rounded else threshold


@dataclass(frozen=True)
class WholeLMoments:
    """Those of the whole curve whose part above a floor has a sample's L-moments."""

    values: Array
    of_sample: Array
    slopes: Array
    """4 × 4: how they change with the sample's."""

    def near(self, of_samples: Array) -> Array:
        """The same for like samples, whose L-moments are the columns."""
        return self.values[:, None] + self.slopes @ (of_samples - self.of_sample[:, None])


def whole_l_moments(family: Family, of_sample: Array, floor: float) -> WholeLMoments | None:
    """By Newton's method, in as many L-moments as the family has parameters. None if no curve has them."""
    unit = of_sample[L_SCALE]
    whole = of_sample
    for _ in range(_MOST_STEPS):
        around = whole[:, None] + unit * _DIFFERENCE * np.column_stack([np.zeros(4), np.eye(4)])
        truncated = _truncated_l_moments(family, around, floor)
        if not np.isfinite(truncated).all():
            return None
        jacobian = (truncated[:, 1:] - truncated[:, :1]) / (unit * _DIFFERENCE)
        count = len(family.free)
        # Where a rule holds the last shape, the last L-moment has no effect.
        if np.abs(jacobian[:, count - 1]).max() < 1e-6:
            count -= 1
        slopes = np.eye(4)
        slopes[:count, :count] = np.linalg.pinv(jacobian[:count, :count])
        miss = of_sample - truncated[:, 0]
        if np.abs(miss[:count]).max(initial=0.0) < _TOLERANCE * unit:
            return WholeLMoments(whole, of_sample, slopes)
        miss[len(family.free) :] = 0.0
        trials = whole[:, None] + np.outer(slopes @ miss, _STEP_SHARES)
        misses = np.abs(_truncated_l_moments(family, trials, floor) - of_sample[:, None])[:count].sum(axis=0)
        whole = trials[:, np.argmin(np.where(np.isnan(misses), np.inf, misses))]
    return None


def _truncated_l_moments(family: Family, whole: Array, floor: float) -> Array:
    """Of the curves whose whole L-moments are the columns; NaN where there is none."""
    parameters = family.from_l_moments(*as_ratios(whole))
    quantiles = Curve(family, parameters[:, :, None], floor).quantile(_PROBABILITIES)
    return np.where(parameters[SCALE] > 0, _L_MOMENT_WEIGHTS @ quantiles.T, np.nan)
