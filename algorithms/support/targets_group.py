"""The targets parameter group: predictions at points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsFeatureRequest, QgsFields, QgsProcessingFeatureSource

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.progress import Progress, Stage
from ...core.spatial.covariates import Covariates
from ...core.spatial.interpolator import Interpolator
from ...core.spatial.mapping import predict_at
from ...core.spatial.stations import refuse_too_many
from . import parameters as declare
from .crs import LayerCrs
from .job import Job
from .tables import Table

_ADDED = ("pred", "std_err")


@dataclass(frozen=True)
class Targets:
    points: Array
    crs: LayerCrs
    fields: QgsFields
    values: list[list[Any]]


def parameter() -> declare.Parameter:
    return declare.layer(
        "TARGETS",
        "Target points",
        "Places at which to predict, in any CRS. With them, the rasters may be skipped.",
        optional=True,
    )


def output() -> declare.Parameter:
    return declare.layer_output(
        "PREDICTIONS",
        "Predictions at the targets",
        "The targets with their fields, and pred and std_err.",
        declare.POINTS,
    )


def check(job: Job) -> None:
    if job.outputs.wanted("PREDICTIONS") and not job.given("TARGETS"):
        raise InputError("PREDICTIONS needs TARGETS. Give a layer of points, or skip that output.")
    if job.given("TARGETS") and not job.outputs.wanted("PREDICTIONS"):
        job.progress.warn("TARGETS are not used, because the output PREDICTIONS is skipped.")


def write_predictions(
    job: Job, interpolator: Interpolator, covariates: Covariates, progress: Progress
) -> None:
    if not job.outputs.wanted("PREDICTIONS"):
        return
    targets = read(job, "TARGETS", Stage(progress, 0.0, 0.3))
    predictions = predict_at(interpolator, targets.points, targets.crs, covariates, Stage(progress, 0.3, 0.7))
    table = Table(
        predictions, targets.points, targets.crs.qgis, _making_room(targets.fields, progress), targets.values
    )
    job.outputs.table("PREDICTIONS", table, Stage(progress, 0.7, 1.0))


def read(job: Job, name: str, progress: Progress) -> Targets:
    source = job.source(name)
    crs = LayerCrs(source.sourceCrs(), job.context, f'The layer "{source.sourceName()}"')
    refuse_too_many(source.featureCount())
    points: list[tuple[float, float]] = []
    values, count = [], max(source.featureCount(), 1)
    for feature in source.getFeatures(
        QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    ):
        if len(points) % 2000 == 0:
            progress.advance(len(points) / count)
        geometry = feature.geometry()
        if geometry.isEmpty():
            points.append((np.nan, np.nan))
            values.append(feature.attributes())
        # A multipoint gives a row for each of its points.
        for vertex in () if geometry.isEmpty() else geometry.vertices():
            points.append((vertex.x(), vertex.y()))
            values.append(feature.attributes())
    return Targets(np.array(points, dtype=float).reshape(-1, 2), crs, source.fields(), values)


def _making_room(fields: QgsFields, progress: Progress) -> QgsFields:
    """A field of the targets that is called like a new one keeps its values under another name."""
    kept, taken = QgsFields(), {name.lower() for name in fields.names()}
    for field in fields:
        if (name := field.name().lower()) in _ADDED:
            field.setName(next(f"{name}_{n}" for n in range(1, len(taken) + 2) if f"{name}_{n}" not in taken))
            progress.info(f'The targets\' field "{name}" is kept as "{field.name()}".')
        kept.append(field)
    return kept
