"""Means and maxima by calendar month or year, of the blocks that are well enough covered."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import LOGGED, Progress, stages
from ..wording import counted, listed
from .record import StationRecord

Aggregation = Literal["none", "monthly_mean", "annual_mean", "monthly_max", "annual_max"]
AGGREGATIONS: tuple[Aggregation, ...] = get_args(Aggregation)
COVERAGE = 0.8

DAY = 86_400
YEAR = 365.2425 * DAY
MONTH = YEAR / 12


@dataclass(frozen=True)
class Aggregated:
    record: StationRecord
    """One value per block that was kept, at the block's start. Blocks left out are absent, not NaN."""
    left_out: int = 0
    """Blocks that have rows, but too few valid ones."""
    problem: str = ""
    """Why nothing was kept; empty if something was."""


def aggregate(record: StationRecord, kind: Aggregation, coverage: float = COVERAGE) -> Aggregated:
    """Keeps the blocks whose valid values span at least the share `coverage` of the month or year.

    NaN and negative speeds are gaps. With "none" the record comes back as it is.
    """
    if kind not in AGGREGATIONS:
        raise InputError(f'"{kind}" is not a kind of aggregation. Use one of: {", ".join(AGGREGATIONS)}.')
    if kind == "none":
        return Aggregated(record)
    unit, block = ("M", "month") if kind.startswith("monthly") else ("Y", "year")
    times, speeds = dated(record)
    if not len(times):
        return _nothing(record, 0, "it has no times")
    step = time_step(times)
    if unit == "M" and step > 1.5 * MONTH:
        return _nothing(record, 0, "its values are more than a month apart")

    edges = calendar_edges(times, unit)
    blocks = block_numbers(times, edges)
    valid = np.isfinite(speeds) & (speeds >= 0)
    covered = block_coverage(times, valid, edges, step)
    kept = (covered > 0) & (covered >= coverage - 1e-9)
    left_out = int(np.count_nonzero(np.bincount(blocks)) - kept.sum())
    if not kept.any():
        return _nothing(record, left_out, f"no {block} is {coverage:.0%} covered")
    used = valid & kept[blocks]
    values = _reduce(speeds[used], blocks[used], kind.endswith("max"))
    return Aggregated(StationRecord(record.name, values, edges[:-1][kept]), left_out)


def aggregate_all(
    records: Sequence[StationRecord],
    kind: Aggregation,
    coverage: float = COVERAGE,
    progress: Progress = LOGGED,
) -> list[Aggregated]:
    """Every station's `aggregate`, with messages that count what was left out."""
    if kind != "none" and all(record.times is None for record in records):
        raise InputError(
            f'AGGREGATE is "{kind}", but the records have no times. Choose a TIME_FIELD, or "none".'
        )
    results = [aggregate(record, kind, coverage) for record, _ in stages(records, progress)]
    if kind == "none":
        return results
    block = "month" if kind.startswith("monthly") else "year"
    progress.info(f"Aggregated to {counted(sum(len(each.record.speeds) for each in results), block)}.")
    if short := [each for each in results if each.left_out]:
        progress.warn(
            f"Left out {counted(sum(each.left_out for each in short), block)} with less than {coverage:.0%} "
            f"coverage, at {listed(f'{each.record.name} ({each.left_out})' for each in short)}."
        )
    if undated := sum(len(record.speeds) - len(dated(record)[0]) for record in records):
        progress.warn(f"Left out {counted(undated, 'row')} without a time, which no {block} can hold.")
    return results


def dated(record: StationRecord) -> tuple[Array, Array]:
    """The times and speeds of the rows that have a time, in time order."""
    if record.times is None:
        return np.empty(0, "datetime64[s]"), np.empty(0)
    times = record.times.astype("datetime64[s]", copy=False)
    speeds = record.speeds
    known = ~np.isnat(times)
    if not known.all():
        times = times[known]
        speeds = speeds[known]
    if (np.diff(times.view(np.int64)) < 0).any():
        order = np.argsort(times, kind="stable")
        times = times[order]
        speeds = speeds[order]
    return times, speeds


def time_step(times: Array) -> float:
    """The usual seconds between sorted times: exactly MONTH or YEAR where there is one value in each.

    >>> time_step(np.array(["2001-01-31", "2001-02-18", "2001-03-30"], "datetime64[s]")) == MONTH
    True
    """
    gaps = np.diff(times.astype("datetime64[s]", copy=False).view(np.int64))
    gaps = gaps[gaps > 0]
    step = float(np.partition(gaps, (len(gaps) - 1) // 2)[(len(gaps) - 1) // 2]) if len(gaps) else YEAR
    if step > 10 * DAY:
        # Maxima are often dated by the day on which they fell, so the gaps alone do not tell.
        for unit, length in (("Y", YEAR), ("M", MONTH)):
            one_each = len(np.unique(times.astype(f"datetime64[{unit}]"))) > 0.7 * (len(gaps) + 1)
            if one_each and step > 0.5 * length and (unit == "Y" or step < 2.5 * MONTH):
                return length
    return step


def calendar_edges(times: Array, unit: str) -> Array:
    """The start of each day ("D"), month ("M") or year ("Y") that sorted times span, and the last's end."""
    first, last = times[[0, -1]].astype(f"datetime64[{unit}]").astype(np.int64)
    return np.arange(first, last + 2).astype(f"datetime64[{unit}]").astype("datetime64[s]")


def block_numbers(times: Array, edges: Array) -> Array:
    """Which block each of the sorted times falls in."""
    return np.repeat(np.arange(len(edges) - 1), np.diff(np.searchsorted(times, edges)))


def month_numbers(times: Array) -> Array:
    """Months since January 1970, of sorted times. Searching is much faster than converting each."""
    edges = calendar_edges(times, "M")
    return block_numbers(times, edges) + edges[0].astype("datetime64[M]").astype(np.int64)


def block_coverage(times: Array, valid: Array, edges: Array, step: float) -> Array:
    """The share of each month or year that the valid rows stand for."""
    lengths = np.diff(edges).astype(float)
    if step in (MONTH, YEAR):
        lengths = MONTH * np.round(lengths / MONTH)
    return (
        np.bincount(block_numbers(times, edges), _seconds_covered(times, valid, step), len(lengths)) / lengths
    )


def _seconds_covered(times: Array, valid: Array, step: float) -> Array:
    """The time that each row stands for: none for a gap or for a repeated time."""
    counts = valid.copy()
    counts[valid] = np.diff(times[valid].view(np.int64), prepend=times.view(np.int64)[0] - 1) > 0
    if step > 1.5 * DAY:
        return counts * step
    # Stations change from 3-hourly to hourly, or report by day only: each year has its own full day.
    days = block_numbers(times, edges := calendar_edges(times, "D"))
    rows = np.bincount(days, np.diff(times.view(np.int64), prepend=times.view(np.int64)[0] - 1) > 0)
    full = np.ones(len(rows))
    if rows.max() > 1:
        years = block_numbers(edges[:-1], calendar_edges(times, "Y"))
        for year in np.unique(years[rows > 0]):
            full[years == year] = np.median(rows[(years == year) & (rows > 0)])
    return counts * (DAY / np.maximum(full, np.bincount(days, counts)))[days]


def _reduce(speeds: Array, blocks: Array, maximum: bool) -> Array:
    starts = np.flatnonzero(np.diff(blocks, prepend=-1))
    if maximum:
        return np.maximum.reduceat(speeds, starts)
    return np.add.reduceat(speeds, starts) / np.diff(starts, append=len(speeds))


def _nothing(record: StationRecord, left_out: int, problem: str) -> Aggregated:
    return Aggregated(
        StationRecord(record.name, np.empty(0), np.empty(0, "datetime64[s]")), left_out, problem
    )
