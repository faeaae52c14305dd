"""What it means for a result that the records are averages over days or months, or are peaks."""

from __future__ import annotations

from collections.abc import Iterable

from ..wording import named_stations
from .calendar import DAY, MONTH
from .record import StationRecord


def averaging_note(step_seconds: float | None) -> str:
    """Empty if the records are frequent enough to show the wind's whole spread."""
    if not step_seconds or step_seconds < DAY / 2:
        return ""
    period = "long-period"
    if step_seconds < 2 * DAY:
        period = "daily"
    elif abs(step_seconds - MONTH) < 5 * DAY:
        period = "monthly"
    return (
        f"The records are {period} values. Averaging smooths away the strongest winds, so power density and "
        "energy come out lower than from hourly records, and exceedance speeds and return levels are those "
        "of such values."
    )


def peaks_note(records: Iterable[StationRecord]) -> str:
    """Empty unless some records are known to hold gusts or maxima."""
    peaks = [f"{each.name}: {each.kind}" for each in records if each.kind in ("gust", "maximum")]
    if not peaks:
        return ""
    return (
        f"The speeds are not means at {named_stations(peaks)}, so mean speed, power density and energy come "
        "out far too high there. Give the mean speeds."
    )
