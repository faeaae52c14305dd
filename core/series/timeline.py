"""Evenly spaced times, in seconds or in calendar months."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..records.timing.calendar import DAY, YEAR, month_numbers
from ..records.timing.time_step import step_name


@dataclass(frozen=True)
class Timeline:
    """Step 0 is at `origin`, counted like `step` in seconds ("s") or months ("M") from 1970.

    >>> months = Timeline(origin=0, step=1, unit="M")
    >>> months.name, str(months.times(np.array([14]))[0])
    ('monthly', '1971-03-01T00:00:00')
    """

    origin: int
    step: int
    unit: str

    @property
    def by_month(self) -> bool:
        return self.unit == "M"

    @property
    def seconds(self) -> float:
        return self.step * YEAR / 12 if self.by_month else self.step

    @property
    def per_year(self) -> float:
        return 12 / self.step if self.by_month else YEAR / self.step

    @property
    def season(self) -> int:
        """The steps in a year of months or in a day of hours; 1 where there is no such short cycle."""
        cycle = 12 if self.by_month else DAY
        return cycle // self.step if cycle % self.step == 0 else 1

    @property
    def name(self) -> str:
        return step_name(self.seconds)

    def nearest_steps(self, times: Array) -> Array:
        """The step of each of the sorted times. A month's value may be dated by any of its days."""
        if self.by_month:
            return (month_numbers(times) - self.origin) // self.step
        return (times.view(np.int64) - self.origin + self.step // 2) // self.step

    def times(self, steps: Array) -> Array:
        return (self.origin + self.step * steps).astype(f"datetime64[{self.unit}]").astype("datetime64[s]")

    def steps_of_years(self, first: int, count: int) -> Array:
        """The steps that fall in `count` calendar years from the year `first`."""
        edges = (np.array([first, first + count]) - 1970).astype("datetime64[Y]")
        start, end = -((self.origin - edges.astype(f"datetime64[{self.unit}]").astype(np.int64)) // self.step)
        return np.arange(start, end)


def year_of(time: np.datetime64) -> int:
    return int(time.astype("datetime64[Y]").astype(np.int64)) + 1970
