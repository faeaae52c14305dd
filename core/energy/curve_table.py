"""A power curve from a table as people have it: any names, other units, further columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arrays import Array
from ..choices import check_choice
from ..errors import InputError
from ..progress import LOGGED, Progress
from ..reading.text.columns import numeric
from ..wording import counted, listed
from . import curve_units as units
from .curve_points import dips, ordered_points
from .curve_shape import HIGHEST_SPEED, LARGEST_KILOWATTS, CurveOutline
from .power_curve import PowerCurve

_SPEED = r"speed|wind|m.?s\b|^(v|u|ws)$"
_POWER = r"power|kw|output|^p$"
_NOT_POWER = r"thrust|coeff|torque|(?<![a-z])c_?[pt](?![a-z])"
_ROW_NUMBERS = ("fid", "id", "ogc_fid")
_USUAL_CUT_OUT = 20.0
# Shares of the greatest power.
_DEEP_DIP = 0.3
_USUAL_STANDBY = 0.03


def read_power_curve(
    table: pd.DataFrame,
    speed_column: str = "",
    power_column: str = "",
    speed_unit: str = units.AUTO,
    power_unit: str = units.AUTO,
    rating: float | None = None,
    progress: Progress = LOGGED,
) -> PowerCurve:
    """Finds a table's speeds and powers, and checks their units against the curve's size and shape.

    Args:
        table: A row for each point of one curve, for standard air.
        speed_column: Empty: recognised by its name, or by its place in a table of two columns.
        power_column: Likewise.
        speed_unit: m/s, km/h, knots or mph. With auto it is the one in the column's name, or else m/s.
        power_unit: kW, W or MW. With auto it comes from the column's name and the greatest power.
        rating: The greatest power in kW, to which the curve is scaled whatever its unit.
        progress: Takes the messages and warnings.

    Returns:
        The curve in m/s and kW.

    >>> table = pd.DataFrame({"km/h": [10.8, 43.2, 90], "MW": [0, 0.9, 0.9]})
    >>> read_power_curve(table).at(np.array([7.5])).round().tolist()
    [450.0]
    """
    check_choice("CURVE_SPEED_UNIT", speed_unit, (units.AUTO, *units.SPEED_UNITS))
    check_choice("CURVE_POWER_UNIT", power_unit, (units.AUTO, *units.KILOWATTS_PER_UNIT))
    if rating is not None and not 0 < rating < np.inf:
        raise InputError(f"CURVE_RATING is {rating:g}. Give a power above zero in kW, or leave it empty.")
    table = table.rename(columns=str)
    speed, power = curve_columns(list(table.columns), speed_column, power_column)
    outline = _outline(*_points(table, speed, power, progress), speed, power, speed_unit == units.AUTO)
    _refuse_a_spike(outline)
    if speed_unit == units.AUTO:
        speed_unit = units.speed_unit(outline, speed)
    outline = units.in_metres_per_second(outline, speed_unit)
    if outline.cut_out > HIGHEST_SPEED:
        raise InputError(
            f"POWER_CURVE gives power up to {outline.cut_out:.3g} m/s. Check CURVE_SPEED_UNIT, and that "
            "speed and power are not swapped."
        )
    if power_unit == units.AUTO:
        _refuse_other_quantities(outline, power)
    if rating is None:
        power_unit = units.power_unit(outline, power, progress) if power_unit == units.AUTO else power_unit
        factor = units.KILOWATTS_PER_UNIT[power_unit]
    else:
        power_unit = "proportion to CURVE_RATING"
        factor = rating / outline.peak
    curve = PowerCurve(outline.speeds, outline.powers * factor)
    progress.info(
        f'The power curve is "{power}" in {power_unit} against "{speed}" in {speed_unit}, rated at '
        f"{curve.rated_kilowatts:,g} kW."
    )
    for oddity in _oddities(CurveOutline(curve.speeds, curve.kilowatts), speed_unit):
        progress.warn(oddity)
    return curve


def curve_columns(names: Sequence[str], speed: str = "", power: str = "") -> tuple[str, str]:
    """The columns of speed and of power, of which either may be given.

    >>> curve_columns(["Power coefficient", "Leistung (W)", "Wind (m/s)"])
    ('Wind (m/s)', 'Leistung (W)')
    """
    choices = [name for name in names if name.lower() not in _ROW_NUMBERS]
    powers = [power] if power else _power_columns([name for name in choices if name != speed])
    speeds = [speed] if speed else _speed_columns([name for name in choices if name not in powers])
    if len(choices) == 2 and not (speeds and powers):
        speeds = speeds or [name for name in choices if name not in powers][:1]
        powers = powers or [name for name in choices if name not in speeds]
    if (
        len(speeds) != 1
        or len(powers) != 1
        or speeds == powers
        or not all(list(names).count(name) == 1 for name in (*speeds, *powers))
    ):
        raise InputError(
            f"It is not clear which of POWER_CURVE's fields ({listed(choices, 10)}) to use. Set CURVE_SPEED "
            "and CURVE_POWER to two of them."
        )
    return speeds[0], powers[0]


def _power_columns(names: Sequence[str]) -> list[str]:
    possible = [name for name in names if not re.search(_NOT_POWER, units.spaced(name))]
    return [name for name in possible if re.search(_POWER, name.lower())] or [
        name
        for name in possible
        if units.power_unit_in(name) in units.KILOWATTS_PER_UNIT and not re.search(_SPEED, name.lower())
    ]


def _speed_columns(names: Sequence[str]) -> list[str]:
    return [name for name in names if re.search(_SPEED, name.lower())] or [
        name for name in names if units.speed_unit_in(name)
    ]


def _points(table: pd.DataFrame, speed: str, power: str, progress: Progress) -> tuple[Array, Array]:
    points = np.column_stack([numeric(table[name], name, progress) for name in (speed, power)])
    gaps = np.isnan(points)
    if halves := int((gaps.sum(axis=1) == 1).sum()):
        progress.warn(f"Skipped {counted(halves, 'row')} of POWER_CURVE with only a speed or only a power.")
    whole = points[~gaps.any(axis=1)]
    return whole[:, 0], whole[:, 1]


def _outline(speeds: Array, powers: Array, speed: str, power: str, may_doubt: bool) -> CurveOutline:
    """Where the table makes sense only the other way round, that is the fault to name."""
    try:
        outline = CurveOutline(*ordered_points(speeds, powers))
    except InputError:
        if not _is_a_usual_curve(powers, speeds):
            raise
    else:
        is_odd = may_doubt and (outline.is_like_swapped_columns or outline.cut_out > 3.6 * HIGHEST_SPEED)
        if not (is_odd and _is_a_usual_curve(powers, speeds)):
            return outline
    raise InputError(
        f'POWER_CURVE\'s speed and power seem swapped: "{power}" holds the speeds and "{speed}" the power. '
        "Set CURVE_SPEED and CURVE_POWER so."
    )


def _is_a_usual_curve(speeds: Array, powers: Array) -> bool:
    try:
        outline = CurveOutline(*ordered_points(speeds, powers))
    except InputError:
        return False
    return any(units.in_metres_per_second(outline, unit).is_usual for unit in units.SPEED_UNITS)


def _refuse_a_spike(outline: CurveOutline) -> None:
    """It would be taken for the rating, by which everything else is judged."""
    producing = np.sort(outline.powers[outline.powers > 0])
    if len(producing) >= 8 and outline.peak > 2 * producing[-2]:
        raise InputError(
            f"POWER_CURVE has {outline.peak:,.8g} at a speed of {outline.reaches(1.0):g}, over twice its "
            "power anywhere else. Correct or remove that row."
        )


def _refuse_other_quantities(outline: CurveOutline, name: str) -> None:
    if re.search(_NOT_POWER, units.spaced(name)):
        sign = "is not named as a power"
    elif outline.is_like_a_coefficient:
        sign = "is high in light wind and fades in strong wind, like a power or thrust coefficient"
    elif outline.is_like_thrust:
        sign = "drops straight after its peak, like a rotor's thrust"
    else:
        return
    raise InputError(
        f'POWER_CURVE\'s field "{name}" {sign}. Set CURVE_POWER to the field of electrical power, or '
        "CURVE_POWER_UNIT if this is it."
    )


def _oddities(outline: CurveOutline, speed_unit: str) -> list[str]:
    """What a turbine could do, but a slip in the table does more often. The outline is in m/s and kW."""
    found = []
    if not outline.is_usual:
        found.append(
            f"With its speeds taken as {speed_unit}, POWER_CURVE {outline.landmarks()} m/s. Most turbines "
            "reach half their power at 7 to 11 m/s: check CURVE_SPEED_UNIT."
        )
    if outline.peak > LARGEST_KILOWATTS:
        found.append(
            f"POWER_CURVE reaches {outline.peak:,.0f} kW, more than any single turbine. Check "
            "CURVE_POWER_UNIT, unless it is that of a wind farm."
        )
    depths = dips(outline.powers)
    if depths.max() > _DEEP_DIP:
        found.append(
            f"POWER_CURVE dips at {outline.speeds[depths.argmax()]:.3g} m/s and recovers. Check that row."
        )
    if outline.powers.min() < -_USUAL_STANDBY * outline.peak:
        found.append(
            f"POWER_CURVE draws {-outline.powers.min():,g} kW, which is much for standby power. Remove that "
            "row if it marks a missing value."
        )
    if outline.powers[-1] > 0 and round(outline.speeds[-1], 1) < _USUAL_CUT_OUT:
        found.append(
            f"POWER_CURVE ends at {outline.speeds[-1]:.4g} m/s, which is taken as the cut-out speed. Extend "
            "it if it is not."
        )
    return found
