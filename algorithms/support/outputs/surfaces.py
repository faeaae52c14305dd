"""What IDW and both kinds of kriging deliver: rasters, and predictions at targets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ....core.errors import InputError
from ....core.progress import Progress, Stage
from ....core.report.field_units import unit_of
from ....core.spatial.covariates import Covariates
from ....core.spatial.interpolator import Interpolator
from ....core.spatial.kriging.neighbourhood import ALL_STATIONS_UP_TO
from ....core.spatial.mapping import TILE_SIZE, MapArea, map_tiles
from ....core.spatial.preview import Preview
from ....core.spatial.stations import Stations
from .. import parameters as declare
from ..groups import grid_group, targets_group
from ..job import Job
from .raster_output import RasterOutput

# Output: the part of an estimate that it holds, its band's suffix, its name's ending and its colours.
_RASTERS = {
    "OUTPUT": ("values", "", "", "value"),
    "STD_ERROR": ("std_errors", "_se", ", standard error", "error"),
    "TREND": ("trend", "_trend", ", trend", "value"),
}


def prediction_output() -> declare.Parameter:
    return declare.raster_output("OUTPUT", "Prediction", "The value at each cell's centre.", created=True)


def std_error_output() -> declare.Parameter:
    return declare.raster_output(
        "STD_ERROR", "Standard error", "That of a new observation, nugget included.", created=True
    )


def plan(job: Job, stations: Stations, covariates: Covariates) -> MapArea | None:
    """The area to map, or None if only targets are asked for. Called before fitting, so that faults show
    early.
    """
    targets_group.check(job)
    outputs = [each.name() for each in job.algorithm.destinationParameterDefinitions()]
    if not (
        targets_group.wanted(job)
        or any(job.outputs.wanted(name) for name in outputs if name != "PREDICTIONS")
    ):
        raise InputError("Every output is skipped. Give OUTPUT, or TARGETS and PREDICTIONS.")
    if not _wanted(job):
        return None
    return replace(grid_group.read(job, stations, covariates.rasters), covariates=covariates)


def deliver(
    job: Job,
    interpolator: Interpolator,
    area: MapArea | None,
    covariates: Covariates,
    method: str,
    progress: Progress,
) -> dict[str, Preview]:
    """Writes the outputs, and gives a preview of each raster."""
    split = 0.0 if area is None else 0.7 if targets_group.wanted(job) else 1.0
    names = dict.fromkeys([*_wanted(job), *(("OUTPUT", "STD_ERROR") if job.outputs.wanted("REPORT") else ())])
    previews = (
        {}
        if area is None
        else _write_rasters(job, interpolator, area, list(names), method, Stage(progress, 0.0, split))
    )
    targets_group.write_predictions(job, interpolator, covariates, Stage(progress, split, 1.0))
    return previews


def _wanted(job: Job) -> list[str]:
    return [name for name in _RASTERS if job.outputs.wanted(name)]


def _write_rasters(
    job: Job, interpolator: Interpolator, area: MapArea, names: Sequence[str], method: str, progress: Progress
) -> dict[str, Preview]:
    label = interpolator.stations.label
    about = {"FIELD": label, "METHOD": f"{method}. {interpolator.describe()}"}
    outputs = {name: RasterOutput(job, name, area.grid, [label + _RASTERS[name][1]], about) for name in names}
    # A few tiles of a dense network would each hold the progress bar still for seconds.
    few_and_slow = area.grid.window_count(TILE_SIZE) < 10 and len(interpolator.stations) > ALL_STATIONS_UP_TO
    for window, estimate in map_tiles(
        interpolator, area, progress, tile_size=TILE_SIZE // (2 if few_and_slow else 1)
    ):
        for name, output in outputs.items():
            output.write(window, getattr(estimate, _RASTERS[name][0]))
    for name, output in outputs.items():
        _, _, ending, ramp = _RASTERS[name]
        output.finish(f"{label} by {method}{ending}", ramp, unit_of(label))
    if "OUTPUT" in outputs and outputs["OUTPUT"].preview.lowest[0] < 0 <= interpolator.stations.values.min():
        progress.warn(
            "Some cells are negative, though no station is. Set TRANSFORM to log to keep them positive."
        )
    return {name: output.preview for name, output in outputs.items()}
