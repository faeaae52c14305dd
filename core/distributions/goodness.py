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
    bic: float
    ks: float
    """Kolmogorov-Smirnov."""
    ad: float
    """Anderson-Darling."""
    cvm: float
    """Cramér-von Mises."""


def goodness(curve: Curve, sample: Tally, progress: Progress = LOGGED) -> Goodness:
    size = sample.size
    loglik = 0.0
    ks = 0.0
    ad = -float(size)
    cvm = 0.0
    for start in range(0, len(sample.values), _CHUNK):
        progress.advance(start / len(sample.values))
        part = slice(start, start + _CHUNK)
        values = sample.values[part]
        counts = sample.counts[part]
        halves = sample.shares[part] / 2
        middles = sample.ranks[part] / size - halves
        below, above = curve.tails(values)
        gaps = below - middles
        loglik += float(counts @ curve.log_density(values))
        ks = max(ks, float((np.abs(gaps) + halves).max()))
        cvm += float(counts @ (gaps * gaps + halves * halves / 3))
        with np.errstate(divide="ignore"):
            ad -= 2 * float(counts @ (middles * np.log(below) + (1 - middles) * np.log(above)))
    count = len(curve.family.free)
    return Goodness(loglik, 2 * count - 2 * loglik, count * math.log(size) - 2 * loglik, ks, ad, cvm)
