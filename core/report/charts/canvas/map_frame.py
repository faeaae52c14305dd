"""What maps of rasters and of stations share: true shape, and ticks in degrees or km."""

from __future__ import annotations

import math

from ....spatial.geometry.crs import Crs, unit_name


def map_stretch(crs: Crs, y: float) -> float:
    """How much longer on the ground a unit of y is than a unit of x, at `y`."""
    return 1.0 if crs.km_per_unit else 1 / max(math.cos(math.radians(y)), 0.1)


def coordinate_text(value: float, crs: Crs) -> str:
    value = round(value, 9) + 0.0  # Neither 1e-17 nor -0.
    if crs.km_per_unit is None:
        text = f"{value:.10g}°"
    elif unit_name(crs) == "m":
        text = f"{value / 1000:.10g} km"
    else:
        text = f"{value:,.10g}"
    return text.replace("-", "−")
