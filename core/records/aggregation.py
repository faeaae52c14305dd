"""Means and maxima by calendar month or year, of the blocks that are well enough covered."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from ..arrays import Array
from ..choices import check_choice
from ..errors import InputError
from ..progress import LOGGED, Progress, stages
from ..wording import counted, listed
from .adjusting.seasons import as_measured
from .record import StationRecord
from .timing.calendar import MONTH, YEAR, block_numbers, calendar_edges
from .timing.coverage import record_coverage
from .timing.weights import relative_durations, weights_within_years

Aggregation = Literal["none", "monthly_mean", "annual_mean", "monthly_max", "annual_max"]
AGGREGATIONS: tuple[Aggregation, ...] = get_args(Aggregation)

COVERAGE = 0.8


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

    Means are weighted by time. NaN and negative speeds are gaps. With "none" the record comes back as it is.
    """
    check_choice("AGGREGATE", kind, AGGREGATIONS)
    if kind == "none":
        return Aggregated(record)
    block = _block_name(kind)
    nothing = _of_blocks(record, kind, np.empty(0), np.empty(0, "datetime64[s]"))
    times, speeds = record.dated()
    if record.step is None or not len(times):
        return Aggregated(nothing, 0, "it has no times")
    if block == "month" and record.step > 1.5 * MONTH:
        return Aggregated(nothing, 0, "its values are more than a month apart")
    edges = calendar_edges(times, "M" if block == "month" else "Y")
    blocks = block_numbers(times, edges)
    valid = np.isfinite(speeds) & (speeds >= 0)
    covered = record_coverage(record, edges)
    kept = (covered > 0) & (covered >= coverage - 1e-9)
    left_out = int(np.count_nonzero(np.bincount(blocks)) - kept.sum())
    if not kept.any():
        return Aggregated(nothing, left_out, f"no {block} is {coverage:.0%} covered")
    used = valid & kept[blocks]
    weights = None
    if kind.endswith("mean"):
        weigh = relative_durations if block == "month" else weights_within_years
        weights = weigh(record.without_gaps())
    if weights is None:
        values = _reduce(speeds[used], blocks[used], kind.endswith("max"))
    else:
        sums = np.bincount(blocks[valid], weights * speeds[valid], len(kept))
        values = sums[kept] / np.bincount(blocks[valid], weights, len(kept))[kept]
    return Aggregated(_of_blocks(record, kind, values, edges[:-1][kept]), left_out)


def aggregate_all(
    records: Sequence[StationRecord],
    kind: Aggregation,
    coverage: float = COVERAGE,
    progress: Progress = LOGGED,
) -> list[Aggregated]:
    """Every station's `aggregate`, with messages that count what was left out."""
    check_choice("AGGREGATE", kind, AGGREGATIONS)
    if kind != "none" and all(record.times is None for record in records):
        raise InputError(
            f'AGGREGATE is "{kind}", but the records have no times. Choose a TIME_FIELD, or "none".'
        )
    results = [aggregate(record, kind, coverage) for record, _ in stages(records, progress)]
    if kind == "none":
        return results
    block = _block_name(kind)
    progress.info(f"Aggregated to {counted(sum(len(each.record.speeds) for each in results), block)}.")
    if short := [each for each in results if each.left_out]:
        progress.warn(
            f"Left out {counted(sum(each.left_out for each in short), block)} with less than {coverage:.0%} "
            f"coverage, at {listed(f'{each.record.name} ({each.left_out})' for each in short)}."
        )
    if undated := sum(len(record.speeds) - len(record.dated()[0]) for record in records):
        progress.warn(f"Left out {counted(undated, 'row')} without a time, which no {block} can hold.")
    return results


def _block_name(kind: Aggregation) -> str:
    return "month" if kind.startswith("monthly") else "year"


def _of_blocks(record: StationRecord, kind: Aggregation, values: Array, starts: Array) -> StationRecord:
    """A block has its station's height, and no direction."""
    is_maximum = kind.endswith("max")
    return replace(
        as_measured(record) if is_maximum else record,
        speeds=values,
        times=starts,
        directions=None,
        day_ranges=None,
        day_maxima=None,
        heights=None if record.height is None else np.full(len(values), record.height),
        kinds=("maximum",) if is_maximum and record.kinds in ((), ("mean",)) else record.kinds,
        stated_step=MONTH if _block_name(kind) == "month" else YEAR,
    )


def _reduce(speeds: Array, blocks: Array, maximum: bool) -> Array:
    starts = np.flatnonzero(np.diff(blocks, prepend=-1))
    if maximum:
        return np.maximum.reduceat(speeds, starts)
    return np.add.reduceat(speeds, starts) / np.diff(starts, append=len(speeds))
