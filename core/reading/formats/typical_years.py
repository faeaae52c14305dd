"""The weather files of programs that simulate buildings, solar plants and wind farms."""

from __future__ import annotations

from .format import Format

TYPICAL_YEARS: tuple[Format, ...] = ()
