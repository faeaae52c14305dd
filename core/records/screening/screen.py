"""Finds what is wrong with records, and takes out the values that must not be used.

Every algorithm starts here, once, and hands the `ScreenedRecords` on.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Union

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...progress import LOGGED, Progress, Stage, stages
from ...wording import counted, listed, named_stations
from ..observations import by_station
from ..record import StationRecord
from ..units import metres_per_second
from . import sensors
from .copies import Fingerprints
from .missing_codes import unusable
from .repeats import Repeats

MOST_STATIONS = 20_000
_FEWEST_TO_JUDGE = 5
_MOST_WARNINGS = 15

Fault = Literal[
    "missing_code",
    "wrong_unit",
    "dead_sensor",
    "stuck_sensor",
    "repeated_times",
    "mixed_kinds",
    "other_kind",
    "identical",
    "partly_identical",
    "missing_seasons",
    "other_averaging",
]
_MESSAGES: dict[Fault, str] = {
    "missing_code": "Missing codes, negative or impossible speeds at {}. They count as missing.",
    "wrong_unit": "Speeds too high or too low for wind at {}. Check UNIT, and the column of speeds.",
    "dead_sensor": "The sensor looks dead at {}. Leave such stations out of maps.",
    "stuck_sensor": "The sensor looks stuck for a time at {}. These values are used: remove them if it was.",
    "repeated_times": "Times are repeated at {}. The first row of each time is the one that counts.",
    "mixed_kinds": "The speeds are of different kinds at {}. All are used: select one kind.",
    "other_kind": "The kind of speed differs from that of most stations at {}. They do not belong in "
    "one map.",
    "identical": "Stations {} have identical records, for the most part or throughout. They may be copies, "
    "or lie in one cell of a gridded data set: keep one of them for maps.",
    "partly_identical": "Stations {} have identical records for a year or more. One may have been filled in "
    "from another.",
}
_SHARED_TIMES = (
    "Many rows share a time but not a speed at {}. All are used: check that the times are complete, and that "
    "STATION_FIELD (on import, STATION_COLUMN) tells the stations apart."
)


@dataclass(frozen=True)
class Finding:
    kind: Fault
    message: str
    stations: tuple[str, ...]
    details: tuple[str, ...]
    """A few words on each of the stations."""


@dataclass(frozen=True)
class Removed:
    """Which of a record's rows must not be used."""

    codes: Array
    """Missing codes, and negative or impossible speeds."""
    repeats: Array
    """Later rows of a repeated time."""


@dataclass(frozen=True)
class ScreenedRecords:
    records: list[StationRecord]
    """Every station, with NaN in place of `Removed.codes` and without `Removed.repeats`."""
    findings: list[Finding]
    removed: list[Removed]
    """For each record, among the rows that it was given with."""
    height: float | None = None
    """That of the measurements in metres, if the user stated it."""
    are_comparable: bool = False
    """Whether they have been through `adjusting.comparable`."""

    def stations(self, kind: Fault) -> set[str]:
        return {name for group in self.groups(kind) for name in group}

    def groups(self, kind: Fault) -> list[tuple[str, ...]]:
        return [finding.stations for finding in self.findings if finding.kind == kind]

    def problems(self) -> list[str | None]:
        """For each record, the outputs' field `problems`."""
        kinds: dict[str, dict[str, None]] = defaultdict(dict)
        for finding in self.findings:
            for name, detail in zip(finding.stations, finding.details):
                months = f" ({detail.partition(',')[0]})" if finding.kind == "missing_seasons" else ""
                kinds[name][finding.kind.replace("_", " ") + months] = None
        return [", ".join(kinds[record.name]) or None for record in self.records]


Records = Union[pd.DataFrame, Sequence[StationRecord], ScreenedRecords]
"""What the core takes as records: a table as `observations.py` describes, or what was made of one."""


def screen(
    records: Records, unit: str = "m/s", progress: Progress = LOGGED, height: float | None = None
) -> ScreenedRecords:
    """Checks every station, and warns of each finding. Screened records come back as they are.

    Every function that takes records does this itself. Call it first to state a height, or to screen once.

    Args:
        records: A data frame with `speed` in m/s, and any other columns that `read_records` gives.
        unit: The unit that the speeds were recorded in, by which codes such as 99.9 knots are recognised.
            It converts nothing.
        progress: Takes the messages and warnings.
        height: Of the measurements, in m above the ground. None: from the records. Where they have several
            heights, it is the one to which all are brought.

    Returns:
        Records for any function that takes them, with the `findings`.

    >>> screened = screen(pd.DataFrame({"speed": [3.0, -999, 4.0]}), height=2)
    >>> [finding.kind for finding in screened.findings]
    ['missing_code']
    """
    if isinstance(records, ScreenedRecords):
        return records
    if height is not None and not 0 < height < np.inf:
        raise InputError(f"HEIGHT is {height:g}. Give metres above zero, or leave it empty.")
    factor = metres_per_second(unit)
    given = by_station(records, progress) if isinstance(records, pd.DataFrame) else records
    _check_size(given)
    screening = Screening()
    removed = [screening.check(record, factor, stage) for record, stage in stages(given, progress)]
    cleaned = [_cleaned(record, rows) for record, rows in zip(given, removed)]
    return ScreenedRecords(cleaned, screening.announce(progress), removed, height)


class Screening:
    """Checks one station after another, and then says what it found."""

    def __init__(self) -> None:
        self._details: dict[Fault, dict[str, str]] = defaultdict(dict)
        self._kinds: dict[str, str] = {}
        self._shared_times: dict[str, str] = {}
        self._fingerprints = Fingerprints()

    def check(self, record: StationRecord, factor: Array | float, progress: Progress) -> Removed:
        """`factor` took the speeds to m/s, and may differ from row to row."""
        codes = unusable(record.speeds, factor)
        if codes.any():
            self._details["missing_code"][record.name] = _describe_codes((record.speeds / factor)[codes])
        valid = record.is_valid & ~codes
        repeats = np.zeros(len(valid), dtype=bool)
        levels = record.rows_by_height() if len(record.distinct_heights) > 1 else {0.0: valid}
        for (height, rows), stage in stages(list(levels.items()), progress):
            own = valid & rows
            repeats |= self._repeats(record, own)
            stage.advance(0.3)
            own &= ~repeats
            where = f"at {height:g} m, " if height else ""
            self._judge(record if own.all() else record.take(own), where, Stage(stage, 0.3, 1.0))
        return Removed(codes, repeats)

    def announce(self, progress: Progress) -> list[Finding]:
        likeness = self._fingerprints.likeness()
        self._details["other_kind"] = _unlike_most(self._kinds)
        findings = [
            _finding(kind, text, self._details[kind])
            for kind, text in _MESSAGES.items()
            if self._details[kind]
        ]
        if self._shared_times:
            findings.append(_finding("repeated_times", _SHARED_TIMES, self._shared_times))
        findings += [_group_finding("identical", names) for names in likeness.copies]
        findings += [_group_finding("partly_identical", names) for names in likeness.partial_copies]
        for finding in findings[:_MOST_WARNINGS]:
            progress.warn(finding.message)
        if (more := len(findings) - _MOST_WARNINGS) > 0:
            progress.warn(f"Identical records in {counted(more, 'more group')} of stations.")
        return findings

    def _repeats(self, record: StationRecord, valid: Array) -> Array:
        is_repeat = np.zeros(len(valid), dtype=bool)
        if record.times is None or (record.times[1:] > record.times[:-1]).all():
            return is_repeat
        rows = np.flatnonzero(valid & ~np.isnat(record.times))
        rows = rows[np.argsort(record.times[rows], kind="stable")]
        repeats = Repeats.among(record.times[rows], record.speeds[rows])
        if repeats is None:
            return is_repeat
        detail = counted(repeats.is_later.sum(), "repeat")
        if repeats.differs.any():
            detail += f", {repeats.differs.sum():,} with another speed"
        if repeats.are_other_observations or len(record.kinds) > 1:
            self._shared_times[record.name] = detail
            return is_repeat
        self._details["repeated_times"][record.name] = detail
        is_repeat[rows] = repeats.is_later
        return is_repeat

    def _judge(self, record: StationRecord, where: str, progress: Progress) -> None:
        """Of one height's valid rows. `where` names the height, if the station has several."""
        found: dict[Fault, str] = {}
        if record.kind is not None:
            self._kinds[record.name] = record.kind
        if len(record.kinds) > 1:
            found["mixed_kinds"] = " and ".join(record.kinds)
        if len(record.speeds) >= _FEWEST_TO_JUDGE:
            found["wrong_unit"] = sensors.wrong_unit(record)
            found["dead_sensor"] = sensors.dead_sensor(record)
            found["stuck_sensor"] = "" if found["dead_sensor"] else sensors.stuck_sensor(record)
            progress.advance(0.5)
            self._fingerprints.add(record)
        for kind, detail in found.items():
            if detail:
                self._details[kind][record.name] = where + detail


def _check_size(records: Sequence[StationRecord]) -> None:
    if not any(len(record.speeds) for record in records):
        raise InputError("The records have no rows. Check the layer, its filter and its selection.")
    if len(records) > MOST_STATIONS:
        raise InputError(
            f"The records hold {len(records):,} stations, and the limit is {MOST_STATIONS:,}. "
            "Check that STATION_FIELD names stations and not rows, or work region by region."
        )


def _cleaned(record: StationRecord, removed: Removed) -> StationRecord:
    if removed.codes.any():
        record = replace(record, speeds=np.where(removed.codes, np.nan, record.speeds))
    return record.take(~removed.repeats) if removed.repeats.any() else record


def _unlike_most(stations: dict[str, str]) -> dict[str, str]:
    counts = Counter(stations.values())
    usual = max(counts, key=counts.__getitem__, default="")
    return {name: f"{own}, not {usual}" for name, own in stations.items() if own != usual}


def _describe_codes(written: Array) -> str:
    examples = listed((f"{code:g}" for code in np.unique(written)[:50]), most=3)
    return f"{counted(len(written), 'value')} of {examples}"


def _finding(kind: Fault, message: str, details: dict[str, str]) -> Finding:
    where = named_stations(f"{name}: {detail}" for name, detail in details.items())
    return Finding(kind, message.format(where), tuple(details), tuple(details.values()))


def _group_finding(kind: Fault, names: tuple[str, ...]) -> Finding:
    return Finding(
        kind, _MESSAGES[kind].format(listed(names)), names, (f"one of {listed(names)}",) * len(names)
    )
