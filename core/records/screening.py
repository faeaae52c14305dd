"""Finds what is wrong with records, and takes out the values that cannot be wind."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import LOGGED, Progress, stages
from ..wording import counted, listed
from .aggregation import DAY, calendar_edges, dated, time_step
from .missing_codes import FASTEST_WIND, unusable
from .record import StationRecord
from .units import metres_per_second

MOST_STATIONS = 20_000

Kind = Literal["missing_code", "wrong_unit", "dead_sensor", "stuck_sensor", "repeated_times", "identical"]
_MESSAGES: dict[Kind, str] = {
    "missing_code": "Missing codes, negative or impossible speeds at {}. They count as missing.",
    "wrong_unit": "Speeds too high for wind at {}. Check UNIT.",
    "dead_sensor": "The sensor looks dead at {}. Leave such stations out of maps.",
    "stuck_sensor": "The sensor looks stuck for a time at {}. These values are used: remove them if it was.",
    "repeated_times": "Several rows share a time at {}. All are used: check STATION_FIELD and TIME_FIELD, "
    "and that no file was imported twice.",
}


@dataclass(frozen=True)
class Finding:
    kind: Kind
    message: str
    stations: tuple[str, ...]
    details: tuple[str, ...]
    """A few words on each of the stations."""


@dataclass(frozen=True)
class Screened:
    records: list[StationRecord]
    """Every station and row, with NaN in place of missing codes and of negative or impossible speeds."""
    findings: list[Finding]

    def stations(self, kind: Kind) -> set[str]:
        return {name for finding in self.findings if finding.kind == kind for name in finding.stations}


def screen(records: Sequence[StationRecord], unit: str = "m/s", progress: Progress = LOGGED) -> Screened:
    """Checks every station, and warns of each finding.

    The speeds are in m/s. `unit` is the one they were recorded in, where a missing code is a row of nines.
    """
    _check_size(records)
    factor = metres_per_second(unit)
    cleaned = []
    notes = defaultdict(list)
    owners = defaultdict(list)
    for record, stage in stages(records, progress):
        codes = unusable(record.speeds, factor)
        if codes.any():
            notes["missing_code"].append((record.name, _codes_found(record.speeds[codes] / factor)))
            record = replace(record, speeds=np.where(codes, np.nan, record.speeds))
        cleaned.append(record)
        valid = without_gaps(record)
        stage.advance(0.3)
        for kind, detail in _faults(valid):
            notes[kind].append((record.name, detail))
        stage.advance(0.6)
        for fingerprint in _fingerprints(valid):
            owners[fingerprint].append(record.name)
    findings = [_finding(kind, notes[kind]) for kind in _MESSAGES if notes[kind]]
    findings += _identical(list(owners.values()))
    for finding in findings[:15]:
        progress.warn(finding.message)
    if len(findings) > 15:
        progress.warn(f"Identical records in {counted(len(findings) - 15, 'more group')} of stations.")
    return Screened(cleaned, findings)


def without_gaps(record: StationRecord) -> StationRecord:
    """Only the rows whose speed is a number of at least zero."""
    valid = np.isfinite(record.speeds) & (record.speeds >= 0)
    if valid.all():
        return record
    return StationRecord(
        record.name, record.speeds[valid], None if record.times is None else record.times[valid]
    )


def _check_size(records: Sequence[StationRecord]) -> None:
    if not any(len(record.speeds) for record in records):
        raise InputError("The records have no rows. Check the layer, its filter and its selection.")
    if len(records) > MOST_STATIONS:
        raise InputError(
            f"The records hold {len(records):,} stations, and the limit is {MOST_STATIONS:,}. "
            "Check that STATION_FIELD names stations and not rows, or work region by region."
        )


def _codes_found(codes: Array) -> str:
    return (
        f"{counted(len(codes), 'value')}: {listed((f'{code:g}' for code in np.unique(codes)[:50]), most=3)}"
    )


def _faults(record: StationRecord) -> Iterator[tuple[Kind, str]]:
    speeds = record.speeds
    if len(speeds) < 5:
        return
    if _too_fast(record):
        yield "wrong_unit", f"mean {speeds.mean():.4g} m/s"
    changes = np.flatnonzero(speeds[1:] != speeds[:-1]) + 1
    calm = 1 - np.count_nonzero(speeds) / len(speeds)
    if not len(changes):
        yield "dead_sensor", f"always {speeds[0]:.3g} m/s"
    elif calm >= 0.9:
        yield "dead_sensor", f"{calm:.0%} zeros"
    elif stuck := _stuck_run(record, changes):
        yield "stuck_sensor", stuck
    if record.times is not None and (repeats := np.count_nonzero(record.times[1:] == record.times[:-1])):
        yield "repeated_times", counted(int(repeats), "repeat")


def _too_fast(record: StationRecord) -> bool:
    """Yearly gusts on a summit average 50 m/s, but no station's hourly or daily speeds average 30."""
    mean = record.speeds.mean()
    if record.speeds.max() > FASTEST_WIND or mean > FASTEST_WIND / 2:
        return True
    return bool(mean > FASTEST_WIND / 4 and time_step(dated(record)[0]) < 10 * DAY)


def _stuck_run(record: StationRecord, changes: Array) -> str:
    """The longest run of one value, if it lasts three days and the rest of the record makes it unlikely."""
    bounds = np.concatenate([[0], changes, [len(record.speeds)]])
    longest = np.argmax(bounds[1:] - bounds[:-1])
    start, stop = bounds[longest : longest + 2]
    # A table that was sorted by speed has each value in one run.
    if stop - start < 10 or (record.times is None and len(bounds) - 1 == len(np.unique(record.speeds)) > 3):
        return ""
    same = record.speeds == record.speeds[start]
    same[start:stop] = False
    repeating = (np.count_nonzero(same[1:] & same[:-1]) + 1) / (np.count_nonzero(same) + 4)
    if len(same) * repeating ** (stop - start) > 1e-4:
        return ""
    detail = f"{stop - start:,} times {record.speeds[start]:.3g} m/s in a row"
    if record.times is None or np.isnat(record.times[stop - 1]):
        return detail
    if (record.times[stop - 1] - record.times[start]) / np.timedelta64(1, "s") < 3 * DAY:
        return ""
    return f"{detail} from {record.times[start].astype('datetime64[D]')}"


def _fingerprints(record: StationRecord) -> Iterator[bytes]:
    """One for the whole record and one for each year, so that copies over different periods are found."""
    times, speeds = dated(record)
    parts = [(b"whole", record.speeds)] if len(record.speeds) >= 8 else []
    if len(times) >= 12:
        edges = calendar_edges(times, "Y")
        bounds = np.searchsorted(times, edges).tolist()
        years = zip(edges, bounds, bounds[1:])
        parts += [(year.tobytes(), speeds[start:stop]) for year, start, stop in years if stop - start >= 12]
    for label, values in parts:
        if values[0] != values[-1] or (values != values[0]).any():
            yield label + hashlib.blake2b(values.tobytes(), digest_size=16).digest()


def _identical(owners: list[list[str]]) -> list[Finding]:
    groups = sorted(dict.fromkeys(tuple(names) for names in owners if len(names) > 1), key=len, reverse=True)
    findings: list[Finding] = []
    reported: dict[str, frozenset[str]] = {}
    for names in groups:
        if not reported.get(names[0], frozenset()).issuperset(names):
            reported.update(dict.fromkeys(names, frozenset(names)))
            message = (
                f"Stations {listed(names)} have identical records, throughout or for a year or more. They "
                "may be copies, or lie in one cell of a gridded data set: keep one of them for maps."
            )
            findings.append(Finding("identical", message, names, (f"one of {listed(names)}",) * len(names)))
    return findings


def _finding(kind: Kind, notes: list[tuple[str, str]]) -> Finding:
    names, details = zip(*notes)
    where = f"{counted(len(notes), 'station')}: {listed(f'{name} ({detail})' for name, detail in notes)}"
    return Finding(kind, _MESSAGES[kind].format(where), names, details)
