"""One self-contained HTML page: the verdict first, then figures and tables.

Every string given to a page is text: it is escaped here and nowhere else.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from numbers import Integral, Real
from string import Template

import pandas as pd

from ..progress import LOGGED, Progress
from .charts.canvas.palette import BLUE, GRID_LINE, INK, ORANGE, SILVER, SLATE
from .charts.canvas.picture import Picture

MOST_TABLE_ROWS = 1000
MOST_UNFOLDED_ROWS = 40

_STYLE = Template("""
body{font:15px/1.5 system-ui,sans-serif;color:$ink;max-width:60rem;margin:2rem auto;padding:0 1rem}
h1{font-size:1.7rem;margin-bottom:.6rem}h2{font-size:1.2rem;margin-top:2rem;border-bottom:1px solid $silver}
.verdict{background:#eaf3f8;border-left:5px solid $blue;padding:.4rem 1rem;font-size:1.05rem}
.problems{background:#fdf5e6;border-left:5px solid $orange;padding:.6rem 1rem .6rem 2rem}
figure{margin:1rem 0;break-inside:avoid}img{max-width:100%}
figcaption,caption{color:$slate;font-size:.9rem;text-align:left}caption{caption-side:bottom;padding-top:.3rem}
.table{overflow-x:auto;margin:1rem 0}table{border-collapse:collapse;font-size:.9rem}
th,td{padding:.2rem .6rem;border-bottom:1px solid $grid;text-align:left}th{border-color:$slate}
.number{text-align:right;font-variant-numeric:tabular-nums;white-space:nowrap}th.number{white-space:normal}
.short{white-space:nowrap}
summary{cursor:pointer;padding:.2rem 0}footer{margin:2rem 0;color:$slate;font-size:.85rem}
""").substitute(ink=INK, slate=SLATE, silver=SILVER, grid=GRID_LINE, blue=BLUE, orange=ORANGE)


class Page:
    """A report under construction. Its parts show in the order in which they are added."""

    def __init__(self, title: str, verdict: Iterable[str], progress: Progress = LOGGED) -> None:
        """`verdict` is a few paragraphs in plain words. `progress` can cancel between the page's parts."""
        self._progress = progress
        self._title = escape(title)
        paragraphs = "".join(f"<p>{escape(text)}</p>" for text in verdict if text)
        self._parts = [f"<h1>{self._title}</h1>", f'<div class="verdict">{paragraphs}</div>']

    def heading(self, text: str) -> None:
        self._progress.advance(0.0)
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def paragraph(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def problems(self, messages: Iterable[str], heading: str = "Warnings") -> None:
        """A highlighted list; nothing at all if there are no messages."""
        items = "".join(f"<li>{escape(message)}</li>" for message in messages)
        if items:
            self.heading(heading)
            self._parts.append(f'<ul class="problems">{items}</ul>')

    def figure(self, picture: Picture, caption: str) -> None:
        self._progress.advance(0.0)
        text = escape(caption)
        image = f'<img src="{escape(picture.data_uri)}" alt="{text}" loading="lazy">'
        self._parts.append(f"<figure>{image}<figcaption>{text}</figcaption></figure>")

    def table(self, frame: pd.DataFrame, headers: Mapping[str, str], caption: str = "") -> None:
        """The columns that `headers` names, under its titles, which should carry the units."""
        shown = frame[list(headers)].head(MOST_TABLE_ROWS)
        if len(frame) > len(shown):
            caption = f"{caption} The first {len(shown):,} of {len(frame):,} rows."
        kinds = [' class="number"' if pd.api.types.is_numeric_dtype(shown[name]) else "" for name in headers]
        head = "".join(f"<th{kind}>{escape(title)}</th>" for kind, title in zip(kinds, headers.values()))
        rows = (
            "".join(_cell(as_text(value), kind) for kind, value in zip(kinds, row))
            for row in shown.itertuples(index=False)
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        note = f"<caption>{escape(caption)}</caption>" if caption else ""
        self._parts.append(f'<div class="table"><table>{note}<tr>{head}</tr>{body}</table></div>')

    def table_of_rows(
        self, rows: Sequence[Sequence[object]], titles: Sequence[str], caption: str = ""
    ) -> None:
        """As `table`, for rows that hold a value for each title."""
        self.table(pd.DataFrame(rows, columns=list(titles)), dict(zip(titles, titles)), caption)

    @contextmanager
    def folded(self, summary: str, opened: bool = False) -> Iterator[None]:
        """What is added inside shows when the reader clicks on `summary`."""
        self._parts.append(f"<details{' open' if opened else ''}><summary>{escape(summary)}</summary>")
        yield
        self._parts.append("</details>")

    def html(self) -> str:
        body = "\n".join(self._parts)
        return (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>{self._title}</title><style>{_STYLE}</style></head>\n"
            f"<body>\n{body}\n<footer>Made with WindKrige.</footer></body></html>\n"
        )


def _cell(text: str, kind: str) -> str:
    style = kind or (' class="short"' if len(text) < 22 else "")
    return f"<td{style}>{escape(text)}</td>"


def as_text(value: object) -> str:
    """Numbers to about three significant digits, and a dash for what is missing.

    >>> [as_text(value) for value in (0.012345, 12.345, 12345.6, 7, float("nan"))]
    ['0.0123', '12.35', '12,346', '7', '–']
    """
    if pd.isna(value):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if not isinstance(value, Real):
        return str(value)
    size = abs(float(value))
    if not math.isfinite(size) or size == 0:
        return f"{float(value) + 0.0:g}"
    if size < 1:
        return f"{float(value):#.3g}"
    if size < 100:
        return f"{float(value):.2f}"
    return f"{float(value):,.1f}" if size < 1000 else f"{float(value):,.0f}"
