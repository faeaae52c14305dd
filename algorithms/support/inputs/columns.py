"""A layer's fields as the columns of a data frame, and those columns as numbers, names or times."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....core.arrays import Array
from ....core.errors import InputError
from ....core.progress import Progress
from ....core.reading.text.numbers import parse_numbers
from ....core.reading.text.times import NO_TIME, parse_times, unreadable_times
from ....core.reading.text.words import cell_text
from ....core.wording import counted, listed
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


def numeric(column: pd.Series, field_name: str, progress: Progress, calm: bool = False) -> Array:
    """Floats, with NaN for NULL and for unreadable text. With `calm`, the word "Calm" is zero."""
    if pd.api.types.is_datetime64_any_dtype(column):
        raise InputError(f'Field "{field_name}" holds dates, not numbers. Choose a numeric field.')
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isinf(values), np.nan, values)
    codes, texts = _distinct_texts(column)
    numbers = parse_numbers(texts, calm, progress)
    values = np.append(numbers.values, np.nan)[codes]
    _report_unreadable(field_name, "number", codes, texts, numbers.unreadable, ~np.isnan(values), progress)
    return values


def times(column: pd.Series, field_name: str, date_order: str, progress: Progress) -> Array:
    """datetime64[s] from dates, date-times, text or years, with NaT for NULL and for unreadable text."""
    if pd.api.types.is_datetime64_any_dtype(column):
        return column.to_numpy(dtype="datetime64[s]")
    codes, texts = _distinct_texts(column)
    parsed = parse_times(texts, field_name, date_order, progress)
    values = np.append(parsed, NO_TIME)[codes]
    unreadable = unreadable_times(texts, parsed)
    _report_unreadable(field_name, "date", codes, texts, unreadable, ~np.isnat(values), progress)
    return values


def labels(column: pd.Series) -> pd.Categorical:
    """Names as text, whatever the field's type: 102 is "102", and NULL or blank is missing."""
    codes, texts = _distinct_texts(column)
    merged, names = pd.factorize(np.array([cell_text(text) or None for text in texts], dtype=object))
    return pd.Categorical.from_codes(np.append(merged, -1).astype(np.int32)[codes], names)


def _distinct_texts(column: pd.Series) -> tuple[Array, list[str]]:
    """Each row's index into the column's distinct values, -1 for NULL."""
    codes, found = pd.factorize(column)
    return codes, [
        str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
        for value in found.tolist()
    ]


def _report_unreadable(
    field_name: str,
    kind: str,
    codes: Array,
    texts: list[str],
    unreadable: Array,
    read: Array,
    progress: Progress,
) -> None:
    if not unreadable.any():
        return
    count = int(np.append(unreadable, False)[codes].sum())
    examples = listed((f'"{texts[index][:40]}"' for index in np.flatnonzero(unreadable)), most=3)
    if any("\n" in texts[index].strip() for index in np.flatnonzero(unreadable)):
        raise InputError(
            f'Rows have run together in field "{field_name}", '
            "as with mixed line ends or an open quotation mark. "
            "Read the file with Import wind records."
        )
    if count > read.sum():
        raise InputError(
            f'Field "{field_name}" does not hold {kind}s: it has {examples}. Choose a field of {kind}s.'
        )
    progress.warn(
        f'Field "{field_name}" has {counted(count, "value")} that could not be read as a {kind} '
        f"({examples}). They count as missing."
    )
