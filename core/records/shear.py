"""How the mean speed grows with height.

Source: the power law and the logarithmic law, as in Manwell, McGowan and Rogers (2009).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

STANDARD_HEIGHT = 10.0
"""m. Weather services measure there, so it is assumed where a height is needed and unknown."""
USUAL_EXPONENT = 1 / 7
_GRASS_ROUGHNESS = 0.03
"""m. Over it, the logarithmic law gives the usual exponent from 10 to 100 m, and 0.2 from 2 to 10 m."""
_USUAL_ERROR = 0.06
"""Exponents run from 0.1 over water to 0.3 over forest."""
_KNOWN_ERROR = 0.03
"""Even a mast's exponent changes with height."""
_ERROR_NEAR_THE_GROUND = 0.12
"""Crops, hedges and a model's vegetation count for more there."""


@dataclass(frozen=True)
class Shear:
    """A power law. Unless it is given, the steeper profile over grass holds below the standard height.

    >>> round(Shear().factor(10, 100), 3), round(Shear().factor(2, 10), 3), Shear(0.5, "given").factor(2, 8)
    (1.389, 1.383, 2.0)
    """

    exponent: float = USUAL_EXPONENT
    source: Literal["usual", "measured", "given"] = "usual"

    def factor(self, start: float, end: float) -> float:
        """The speed at the height `end` over that at `start`, both in m."""
        return self._relative_speed(end) / self._relative_speed(start)

    def exponent_between(self, start: float, end: float) -> float:
        """That of the one power law which gives the same `factor`."""
        if start == end or self.source == "given" or min(start, end) >= STANDARD_HEIGHT:
            return self.exponent
        return math.log(self.factor(start, end)) / math.log(end / start)

    def relative_error(self, start: float, end: float) -> float:
        """The standard error of `factor`, as a share of it."""
        low, high = sorted((start, end))
        whole = math.log(high / low)
        if self.source == "given":
            return _KNOWN_ERROR * whole
        below = math.log(min(high, STANDARD_HEIGHT) / min(low, STANDARD_HEIGHT))
        above = (_USUAL_ERROR if self.source == "usual" else _KNOWN_ERROR) * (whole - below)
        return math.hypot(above, _ERROR_NEAR_THE_GROUND * below)

    def _relative_speed(self, height: float) -> float:
        if self.source != "given" and height < STANDARD_HEIGHT:
            above_the_grass = max(height, 2 * _GRASS_ROUGHNESS) / _GRASS_ROUGHNESS
            return math.log(above_the_grass) / math.log(STANDARD_HEIGHT / _GRASS_ROUGHNESS)
        return float((height / STANDARD_HEIGHT) ** self.exponent)
