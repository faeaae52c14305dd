"""The time of each row, from whichever columns spell it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress
from ..tables.table import Column
from ..text.numbers import is_missing, parse_numbers
from ..text.times import NO_TIME, from_ordinal, from_parts, parse_clock, parse_times, with_century
from ..text.words import cell_text, month_number


class RowTimes:
    """Parses the columns of time once, for all of a table's columns of values."""

    def __init__(
        self, columns: Mapping[str, Column], names: Mapping[str, str], date_order: str, progress: Progress
    ) -> None:
        self._order = date_order
        self._progress = progress
        self._parts: dict[str, Array] = {}
        for role, column in columns.items():
            is_overruled = "date" in columns and role in ("year", "month", "day", "ordinal")
            if not is_overruled and not all(map(is_missing, column.texts)):
                self._parts[role] = self._parse(role, column.texts, names[role])[column.codes]

    def of(self, across: str, labels: list[str]) -> list[Array | None]:
        """For each column of values, which may be named for a part of the time; None without dates."""
        if across in ("", "station", "height"):
            return [_combined(self._parts)] * len(labels)
        return [
            _combined({**self._parts, across: part}) for part in self._parse(across, labels, "the header")
        ]

    def _parse(self, role: str, texts: list[str], name: str) -> Array:
        if role == "date":
            tidy = [cell_text(text) if text.startswith(("=", "'")) else text for text in texts]
            return parse_times(tidy, name, self._order, self._progress)
        if role == "hour":
            return parse_clock(texts)
        numbers = parse_numbers(texts).values
        if role == "month":
            named = np.array([month_number(text) for text in texts])
            return np.where(named > 0, named, numbers)
        if role == "year" and (numbers >= 0).any() and np.nanmax(numbers) < 100:
            if np.nanmin(numbers) == 1:
                raise InputError(f'The years in "{name}" start at 1. Write them with four digits.')
            return with_century(numbers, name, self._progress)
        return numbers


def _combined(parts: Mapping[str, Array]) -> Array | None:
    seconds = np.asarray(parts.get("hour", 0) + 60 * parts.get("minute", 0), dtype=float)
    if "date" in parts:
        dates = parts["date"]
        if "day" in parts:  # Columns for the days of each row's month.
            years, months = np.divmod(dates.astype("datetime64[M]").astype(np.int64), 12)
            dates = from_parts(np.where(np.isnat(dates), 0, years + 1970), months + 1, parts["day"])
        dates, seconds = np.broadcast_arrays(dates, seconds)
        known = dates[~np.isnat(dates)]
        if (known != known.astype("datetime64[D]")).any():  # The dates have their own clock times.
            return dates
        valid = (seconds >= 0) & (seconds <= 86400)
        return np.where(valid, dates + np.where(valid, seconds, 0).astype("timedelta64[s]"), NO_TIME)
    if "year" not in parts:
        return None
    if "ordinal" in parts and not {"month", "day"} <= set(parts):
        return from_ordinal(parts["year"], parts["ordinal"], seconds)
    if "day" in parts and "month" not in parts:
        return from_ordinal(parts["year"], parts["day"], seconds)
    return from_parts(parts["year"], parts.get("month", 1), parts.get("day", 1), seconds)
