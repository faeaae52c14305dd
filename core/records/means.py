"""A station's mean speed and its twelve monthly means, with their errors as estimates of the climate."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arrays import Array
from ..progress import LOGGED, Progress, Stage, stages
from .aggregation import MONTH, block_coverage, block_numbers, calendar_edges, dated, time_step
from .record import StationRecord, by_station
from .screening import screen, without_gaps
from .serial_correlation import Batches, short_record_error

MONTHS = tuple(f"m{month:02}" for month in range(1, 13))
MONTH_COLUMNS = (*MONTHS, *(f"{month}_se" for month in MONTHS))
# One January's mean differs from the long-term January mean by about this share of it, and so on.
MONTH_TO_MONTH = 0.15


def climate_means(
    records: pd.DataFrame | Sequence[StationRecord], unit: str = "m/s", progress: Progress = LOGGED
) -> pd.DataFrame:
    """`station`, `n`, `mean` and `m01` to `m12`, each mean with its `_se`, in m/s; NaN where unknown.

    The records are screened first; `unit` is the one they were recorded in.
    """
    split = by_station(records) if isinstance(records, pd.DataFrame) else records
    valid = [without_gaps(each) for each in screen(split, unit, Stage(progress, 0.0, 0.3)).records]
    rows = [
        (record.name, len(record.speeds), *mean_and_error(record), *monthly_means(record).ravel())
        for record, _ in stages(valid, Stage(progress, 0.3, 1.0))
    ]
    return pd.DataFrame(rows, columns=["station", "n", "mean", "mean_se", *MONTH_COLUMNS])


def mean_and_error(record: StationRecord) -> tuple[float, float]:
    """For a record without gaps. Without times, its values count as independent."""
    size = len(record.speeds)
    if not size:
        return np.nan, np.nan
    mean = float(record.speeds.mean())
    error = float(record.speeds.std(ddof=1) / np.sqrt(size)) if size > 1 else np.nan
    times, speeds = dated(record)
    if not len(times):
        return mean, error
    step = time_step(times) if len(times) > 1 else 1.0
    if len(times) >= 5:
        error *= np.sqrt(Batches.of(times, step).inflation_of(speeds))
    return mean, float(np.fmax(error, short_record_error(times, step) * mean))


def monthly_means(record: StationRecord) -> Array:
    """2 × 12 for a record without gaps: each calendar month's mean, and its standard error.

    The error comes from how that month varies between years. Few years tell little of that, so the month's
    own variation is blended with the other months', and theirs with what is usual for wind.
    """
    times, speeds = dated(record)
    if not len(times) or (step := time_step(times)) > 3.5 * MONTH:
        return np.full((2, 12), np.nan)
    first, last = calendar_edges(times, "Y")[[0, -1]].astype("datetime64[M]").astype(np.int64)
    edges = np.arange(first, last + 1).astype("datetime64[M]").astype("datetime64[s]")
    blocks = block_numbers(times, edges)
    counts, sums = (np.bincount(blocks, each, len(edges) - 1).reshape(-1, 12) for each in (None, speeds))
    covered = block_coverage(times, np.ones(len(times), dtype=bool), edges, step).reshape(-1, 12)
    # A single day's mean varies about ten times as much as a month's.
    weights = np.where(counts > 0, np.clip(covered, 0.1, 1.0), 0.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        means = sums.sum(axis=0) / counts.sum(axis=0)
        squares = np.nansum(weights * (sums / counts / means - 1) ** 2, axis=0)
        freedom = np.maximum(np.count_nonzero(counts, axis=0) - 1, 0)
        pooled = (squares.sum() + 4 * MONTH_TO_MONTH**2) / (freedom.sum() + 4)
        variances = (squares + 6 * pooled) / (freedom + 6)
        shares = np.nansum((counts / counts.sum(axis=0)) ** 2 / weights, axis=0)
    return np.array([means, means * np.sqrt(variances * shares)])
