"""Dates and times that arrive as text. They keep the clock time written, whatever zone follows it."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array
from ...choices import check_choice
from ...errors import InputError
from ...progress import LOGGED, Progress
from .date_layouts import DateLayout, date_layout
from .numbers import is_missing
from .words import cell_text

DATE_ORDERS = ("auto", "day-month-year", "month-day-year", "year-month-day")
FIRST_YEAR = 1700
LAST_YEAR = 2200
NO_TIME = np.datetime64("NaT", "s")

_CHUNK = 50_000
_LONGEST = 60
_FIRST_TEXTS = 40
_SHAPE = str.maketrans("123456789\u00a0\u202f–−", "000000000  --")
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "s")
_CLOCK = re.compile(
    r"(?:.*[ t])??(\d\d?)(?:[:h.](\d\d)(?:[:.](\d\d)(?:\.\d+)?)?)?"
    r" ?(?:([ap])\.?(?: ?m\.?)?)? ?(?:z|h|uhr|utc|gmt|lst)?"
)


@dataclass(frozen=True)
class _OpenDates:
    """Dates such as 01/02/2020, whose order all of a column's dates settle together."""

    rows: Array
    numbers: Array
    seconds: Array


def check_date_order(order: str) -> None:
    check_choice("DATE_ORDER", order, DATE_ORDERS)


def parse_times(texts: Sequence[str], name: str, order: str = "auto", progress: Progress = LOGGED) -> Array:
    """datetime64[s] for the texts of the column `name`; NaT where one is not a date.

    >>> parse_times(["31.1.2020 6:30", "1 Feb 2020", "2020-03", "soon"], "date").astype(str).tolist()
    ['2020-01-31T06:30:00', '2020-02-01T00:00:00', '2020-03-01T00:00:00', 'NaT']
    """
    check_date_order(order)
    texts = _with_year_last_parted(texts)
    times = np.full(len(texts), NO_TIME)
    undecided: list[_OpenDates] = []
    for start in range(0, len(texts), _CHUNK):
        progress.advance(start / len(texts))
        for rows, layout, parts in _digit_groups(texts[start : start + _CHUNK]):
            seconds = _seconds_of_day(parts, layout.half)
            if "a" in parts:
                numbers = np.column_stack([parts["a"], parts["b"], parts["c"]])
                undecided.append(_OpenDates(rows + start, numbers, seconds + np.zeros(len(rows))))
            else:
                times[rows + start] = _closed_dates(parts, layout, seconds, name, progress)
    if undecided:
        dates = _OpenDates(*(np.concatenate(part) for part in zip(*(vars(d).values() for d in undecided))))
        times[dates.rows] = _settled(dates, texts, name, order, progress)
    return times


def _with_year_last_parted(texts: Sequence[str]) -> Sequence[str]:
    """31012020 as 31/01/2020. Read from the year down, it would have a 19th or a 20th month."""
    first = [text.strip() for text in texts[:_FIRST_TEXTS]]
    if 2 * sum(bool(re.fullmatch(r"[0-3]\d[0-3]\d(19|20)\d\d", text)) for text in first) <= sum(
        len(text) == 8 for text in first
    ):
        return texts
    # A spreadsheet drops the leading zero.
    return [re.sub(r"^\s*(\d\d?)(\d\d)((?:19|20)\d\d)\s*$", r"\1/\2/\3", text) for text in texts]


def from_parts(year: Array, month: Array | int = 1, day: Array | int = 1, seconds: Array | int = 0) -> Array:
    """datetime64[s], with NaT where a part is NaN or the calendar has no such day."""
    year, month, day, seconds = np.broadcast_arrays(year, month, day, seconds)
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    valid &= (day <= 31) & (seconds >= 0) & (seconds <= 86400)
    valid &= (np.floor(year) == year) & (np.floor(month) == month) & (np.floor(day) == day)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + np.where(valid, day - 1, 0).astype("timedelta64[D]")
    valid &= days.astype("datetime64[M]") == months
    times = days.astype("datetime64[s]") + np.where(valid, seconds, 0).astype("timedelta64[s]")
    return np.where(valid, times, NO_TIME)


def from_ordinal(year: Array, ordinal: Array, seconds: Array | int = 0) -> Array:
    """The same for a year and a day of the year."""
    valid = (ordinal >= 1) & (ordinal <= 366) & (np.floor(ordinal) == ordinal)
    days = np.where(valid, ordinal - 1, 0).astype(np.int64).astype("timedelta64[D]")
    valid &= (from_parts(year) + days).astype("datetime64[Y]") == from_parts(year).astype("datetime64[Y]")
    return np.where(valid, from_parts(year, seconds=seconds) + days, NO_TIME)


def within_calendar(times: Array) -> Array:
    """NaT for times that no wind record has, and that older pandas cannot hold."""
    usual = (times >= np.datetime64(str(FIRST_YEAR))) & (times < np.datetime64(str(LAST_YEAR + 1)))
    return np.where(usual, times.astype("datetime64[s]"), NO_TIME)


def parse_clock(texts: Sequence[str]) -> Array:
    """Seconds after midnight for a column of hours or times of day; NaN where unreadable.

    >>> parse_clock(["1", "24", "6:30 pm"]).tolist(), parse_clock(["0", "30", "1300 UTC"]).tolist()
    ([3600.0, 86400.0, 66600.0], [0.0, 1800.0, 46800.0])
    """
    tidy = [" ".join(cell_text(text).lower().split()) for text in texts]
    packed = [re.fullmatch(r"(\d{1,4}) ?(?:utc|z|h|hrs)?", text) for text in tidy]
    if any(match and len(match[1]) > 2 for match in packed):
        tidy = ["{}:{:02}".format(*divmod(int(m[1]), 100)) if m else text for m, text in zip(packed, tidy)]
    if any(re.fullmatch(r"0[.,]\d{3,}", text) for text in tidy):  # A spreadsheet's fractions of a day.
        shares = [text.replace(",", ".") if re.fullmatch(r"[01]([.,]\d+)?", text) else "nan" for text in tidy]
        return np.round(np.array(shares, dtype=float) * 86400)
    return np.array([_clock_seconds(re.sub(r"^(\d+)[.,]0$", r"\1", text)) for text in tidy], dtype=float)


def unreadable_times(texts: Sequence[str], times: Array) -> Array:
    """True where a text gave no time although it is not blank."""
    unreadable = np.isnat(times)
    unreadable[unreadable] = [not is_missing(texts[index]) for index in np.flatnonzero(unreadable).tolist()]
    return unreadable


def _clock_seconds(text: str) -> float:
    match = _CLOCK.fullmatch(text)
    if match is None:
        return np.nan
    parts = {name: np.array(int(match[at] or 0)) for at, name in enumerate(("hour", "minute", "second"), 1)}
    return float(_seconds_of_day(parts, match[4] or ""))


def _digit_groups(texts: Sequence[str]) -> list[tuple[Array, DateLayout, dict[str, Array]]]:
    """Texts of one shape have their digits in the same places, so numpy reads them all at once."""
    tidy = [text.strip().lower() if len(text) <= _LONGEST and "\n" not in text else "" for text in texts]
    joined = "\n".join(tidy)
    characters = np.frombuffer(joined.encode("ascii", "replace"), dtype=np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(characters == ord("\n")) + 1])
    codes, shapes = pd.factorize(np.array(joined.translate(_SHAPE).split("\n"), dtype=object))
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    groups = []
    for shape, rows in zip(shapes, members):
        layout = date_layout(shape)
        if layout is not None and "serial" in layout.spans:
            groups.append(
                (rows, layout, {"serial": np.array([float(tidy[i].replace(",", ".")) for i in rows])})
            )
        elif layout is not None:
            parts = {name: _digits(characters, starts[rows], *span) for name, span in layout.spans.items()}
            groups.append((rows, layout, parts))
    return groups


def _digits(characters: Array, starts: Array, first: int, last: int) -> Array:
    number = np.zeros(len(starts), dtype=np.int64)
    for place in range(first, last):
        number = number * 10 + (characters[starts + place] - ord("0"))
    return number


def _seconds_of_day(parts: dict[str, Array], half: str) -> Array:
    hour = parts.get("hour", np.array(0))
    minute = parts.get("minute", np.array(0))
    second = parts.get("second", np.array(0))
    valid = (minute < 60) & (second <= 60) & (hour <= (12 if half else 24))
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    return np.where(valid, hour * 3600 + minute * 60 + second, np.nan)


def _closed_dates(
    parts: dict[str, Array], layout: DateLayout, seconds: Array, name: str, progress: Progress
) -> Array:
    if "serial" in parts:
        progress.info(f'The numbers in "{name}" were taken for a spreadsheet\'s dates: days since 1900.')
        return within_calendar(
            _SPREADSHEET_EPOCH + np.round(parts["serial"] * 86400).astype("timedelta64[s]")
        )
    year = parts["year"]
    first, last = layout.spans["year"]
    is_ten_digits = layout.spans.get("hour") == (8, 10) and "minute" not in parts
    if is_ten_digits and year.max() < 1900 and (parts["month"] > 12).any():
        progress.info(f'The numbers in "{name}" were taken for seconds since 1970, in UTC.')
        packed = ((year * 100 + parts["month"]) * 100 + parts["day"]) * 100 + parts["hour"]
        return np.asarray(packed.astype("datetime64[s]"))
    if last - first == 2:
        year = with_century(year, name, progress)
    if "ordinal" in parts:
        return from_ordinal(year, parts["ordinal"], seconds)
    return from_parts(year, layout.month or parts.get("month", 1), parts.get("day", 1), seconds)


def with_century(year: Array, name: str, progress: Progress) -> Array:
    progress.warn(_century_warning(name))
    return _with_century(year)


def _with_century(year: Array) -> Array:
    """Records lie in the past, so two digits are the latest such year."""
    now = datetime.date.today().year
    return np.where(year < 100, now - (now - year) % 100, year)


def _century_warning(name: str) -> str:
    return f'"{name}" has two-digit years. They were placed within the last hundred years.'


def _settled(dates: _OpenDates, texts: Sequence[str], name: str, order: str, progress: Progress) -> Array:
    a, b, c = dates.numbers.T
    readings = {
        "day-month-year": from_parts(_with_century(c), b, a, dates.seconds),
        "month-day-year": from_parts(_with_century(c), a, b, dates.seconds),
        "year-month-day": from_parts(_with_century(a), b, c, dates.seconds),
    }
    if order == "auto":
        possible = _possible_orders(readings)
        differ = np.flatnonzero(readings[possible[0]].view(np.int64) != readings[possible[-1]].view(np.int64))
        if len(differ):
            raise InputError(
                f'The dates in "{name}", such as "{texts[dates.rows[differ[0]]].strip()}", could be '
                f"{' or '.join(possible)}. Set DATE_ORDER to the right one."
            )
        order = possible[0]
    if (c < 100).any():
        progress.warn(_century_warning(name))
    return readings[order]


def _possible_orders(readings: dict[str, Array]) -> list[str]:
    """The orders that the dates do not rule out. A stray typing error does not rule one in."""
    valid = {order: ~np.isnat(times) for order, times in readings.items()}
    best = max(valid, key=lambda order: int(valid[order].sum()))
    if not valid[best].any():
        return [best]
    possible = [
        order
        for order in readings
        if (valid[best] & ~valid[order]).sum() <= 10 * (valid[order] & ~valid[best]).sum()
    ]
    # 01/03/20 to 31/03/20 is one month, rather than one day in each of 31 years.
    spans = {order: np.ptp(readings[order][valid[order]].view(np.int64)) for order in possible}
    if spans.get("year-month-day", -1) >= min(spans.values()) and len(possible) > 1:
        shortest = min(spans, key=lambda order: spans[order])
        return [order for order in possible if order != "year-month-day" or order == shortest]
    return possible
