"""Names the stations that lack hours of the day, and widens their standard errors."""

from __future__ import annotations

import math
from dataclasses import replace

from ...progress import Progress, stages
from ...wording import named_stations
from ..screening.screen import Finding, ScreenedRecords
from ..timing.hours_seen import MissingHours, missing_hours

_MESSAGE = (
    "Hours of the day are missing or seldom reported at {}. The figures hold for the other hours only. Over "
    "land the wind is mostly stronger by day, so without the night the mean is too high, and power density "
    "and energy more so; without the day they are too low. The standard errors allow for it. Bring records "
    "that go round the clock, or leave these stations out of maps."
)


def with_hours_named(screened: ScreenedRecords, progress: Progress) -> ScreenedRecords:
    """With a finding for missing hours, and their error in `adjustment_error`."""
    if screened.groups("missing_hours"):
        return screened
    records = []
    details = {}
    for record, _ in stages(screened.records, progress):
        if found := missing_hours(record.without_gaps()):
            details[record.name] = _detail(found)
            error = math.hypot(record.adjustment_error, found.error)
        records.append(replace(record, adjustment_error=error) if found else record)
    if not details:
        return screened
    message = _MESSAGE.format(named_stations(f"{name}: {detail}" for name, detail in details.items()))
    progress.warn(message)
    finding = Finding("missing_hours", message, tuple(details), tuple(details.values()))
    return replace(screened, records=records, findings=[*screened.findings, finding])


def _detail(found: MissingHours) -> str:
    leaning = f", probably too {found.leaning}" if found.leaning else ""
    return f"{found.hours}, ± {found.error:.0%}{leaning}"
