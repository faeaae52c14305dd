"""Where to download: the user's points, or the model's cells in an area."""

from __future__ import annotations

import pandas as pd
from qgis.core import QgsProcessingParameterExtent

from ....core.download.sites import PowerSite, sites_at_cells, sites_at_points
from ....core.errors import InputError
from ....core.reading.station_rules import station_column
from ....core.reading.text.columns import labels
from .. import parameters as declare
from ..compat import is_null
from ..groups import points_group, targets_group
from ..job import Job
from .areas import cells_in_area


def parameters() -> list[declare.Parameter]:
    return [
        declare.layer(
            "POINTS",
            "Points",
            "In any CRS. Each becomes a station with the wind of the model's cell that holds it.",
            optional=True,
        ),
        declare.field(
            "POINTS_FIELD",
            "Field that names the points",
            "Empty: a field called station, name or id, or else the position.",
            "POINTS",
            optional=True,
        ),
        declare.layer(
            "MASK",
            "Or an outline",
            "Each cell whose centre lies in these polygons becomes a station. An area too small for that "
            "gets the cells that it overlaps.",
            declare.POLYGONS,
            optional=True,
        ),
        declare.described(
            QgsProcessingParameterExtent("EXTENT", "Or an extent", optional=True),
            "Taken like an outline. With MASK, the cells must lie in both.",
        ),
    ]


def read(job: Job) -> list[PowerSite]:
    has_area = job.given("EXTENT") or job.given("MASK")
    if job.given("POINTS") and has_area:
        raise InputError("Both POINTS and an area are given. Leave POINTS empty, or EXTENT and MASK.")
    if has_area:
        return sites_at_cells(cells_in_area(job))
    if not job.given("POINTS"):
        raise InputError("No place is given. Give POINTS, or an area in MASK or EXTENT.")
    source = job.source("POINTS")
    fields = source.fields()
    field = job.field("POINTS_FIELD", source)
    if not field:
        field = station_column(fields.names()) or points_group.name_field(fields)
        named_by = f'"{field}"' if field else "their positions"
        job.progress.info(f"POINTS_FIELD is empty; the stations are named by {named_by}.")
    targets = targets_group.read(job, "POINTS", job.stage(0.0, 0.0))
    names = [""] * len(targets.points)
    if field:
        index = fields.lookupField(field)
        values = pd.Series(
            [None if is_null(row[index]) else row[index] for row in targets.values], dtype=object
        ).infer_objects()
        names = [name if isinstance(name, str) else "" for name in labels(values)]
    return sites_at_points(targets.crs.to_lonlat(targets.points), names, job.progress)
