"""Calms that are logged as a small constant in place of zero."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....arrays import Array
from ....wording import counted
from ..findings import Sign

STILL = 0.55
"""m/s. A cup anemometer that stands still gives its offset, which is less than this, and so is one knot."""
_TINY = 0.06
"""m/s. No anemometer tells this, or a tenth of a knot, from nothing."""
_SMALL = 0.11
"""m/s. This much is a calm only if the sensor gives nothing near it."""
_FEWEST = 5
_PILE = 4
"""How many times as common as the values just above it a value must be."""
_LEAST_RAISED_SHARE = 0.02
"""Fewer calms at a sensor's offset hardly move a fit."""


@dataclass(frozen=True)
class LoggedCalms:
    speed: float
    count: int
    are_certain: bool
    """Whether the speed can only be a code for a calm."""

    @classmethod
    def among(cls, speeds: Array) -> LoggedCalms | None:
        """The least speed above zero, if far more values have it than have the next ones."""
        low = speeds[speeds < 4 * STILL]
        if len(low) < _FEWEST:
            return None
        low = low[low > 0]
        least = float(low.min()) if len(low) else np.inf
        count = int(np.count_nonzero(low == least))
        # A record without any wind is a dead sensor's, or in a wrong unit.
        if least > STILL or count < _FEWEST or speeds.max() < 2 * STILL:
            return None
        above, counts = np.unique(low[low > least], return_counts=True)
        near = counts[above < 3.5 * least]
        if len(near) and count < max(_PILE * near[:5].max(), counts[:10].max()):
            return None
        are_certain = least <= _TINY or (least <= _SMALL and not (above < 2.5 * least).any())
        if not are_certain and count < _LEAST_RAISED_SHARE * len(speeds):
            return None
        return cls(least, count, are_certain)

    @property
    def sign(self) -> Sign:
        # Rounded up, so that the threshold as it is written holds these values.
        threshold = np.ceil(self.speed * 1000 - 1e-9) / 1000
        advice = "" if self.are_certain else f", CALM={threshold:g}"
        return Sign(f"{counted(self.count, 'value')} of {self.speed:.3g} m/s{advice}")
