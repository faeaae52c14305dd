"""An axis of a chart: the values that it spans, and its ticks."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .lettering import FONT_SIZE, text_width

SPEED = "Speed (m/s)"
_LEAST_GAP = 30
"""Between ticks at round numbers, in pixels."""


class Tick(NamedTuple):
    pixel: float
    """From the axis's start."""
    text: str


@dataclass(frozen=True)
class Axis:
    """Runs from `start`, at the left or the bottom, to `end`."""

    label: str
    start: float
    end: float
    marks: Sequence[tuple[float, str]] | None = None
    """Where the ticks are and what they say; None for round numbers."""
    least_step: float = 0.0
    """Between round numbers: 1 for things that are counted."""
    wording: Callable[[float], str] | None = None
    """Writes a round number; None for plain digits."""

    @classmethod
    def around(cls, label: str, *values: Any, margin: float = 0.04, least_step: float = 0.0) -> Axis:
        """Wide enough for the finite ones of these numbers and arrays, and a share more at each end."""
        numbers = np.concatenate([np.ravel(each) for each in values])
        numbers = numbers[np.isfinite(numbers)]
        if not len(numbers):
            return cls(label, 0.0, 1.0, least_step=least_step)
        low = float(numbers.min())
        high = float(numbers.max())
        # Values that differ only by rounding are one value.
        varies = high - low > 1e-11 * abs(high)
        room = margin * (high - low) if varies else max(0.5, 1e-6 * abs(high))
        return cls(label, low - room, high + room, least_step=least_step)

    @classmethod
    def from_zero(cls, label: str, *values: Any, least_step: float = 0.0) -> Axis:
        """As `around`, for values that cannot be negative."""
        return replace(cls.around(label, 0.0, *values, margin=0.06, least_step=least_step), start=0.0)

    @property
    def span(self) -> float:
        return self.end - self.start

    def spanning(self, span: float) -> Axis:
        """With the same middle."""
        extra = (span - self.span) / 2
        return replace(self, start=self.start - extra, end=self.end + extra)

    def ticks(self, pixels: float, upright: bool) -> list[Tick]:
        """For an axis of this length. A tick is left out if its text would run into the one before."""
        kept: list[Tick] = []
        free_from = -math.inf
        for value, text in self._round_marks(pixels, upright) if self.marks is None else self.marks:
            pixel = (value - self.start) / self.span * pixels
            half = FONT_SIZE / 2 if upright else text_width(text) / 2 + 2
            # Names run down an upright axis, and numbers up.
            along = pixel if self.span > 0 else -pixel
            if -0.5 <= pixel <= pixels + 0.5 and along - half >= free_from:
                kept.append(Tick(pixel, text))
                free_from = along + half
        return kept

    def _round_marks(self, pixels: float, upright: bool) -> list[tuple[float, str]]:
        per_pixel = abs(self.span) / pixels
        marks = self._multiples(_round_step(per_pixel * _LEAST_GAP))
        room = max((text_width(text) + 9 for _, text in marks), default=0.0)
        if upright or room <= _LEAST_GAP:
            return marks
        sparser = self._multiples(_round_step(per_pixel * room))
        # Too few would give no scale; `ticks` then keeps those of the denser ones that fit.
        return sparser if len(sparser) >= 3 else marks

    def _multiples(self, step: float) -> list[tuple[float, str]]:
        step = max(step, self.least_step)
        first = math.ceil(min(self.start, self.end) / step)
        last = math.floor(max(self.start, self.end) / step)
        values = [count * step for count in range(first, last + 1)]
        if self.wording:
            return [(value, self.wording(value)) for value in values]
        decimals = max(-math.floor(math.log10(step)), 0)
        style = f",.{decimals}f" if 1e-6 <= step < 1e7 else ",.12g"
        return [(value, format(value, style).replace("-", "−")) for value in values]


def _round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next((power * factor for factor in (1, 2, 5) if power * factor >= least), 10 * power)
