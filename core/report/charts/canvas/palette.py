"""The colours of pages, charts and maps."""

from __future__ import annotations

import numpy as np

from ....arrays import Array

INK = "#1d2730"
SLATE = "#55636e"
SILVER = "#d5dde3"
GRID_LINE = "#e3e8ec"
WHITE = "#fff"

BLUE = "#1f6f9f"
ORANGE = "#d98e04"
GREEN = "#2a9d6f"
RED = "#c2412d"
PURPLE = "#8461a8"
GREY = "#7b8790"
DISTINCT = (BLUE, ORANGE, GREEN, RED, PURPLE, GREY, "#c0569e", "#1aa5b8", "#7a5c2e", "#8a9a1b", "#222222")

LIGHT_BLUE = "#8fbcd6"
PALE_BLUE = "#cfe3ef"
PALE_ORANGE = "#f3d9a4"

# matplotlib's names for the ramps of raster maps.
VALUE_RAMP = "viridis"
ERROR_RAMP = "YlOrRd"

# ColorBrewer's RdBu (Harrower and Brewer, 2003), from blue to red.
_BLUE_TO_RED = "053061 2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b 67001f"


def blue_to_red(shares: Array) -> list[str]:
    """Dark blue at -1 and below, white at 0, dark red at 1 and above.

    >>> blue_to_red(np.array([-3, 0, 0.2]))
    ['#053061', '#f7f7f7', '#fddbc7']
    """
    anchors = np.array([list(bytes.fromhex(code)) for code in _BLUE_TO_RED.split()])
    places = np.linspace(-1, 1, len(anchors))
    channels = np.column_stack([np.interp(shares, places, channel) for channel in anchors.T])
    return [f"#{bytes(row).hex()}" for row in channels.round().astype(int).tolist()]
