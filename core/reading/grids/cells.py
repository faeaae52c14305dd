"""Which of a grid's cells are read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress
from ...records.screening.screen import MOST_STATIONS
from ...wording import counted, listed, named_stations
from ..row_stations import RowStations
from ..text.positions import place_name
from .axes import GridAxes

HOW_TO_CUT = "Set EXTENT to a smaller area, or give STATIONS, to read only the cells that hold them"
_USUAL_SPACING = 0.25
"""Degrees: ERA5's, for a file of a single cell."""
_EDGE = 1e-6


@dataclass(frozen=True)
class GridCut:
    extent: tuple[float, float, float, float] | None = None
    """West, south, east and north, in degrees."""
    stations: Callable[[], tuple[Sequence[str], Array]] | None = None
    """Their names, and their longitudes and latitudes."""


@dataclass(frozen=True)
class ChosenCells:
    rows: Array
    columns: Array
    stations: RowStations
    """A cell keeps its own name and place, so that it is never pooled with a station's measurements. The
    listed stations that it holds are its full name."""


def choose_cells(axes: GridAxes, cut: GridCut, progress: Progress) -> ChosenCells:
    width = len(axes.lon)
    total = width * len(axes.lat)
    held, outside = _holding(axes, *cut.stations()) if cut.stations else ({}, [])
    if cut.extent is not None:
        cells = _block(*_within(axes, cut.extent), width)
        progress.info(f"EXTENT has {len(cells):,} of its {counted(total, 'cell')}.")
    elif held:
        _check_count(len(held))
        cells = np.array(sorted(held))
        progress.info(
            f"Of its {counted(total, 'cell')}, only the {len(cells):,} with a station of STATIONS are read; "
            'the field "full_name" names those stations. To read others, set EXTENT.'
        )
        if outside:
            progress.warn(
                f"It has no cell for {named_stations(outside)}: it covers {_coverage(axes)}. Check their "
                "positions, or download a larger area."
            )
    else:
        nowhere = f"No station of STATIONS lies in it: it covers {_coverage(axes)}."
        if cut.stations and total > MOST_STATIONS:
            raise InputError(f"{nowhere} Check their positions, or set EXTENT.")
        cells = _block(np.arange(len(axes.lat)), np.arange(width), width)
        if cut.stations:
            progress.warn(f"{nowhere} All its cells are read. Check their positions, or set EXTENT.")
    rows, columns = np.divmod(cells, width)
    places = list(zip(_signed(axes.lon[columns]).tolist(), axes.lat[rows].tolist()))
    names = [place_name(*place) for place in places]
    full_names = {name: listed(held[cell]) for name, cell in zip(names, cells.tolist()) if cell in held}
    codes = np.arange(len(names), dtype=np.int32)
    return ChosenCells(rows, columns, RowStations(codes, names, places, full_names=full_names))


def _block(rows: Array, columns: Array, width: int) -> Array:
    _check_count(len(rows) * len(columns))
    return (rows[:, None] * width + columns).ravel()


def _check_count(cells: int) -> None:
    if cells > MOST_STATIONS:
        raise InputError(f"It would give {cells:,} cells, and the limit is {MOST_STATIONS:,}. {HOW_TO_CUT}.")


def _within(axes: GridAxes, extent: tuple[float, float, float, float]) -> tuple[Array, Array]:
    """The rows and columns whose centres lie in it; where it fits between two, those that it touches."""
    west, south, east, north = extent
    breadth = east - west if east >= west else east - west + 360
    beyond = (
        np.abs(axes.lat - (south + north) / 2) - (north - south) / 2,
        np.abs(_signed(axes.lon - west - breadth / 2)) - breadth / 2,
    )
    rows, columns = (
        np.flatnonzero(distances <= (_EDGE if distances.min() <= _EDGE else reach))
        for distances, reach in zip(beyond, _reaches(axes))
    )
    if not len(rows) or not len(columns):
        raise InputError(
            f"None of its cells is in EXTENT ({place_name(west, south)} to {place_name(east, north)}): it "
            f"covers {_coverage(axes)}. Check EXTENT and its CRS."
        )
    return rows, columns


def _holding(axes: GridAxes, names: Sequence[str], points: Array) -> tuple[dict[int, list[str]], list[str]]:
    """The stations in each cell that has any, and those in none."""
    reach_north, reach_east = _reaches(axes)
    held: dict[int, list[str]] = {}
    outside = []
    for name, (lon, lat) in zip(names, points.tolist()):
        north = np.abs(axes.lat - lat)
        east = np.abs((axes.lon - lon + 180) % 360 - 180)
        if north.min() <= reach_north and east.min() <= reach_east:
            held.setdefault(int(north.argmin()) * len(east) + int(east.argmin()), []).append(name)
        else:
            outside.append(name)
    return held, outside


def _reaches(axes: GridAxes) -> tuple[float, float]:
    """From a cell's centre to its edges, north and east. A single row is as high as its cells are wide."""
    steps = [np.abs(_signed(np.diff(axis))) for axis in (axes.lat, axes.lon)]
    spacings = [float(np.median(own)) for own in steps if len(own)] or [_USUAL_SPACING]
    # A Gaussian grid's rows are not quite even.
    return spacings[0] * 0.505, spacings[-1] * 0.505


def _signed(longitudes: Array) -> Array:
    return np.round((longitudes + 180) % 360 - 180, 6) + 0.0


def _coverage(axes: GridAxes) -> str:
    west, east = _signed(np.array([axes.lon.min(), axes.lon.max()])).tolist()
    return f"{place_name(west, float(axes.lat.min()))} to {place_name(east, float(axes.lat.max()))}"
