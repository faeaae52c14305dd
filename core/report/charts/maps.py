"""Maps for reports."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...arrays import Array
from ...spatial.geometry.crs import Crs, reproject, unit_name
from ...spatial.geometry.grid import Grid
from ...spatial.preview import Preview
from ...spatial.stations import Stations
from ..field_units import with_unit
from .figures import Picture, literal, new_figure, picture

_MOST_DOTS = 3000
_MOST_CROSSINGS = 0.04
_SMALL_MAP_CELLS = 200


def estimate_and_error(
    values: Preview, errors: Preview, band: int, stations: Stations, label: str, unit: str
) -> Picture:
    """Contoured maps side by side, with the stations on them."""
    grid = values.grid
    left, bottom, right, top = grid.extent
    height = float(np.clip(3.7 * _height_per_width(grid), 2.0, 6.0)) + 1.15
    margins = {"left": 0.08, "right": 0.98, "wspace": 0.2, "bottom": 1.05 / height, "top": 1 - 0.1 / height}
    figure, (first, second) = new_figure(2, height=height, margins=margins)
    points = reproject(stations.points, stations.plane.crs, grid.crs)
    points = grid.points(*grid.positions(points).T)
    panels = [(first, values, "viridis", literal(label, 45)), (second, errors, "YlOrRd", "Standard error")]
    for axes, preview, colours, title in panels:
        filled = _contours(axes, preview, band, colours)
        legend = figure.add_axes([0.08 if axes is first else 0.57, 0.55 / height, 0.41, 0.13 / height])
        figure.colorbar(filled, cax=legend, orientation="horizontal", label=with_unit(title, unit))
        legend.tick_params(labelsize=8)
        if len(points) <= _MOST_DOTS:
            size = 14 if len(points) < 300 else 3
            axes.scatter(*points.T, s=size, color="white", edgecolors="black", linewidths=0.6, zorder=3)
        axes.set(xlim=(left, right), ylim=(bottom, top))
        frame_map(axes, grid.crs)
    return picture(figure)


def small_maps(preview: Preview, titles: Mapping[int, str], shared_legend: str = "") -> Picture:
    """A panel for each band in `titles`; all on one colour scale if that has a label."""
    grid = preview.grid
    columns = 4 if shared_legend else 3
    left, bottom, right, top = grid.extent
    rows = -(-len(titles) // columns)
    step = max(max(grid.shape) // _SMALL_MAP_CELLS, 1)
    below = 0.75 if shared_legend else 0.05
    height = rows * (float(np.clip(7.2 / columns * _height_per_width(grid), 1.2, 3.6)) + 0.35) + below
    across = (
        {"left": 0.01, "right": 0.99, "wspace": 0.05}
        if shared_legend
        else {"left": 0.01, "right": 0.93, "wspace": 0.3}
    )
    margins = {
        **across,
        "bottom": below / height,
        "top": 1 - 0.3 / height,
        "hspace": 0.35 * rows / (height - below),
    }
    figure, panels = new_figure(columns, rows, height=height, margins=margins)
    for axes in panels:
        axes.set_axis_off()
    for axes, (band, title) in zip(panels, titles.items()):
        low, high = preview.usual_range(list(titles) if shared_legend else band)
        image = axes.imshow(
            preview.values[band, ::step, ::step],
            extent=(left, right, bottom, top),
            vmin=low,
            vmax=high,
            interpolation="nearest",
        )
        axes.set_aspect(_stretch(grid.crs, (top + bottom) / 2))
        axes.set_title(title, fontsize=9)
        if not shared_legend:
            figure.colorbar(image, cax=axes.inset_axes([1.04, 0.15, 0.05, 0.7])).ax.tick_params(labelsize=8)
    if shared_legend:
        legend = figure.add_axes([0.25, 0.5 / height, 0.5, 0.13 / height])
        figure.colorbar(image, cax=legend, orientation="horizontal", label=shared_legend)
    return picture(figure)


def error_map(axes: Any, stations: Stations, errors: Array, named: Array, unit: str) -> None:
    """Each station coloured by its error; those in the mask `named` carry their names."""
    crs = stations.plane.crs
    points = stations.points
    if crs.km_per_unit is None:
        points = stations.plane.unbroken_lonlat(points, crs)
    shown = np.flatnonzero(np.isfinite(errors))[:: max(len(errors) // (10 * _MOST_DOTS), 1)]
    limit = float(np.percentile(np.abs(errors[shown]), 98)) if len(shown) else 0.0
    style = {"s": 45, "edgecolors": "#55636e", "linewidths": 0.5} if len(shown) < 400 else {"s": 5}
    dots = axes.scatter(
        *points[shown].T, c=errors[shown], cmap="RdBu_r", vmin=-limit or -1, vmax=limit or 1, **style
    )
    axes.figure.colorbar(dots, ax=axes, shrink=0.85, label=with_unit("Predicted − observed", unit))
    for name, point in list(zip(stations.names[named], points[named]))[:12]:
        axes.annotate(literal(str(name), 16), point, xytext=(5, 4), textcoords="offset points", fontsize=8)
    frame_map(axes, crs, "datalim")


def frame_map(axes: Any, crs: Crs, adjustable: str = "box") -> None:
    """True shape, and ticks in degrees or km."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    axes.set_aspect(_stretch(crs, float(np.mean(axes.get_ylim()))), adjustable=adjustable)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value, crs)))


def _tick(value: float, crs: Crs) -> str:
    if crs.km_per_unit is None:
        return f"{value:g}°"
    return f"{value / 1000:g} km" if unit_name(crs) == "m" else f"{value:,.0f}"


def _height_per_width(grid: Grid) -> float:
    left, bottom, right, top = grid.extent
    return (top - bottom) * _stretch(grid.crs, (top + bottom) / 2) / (right - left)


def _stretch(crs: Crs, y: float) -> float:
    return 1.0 if crs.km_per_unit else 1 / max(float(np.cos(np.radians(y))), 0.1)


def _contours(axes: Any, preview: Preview, band: int, colours: str) -> Any:
    from matplotlib.colors import BoundaryNorm
    from matplotlib.ticker import MaxNLocator

    values = preview.values[band]
    left, bottom, right, top = preview.grid.extent
    low, high = preview.usual_range(band)
    if min(values.shape) < 2 or not high - low > 1e-5 * abs(high):
        limits = {"vmin": low - 0.5, "vmax": high + 0.5} if high - low < 1 else {}
        return axes.imshow(values, extent=(left, right, bottom, top), cmap=colours, zorder=2, **limits)
    levels = MaxNLocator(9, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    if np.mean(np.abs(np.diff(np.digitize(values, levels))) > 0) > _MOST_CROSSINGS:
        # Over rough terrain, contour lines would hide the colours and take seconds to trace.
        classes = BoundaryNorm(levels, 256, extend="both")
        return axes.imshow(
            values,
            extent=(left, right, bottom, top),
            cmap=colours,
            norm=classes,
            interpolation="nearest",
            zorder=2,
        )
    x, y = preview.grid.centres().T.reshape(2, *values.shape)
    filled = axes.contourf(x, y, values, levels, cmap=colours, extend="both", zorder=2)
    axes.contour(x, y, values, levels, colors="#1d2730", linewidths=0.3, linestyles="solid", zorder=2)
    return filled
