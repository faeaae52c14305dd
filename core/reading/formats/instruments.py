"""The loggers of masts, lidars and weather stations."""

from __future__ import annotations

from .format import Format

INSTRUMENTS: tuple[Format, ...] = ()
