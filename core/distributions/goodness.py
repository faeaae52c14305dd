"""How well a curve fits a sample. Tied values give just what the textbook sums over each observation give."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..progress import LOGGED, Progress
from ..records.tally import Tally
from .families.family import Curve

_CHUNK = 200_000


@dataclass(frozen=True)
class Goodness:
    """Smaller is better, but for `loglik`. All but `ks` and `cvm` are infinite for a value out of range."""

    loglik: float
    aic: float
    """Akaike (1974)."""
    bic: float
    """Schwarz (1978)."""
    ks: float
    """Kolmogorov-Smirnov."""
    ad: float
    """Anderson-Darling."""
    cvm: float
    """Cramér-von Mises."""


def goodness(curve: Curve, sample: Tally, progress: Progress = LOGGED) -> Goodness:
    """The likelihood, and the distances between the curve and the sample's own distribution function.

    Source: Stephens (1974), for `ks`, `ad` and `cvm`.
    """
    size = sample.size
    loglik = 0.0
    ks = 0.0
    ad = -sample.total
    cvm = 0.0
    for start in range(0, len(sample.values), _CHUNK):
        progress.advance(start / len(sample.values))
        part = slice(start, start + _CHUNK)
        values = sample.values[part]
        counts = sample.counts[part]
        # The sample's distribution function steps at each value: half of that step, and its middle.
        halves = sample.shares[part] / 2
        middles = sample.ranks[part] / sample.total - halves
        below, above = curve.tails(values)
        gaps = below - middles
        loglik += float(counts @ curve.log_density(values))
        ks = max(ks, float((np.abs(gaps) + halves).max()))
        cvm += float(counts @ (gaps * gaps + halves * halves / 3))
        with np.errstate(divide="ignore"):
            ad -= 2 * float(counts @ (middles * np.log(below) + (1 - middles) * np.log(above)))
    count = len(curve.family.free)
    aic = 2 * count - 2 * loglik
    bic = count * math.log(size) - 2 * loglik
    return Goodness(loglik, aic, bic, ks, ad, cvm)
