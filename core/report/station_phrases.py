"""Wording that the reports on stations' records share."""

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
    low = table.loc[table[column].idxmin()]
    high = table.loc[table[column].idxmax()]
    if low[column] == high[column]:
        return f"{as_text(low[column])} m/s"
    return (
        f"between {as_text(low[column])} m/s ({low['station']}) "
        f"and {as_text(high[column])} m/s ({high['station']})"
    )


def details_note(stations: int) -> str:
    """Introduces a list of folded stations."""
    shown = f" The first {MOST_DETAILED:,} of {stations:,} are shown." if stations > MOST_DETAILED else ""
    return f"Click on a station to open it.{shown}"
