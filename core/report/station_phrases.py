"""Wording that the reports on station statistics and on fitted distributions share."""

from __future__ import annotations

import pandas as pd

from .page import as_text

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MOST_DETAILED = 1000
VALUES = {
    "none": "speeds",
    "monthly_mean": "monthly means",
    "annual_mean": "annual means",
    "monthly_max": "monthly maxima",
    "annual_max": "annual maxima",
}


def across_stations(table: pd.DataFrame, column: str) -> str:
    """Such as "between 3.10 m/s (KIL) and 8.02 m/s (MAL)"."""
    low, high = (table.loc[row] for row in (table[column].idxmin(), table[column].idxmax()))
    if low[column] == high[column]:
        return f"{as_text(low[column])} m/s"
    return "between " + " and ".join(f"{as_text(row[column])} m/s ({row['station']})" for row in (low, high))


def details_note(stations: int) -> str:
    shown = f" The first {MOST_DETAILED:,} of {stations:,} are shown." if stations > MOST_DETAILED else ""
    return f"Click on a station to open it.{shown}"
