"""One chart, written straight as SVG: a report may hold several for each of hundreds of stations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ....arrays import Array
from .axis import Axis
from .lettering import FONT_SIZE, shortened, svg_text, text_width
from .palette import GRID_LINE, INK, SLATE, WHITE

PAGE_WIDTH = 945
DASHED = "6 4"
DOTTED = "1 4"
SWATCH_WIDTH = 24
_TOP = 26
_RIGHT = 16
_BOTTOM = 42
_ROW = 16
_FARTHEST_PIXEL = 9999


class _Place(NamedTuple):
    """Where a note's text starts, how wide it is and where its baseline is, in pixels."""

    left: float
    width: float
    baseline: float

    def overlaps(self, other: _Place) -> bool:
        beside = self.left >= other.left + other.width or other.left >= self.left + self.width
        return not beside and abs(self.baseline - other.baseline) < FONT_SIZE


class Chart:
    """One pair of axes. Positions are in the axes' units, and sizes in pixels.

    Marks are cut off at the axes' ends, and those without a finite position are left out.
    With a `stretch`, one axis is widened until a unit of y is that many times as long as a unit of x.
    """

    def __init__(
        self,
        title: str,
        x: Axis,
        y: Axis,
        width: int = PAGE_WIDTH // 3,
        height: int = 270,
        stretch: float | None = None,
    ) -> None:
        self.width = width
        self.height = height
        self.legend: dict[str, str] = {}
        """The SVG of each label's swatch, whose left middle is the origin."""
        self._title = title
        self._plot_height = height - _TOP - _BOTTOM
        self._y_ticks = y.ticks(self._plot_height, upright=True)
        # Room for four digits at least, so that most charts in a column line up.
        widest = max([30.0, *(text_width(tick.text) for tick in self._y_ticks)])
        self._left = round(widest) + 28
        self.plot_width = width - self._left - _RIGHT
        if stretch:
            per_pixel = max(x.span / self.plot_width, stretch * y.span / self._plot_height)
            x = x.spanning(per_pixel * self.plot_width)
            y = y.spanning(per_pixel * self._plot_height / stretch)
            self._y_ticks = y.ticks(self._plot_height, upright=True)
        self.x = x
        self.y = y
        self._marks: list[str] = []
        self._notes: list[tuple[_Place, str]] = []

    def line(
        self, x: Any, y: Any, colour: str, label: str = "", width: float = 1.5, dashes: str = ""
    ) -> None:
        """Broken at gaps. A value between two gaps shows as a speck."""
        pixels = self._pixels(x, y)
        runs = [_pairs(pixels[run]) for run in _runs(pixels)]
        path = "".join(f"M{' '.join(run)}" if len(run) > 1 else f"M{run[0]}h1" for run in runs)
        style = f'fill="none" stroke="{colour}" stroke-width="{width:g}" stroke-linecap="round"'
        if dashes:
            style += f' stroke-dasharray="{dashes}"'
        self._marks.append(f'<path d="{path}" {style}/>')
        if label:
            self.legend[label] = f'<path d="M0,0h{SWATCH_WIDTH}" {style}/>'

    def level(self, y: float, colour: str, dashes: str = "") -> None:
        """A thin line right across the chart."""
        self.line([self.x.start, self.x.end], y, colour, width=1, dashes=dashes)

    def dots(self, x: Any, y: Any, colour: str = INK, size: float = 4, opacity: float = 0.7) -> None:
        """All alike, at a dozen bytes each. Of those that would hide each other, one is drawn."""
        pixels = self._pixels(x, y)
        pixels = pixels[np.isfinite(pixels).all(axis=1)]
        if len(pixels) > 1000:
            pixels = pixels[_one_in_each(pixels, size / 2)]
        path = "".join(f"M{point}h.1" for point in dict.fromkeys(_pairs(pixels)))
        self._marks.append(
            f'<path d="{path}" stroke="{colour}" stroke-width="{size:g}" '
            f'stroke-linecap="round" opacity="{opacity}"/>'
        )

    def circles(
        self, x: Any, y: Any, sizes: Any, fills: str | Sequence[str], edge: str = "none", label: str = ""
    ) -> None:
        """Each with a diameter and a colour of its own. Those of one colour darken where they overlap."""
        pixels = self._pixels(x, y)
        radii = np.broadcast_to(np.round(np.divide(sizes, 2), 1), len(pixels))
        colours = np.broadcast_to(fills, len(pixels))
        shapes = "".join(
            f'<circle cx="{pixels[index, 0]:g}" cy="{pixels[index, 1]:g}" r="{radii[index]:g}" '
            f'fill="{colours[index]}"/>'
            for index in np.flatnonzero(np.isfinite(pixels).all(axis=1))
        )
        opacity = 0.8 if isinstance(fills, str) else 1
        self._marks.append(f'<g stroke="{edge}" stroke-width=".7" fill-opacity="{opacity}">{shapes}</g>')
        if label:
            self.legend[label] = f'<circle cx="{SWATCH_WIDTH - 5}" r="4.5" fill="{colours[0]}"/>'

    def band(self, x: Any, low: Any, high: Any, colour: str) -> None:
        """Shading from `low` to `high`, broken at gaps."""
        self._shade(self._pixels(x, low), self._pixels(x, high), colour)

    def sideways_band(self, y: Any, low: Any, high: Any, colour: str) -> None:
        """As `band`, with `low` and `high` along the x axis."""
        self._shade(self._pixels(low, y), self._pixels(high, y), colour)

    def rectangles(self, x0: Any, y0: Any, x1: Any, y1: Any, fill: str, edge: str = "none") -> None:
        """With an edge, one that has no width or no height is a line."""
        corners = np.hstack(np.broadcast_arrays(self._pixels(x0, y0), self._pixels(x1, y1)))
        known = corners[np.isfinite(corners).all(axis=1)].tolist()
        path = "".join(
            f"M{left:g},{bottom:g}H{right:g}V{top:g}H{left:g}z" for left, bottom, right, top in known
        )
        self._marks.append(f'<path d="{path}" fill="{fill}" stroke="{edge}"/>')

    def stems(self, x: Any, y: Any, colour: str, widest: float) -> None:
        """Bars from zero, made narrower than `widest` where there are many."""
        width = min(widest, 0.6 * self.plot_width / max(len(x), 1))
        half = width / 2 * self.x.span / self.plot_width
        self.rectangles(x - half, 0.0, x + half, y, colour)

    def note(self, x: float, y: float, text: str) -> None:
        """Text at that corner of a point where it is inside the chart and clear of other notes."""
        across, down = self._pixels(x, y)[0]
        width = text_width(text)
        corners = [
            _Place(left, width, baseline)
            for left in (across + 6, across - 6 - width)
            for baseline in (down - 5, down + FONT_SIZE + 2)
        ]
        place = min(corners, key=self._faults)
        # Anchored at the end next to the point, since the width is only an estimate.
        if place.left > across:
            self._notes.append((place, svg_text(place.left, place.baseline, text, "start")))
        else:
            self._notes.append((place, svg_text(place.left + width, place.baseline, text, "end")))

    def unhidden(self, x: Array, y: Array, size: float) -> Array:
        """The indices of one point, the first, in each square of `size` pixels."""
        return _one_in_each(self._pixels(x, y), size)

    def svg(self) -> str:
        width = self.plot_width
        height = self._plot_height
        x_ticks = [
            tick
            for tick in self.x.ticks(width, upright=False)
            if tick.pixel + text_width(tick.text) / 2 <= width + _RIGHT
        ]
        grid = "".join(f"M{tick.pixel:.0f},0V{height}" for tick in x_ticks)
        grid += "".join(f"M0,{height - tick.pixel:.0f}H{width}" for tick in self._y_ticks)
        x_texts = "".join(svg_text(tick.pixel, height + 16, tick.text) for tick in x_ticks)
        y_texts = "".join(svg_text(-6, height - tick.pixel + 4, tick.text, "end") for tick in self._y_ticks)
        parts = [
            f'<path d="{grid}" stroke="{GRID_LINE}"/>',
            f'<svg width="{width}" height="{height}">{"".join(self._marks)}</svg>',
            f'<path d="M0,0V{height}H{width}" fill="none" stroke="{SLATE}"/>',
            f'<g class="x">{x_texts}</g><g class="y">{y_texts}</g>',
            svg_text(width / 2, height + 34, self.x.label),
            f'<g transform="rotate(-90)">{svg_text(-height / 2, 14 - self._left, self.y.label)}</g>',
            f'<g font-weight="bold">{svg_text(0, -9, self._title, "start")}</g>',
        ]
        if self._notes:
            # A white rim keeps the text legible over marks.
            notes = "".join(text for _, text in self._notes)
            parts.append(
                f'<g class="notes" stroke="{WHITE}" stroke-width="2" paint-order="stroke">{notes}</g>'
            )
        return f'<g class="chart" transform="translate({self._left} {_TOP})">{"".join(parts)}</g>'

    def _pixels(self, x: Any, y: Any) -> Array:
        """A row for each point: its distance from the plot's left, and from its top."""
        pixels = np.empty((max(np.size(x), np.size(y)) if np.size(x) and np.size(y) else 0, 2))
        pixels[:, 0] = (np.asarray(x) - self.x.start) * (self.plot_width / self.x.span)
        pixels[:, 1] = (self.y.end - np.asarray(y)) * (self._plot_height / self.y.span)
        return pixels.clip(-_FARTHEST_PIXEL, _FARTHEST_PIXEL).round(1)

    def _shade(self, one_edge: Array, other_edge: Array, colour: str) -> None:
        outlines = [np.vstack([one_edge[run], other_edge[run][::-1]]) for run in _runs(one_edge + other_edge)]
        # An outline of two points has no area, so it is given a width.
        path = "".join(
            f"M{' '.join(_pairs(outline))}z" if len(outline) > 2 else _sliver(outline) for outline in outlines
        )
        self._marks.append(f'<path d="{path}" fill="{colour}" opacity=".23"/>')

    def _faults(self, place: _Place) -> int:
        inside = 0 <= place.left <= self.plot_width + _RIGHT - place.width
        inside = inside and FONT_SIZE / 2 <= place.baseline <= self._plot_height
        return (0 if inside else 100) + sum(place.overlaps(taken) for taken, _ in self._notes)


def chart_of_stations(x: Axis, names: Sequence[str]) -> Chart:
    """As wide as the page, with each station's row at y = 0, 1, 2 and so on from the top."""
    y = Axis("", len(names) - 0.4, -0.6, [(row, shortened(name, 26)) for row, name in enumerate(names)])
    return Chart("", x, y, PAGE_WIDTH, _TOP + _BOTTOM + _ROW * max(len(names), 2))


def _pairs(pixels: Array) -> list[str]:
    return [f"{across:g},{down:g}" for across, down in pixels.tolist()]


def _runs(pixels: Array) -> list[slice]:
    """The stretches of points without a gap."""
    known = np.isfinite(pixels).all(axis=1)
    if known.size and known.all():
        return [slice(None)]
    changes = np.flatnonzero(np.diff(known, prepend=False, append=False))
    return [slice(start, end) for start, end in changes.reshape(-1, 2)]


def _sliver(ends: Array) -> str:
    (across, one_end), (_, other_end) = ends.tolist()
    return f"M{across - 2:g},{one_end:g}h4V{other_end:g}h-4z"


def _one_in_each(pixels: Array, size: float) -> Array:
    squares = np.floor(pixels / size) @ [1e6, 1]
    return np.unique(squares, return_index=True)[1]
