"""Puts a station's observations on an even timeline, or says why that cannot be done."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..records.record import StationRecord
from ..records.screening.screen import Removed
from ..records.timing.calendar import DAY, MONTH, month_numbers
from ..records.timing.seasons_seen import missing_months
from ..records.timing.weights import dated_weights, relative_durations
from ..wording import counted
from .timeline import Timeline

MOST_STEPS = 2_000_000
_MOST_GAPS = 0.8
_FEWEST_VALUES = 15
_MOST_EXTRA_IN_A_MONTH = 0.01
_MOST_OFF_STEP = 0.25


@dataclass(frozen=True)
class RegularSeries:
    values: Array
    """One per step from the first valid value to the last, NaN at gaps."""
    timeline: Timeline | None
    """None for a record without times, whose rows are taken as consecutive steps."""
    notes: tuple[str, ...]
    """What was done to rows that did not fit, in a few words each."""

    @property
    def observed(self) -> int:
        return int(np.isfinite(self.values).sum())

    @property
    def gaps(self) -> int:
        return len(self.values) - self.observed

    @property
    def times(self) -> Array | None:
        return None if self.timeline is None else self.timeline.times(np.arange(len(self.values)))

    @cached_property
    def durations(self) -> Array | None:
        """How many steps each value stands for, and 0 at gaps; None unless the record's step changes."""
        durations = relative_durations(self._as_record())
        return None if durations is None else self._at_steps(durations / durations.min())

    @property
    def weights(self) -> Array | None:
        """As `durations`, with every season at its length too: those of the record's mean."""
        return self._at_steps(dated_weights(self._as_record()))

    @property
    def missing_months(self) -> Array:
        """Which of January to December it lacks."""
        return missing_months(self._as_record())

    def _as_record(self) -> StationRecord:
        return StationRecord("", self.values, self.times).without_gaps()

    def _at_steps(self, of_observed: Array | None) -> Array | None:
        if of_observed is None:
            return None
        spread = np.zeros(len(self.values))
        spread[np.isfinite(self.values)] = of_observed
        return spread


def screening_notes(removed: Removed, several_heights: bool = False) -> tuple[str, ...]:
    """What screening took out of a record, for the station's status. It counts before a height is chosen."""
    notes: list[str] = []
    _note(notes, int(removed.codes.sum()), "negative or impossibly high value", "taken as missing")
    _note(notes, int(removed.repeats.sum()), "duplicated time", "merged")
    return tuple(f"{note} (all heights together)" if several_heights else note for note in notes)


def regular_series(record: StationRecord) -> RegularSeries:
    """For a screened record. Raises InputError with a message that serves as the station's status."""
    notes: list[str] = []
    valid = record.without_gaps()
    if record.step is None:
        _require_values(valid.speeds, _FEWEST_VALUES)
        steps = np.flatnonzero(record.is_valid)
        return RegularSeries(_with_gaps(steps - steps[0], valid.speeds), None, ())
    row_times, _ = record.dated()
    _note(notes, len(record.speeds) - len(row_times), "row", "without a time left out")
    times, speeds = valid.dated()
    _require_values(speeds, _FEWEST_VALUES)
    _require_distinct(times)
    timeline = _timeline(times, record.step)
    steps = timeline.nearest_steps(times)
    kept = _on_timeline(timeline, times, steps)
    _require_steady(timeline, kept, steps[kept])
    _note(notes, int(np.count_nonzero(~kept)), "value", "at irregular times left out")
    _require_values(speeds[kept], _fewest_values(timeline))
    first = int(steps[kept][0])
    timeline = replace(timeline, origin=timeline.origin + first * timeline.step)
    return RegularSeries(_with_gaps(steps[kept] - first, speeds[kept]), timeline, tuple(notes))


def _note(notes: list[str], count: int, noun: str, rest: str) -> None:
    if count:
        notes.append(f"{counted(count, noun)} {rest}")


def _fewest_values(timeline: Timeline) -> int:
    if timeline.per_year > 60:
        return 50
    return 24 if timeline.per_year > 1 else _FEWEST_VALUES


def _require_values(speeds: Array, fewest: int) -> None:
    if len(speeds) < fewest:
        raise InputError(
            f"too short: {counted(len(speeds), 'valid value')}, and at least {fewest} are needed. "
            "Give a longer record."
        )


def _require_distinct(times: Array) -> None:
    """Screening leaves repeated times only where they are different observations."""
    if shared := len(np.unique(times[1:][times[1:] == times[:-1]])):
        raise InputError(
            f"duplicated: {counted(shared, 'time')} with more than one row. Choose the STATION_FIELD "
            "that tells the series apart, or a TIME_FIELD with the full time, or remove the repeats."
        )


def _timeline(times: Array, step: float) -> Timeline:
    """With the record's step, and in the phase that most of its times have."""
    months = round(step / MONTH)
    if months in (1, 2, 3, 4, 6, 12) and abs(step / MONTH / months - 1) < 0.025:
        return Timeline(0 if months == 12 else _commonest(month_numbers(times) % months), months, "M")
    return Timeline(_commonest(times.view(np.int64) % round(step)), round(step), "s")


def _on_timeline(timeline: Timeline, times: Array, steps: Array) -> Array:
    """Which of the sorted times give the value of their step."""
    if timeline.by_month:
        return np.append(True, np.diff(steps) > 0)
    offsets = np.abs(times.view(np.int64) - timeline.origin - steps * timeline.step)
    nearest_first = np.lexsort((offsets, steps))
    is_nearest = np.zeros(len(steps), dtype=bool)
    is_nearest[nearest_first] = np.append(True, np.diff(steps[nearest_first]) > 0)
    return is_nearest & (offsets <= timeline.step / (2 if timeline.step == DAY else 6))


def _require_steady(timeline: Timeline, kept: Array, steps: Array) -> None:
    most_off_step = _MOST_EXTRA_IN_A_MONTH if timeline.by_month else _MOST_OFF_STEP
    consecutive = np.count_nonzero(np.diff(steps) == 1)
    if kept.mean() < 1 - most_off_step or consecutive < (1 - _MOST_GAPS) * (len(steps) - 1):
        raise InputError(
            f"irregular: the times keep no steady step (the usual one is {timeline.name}). "
            "Set AGGREGATE to monthly_mean, or resample the record."
        )


def _commonest(values: Array) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[np.argmax(counts)])


def _with_gaps(steps: Array, speeds: Array) -> Array:
    length = int(steps[-1]) + 1
    if len(steps) < (1 - _MOST_GAPS) * length:
        raise InputError(
            f"too many gaps: {len(steps):,} values over {length:,} steps. Look for a wrong date, or select "
            "the well-covered period."
        )
    if length > MOST_STEPS:
        raise InputError(f"too long: {length:,} steps; the limit is {MOST_STEPS:,}. Select a shorter period.")
    values = np.full(length, np.nan)
    values[steps] = speeds
    return values
