"""Built-in reference designs, from NREL's turbine-models. None is a manufacturer's product."""

from __future__ import annotations

import json
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..choices import check_choice
from .power_curve import PowerCurve

FILE = Path(__file__).parent / "data" / "reference_turbines.json"


@lru_cache(maxsize=1)
def _designs() -> dict[str, dict[str, Any]]:
    return dict(json.loads(FILE.read_text(encoding="utf-8")))


def reference_turbine_ids() -> tuple[str, ...]:
    """From the smallest to the largest. Each gives the author, the rating and the rotor's diameter in m."""
    return tuple(_designs())


def reference_turbine(turbine: str) -> PowerCurve:
    """One of the built-in reference designs, from 20 kW to 15 MW.

    Args:
        turbine: Its id, as in the choice TURBINE. An unknown one is refused with the list of them all.

    Returns:
        Its curve for standard air, with its `name`, `hub_height` and `rotor_diameter`.

    >>> print(reference_turbine("iea_3.4mw_130").describe())
    IEA 3.4 MW onshore reference turbine: 3,370.1 kW at most, a rotor of 130 m, designed for a hub at 110 m.
    """
    check_choice("TURBINE", turbine, _designs())
    design = _designs()[turbine]
    return PowerCurve.of(
        design["speeds"], design["kilowatts"], design["name"], design["hub_height"], design["rotor_diameter"]
    )
