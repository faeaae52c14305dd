"""The variogram parameter group."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterFile

from ....core.errors import InputError
from ....core.spatial.kriging.spatial_model import KrigingSettings, SpatialModel
from ....core.spatial.variogram.file import StoredVariogram, read_variogram
from ....core.spatial.variogram.free_parameters import VariogramSettings
from ....core.spatial.variogram.models import MODELS
from .. import parameters as declare
from ..job import Job

_NUMBERS = ("NUGGET", "SILL", "RANGE_KM", "ANGLE", "RATIO")


def parameters(numbers_in_view: bool = False) -> list[declare.Parameter]:
    model = declare.choice(
        "MODEL",
        "Variogram model",
        "auto tries the spherical, exponential and Matérn models, each with and without anisotropy, and "
        "takes the best by AIC.",
        ["auto", *MODELS],
    )
    transform = declare.choice(
        "TRANSFORM",
        "Transform",
        "log works on the logarithms, which suits skewed values and never predicts a negative speed. "
        "Nugget and sill are then those of the logarithms.",
        ["none", "log"],
    )
    numbers = [
        declare.number(
            "NUGGET",
            "Nugget (field's unit²)",
            "The semivariance between very close stations. Empty: fitted.",
            minimum=0,
        ),
        declare.number(
            "SILL", "Sill (field's unit²)", "The total sill, nugget included. Empty: fitted.", minimum=0
        ),
        declare.number(
            "RANGE_KM", "Range (km)", "The practical range, along the major axis. Empty: fitted.", minimum=0
        ),
    ]
    file = QgsProcessingParameterFile(
        "VARIOGRAM", "Variogram file", optional=True, fileFilter="Variogram files (*.json)"
    )
    expert = [
        *anisotropy(
            "With ANGLE and RATIO empty a named model is isotropic, and auto tests for anisotropy; if one "
            "is given, the other is fitted."
        ),
        declare.choice(
            "FIT",
            "Fitting method",
            "reml is restricted maximum likelihood; wls is least squares through the lags, weighted as in "
            "gstat.",
            ["reml", "wls"],
        ),
        declare.described(
            file, "A model file from Semivariogram. It replaces the model, its parameters and the transform."
        ),
        declare.field(
            "ERROR_FIELD",
            "Standard error field",
            "Each station's own standard error, such as ws50_se. Uncertain stations then count for less.",
            optional=True,
        ),
    ]
    return [
        model,
        transform,
        *(numbers if numbers_in_view else declare.advanced(*numbers)),
        *declare.advanced(*expert),
    ]


def anisotropy(when_empty: str) -> list[declare.Parameter]:
    return [
        declare.number(
            "ANGLE",
            "Anisotropy angle (degrees clockwise from north)",
            f"The direction in which values change most slowly. {when_empty}",
            minimum=-360,
            maximum=360,
        ),
        declare.number(
            "RATIO",
            "Anisotropy ratio (minor / major range)",
            "Above 0 and at most 1; 1 is isotropic.",
            minimum=0,
            maximum=1,
        ),
    ]


def read(job: Job) -> KrigingSettings:
    """The settings of ordinary kriging with all stations."""
    stored = _stored(job)
    transform = job.choice("TRANSFORM")
    if stored is None:
        nugget, sill, range_km, angle, ratio = map(job.optional_number, _NUMBERS)
        return KrigingSettings(
            VariogramSettings(job.choice("MODEL"), nugget, sill, range_km, angle, ratio, job.choice("FIT")),
            transform,
        )
    if transform == "log" and stored.transform != "log":
        raise InputError(
            "TRANSFORM is log, but the VARIOGRAM file describes untransformed values. Fit it again with "
            "TRANSFORM=log."
        )
    overruled = [name for name in _NUMBERS if job.given(name)] + ["MODEL"] * (job.choice("MODEL") != "auto")
    if overruled:
        job.progress.warn(f"The VARIOGRAM file is used instead of {', '.join(overruled)}.")
    return KrigingSettings(
        VariogramSettings.fixed(stored.variogram), "log" if stored.transform == "log" else "none"
    )


def warn_of_other_trend(job: Job, model: SpatialModel) -> None:
    stored = _stored(job)
    if stored is not None and set(stored.trend_terms) != set(model.terms):
        theirs, ours = (", ".join(terms) or "no covariate" for terms in (stored.trend_terms, model.terms))
        job.progress.warn(
            f"The VARIOGRAM file was fitted with a trend in {theirs}, but this trend has {ours}, so the "
            "standard errors may be off. Give both algorithms the same trend."
        )


def _stored(job: Job) -> StoredVariogram | None:
    if not job.given("VARIOGRAM"):
        return None
    return read_variogram(job.algorithm.parameterAsFile(job.parameters, "VARIOGRAM", job.context))
