"""A layer's fields as the columns of a data frame."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ....core.errors import InputError
from ....core.progress import Progress
from ..job import Job
from . import arrow_reader, feature_reader

MAX_ROWS = 50_000_000
FEWEST_IN_BULK = 2000
"""Fewer rows are quicker to read one by one than to read in bulk and check."""


def read_columns(
    job: Job, parameter_name: str, field_names: Sequence[str], progress: Progress, geometry: bool = True
) -> pd.DataFrame:
    """The named fields, plus `_x` and `_y` in the source's CRS (NaN without geometry), in feature order.

    Numbers come as int64 or, with NULLs or decimals, float64; dates and date-times as datetime64 with the
    clock time that the layer holds; everything else as categorical text. Empty names are ignored.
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
        frame = feature_reader.read(source, names, geometry, progress)
    progress.advance(1.0)
    return frame
