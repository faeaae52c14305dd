"""A turbine's power curve, from a table."""

from __future__ import annotations

import re

import numpy as np
from qgis.core import QgsProcessingFeatureSource

from ....core.energy.power_curve import PowerCurve
from ....core.errors import InputError
from ....core.reading.text.columns import numeric
from ....core.wording import counted, listed
from .. import parameters as declare
from ..inputs.columns import read_columns
from ..job import Job

_SPEED = r"speed|wind|m.?s\b|^(v|u|ws)$"
_POWER = r"power|kw|output|^p$"
_USUAL_CUT_OUT = 20.0


def parameters() -> list[declare.Parameter]:
    unless_named = "Empty: recognised by its name, or by its place in a table of two columns."
    return [
        declare.layer(
            "POWER_CURVE",
            "Power curve",
            "A table of speeds in m/s and power in kW, for standard air. Power is zero beyond its last "
            "speed.",
            declare.TABLE,
            optional=True,
        ),
        *declare.advanced(
            declare.field(
                "CURVE_SPEED", "Power curve's speed field (m/s)", unless_named, "POWER_CURVE", True
            ),
            declare.field("CURVE_POWER", "Power curve's power field (kW)", unless_named, "POWER_CURVE", True),
        ),
    ]


def read(job: Job) -> PowerCurve | None:
    if not job.given("POWER_CURVE"):
        return None
    speed, power = _fields(job, job.source("POWER_CURVE"))
    table = read_columns(job, "POWER_CURVE", [speed, power], job.stage(0.0, 0.0), geometry=False)
    points = np.column_stack([numeric(table[name], name, job.progress) for name in (speed, power)])
    gaps = np.isnan(points)
    if halves := int((gaps.sum(axis=1) == 1).sum()):
        job.progress.warn(
            f"Skipped {counted(halves, 'row')} of POWER_CURVE with only a speed or only a power."
        )
    curve = PowerCurve.of(*points[~gaps.any(axis=1)].T)
    job.progress.info(
        f'The power curve is "{power}" against "{speed}", rated at {curve.kilowatts.max():,g} kW.'
    )
    if re.search(r"(?<![a-z])m?w(?![a-z])", power.lower()):
        job.progress.warn(
            f'"{power}" is taken as kW, though its name says otherwise. Convert it, or energy_mwh is wrong.'
        )
    if curve.kilowatts[-1] and curve.speeds[-1] < _USUAL_CUT_OUT:
        job.progress.warn(
            f"POWER_CURVE ends at {curve.speeds[-1]:g} m/s, which is taken as the cut-out speed. Extend it "
            "if it is not."
        )
    return curve


def _fields(job: Job, source: QgsProcessingFeatureSource) -> tuple[str, str]:
    names = [name for name in source.fields().names() if name.lower() not in ("fid", "id", "ogc_fid")]
    speed = job.field("CURVE_SPEED", source)
    power = job.field("CURVE_POWER", source)
    powers = (
        [power] if power else [name for name in names if re.search(_POWER, name.lower()) and name != speed]
    )
    speeds = (
        [speed]
        if speed
        else [name for name in names if re.search(_SPEED, name.lower()) and name not in powers]
    )
    if len(names) == 2 and not (speeds and powers):
        speeds = speeds or [name for name in names if name not in powers][:1]
        powers = powers or [name for name in names if name not in speeds]
    if len(speeds) != 1 or len(powers) != 1:
        raise InputError(
            f"It is not clear which of POWER_CURVE's fields ({listed(names, 10)}) to use. Set CURVE_SPEED "
            "and CURVE_POWER."
        )
    return speeds[0], powers[0]
