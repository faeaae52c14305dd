"""What it means for a result that the records are averages over days or months, or are peaks."""

from __future__ import annotations

from .calendar import DAY, MONTH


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
