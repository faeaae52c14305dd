"""Descriptive statistics of each station's record."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..progress import LOGGED, Progress, Stage, stages
from ..wording import counted, named_stations
from .adjusting.comparable import comparable
from .aggregation import COVERAGE, Aggregated, Aggregation, aggregate_all
from .basis import Basis
from .guessed_kind import are_maxima
from .means import Mean, monthly_means, weighted_mean
from .one_averaging import even_record, with_one_averaging
from .record import StationRecord
from .screening.screen import Finding, Records
from .station_notes import bases_of, station_notes, tell_of_weighting
from .tally import Tally, as_ratios
from .timing.averaging import unlike_parts
from .timing.calendar import DAY, MONTH, calendar_edges
from .timing.coverage import record_coverage
from .timing.weights import time_weights

_DESCRIPTIONS = (
    *("mean", "mean_se", "mode", "median", "min", "max", "variance", "stdev", "cv"),
    *("skewness", "kurtosis", "l1", "l2", "t3", "t4"),
)


@dataclass(frozen=True)
class NetworkStatistics:
    table: pd.DataFrame
    """A row for each station, with the fields of `stationstatistics`."""
    findings: list[Finding]
    aggregate: Aggregation
    screened: list[StationRecord]
    """The records as screening left them, with NaN for what is missing."""
    described: list[StationRecord]
    """The valid values, aggregated if that was asked."""
    basis: Basis = field(default_factory=Basis)
    """What most stations' figures are of."""

    @cached_property
    def seasonal(self) -> list[StationRecord]:
        """The values behind the monthly means: the records themselves where they were aggregated by year."""
        if "annual" in self.aggregate:
            return [even_record(record).record.without_gaps() for record in self.screened]
        return self.described


def station_statistics(
    records: Records,
    aggregate: Aggregation = "none",
    coverage: float = COVERAGE,
    unit: str = "m/s",
    progress: Progress = LOGGED,
) -> NetworkStatistics:
    """Screens the records, aggregates them, and describes each station.

    Args:
        records: A data frame with `speed` in m/s, and any of `station`, `time`, `height` (m), `direction`
            (degrees), `kind` and `full_name`, as `read_records` gives.
        aggregate: "none", "monthly_mean", "annual_mean", "monthly_max" or "annual_max".
        coverage: The share of a month or year, 0 to 1, that valid values must cover for it to be aggregated.
        unit: The unit that the speeds were recorded in, by which codes such as 99.9 knots are recognised.
            It converts nothing.
        progress: Takes the messages and warnings.

    Returns:
        `table`, with a row for each station in m/s, and the `findings` of screening.

    Source:
        Skewness and kurtosis are G1 and G2 of Joanes and Gill (1998); the L-moments are Hosking's (1990).

    >>> row = station_statistics(pd.DataFrame({"speed": [0, 2, 2, 4, 7, -999]})).table.iloc[0]
    >>> print(row["n"], row["missing"], row["calm"], row["mean"], row["mode"])
    5 1 1 3.0 2.0
    """
    screened = comparable(records, unit, Stage(progress, 0.0, 0.2))
    evened, changes = with_one_averaging(screened.records, aggregate, Stage(progress, 0.2, 0.2))
    screened = replace(screened, findings=[*screened.findings, *changes])
    even_records = [each.record for each in evened]
    aggregated = aggregate_all(even_records, aggregate, coverage, Stage(progress, 0.2, 0.3))
    described = [each.record.without_gaps() for each in aggregated]
    has_times = any(record.times is not None for record in screened.records)
    stations = list(zip(screened.records, evened, aggregated, described))
    rows = []
    weighting = {}
    for (whole, even, given, valid), stage in stages(stations, Stage(progress, 0.3, 1.0)):
        row, weighting[whole.name] = _description(whole, given, valid, even.whole_mean, stage)
        if has_times:
            stage.advance(0.7)
            is_of_all = "annual" in aggregate or even.whole_mean is not None
            row.update(monthly_means(whole.without_gaps() if is_of_all else valid).as_fields())
            stage.advance(0.85)
            row.update(_period(whole))
        rows.append(row)
    closing = Stage(progress, 1.0, 1.0)
    bases = bases_of(evened, aggregate, are_maxima(even_records, False, closing), closing)
    notes = station_notes(screened, bases, aggregate.endswith("max"), closing)
    table = pd.DataFrame(rows).join(notes.fields).join(_natures(screened.records, progress))
    basis = Basis.commonest(notes.bases)
    tell_of_weighting(weighting.items(), progress)
    if len(empty := table.loc[table["n"] == 0, "station"]):
        progress.warn(f"Nothing to describe at {named_stations(empty)}.")
    progress.info(f"Described {counted(table['n'].sum(), 'value')} at {counted(len(table), 'station')}.")
    if basis.is_of_averages and not aggregate.endswith("max"):
        progress.info(
            f"The values are {basis.value}s{basis.at_height}, so their spread and extremes are narrower than "
            "those of the wind itself."
        )
    return NetworkStatistics(table, notes.findings, aggregate, screened.records, described, basis)


def coverage_over_time(record: StationRecord, unit: str) -> tuple[Array, Array]:
    """The start of each day ("D"), month ("M") or year ("Y") of the record, and its share covered."""
    times, speeds = record.dated()
    if record.step is None or not len(times):
        return times, speeds
    edges = calendar_edges(times, unit)
    return edges[:-1], np.minimum(record_coverage(record, edges), 1.0)


def _description(
    whole: StationRecord, given: Aggregated, valid: StationRecord, whole_mean: Mean | None, progress: Progress
) -> tuple[dict[str, Any], float]:
    """The fields, and the weighted mean over the plain one."""
    rows = Tally.of(valid.speeds, Stage(progress, 0.0, 0.1))
    row: dict[str, Any] = {
        "station": whole.name,
        "n": rows.size,
        "missing": int(np.isnan(whole.speeds).sum()),
        "calm": int(rows.counts[rows.values == 0].sum()),
        "outliers": 0,
        "left_out": given.left_out,
        **dict.fromkeys(_DESCRIPTIONS, np.nan),
    }
    if not rows.size:
        return row, 1.0
    weights = time_weights(valid)
    measured = rows.weighted(valid.speeds, weights, Stage(progress, 0.1, 0.2))
    lower, upper = measured.fences()
    row["outliers"] = rows.part((rows.values < lower) | (rows.values > upper)).size
    row["min"], row["max"] = rows.values[[0, -1]]
    row["mode"] = _mode(rows, measured) * valid.season_factor
    mean = whole_mean or weighted_mean(valid, weights)
    tally = measured.scaled(valid.season_factor)
    row.update(mean=mean.value, mean_se=mean.std_error, median=tally.quantile([0.5])[0])
    progress.advance(0.3)
    if tally.size > 1:
        row["variance"] = tally.counts @ (tally.values - tally.mean) ** 2 / (tally.size - 1)
        row["stdev"] = np.sqrt(row["variance"])
        row["cv"] = 100 * row["stdev"] / mean.value if mean.value else np.nan
    row["skewness"], row["kurtosis"] = tally.skewness_and_kurtosis()
    progress.advance(0.4)
    row["l1"], row["l2"], row["t3"], row["t4"] = as_ratios(tally.l_moments)
    progress.advance(0.6)
    return row, mean.weighting


def _mode(rows: Tally, weighted: Tally) -> float:
    """The value with most weight, the least of equals; of the values rounded, where none repeats."""
    if rows.counts.max() > 1:
        return float(rows.values[weighted.counts.argmax()])
    for decimals in (2, 1):
        values = rows.values.round(decimals)
        starts = np.flatnonzero(np.diff(values, prepend=-1))
        if len(starts) < len(values):
            return float(values[starts[np.add.reduceat(weighted.counts, starts).argmax()]])
    return np.nan


def _period(record: StationRecord) -> dict[str, Any]:
    """The first and last day, and the percentage of the time between them that valid values cover."""
    times, speeds = record.dated()
    step = record.step
    if step is None or not len(times):
        return {"first": None, "last": None, "coverage": np.nan}
    if (longest := max((part.step for part in unlike_parts(record)), default=0.0)) > 1.5 * DAY:
        share = _mean_coverage(record, "M" if longest <= MONTH else "Y")
    elif step <= 1.5 * DAY:
        share = _mean_coverage(record, "D")
    elif step < MONTH:
        possible = (times[-1] - times[0]) / np.timedelta64(1, "s") / step + 1
        share = min(np.isfinite(speeds).sum() / possible, 1.0)
    else:
        share = _mean_coverage(record, "M" if step == MONTH else "Y")
    first, last = times[[0, -1]].astype("datetime64[D]")
    return {"first": str(first), "last": str(last), "coverage": 100 * share}


def _mean_coverage(record: StationRecord, unit: str) -> float:
    _, shares = coverage_over_time(record, unit)
    return float(shares.mean())


def _natures(records: list[StationRecord], progress: Progress) -> pd.DataFrame:
    """What each record is, before any aggregation."""
    rows = [
        {
            "full_name": record.full_name or None,
            "kind": record.kind,
            "time_step": record.describe_steps() or None,
            "n_dir": 0
            if record.directions is None
            else int(np.isfinite(record.directions[record.is_valid]).sum()),
            "shear": record.shear.exponent if record.shear.source == "measured" else np.nan,
            "elevation": np.nan if record.elevation is None else record.elevation,
            "air_dens": np.nan if record.air_density is None else record.air_density,
        }
        for record, _ in stages(records, Stage(progress, 1.0, 1.0))
    ]
    return pd.DataFrame(rows)
