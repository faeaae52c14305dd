"""Names missing seasons and changes of step, with what they mean for a model and its synthetic years."""

from __future__ import annotations

from dataclasses import replace

from ..progress import Progress, Stage, stages
from ..records.adjusting.seasons import with_all_seasons
from ..records.means import record_mean
from ..records.record import StationRecord
from ..records.screening.findings import Finding, Sign
from ..records.screening.screen import ScreenedRecords
from ..records.timing.weights import relative_durations

_MISSING_SEASONS = (
    "Seasons are missing at {}. Forecasts of these months are guesses, and the synthetic years and the "
    "reference year leave them out, so they do not stand for the year. Bring a whole year of records."
)
_STEP_CHANGE = (
    "The time step changes at {}. Synthetic months weigh the values by time, unless the fitted model is run "
    "as it is. The model, its daily cycle and its forecast count every row alike, and means over longer "
    "steps vary less. Select a period of one step, or set AGGREGATE to monthly_mean."
)


def with_timing_findings(
    screened: ScreenedRecords, are_aggregated: bool, progress: Progress
) -> ScreenedRecords:
    """For records of one height each, which stay as they are: no station is adjusted by the others."""
    seasons = with_all_seasons(screened, Stage(progress, 0.0, 0.5, quiet=True)).findings
    missing = {
        name: detail.partition(",")[0]
        for finding in seasons
        if finding.kind == "missing_seasons"
        for name, detail in zip(finding.stations, finding.details)
    }
    changes = {}
    # Aggregation weighs by time.
    for record, _ in stages([] if are_aggregated else screened.records, Stage(progress, 0.5, 1.0)):
        if change := _step_change(record.without_gaps()):
            changes[record.name] = change
    found = []
    if missing:
        found.append(Finding.of_signs("missing_seasons", _signs(missing), _MISSING_SEASONS))
    if changes:
        found.append(Finding.of_signs("step_change", _signs(changes), _STEP_CHANGE))
    for finding in found:
        progress.warn(finding.message)
    return replace(screened, findings=[*screened.findings, *found])


def _signs(details: dict[str, str]) -> dict[str, list[Sign]]:
    return {name: [Sign(detail)] for name, detail in details.items()}


def _step_change(record: StationRecord) -> str:
    """Gusts and maxima are never weighted, but their step may change too."""
    # Finding the stretches is slow, and most records have the same duration in every row.
    if relative_durations(replace(record, kinds=())) is None or len(record.stretches) < 2:
        return ""
    by_time = record_mean(replace(record, kinds=(), season_factor=1.0)).value
    by_rows = record.speeds.mean()
    return f"{record.describe_steps()}; a mean of {by_time:.2f} m/s by time, and {by_rows:.2f} by rows"
