"""Descriptive statistics of each station's record."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..progress import LOGGED, Progress, Stage, stages
from ..wording import counted, listed
from .aggregation import (
    COVERAGE,
    DAY,
    MONTH,
    Aggregated,
    Aggregation,
    aggregate_all,
    block_coverage,
    calendar_edges,
    dated,
    time_step,
)
from .means import MONTH_COLUMNS, mean_and_error, monthly_means
from .record import StationRecord, by_station
from .screening import Finding, screen, without_gaps
from .tally import Tally, as_ratios

_DESCRIPTIONS = "mean mean_se mode median min max variance stdev cv skewness kurtosis l1 l2 t3 t4"


@dataclass(frozen=True)
class NetworkStatistics:
    table: pd.DataFrame
    """A row for each station, with the fields of `stationstatistics`."""
    findings: list[Finding]
    aggregate: Aggregation
    screened: list[StationRecord]
    """Every row, with NaN for what is missing."""
    described: list[StationRecord]
    """The valid values, aggregated if that was asked."""

    @cached_property
    def seasonal(self) -> list[StationRecord]:
        """The values behind the monthly means: the records themselves where they were aggregated by year."""
        return (
            [without_gaps(each) for each in self.screened] if "annual" in self.aggregate else self.described
        )


def station_statistics(
    records: pd.DataFrame | Sequence[StationRecord],
    aggregate: Aggregation = "none",
    coverage: float = COVERAGE,
    unit: str = "m/s",
    progress: Progress = LOGGED,
) -> NetworkStatistics:
    """Screens the records, aggregates them, and describes each station.

    Speeds are in m/s; `unit` is the one they were recorded in, by which missing codes are recognised.

    >>> row = station_statistics(pd.DataFrame({"speed": [0, 2, 2, 4, 7, -999]})).table.iloc[0]
    >>> print(row["n"], row["missing"], row["calm"], row["mean"], row["mode"])
    5 1 1 3.0 2.0
    """
    split = by_station(records) if isinstance(records, pd.DataFrame) else records
    screened = screen(split, unit, Stage(progress, 0.0, 0.2))
    aggregated = aggregate_all(screened.records, aggregate, coverage, Stage(progress, 0.2, 0.3))
    described = [without_gaps(each.record) for each in aggregated]
    has_times = any(record.times is not None for record in split)
    rows = []
    for (whole, given, valid), stage in stages(
        list(zip(screened.records, aggregated, described)), Stage(progress, 0.3, 1.0)
    ):
        rows.append(_description(whole, given, valid, stage))
        if has_times:
            stage.advance(0.7)
            months = monthly_means(without_gaps(whole) if "annual" in aggregate else valid)
            stage.advance(0.85)
            rows[-1].update(zip(MONTH_COLUMNS, months.ravel()), **_period(whole))
    table = pd.DataFrame(rows).assign(problems=_problems(screened.findings, split))
    if len(empty := table.loc[table["n"] == 0, "station"]):
        progress.warn(f"Nothing to describe at {counted(len(empty), 'station')}: {listed(empty)}.")
    progress.info(f"Described {counted(int(table['n'].sum()), 'value')} at {counted(len(table), 'station')}.")
    return NetworkStatistics(table, screened.findings, aggregate, screened.records, described)


def coverage_over_time(record: StationRecord, unit: str) -> tuple[Array, Array]:
    """The start of each month ("M") or year ("Y") from the first row to the last, and its share covered."""
    times, speeds = dated(record)
    if not len(times):
        return times, speeds
    edges = calendar_edges(times, unit)
    return edges[:-1], np.minimum(block_coverage(times, np.isfinite(speeds), edges, time_step(times)), 1.0)


def _description(
    whole: StationRecord, given: Aggregated, valid: StationRecord, progress: Progress
) -> dict[str, Any]:
    tally = Tally.of(valid.speeds, Stage(progress, 0.0, 0.15))
    row = {
        "station": whole.name,
        "n": tally.size,
        "missing": int(np.isnan(whole.speeds).sum()),
        "calm": int(tally.counts[tally.values == 0].sum()),
        "outliers": tally.size - tally.inside_fences().size if tally.size else 0,
        "left_out": given.left_out,
    }
    names = _DESCRIPTIONS.split()
    if not tally.size:
        return {**row, **dict.fromkeys(names, np.nan)}
    progress.advance(0.2)
    mean, error = mean_and_error(valid)
    progress.advance(0.3)
    variance = (
        tally.counts @ (tally.values - tally.mean) ** 2 / (tally.size - 1) if tally.size > 1 else np.nan
    )
    spread = (variance, np.sqrt(variance), 100 * np.sqrt(variance) / mean if mean else np.nan)
    moments = tally.skewness_and_kurtosis()
    progress.advance(0.4)
    shape = (*moments, *as_ratios(tally.l_moments))
    progress.advance(0.6)
    return {
        **row,
        **dict(zip(names, (mean, error, _mode(tally), *tally.quantile([0.5, 0, 1]), *spread, *shape))),
    }


def _mode(tally: Tally) -> float:
    """The commonest value, the least of equals; of the values rounded, where none repeats."""
    if tally.counts.max() > 1:
        return float(tally.values[tally.counts.argmax()])
    for decimals in (2, 1):
        values = tally.values.round(decimals)
        starts = np.flatnonzero(np.diff(values, prepend=-1))
        counts = np.add.reduceat(tally.counts, starts)
        if counts.max() > 1:
            return float(values[starts[counts.argmax()]])
    return np.nan


def _period(record: StationRecord) -> dict[str, Any]:
    """The first and last day, and the percentage of the time between them that valid values cover."""
    times = dated(record)[0]
    if not len(times):
        return {"first": None, "last": None, "coverage": np.nan}
    step = time_step(times)
    unit = "Y" if step > MONTH else "M" if step == MONTH else "D"
    if 1.5 * DAY < step < MONTH:
        possible = (times[-1] - times[0]) / np.timedelta64(1, "s") / step + 1
        share = min(np.isfinite(dated(record)[1]).sum() / possible, 1.0)
    else:
        share = coverage_over_time(record, unit)[1].mean()
    first, last = times[[0, -1]].astype("datetime64[D]")
    return {"first": str(first), "last": str(last), "coverage": 100 * share}


def _problems(findings: list[Finding], records: Sequence[StationRecord]) -> list[str | None]:
    kinds: dict[str, dict[str, None]] = defaultdict(dict)
    for finding in findings:
        for name in finding.stations:
            kinds[name][finding.kind.replace("_", " ")] = None
    return [", ".join(kinds[record.name]) or None for record in records]
