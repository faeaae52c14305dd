"""A station's mean speed and its twelve monthly means, with their errors as estimates of the climate."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array
from ..progress import LOGGED, Progress, Stage, stages
from .adjusting.comparable import comparable
from .adjusting.seasons import as_measured
from .record import StationRecord
from .screening.screen import Records
from .serial_correlation import Batches, short_record_error
from .timing.calendar import MONTH, block_numbers, calendar_edges
from .timing.coverage import block_coverage
from .timing.weights import dated_rows, effective_size, relative_durations, time_weights

MONTHS = tuple(f"m{month:02}" for month in range(1, 13))
MONTH_COLUMNS = (*MONTHS, *(f"{month}_se" for month in MONTHS))

MONTH_TO_MONTH = 0.15
"""One January's mean differs from the long-term January mean by about this share of it, and so on."""


@dataclass(frozen=True)
class Mean:
    """A record's mean speed as an estimate of the long-term mean. NaN where it has too few values."""

    value: float
    std_error: float
    inflation: float = 1.0
    """How many observations are worth one independent one."""
    least_share: float = 0.0
    """The least error, as a share of the mean, for the seasons and years that the record did not see."""
    batches: Batches | None = None
    """Those by which `inflation` was found; None without enough times."""
    weighting: float = 1.0
    """The weighted mean over the plain one."""


@dataclass(frozen=True)
class MonthlyMeans:
    """January to December, in m/s; NaN where unknown."""

    values: Array
    std_errors: Array

    def as_fields(self) -> dict[str, float]:
        return dict(zip(MONTH_COLUMNS, [*self.values, *self.std_errors]))


def climate_means(records: Records, unit: str = "m/s", progress: Progress = LOGGED) -> pd.DataFrame:
    """`station`, `n`, `mean` and `m01` to `m12`, each mean with its `_se`, in m/s; NaN where unknown."""
    rows = []
    for whole, _ in stages(
        comparable(records, unit, Stage(progress, 0.0, 0.3)).records, Stage(progress, 0.3, 1.0)
    ):
        record = whole.without_gaps()
        mean = record_mean(record)
        row = {"station": record.name, "n": len(record.speeds), "mean": mean.value, "mean_se": mean.std_error}
        rows.append({**row, **monthly_means(record).as_fields()})
    return pd.DataFrame(rows)


def record_mean(record: StationRecord) -> Mean:
    """For a record without gaps: weighted by time, and brought to the whole year by its `season_factor`."""
    return weighted_mean(record, time_weights(record))


def weighted_mean(record: StationRecord, weights: Array | None) -> Mean:
    """`record_mean` with these weights for the rows. Without times, the values count as independent."""
    if not len(record.speeds):
        return Mean(np.nan, np.nan)
    mean, error = _of_independent_values(record.speeds, weights)
    times, speeds = record.dated()
    inflation = 1.0
    least_share = 0.0
    batches = None
    if record.step is not None and len(times):
        dated = None if weights is None else weights[dated_rows(record)]
        batches = Batches.of(times, record.step, dated) if len(times) >= 5 else None
        inflation = 1.0 if batches is None else batches.inflation_of(speeds)
        if record.season_factor == 1:
            # A lone value may be of a moment, unless it is known to be of a month or a year.
            step = record.step if len(times) > 1 or record.stated_step else 1.0
            least_share = short_record_error(times, step, dated)
            error = float(np.fmax(error * np.sqrt(inflation), least_share * mean))
        else:
            # The other stations saw the same weather, and `adjustment_error` holds what they cannot tell.
            error = 0.0
    if record.mean_error is not None:
        # Synthetic years, however many, know the climate only as well as the record behind them.
        least_share = record.mean_error
        error = least_share * mean
    error = math.hypot(error, record.adjustment_error * mean)
    weighting = mean / float(record.speeds.mean()) if mean and weights is not None else 1.0
    factor = record.season_factor
    return Mean(mean * factor, error * factor, inflation, least_share, batches, weighting)


def _of_independent_values(speeds: Array, weights: Array | None) -> tuple[float, float]:
    """The mean and its standard error."""
    if len(speeds) == 1:
        return float(speeds[0]), np.nan
    if weights is None:
        return float(speeds.mean()), float(speeds.std(ddof=1) / np.sqrt(len(speeds)))
    mean = float(np.average(speeds, weights=weights))
    variance = np.average((speeds - mean) ** 2, weights=weights)
    return mean, float(np.sqrt(variance / (effective_size(weights) - 1)))


def monthly_means(record: StationRecord) -> MonthlyMeans:
    """For a record without gaps, as measured: no `season_factor` applies.

    The error comes from how that month varies between years. Few years tell little of that, so the month's
    own variation is blended with the other months', and theirs with what is usual for wind.
    """
    times, speeds = record.dated()
    if record.step is None or not len(times) or record.step > 3.5 * MONTH:
        return MonthlyMeans(np.full(12, np.nan), np.full(12, np.nan))
    first, last = calendar_edges(times, "Y")[[0, -1]].astype("datetime64[M]").astype(np.int64)
    edges = np.arange(first, last + 1).astype("datetime64[M]").astype("datetime64[s]")
    blocks = block_numbers(times, edges)
    # Years by months.
    durations = relative_durations(record)
    counts = np.bincount(blocks, durations, len(edges) - 1).reshape(-1, 12)
    sums = np.bincount(blocks, speeds if durations is None else speeds * durations, counts.size).reshape(
        -1, 12
    )
    covered = block_coverage(times, np.ones(len(times), dtype=bool), edges, record.step).reshape(-1, 12)
    # A single day's mean varies about ten times as much as a month's.
    weights = np.where(counts > 0, np.clip(covered, 0.1, 1.0), 0.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        means = sums.sum(axis=0) / counts.sum(axis=0)
        squares = np.nansum(weights * (sums / counts / means - 1) ** 2, axis=0)
        freedom = np.maximum(np.count_nonzero(counts, axis=0) - 1, 0)
        pooled = (squares.sum() + 4 * MONTH_TO_MONTH**2) / (freedom.sum() + 4)
        variances = (squares + 6 * pooled) / (freedom + 6)
        shares = np.nansum((counts / counts.sum(axis=0)) ** 2 / weights, axis=0)
    adjustment = as_measured(record).adjustment_error
    # No month of synthetic years is surer than the whole of the record behind them.
    squared_errors = np.maximum(variances * shares, (record.mean_error or 0.0) ** 2)
    return MonthlyMeans(means, means * np.sqrt(squared_errors + adjustment**2))
