"""Brings a simulation to the record's lag-1 autocorrelation, and to each month's mean and deviation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...progress import Progress, stages
from ..arima.diagnostics import acf
from ..timeline import Timeline
from .moments import group_moments

_FEWEST_FOR_A_VARIANCE = 8
_MOST_ATTEMPTS = 4


@dataclass(frozen=True)
class Adjustment:
    """How far the model alone was from the record."""

    mean: float
    deviation: float
    """Like `mean`, the largest share by which a month's was changed."""
    persistence: float
    """The coefficient of the AR factor that was added."""


def matching_persistence(
    record: Array, draw: Callable[[float, Progress], Array], progress: Progress
) -> float:
    """The extra AR coefficient with which `draw` has the record's lag-1 autocorrelation.

    Gales outlast light winds, and calms hide how still it is. A model of normal scores sees neither, and at
    sheltered stations falls short of the speeds' own autocorrelation by as much as 0.2.
    """
    target = acf(record, 1)[1]
    persistence = 0.0
    for _, stage in stages(range(_MOST_ATTEMPTS), progress):
        # For two AR(1) factors in a row, the lag-1 autocorrelations add on Fisher's scale.
        wanted, found = np.arctanh(np.clip([target, acf(draw(persistence, stage), 1)[1]], -0.99999, 0.99999))
        if not abs(wanted - found) > 0.005:
            break
        persistence = float(np.clip(np.tanh(np.arctanh(persistence) + wanted - found), -0.5, 0.8))
    return persistence


def match_months(
    timeline: Timeline, record: tuple[Array, Array], synthetic: tuple[Array, Array], progress: Progress
) -> tuple[Array, tuple[float, float]]:
    """The speeds, and the largest changes of a mean and a deviation. Series are (speeds, month numbers).

    Thirty random years miss a month's mean by several percent, and its energy by three times that. The map
    a·x^b removes this, keeps calms and the sequence of highs and lows, and leaves the years different. A
    month of which the record has less than half is left alone.
    """
    target = group_moments(record[0], record[1] % 12, 12)
    speeds = synthetic[0].copy()
    calendar = (synthetic[1] % 12).astype(np.int8)
    changes = [(0.0, 0.0)]
    for month in np.flatnonzero((target.size >= timeline.per_year / 24) & (target.mean > 0)):
        progress.advance(month / 12)
        own = calendar == month
        drawn = matched = speeds[own]
        if len(drawn) < 2 or not drawn.std() > 0:
            continue
        if target.size[month] >= _FEWEST_FOR_A_VARIANCE:
            matched = _with_variation(drawn, np.sqrt(target.variance[month]) / target.mean[month])
        speeds[own] = matched = matched * (target.mean[month] / matched.mean())
        changes.append((abs(matched.mean() / drawn.mean() - 1), abs(matched.std() / drawn.std() - 1)))
    largest = np.max(changes, axis=0)
    return speeds, (float(largest[0]), float(largest[1]))


def _with_variation(speeds: Array, variation: float) -> Array:
    """The power of `speeds` that has this coefficient of variation, which is nearly proportional to it."""
    power = 1.0
    powered = speeds
    for _ in range(4):
        power = float(np.clip(power * variation * powered.mean() / powered.std(ddof=1), 0.5, 2.0))
        powered = speeds**power
    return powered
