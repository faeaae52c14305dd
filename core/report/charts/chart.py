"""Small charts written straight as SVG, for reports that hold several for each of hundreds of stations.

matplotlib takes a hundred times as long over each.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from ...arrays import Array
from .figures import Picture

INK = "#1d2730"
WIDTH = 945
_TOP = 24
_RIGHT = 12
_BOTTOM = 40


@dataclass(frozen=True)
class Axis:
    label: str
    start: float
    end: float
    marks: Sequence[tuple[float, str]] | None = None
    """Where the ticks are and what they say; None for round numbers."""

    @classmethod
    def around(cls, label: str, *values: Any) -> Axis:
        """Wide enough for the finite ones of these numbers and arrays, with a margin."""
        numbers = np.concatenate([np.ravel(each) for each in values])
        numbers = numbers[np.isfinite(numbers)]
        low, high = (float(numbers.min()), float(numbers.max())) if len(numbers) else (0.0, 1.0)
        margin = 0.04 * (high - low) or 0.5
        return cls(label, low - margin, high + margin)

    def ticks(self, pixels: float, gap: float) -> list[tuple[float, str]]:
        """Positions along the axis, in pixels, and their text; marks closer than `gap` are thinned."""
        kept: list[tuple[float, str]] = []
        for value, text in self._round_marks(pixels / 55) if self.marks is None else self.marks:
            at = (value - self.start) / (self.end - self.start) * pixels
            if -0.5 <= at <= pixels + 0.5 and not (kept and abs(at - kept[-1][0]) < gap):
                kept.append((at, text))
        return kept

    def _round_marks(self, count: float) -> list[tuple[float, str]]:
        low, high = sorted((self.start, self.end))
        power = 10.0 ** math.floor(math.log10((high - low) / count))
        step = next(power * each for each in (1, 2, 5, 10) if power * each * 1.5 >= (high - low) / count)
        return [
            (at * step, f"{at * step:g}") for at in range(math.ceil(low / step), math.floor(high / step) + 1)
        ]


class Chart:
    """One pair of axes. Everything is given in the axes' units, and cut off at their edges."""

    def __init__(
        self, title: str, x: Axis, y: Axis, width: int = WIDTH // 3, height: int = 270, left: int = 54
    ) -> None:
        self.width = width
        self.height = height
        self.legend_left = False
        self._title = title
        self._x = x
        self._y = y
        self._left = left
        self._across = width - left - _RIGHT
        self._down = height - _TOP - _BOTTOM
        self._parts: list[str] = []
        self._legend: list[tuple[str, str]] = []

    def line(self, x: Any, y: Any, colour: str, label: str = "", width: float = 1.5) -> None:
        points = " ".join(self._points(x, y))
        self._parts.append(
            f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"/>'
        )
        if label:
            self._legend.append((label, colour))

    def dots(self, x: Any, y: Any, colour: str = INK, size: float = 4, opacity: float = 0.7) -> None:
        path = "".join(f"M{point}h.1" for point in dict.fromkeys(self._points(x, y)))
        self._parts.append(
            f'<path d="{path}" stroke="{colour}" stroke-width="{size}" '
            f'stroke-linecap="round" opacity="{opacity}"/>'
        )

    def area(self, x: Any, y: Any, colour: str) -> None:
        self._parts.append(f'<polygon points="{" ".join(self._points(x, y))}" fill="{colour}" opacity=".2"/>')

    def rectangles(self, x0: Any, y0: Any, x1: Any, y1: Any, fill: str, edge: str = "none") -> None:
        """With an edge, one that has no width or no height is a line."""
        corners = np.column_stack(np.broadcast_arrays(*self._pixels(x0, y0), *self._pixels(x1, y1)))
        rows = corners[np.isfinite(corners).all(axis=1)].tolist()
        path = "".join(f"M{a:g} {b:g}H{c:g}V{d:g}H{a:g}z" for a, b, c, d in rows)
        self._parts.append(f'<path d="{path}" fill="{fill}" stroke="{edge}"/>')

    def note(self, x: float, y: float, text: str) -> None:
        across, down = self._pixels(x, y)
        self._parts.append(_text(across[0] + 6, down[0] - 5, text, "start"))

    def svg(self) -> str:
        across = self._across
        down = self._down
        columns = self._x.ticks(across, 27)
        rows = [(down - at, text) for at, text in self._y.ticks(down, 12)]
        grid = "".join(
            [*(f"M{at:.0f} 0V{down}" for at, _ in columns), *(f"M0 {at:.0f}H{across}" for at, _ in rows)]
        )
        parts = [
            f'<path d="{grid}" stroke="#e3e8ec"/>',
            f'<svg width="{across}" height="{down}">{"".join(self._parts)}</svg>',
            f'<path d="M0 0V{down}H{across}" fill="none" stroke="#55636e"/>',
            *(_text(at, down + 15, text) for at, text in columns),
            *(_text(-5, at + 4, text, "end") for at, text in rows),
            _text(across / 2, down + 32, self._x.label),
            f'<g transform="rotate(-90)">{_text(-down / 2, 13 - self._left, self._y.label)}</g>',
            f'<g font-weight="bold">{_text(0, -9, self._title, "start")}</g>',
        ]
        start, anchor = (8, "start") if self.legend_left else (across - 4, "end")
        for index, (label, colour) in enumerate(self._legend):
            parts.append(
                f'<g fill="{colour}" font-weight="bold">{_text(start, 12 + 13 * index, label, anchor)}</g>'
            )
        return f'<g transform="translate({self._left} {_TOP})">{"".join(parts)}</g>'

    def _pixels(self, x: Any, y: Any) -> tuple[Array, Array]:
        across = (np.atleast_1d(x) - self._x.start) / (self._x.end - self._x.start) * self._across
        down = (self._y.end - np.atleast_1d(y)) / (self._y.end - self._y.start) * self._down
        return np.clip(across, -9999, 9999).round(1), np.clip(down, -9999, 9999).round(1)

    def _points(self, x: Any, y: Any) -> list[str]:
        across, down = self._pixels(x, y)
        known = np.isfinite(across + down)
        return [f"{a:g},{b:g}" for a, b in zip(across[known].tolist(), down[known].tolist())]


def drawing(charts: Sequence[Chart]) -> Picture:
    """Charts of one size, side by side in as many rows as they need."""
    width = charts[0].width
    height = charts[0].height
    columns = min(WIDTH // width, len(charts))
    size = width * columns, height * math.ceil(len(charts) / columns)
    placed = "".join(
        f'<g transform="translate({index % columns * width} {index // columns * height})">{chart.svg()}</g>'
        for index, chart in enumerate(charts)
    )
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}" '
        f'viewBox="0 0 {size[0]} {size[1]}" font-family="sans-serif" font-size="11" fill="{INK}">'
        f"{placed}</svg>"
    )
    return Picture("image/svg+xml", svg.encode())


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    # XML has no way to hold a control character.
    shown = text if text.isprintable() else "".join(each if each.isprintable() else " " for each in text)
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(shown)}</text>'
