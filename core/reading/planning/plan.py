"""Which of a table's columns hold the speeds, and what differs from one to the next."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

_LAYOUTS = {
    "": "one row per observation",
    "station": "one column per station",
    "height": "one column per height",
    **{part: f"one column per {part}" for part in ("date", "year", "month", "day", "hour")},
}


@dataclass(frozen=True)
class Plan:
    roles: dict[str, int]
    """The column of each role that the table has; see names.ROLES."""
    values: list[int]
    across: str = ""
    """What differs from one column of values to the next: station, height, date, year, month, day or hour."""
    note: str = ""
    levels: Mapping[float, int] = field(default_factory=dict)
    """Where one height is read of several: the column of each, for the shear."""

    variable: str = ""
    """Where a column says which variable each row holds: the one that is wanted, if any is."""
    only: tuple[int, str] | None = None
    """A column, and the text that it has in the rows to be read."""
    warning: str = ""
    is_one_of_several: bool = False
    """Whether its only station is named after a column that may as well be a variable."""

    @property
    def layout(self) -> str:
        return _LAYOUTS[self.across]
