"""The days to download, within those that POWER has."""

from __future__ import annotations

import calendar
import re
from dataclasses import dataclass
from datetime import date, timedelta

from ..choices import check_choice
from ..errors import InputError
from ..progress import Progress

FIRST_DAYS = {"hourly": date(2001, 1, 1), "daily": date(1981, 1, 1), "monthly": date(1981, 1, 1)}
"""By time step, from POWER's API documentation."""
PROVISIONAL = timedelta(days=183)
"""MERRA-2 ends "a few months" before today. Another model fills in until it catches up."""
_DEFAULT_YEARS = 10
_DATE = re.compile(r"(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?)(?:[T ]\d.*)?)?|(\d\d)(\d\d))?")


@dataclass(frozen=True)
class PowerPeriod:
    step: str
    first: date
    last: date

    @classmethod
    def of(cls, step: str, start: str, end: str, today: date, progress: Progress) -> PowerPeriod:
        """From START and END as typed. Empty: ten whole years, up to the last that is no longer provisional.

        >>> from windkrige.core.progress import LOGGED
        >>> print(PowerPeriod.of("daily", "", "", date(2025, 3, 1), LOGGED))
        2014-01-01 to 2023-12-31
        """
        check_choice("STEP", step, FIRST_DAYS)
        earliest = FIRST_DAYS[step]
        latest = date(today.year - 1, 12, 31) if step == "monthly" else today - timedelta(days=1)
        first = _days_of("START", start)[0] if start.strip() else None
        last = date((today - PROVISIONAL).year - 1, 12, 31)
        if end.strip():
            last = _days_of("END", end)[1]
            if first is not None and first > last:
                raise InputError(f"START ({first}) is after END ({last}). Swap them.")
        elif first is not None and first > last:
            last = latest
        if last < earliest or (first is not None and first > latest):
            other = "" if step == "daily" else ", or STEP daily"
            raise InputError(
                f"POWER's {step} wind runs from {earliest} to {latest} at most, and has nothing between "
                f"START and END. Choose dates in that time{other}."
            )
        if last > latest:
            progress.warn(f"END is {last}, but POWER's {step} wind ends by {latest}. That is used instead.")
            last = latest
        if first is None:
            first = max(date(last.year - _DEFAULT_YEARS + 1, 1, 1), earliest)
        if first < earliest:
            progress.warn(
                f"START is {first}, but POWER's {step} wind begins on {earliest}. That is used instead."
            )
            first = earliest
        if step == "monthly":
            return cls(step, first.replace(day=1), _month_end(last.year, last.month))
        return cls(step, first, last)

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"

    @property
    def size(self) -> int:
        """The number of values."""
        if self.step == "monthly":
            return 12 * (self.last.year - self.first.year) + self.last.month - self.first.month + 1
        return ((self.last - self.first).days + 1) * (24 if self.step == "hourly" else 1)

    def is_provisional(self, on: date) -> bool:
        return on - self.last < PROVISIONAL

    def pieces(self) -> list[PowerPeriod]:
        """One for each request. POWER gives months by whole years, and refuses many years of hours."""
        if self.step == "daily":
            return [self]
        if self.step == "monthly":
            return [PowerPeriod(self.step, date(self.first.year, 1, 1), date(self.last.year, 12, 31))]
        return [
            PowerPeriod(self.step, max(self.first, date(year, 1, 1)), min(self.last, date(year, 12, 31)))
            for year in range(self.first.year, self.last.year + 1)
        ]


def _days_of(name: str, text: str) -> tuple[date, date]:
    """The first and the last day of a year, a month or a day."""
    problem = InputError(
        f'{name} is "{text}". Give a year, a month or a day, as in 2015, 2015-06 or 2015-06-30.'
    )
    match = _DATE.fullmatch(text.strip())
    if match is None:
        raise problem
    parts = [int(part) for part in match.groups() if part]
    try:
        first = date(*[*parts, 1, 1][:3])
    except ValueError:
        raise problem from None
    if len(parts) == 3:
        return first, first
    return first, _month_end(first.year, first.month if len(parts) == 2 else 12)


def _month_end(year: int, month: int) -> date:
    return date(year, month, calendar.monthrange(year, month)[1])
