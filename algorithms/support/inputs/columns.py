"""A layer's fields as the columns of a data frame."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ....core.errors import InputError
from ....core.progress import Progress
from ..job import Job
from . import arrow_reader, feature_reader

MAX_ROWS = 50_000_000
FEWEST_IN_BULK = 2000
"""Fewer rows are quicker to read one by one than to read in bulk and check."""


def read_columns(
    job: Job,
    parameter_name: str,
    field_names: Sequence[str],
    progress: Progress,
    geometry: bool = True,
    often_constant: Sequence[str] = (),
) -> pd.DataFrame:
    """The named fields, plus `_x` and `_y` in the source's CRS (NaN without geometry), in feature order.

    Numbers come as int64 or, with NULLs or decimals, float64; dates and date-times as datetime64 with the
    clock time that the layer holds; everything else as categorical text. Empty names are ignored.
    Fields in `often_constant` may be read as one value, and there NULL may not be told from 0 or "".
    """
    source = job.source(parameter_name)
    if source.featureCount() > MAX_ROWS:
        raise InputError(
            f'"{source.sourceName()}" has {source.featureCount():,} rows; at most {MAX_ROWS:,} can be read. '
            "Filter the layer, or work on a part of its stations at a time."
        )
    names = [name for name in dict.fromkeys(field_names) if name]
    layer = arrow_reader.plain_layer(job, parameter_name) if source.featureCount() >= FEWEST_IN_BULK else None
    frame = None if layer is None else arrow_reader.read(layer, source, names, geometry, progress)
    if frame is None:
        constants = _constant_columns(job, parameter_name, often_constant, source.featureCount())
        varying = [name for name in names if name not in constants]
        frame = feature_reader.read(source, varying, geometry, progress)
        for name, column in constants.items():
            frame[name] = column[: len(frame)]
    progress.advance(1.0)
    return frame


def _constant_columns(job: Job, parameter_name: str, names: Sequence[str], count: int) -> dict[str, Any]:
    """Of a temporary layer, which is what an import makes by default."""
    if not names or count < FEWEST_IN_BULK:
        return {}
    layer = job.layer_behind(parameter_name)
    if layer is None or layer.providerType() != "memory" or layer.isEditable() or layer.vectorJoins():
        return {}
    columns = {name: feature_reader.constant_column(layer, name, count) for name in names}
    return {name: column for name, column in columns.items() if column is not None}
