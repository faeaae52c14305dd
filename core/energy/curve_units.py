"""The units of a power curve's columns. A name is evidence, and counts only where the numbers allow it."""

from __future__ import annotations

import re

from ..errors import InputError
from ..progress import Progress
from ..reading.text.units import units_in
from ..reading.text.words import folded
from ..records.units import METRES_PER_SECOND
from .curve_shape import LARGEST_KILOWATTS, CurveOutline

AUTO = "auto"
SPEED_UNITS = ("m/s", "km/h", "knots", "mph")
KILOWATTS_PER_UNIT = {"kW": 1.0, "W": 0.001, "MW": 1000.0}
_SMALLEST_KILOWATTS = 0.03
_LARGEST_MEGAWATTS = LARGEST_KILOWATTS / 1000
_SHARE = "a share of the rating"
_POWER_NAMES = {
    "kW": r"kw(?![a-z])|kilo.?watt|квт",
    "MW": r"mw(?![a-z])|mega.?watt|мвт",
    "W": r"(?<![a-z])w(?![a-z])|watt|(?<![а-я])вт",
    _SHARE: r"%|\[-\]|\(-\)|per.?cent|pct|normali[sz]|fraction|relative|(?<![a-z])(p\.?u|norm|cf)(?![a-z])",
}
_STATE_POWER = "Set CURVE_POWER_UNIT to its true unit, or CURVE_RATING to the turbine's greatest power in kW."


def spaced(name: str) -> str:
    """In lower case, with words that only capitals divided set apart.

    >>> spaced("PowerW"), spaced("SpeedMph"), spaced("P_kW")
    ('power w', 'speed mph', 'p_kw')
    """
    return folded(re.sub(r"(?<=[a-z]{2})(?<!k)(?=[A-Z])", " ", name))


def power_unit_in(name: str) -> str:
    """A unit that stands alone goes before one in the turbine's own name.

    >>> power_unit_in("Excel 10kW output (W)"), power_unit_in("V80 MW"), power_unit_in("Power")
    ('W', 'MW', '')
    """
    texts = (re.sub(r"\d ?[km]?w(?![a-z])", " ", spaced(name)), spaced(name))
    return next((unit for text in texts for unit, each in _POWER_NAMES.items() if re.search(each, text)), "")


def speed_unit_in(name: str) -> str:
    return next((unit for unit in units_in(spaced(name), short=True) if unit in SPEED_UNITS), "")


def in_metres_per_second(outline: CurveOutline, unit: str) -> CurveOutline:
    return CurveOutline(outline.speeds * METRES_PER_SECOND[unit], outline.powers)


def speed_unit(outline: CurveOutline, name: str) -> str:
    """The unit in the name, or else m/s. Numbers can refute a unit, but cannot tell knots from mph."""
    named = speed_unit_in(name)
    unit = named or "m/s"
    converted = in_metres_per_second(outline, unit)
    is_refuted = converted.is_too_late if unit == "m/s" else not converted.is_usual
    if not is_refuted:
        return unit
    fitting = [each for each in SPEED_UNITS if in_metres_per_second(outline, each).is_usual]
    hint = f" It would fit {' or '.join(fitting)}." if fitting else ""
    raise InputError(
        f'By its field "{name}", POWER_CURVE {outline.landmarks()}, which no turbine does in {unit}.{hint} '
        "Set CURVE_SPEED_UNIT to the true unit."
    )


def power_unit(outline: CurveOutline, name: str, progress: Progress) -> str:
    """The unit in the name, or else the likeliest for the greatest power. The speeds are in m/s."""
    named = power_unit_in(name)
    found = f'POWER_CURVE\'s field "{name}" reaches {outline.peak:,.8g}'
    if named == _SHARE or (not named and 0.98 <= outline.peak <= 1.02):
        raise InputError(
            f"{found}, and looks like a share of the rating, not a power. Set CURVE_RATING to the turbine's "
            "greatest power in kW, or CURVE_POWER_UNIT if it is a power."
        )
    unit = named or ("W" if outline.peak > LARGEST_KILOWATTS else "kW")
    kilowatts = outline.peak * KILOWATTS_PER_UNIT[unit]
    if not _SMALLEST_KILOWATTS <= kilowatts <= LARGEST_KILOWATTS:
        raise InputError(f"{found}, which no single turbine gives in {unit}. {_STATE_POWER}")
    if doubt := _doubt(outline, unit, bool(named)):
        progress.warn(f"{found}, which is taken as {unit}: {doubt}. {_STATE_POWER}")
    return unit


def _doubt(outline: CurveOutline, unit: str, is_named: bool) -> str:
    is_small = outline.peak * KILOWATTS_PER_UNIT[unit] <= _LARGEST_MEGAWATTS
    if is_named and unit == "kW" and outline.peak <= 1:
        return "so small a number could be MW, a share of the rating or a coefficient"
    if is_named:
        is_odd = is_small and outline.is_like_a_large_turbine
        return "yet it has the shape of a turbine 1,000 times as large" if is_odd else ""
    if unit == "W":
        return "it names no unit, and no turbine gives that many kW"
    if is_small:
        return "it names no unit, and could be MW"
    if 98 <= outline.peak <= 102:
        return "it names no unit, and could be per cent of the rating"
    return "" if outline.is_like_a_large_turbine else "it names no unit, and could be a small turbine's watts"
