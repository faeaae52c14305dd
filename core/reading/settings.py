"""What a user can tell the reader, to settle what a file leaves open."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import InputError
from ..records.units import metres_per_second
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

    def __post_init__(self) -> None:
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
