"""What a curve's outline says about its units, and about whether it is of power at all.

The limits leave a margin round the curves of NREL's turbine-models, from 1 kW to 18 MW, which reach half
their greatest power between 6.4 and 10.5 m/s. In knots that is 13 or more.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError

HIGHEST_SPEED = 60.0
LARGEST_KILOWATTS = 30_000.0
"""Above any single turbine."""
EARLIEST_HALF_POWER = 6.2
LATEST_HALF_POWER = 12.0
_BEYOND_A_WIND_FARM = 1e6
_LARGEST_COEFFICIENT = 1.5
_BETZ_LIMIT = 16 / 27


@dataclass(frozen=True)
class CurveOutline:
    """Of points by ascending speed, taken as m/s. The power may be in any unit."""

    speeds: Array
    powers: Array

    @property
    def peak(self) -> float:
        return float(self.powers.max())

    @property
    def cut_in(self) -> float:
        return self.reaches(0.02)

    @property
    def half_power(self) -> float:
        return self.reaches(0.5)

    @property
    def cut_out(self) -> float:
        return float(self.speeds[self.powers > 0][-1])

    def reaches(self, share: float) -> float:
        """The lowest speed with this share of the greatest power."""
        first = int(np.argmax(self.powers >= share * self.peak))
        rise = slice(max(first - 1, 0), first + 1)
        return float(np.interp(share * self.peak, self.powers[rise], self.speeds[rise]))

    def share_at(self, speed: float) -> float:
        return float(np.interp(speed, self.speeds, self.powers, left=0.0, right=0.0)) / self.peak

    @property
    def is_too_late(self) -> bool:
        """Whether it starts, climbs and stops at speeds that cannot be m/s."""
        is_late = self.half_power > 14.5 or (self.half_power > LATEST_HALF_POWER and self.cut_out > 36)
        return (is_late and self.cut_in > 4) or self.cut_out > HIGHEST_SPEED

    @property
    def is_usual(self) -> bool:
        return EARLIEST_HALF_POWER <= self.half_power <= LATEST_HALF_POWER and not self.is_too_late

    @property
    def is_like_a_large_turbine(self) -> bool:
        """Blades that pitch hold the power level in a gale. Small turbines stall or furl."""
        return min(self.share_at(15), self.share_at(17.5), self.share_at(20)) > 0.99

    @property
    def is_like_a_coefficient(self) -> bool:
        """Cp and Ct are high in light wind, where there is little power, and fade above the rated speed."""
        fades = self.share_at(min(self.cut_out, 20)) < 0.8 and self.reaches(0.95) < 11
        # Where the turbine starts late, Cp is still below Betz's limit, and never stays level as power does.
        is_a_hump = self.peak < _BETZ_LIMIT and self.share_at(1.4 * self.reaches(0.95)) < 0.8
        return fades and (self.share_at(6) > 0.5 or is_a_hump)

    @property
    def is_like_thrust(self) -> bool:
        """Thrust peaks at the rated speed, drops at once and levels off. Only small turbines' power does."""
        top = self.reaches(1.0)
        dropped = self.share_at(1.35 * top)
        later = self.share_at(1.7 * top)
        levels_off = later > 0.1 and dropped - later < 0.7 * (1 - dropped)
        return self.peak > 50 and top < 13.5 and dropped < 0.8 and levels_off

    @property
    def is_like_swapped_columns(self) -> bool:
        """Speed against power: no value comes twice, and it is well above zero where the other starts."""
        could_be_speeds = 10 <= self.peak <= HIGHEST_SPEED and (np.diff(self.powers) != 0).all()
        return bool(could_be_speeds and len(self.powers) >= 5 and self.reaches(0.08) < 0.04 * self.cut_out)

    def landmarks(self) -> str:
        return (
            f"starts at {self.cut_in:.3g}, reaches half its power at {self.half_power:.3g} and runs to "
            f"{self.cut_out:.3g}"
        )


def refuse_what_no_turbine_gives(speeds: Array, kilowatts: Array, source: str = "POWER_CURVE") -> None:
    """For points said to be in m/s and kW. Idealised curves, such as a plain ramp or a cube, pass."""
    outline = CurveOutline(speeds, kilowatts)
    levels_off = outline.reaches(0.95) < 0.8 * outline.cut_out
    if outline.cut_out > HIGHEST_SPEED or (outline.is_too_late and levels_off):
        raise InputError(
            f"{source} {outline.landmarks()}, which no turbine does in m/s. Give m/s, and check that speed "
            "and power are not swapped."
        )
    if outline.peak >= _BEYOND_A_WIND_FARM:
        raise InputError(f"{source} reaches {outline.peak:,.0f}, which can only be watts. Give kW.")
    if outline.peak <= _LARGEST_COEFFICIENT and outline.is_like_a_coefficient:
        raise InputError(
            f"{source} is high in light wind and fades in strong wind, like a power or thrust coefficient. "
            "Give the power in kW."
        )
    if outline.is_like_swapped_columns and (np.diff(kilowatts, 2) != 0).any() and outline.share_at(1) > 0.08:
        raise InputError(f"{source} gives power in a calm. Check that speed and power are not swapped.")
