"""Units of wind speed."""

from __future__ import annotations

from ..choices import check_choice

METRES_PER_SECOND = {
    "m/s": 1.0,
    "km/h": 1 / 3.6,
    "knots": 1852 / 3600,
    "mph": 1609.344 / 3600,
    "0.1 m/s": 0.1,
    "km/day": 1 / 86.4,
}


def metres_per_second(unit: str) -> float:
    """The factor that takes a speed in `unit` to m/s."""
    check_choice("UNIT", unit, METRES_PER_SECOND)
    return METRES_PER_SECOND[unit]
