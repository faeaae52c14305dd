"""What a user can tell the reader, to settle what a file leaves open."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..errors import InputError
from ..records.units import metres_per_second
from .text.heights import HIGHEST_MEASUREMENT
from .text.times import check_date_order


@dataclass(frozen=True)
class ReadSettings:
    column: str = ""
    """The column of speeds; several names with commas, or "*", for one column a station."""
    unit: str = "auto"
    date_order: str = "auto"
    station_column: str = ""
    missing: tuple[float, ...] = ()
    """Codes for a missing value, beyond the usual ones."""
    encoding: str = ""
    """For files that are not Unicode."""
    heights: str = ""
    """Metres with commas, or "all"; empty for the one nearest to 10 m."""
    time_column: str = ""
    """One name, or those of the date's parts with commas."""
    direction_column: str = ""
    listed_stations: tuple[str, ...] = ()
    """The names in the user's list of stations. A column that is called after one holds its speeds."""

    @property
    def height_list(self) -> list[float]:
        """Empty unless `heights` names some."""
        if self.heights.lower() in ("", "all"):
            return []
        parts = re.split(r"[,;\s]+", re.sub(r"(?<=\d) ?m\b", "", self.heights).strip(",; "))
        heights = [float(part) if re.fullmatch(r"\d+(\.\d+)?", part) else 0.0 for part in parts]
        if not all(0 < height <= HIGHEST_MEASUREMENT for height in heights):
            raise InputError(
                f'HEIGHTS is "{self.heights}". Give metres above the ground, up to {HIGHEST_MEASUREMENT:g}, '
                "as in 80 or 40,60,80; or all."
            )
        return list(dict.fromkeys(heights))

    def __post_init__(self) -> None:
        _ = self.height_list
        check_date_order(self.date_order)
        if self.unit != "auto":
            metres_per_second(self.unit)
        try:
            b"text".decode(self.encoding or "utf-8", "replace")
        except (LookupError, ValueError):
            raise InputError(
                f'ENCODING is "{self.encoding}", which is not a known encoding. '
                "Use a name such as cp1250, cp1251, gbk or cp932."
            ) from None
