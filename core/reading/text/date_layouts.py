"""Where the parts of a date stand in a text, worked out from its shape: the text with every digit as 0."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from .words import key, month_number

Span = tuple[int, int]

_ZONE = r"(?: ?(?:z|utc|gmt|ut|[a-z]{1,3}t)\b)?(?: ?[+-]00(?::?00)?(?![-/.0]))?"
_CLOCK = re.compile(
    r"(?<!0)(?P<hour>00?)[:h](?P<minute>00)(?::(?P<second>00)(?:[.,]0+)?)?(?!0)"
    rf"(?:\s?(?P<half>[ap])\.? ?m\b\.?)?{_ZONE}"
)
_PACKED_CLOCK = re.compile(
    rf"(?:(?<=0)[t _]|(?<=^0{{8}})[:-])(?P<hour>00)(?:\.?(?P<minute>00)(?:\.?(?P<second>00))?)?{_ZONE}$"
)
_BARE_HOUR = re.compile(r"(?<=0 )(?P<hour>00?)\s?(?:(?P<half>[ap])m|h)?$")
_FILLER = re.compile(
    r"t|z|st|nd|rd|th|er|of|de|del|at|um|uhr|utc|[年月日]|"
    r"(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?"
)
_PACKED_PARTS = {"year": 4, "month": 2, "day": 2, "hour": 2, "minute": 2, "second": 2}


@dataclass(frozen=True)
class DateLayout:
    spans: dict[str, Span] = field(default_factory=dict)
    """By part: year, month, day, ordinal (day of the year), hour, minute, second; or `a`, `b` and `c`,
    three numbers whose order is open; or `serial`, a spreadsheet's count of days."""
    month: int = 0
    """The month, where it is written as a word."""
    half: str = ""
    """"a" or "p" on a twelve-hour clock."""


def date_layout(shape: str) -> DateLayout | None:
    """None if no usual date has this shape.

    >>> date_layout("00-jan-0000")
    DateLayout(spans={'day': (0, 2), 'year': (7, 11)}, month=1, half='')
    """
    if re.fullmatch(r"00000([.,]0+)?", shape):
        return DateLayout({"serial": (0, len(shape))})
    for clock in (_CLOCK.search(shape), None, _PACKED_CLOCK.search(shape), _BARE_HOUR.search(shape)):
        if clock is None:
            layout = _date_only(shape)
            if layout is not None:
                return layout
            continue
        layout = _date_only(shape[: clock.start()] + " " * len(clock[0]) + shape[clock.end() :])
        if layout is not None and {"day", "a", "ordinal"} & set(layout.spans):
            parts = {name: clock.span(name) for name, text in clock.groupdict().items() if text}
            half = clock["half"] if parts.pop("half", None) else ""
            return DateLayout({**layout.spans, **parts}, layout.month, half)
    return None


def _date_only(shape: str) -> DateLayout | None:
    words = [word for word in re.findall(r"[^\W\d_]+", shape) if not _FILLER.fullmatch(key(word))]
    months = [month_number(word) for word in words]
    if len(months) > 1 or 0 in months or ":" in shape:
        return None
    runs = [run.span() for run in re.finditer("0+", shape)]
    widths = "".join(str(min(end - start, 9)) for start, end in runs)
    if len(runs) == 1 and not months:
        return _packed(*runs[0])
    if re.fullmatch(r"0{4}[.,]0+", shape.strip()) and widths != "42":
        return None
    if months and widths == "2" and shape.strip().startswith("0"):
        return None  # 12-Jan is a day without its year.
    for pattern, names in _WITH_MONTH_NAME if months else _ALL_DIGITS:
        if re.fullmatch(pattern, widths):
            return DateLayout(dict(zip(names.split(), runs)), sum(months))
    return None


# Each pattern is of the widths of a date's runs of digits.
_WITH_MONTH_NAME = (("[24]", "year"), ("4[12]", "year day"), ("[12][24]", "day year"))
_ALL_DIGITS = (
    ("4[12]", "year month"),
    ("[12]4", "month year"),
    ("43", "year ordinal"),
    ("4[12][12]", "year month day"),
    ("[12][12][24]", "a b c"),
)


def _packed(start: int, end: int) -> DateLayout | None:
    """Digits with nothing between them, from 1987 to 19870131235900."""
    if end - start == 7:
        return DateLayout({"year": (start, start + 4), "ordinal": (start + 4, end)})
    spans = {}
    for name, width in _PACKED_PARTS.items():
        spans[name] = (start, start + width)
        start += width
        if start == end:
            return DateLayout(spans)
    return None
