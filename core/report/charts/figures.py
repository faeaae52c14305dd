"""Figures for reports. matplotlib is imported only when one is drawn, and pyplot never."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ....requirements import missing_packages_message
from ...errors import InputError

BLUE = "#1f6f9f"
ORANGE = "#d98e04"
GREEN = "#2a9d6f"
RED = "#c2412d"
PURPLE = "#8461a8"
GREY = "#7b8790"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, GREY)


@dataclass(frozen=True)
class Picture:
    media_type: str
    content: bytes

    @property
    def data_uri(self) -> str:
        return f"data:{self.media_type};base64,{base64.b64encode(self.content).decode('ascii')}"


def require_matplotlib() -> None:
    problem = missing_packages_message(["matplotlib"])
    if problem:
        raise InputError(f"{problem} Or leave REPORT empty: only reports need it.")


def new_figure(
    columns: int = 1,
    rows: int = 1,
    height: float = 3.6,
    width: float = 9.0,
    margins: Mapping[str, float] | None = None,
) -> tuple[Any, Any]:
    """A figure (size in inches) and a flat list of its axes, in the reports' style.

    With `margins`, matplotlib's subplot parameters, it is spared the slow automatic layout.
    """
    require_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), constrained_layout=margins is None)
    panels = list(figure.subplots(rows, columns, squeeze=False, gridspec_kw=dict(margins or {})).ravel())
    for axes in panels:
        axes.set_prop_cycle(color=COLOURS)
        axes.set_axisbelow(True)
        axes.grid(color="#e3e8ec", linewidth=0.7)
        axes.tick_params(labelsize=9)
        for side in ("top", "right"):
            axes.spines[side].set_visible(False)
    return figure, panels


def picture(figure: Any) -> Picture:
    content = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks still reads in the caption and the tables.
        warnings.filterwarnings("ignore", message="Glyph|Matplotlib currently does not support")
        figure.savefig(
            content, format="png", dpi=105, metadata={"Software": None}, pil_kwargs={"compress_level": 3}
        )
    return Picture("image/png", content.getvalue())


def literal(text: str, most: int = 28) -> str:
    """Users' text as a figure label: shortened, and never read as mathematics."""
    short = text if len(text) <= most else text[: most - 1] + "…"
    return short.replace("$", r"\$")
