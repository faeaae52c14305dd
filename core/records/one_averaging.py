"""Brings a record whose averaging changes, as from monthly means to hours, to one averaging, and names it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..progress import Progress, stages
from ..wording import named_stations
from .aggregation import COVERAGE
from .basis import mean_name, period_names
from .means import Mean, record_mean
from .record import StationRecord
from .screening.screen import Finding
from .timing.averaging import RecordPart, joined, ruling_averaging, unlike_parts
from .timing.calendar import DAY, MONTH, YEAR, block_numbers, calendar_edges
from .timing.coverage import record_coverage

_CALENDAR_UNITS = {DAY: "D", MONTH: "M", YEAR: "Y"}
_CHANGED = (
    "The averaging changes within the record at {}. Spreads, quantiles, fits, extremes and n are of the "
    "values named, and without AGGREGATE the mean speed counts all the time. "
    "For the figures of one period alone, list the "
    "others in EXCLUDE."
)


@dataclass(frozen=True)
class EvenRecord:
    record: StationRecord
    """With values of one averaging. Its `season_factor` brings their mean to the whole record's."""
    whole_mean: Mean | None = None
    """Of all the values, where `record` is not the one that was given."""
    detail: str = ""
    """What changes when, and what was done; empty if nothing was."""


def with_one_averaging(
    records: Sequence[StationRecord], aggregate: str, progress: Progress
) -> tuple[list[EvenRecord], list[Finding]]:
    """Each record's `even_record`, and the finding that it warns of."""
    evened = [even_record(record, aggregate) for record, _ in stages(records, progress)]
    details = {each.record.name: each.detail for each in evened if each.detail}
    if not details:
        return evened, []
    message = _CHANGED.format(named_stations(f"{name}: {detail}" for name, detail in details.items()))
    progress.warn(message)
    return evened, [Finding("changed_averaging", message, tuple(details), tuple(details.values()))]


def even_record(record: StationRecord, aggregate: str = "none") -> EvenRecord:
    """Finer values are averaged to the ruling length, and coarser ones count in the mean only.

    Gusts and maxima are brought to it by their highest. An `aggregate` that evens them out needs neither.
    """
    parts = unlike_parts(record)
    lengths = {part.averaging for part in parts}
    are_peaks = record.holds_peaks
    block = MONTH if aggregate.startswith("monthly") else YEAR
    if len(lengths) < 2 or (aggregate.endswith("max" if are_peaks else "mean") and max(lengths) <= block):
        return EvenRecord(record)
    length = ruling_averaging(parts)
    kept = [part for part in parts if part.averaging <= length]
    values = joined([_over(length, part, are_peaks) for part in kept])
    even = replace(
        record,
        speeds=values.speeds,
        times=values.times,
        directions=None,
        day_ranges=None,
        day_maxima=None,
        heights=None if record.height is None else np.full(len(values.speeds), record.height),
        kinds=record.kinds or ("mean",),
        stated_step=length if length and all(part.sampled is None for part in kept) else None,
    )
    detail = f"{record.describe_steps()}; {_treatment(length, parts, are_peaks)}"
    if are_peaks or aggregate != "none":
        return EvenRecord(even, None, detail)
    whole = record_mean(record.without_gaps())
    own = record_mean(even).value
    factor = whole.value / own if own > 0 else 1.0
    if max(lengths) > length:
        detail += f", × {factor:.2f} to the whole record's mean"
    return EvenRecord(replace(even, season_factor=record.season_factor * factor), whole, detail)


def _treatment(length: float, parts: list[RecordPart], are_peaks: bool) -> str:
    if not length:
        return "only the values within the day are taken"
    values = f"{period_names(length)[0]} maxima" if are_peaks else f"{mean_name(length)}s"
    if all(part.averaging <= length for part in parts):
        return f"all are taken as {values}"
    return f"only what gives {values} is taken"


def _over(length: float, part: RecordPart, are_peaks: bool) -> StationRecord:
    """One value for each well covered block of that length."""
    if part.averaging == length:
        return part.record
    times, speeds = part.record.dated()
    edges = _edges(times, length)
    blocks = block_numbers(times, edges)
    starts = np.flatnonzero(np.diff(blocks, prepend=-1))
    if are_peaks:
        values = np.maximum.reduceat(speeds, starts)
    else:
        values = np.add.reduceat(speeds, starts) / np.diff(starts, append=len(speeds))
    is_covered = record_coverage(part.record, edges)[blocks[starts]] >= COVERAGE - 1e-9
    return StationRecord(part.record.name, values[is_covered], edges[blocks[starts]][is_covered])


def _edges(times: Array, length: float) -> Array:
    if length in _CALENDAR_UNITS:
        return calendar_edges(times, _CALENDAR_UNITS[length])
    first, last = calendar_edges(times, "D")[[0, -1]]
    stride = np.timedelta64(round(length), "s")
    return np.arange(first, last + stride, stride)
