"""IDW's settings, for the two algorithms that use it."""

from __future__ import annotations

from ....core.spatial.idw import POWERS, IdwSettings
from .. import parameters as declare
from ..job import Job
from . import neighbourhood_group


def power() -> declare.Parameter:
    return declare.number(
        "POWER",
        "IDW power",
        f"Weights are 1 / distance to this power. Empty: the power from {POWERS[0]:g} to {POWERS[-1]:g} "
        "with the least leave-one-out error.",
        minimum=0,
    )


def read(job: Job) -> IdwSettings:
    angle = job.optional_number("ANGLE")
    ratio = job.optional_number("RATIO")
    if (angle is None) != (ratio is None) and ratio != 1:
        job.progress.warn(
            "IDW does not fit anisotropy: an empty ANGLE is 0 and an empty RATIO is 1. Give both."
        )
    return IdwSettings(
        job.optional_number("POWER"),
        angle or 0.0,
        1.0 if ratio is None else ratio,
        neighbourhood_group.read(job),
    )
