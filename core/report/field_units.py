"""The unit of a field, as far as its name tells."""

from __future__ import annotations

import re

_SPEED = re.compile(
    r"(mean|median|mode|min|max|stdev|scale|loc|weibull_a|(ws|rl|m)[\d_]+m?|.*(speed|wind|gust).*)(_se)?"
)


def unit_of(field: str) -> str:
    """Empty if the name does not tell.

    >>> unit_of("ws50"), unit_of("power_dens"), unit_of("shape")
    ('m/s', 'W/m²', '')
    """
    name = field.lower()
    if name.startswith("power_dens"):
        return "W/m²"
    return "m/s" if _SPEED.fullmatch(name) and not re.search("km|kn|kt|mph|dir", name) else ""


def with_unit(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def amount(value: float, unit: str) -> str:
    """For a sentence: three significant digits, or a whole number.

    >>> amount(0.12345, "m/s"), amount(1234.5, "")
    ('0.123 m/s', '1,234')
    """
    return f"{value:,.0f} {unit}".strip() if abs(value) >= 100 else f"{value:.3g} {unit}".strip()
