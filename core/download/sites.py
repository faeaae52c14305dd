"""The stations that a download will give: a name, a position and the model's cell for each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress
from ..reading.text.positions import place_name
from ..wording import counted, listed, named_stations
from .cells import ModelCell, centres_of


@dataclass(frozen=True)
class PowerSite:
    name: str
    lon: float
    lat: float
    cell: ModelCell


def sites_at_cells(cells: Iterable[ModelCell]) -> list[PowerSite]:
    return [PowerSite(cell.name, cell.lon, cell.lat, cell) for cell in cells]


def sites_at_points(points: Array, names: Sequence[str], progress: Progress) -> list[PowerSite]:
    """`points` are rows of (lon, lat). One without a name is called after its position."""
    placed = (np.abs(points[:, 0]) <= 360) & (np.abs(points[:, 1]) <= 90)
    if not placed.any():
        raise InputError("POINTS has no point that lies on the globe. Check its CRS, filter and selection.")
    if not placed.all():
        lost = (names[row] or f"point {row + 1}" for row in np.flatnonzero(~placed).tolist())
        progress.warn(
            f"Not downloaded: {named_stations(lost)}, with no position on the globe. Check their geometry "
            "and the CRS of POINTS."
        )
    # A millionth of a degree is a decimetre: no more than what a change of CRS leaves in a name.
    points = np.round(points[placed], 6)
    points[:, 0] -= 360 * np.sign(points[:, 0]) * (np.abs(points[:, 0]) > 180)
    kept_names = (name for name, is_placed in zip(names, placed) if is_placed)
    sites = dict.fromkeys(
        PowerSite(name or place_name(lon, lat), lon, lat, ModelCell(cell_lat, cell_lon))
        for name, (lon, lat), (cell_lon, cell_lat) in zip(
            kept_names, points.tolist(), centres_of(points).tolist()
        )
    )
    if repeats := len(points) - len(sites):
        progress.info(f"Left out {counted(repeats, 'point')} with the name and position of an earlier one.")
    return _told_apart(list(sites), progress)


def by_cell(sites: Iterable[PowerSite]) -> dict[ModelCell, list[PowerSite]]:
    groups = defaultdict(list)
    for site in sites:
        groups[site.cell].append(site)
    return dict(groups)


def warn_of_shared_cells(sites: Iterable[PowerSite], progress: Progress) -> None:
    shared = [
        f"{listed((site.name for site in group), most=8)} in {cell.name}"
        for cell, group in by_cell(sites).items()
        if len(group) > 1
    ]
    if shared:
        more = f"; and those in {counted(len(shared) - 15, 'more cell')}" if len(shared) > 15 else ""
        progress.warn(
            f"Some points share a cell of the model ({'; '.join(shared[:15])}{more}). Each cell is fetched "
            "once, and its points get identical records, which make kriging and its validation look better "
            "than they are. For a map, keep one point in each cell, or give an area."
        )


def _told_apart(sites: list[PowerSite], progress: Progress) -> list[PowerSite]:
    """Places that share a name would be pooled as one station."""
    taken = {site.name for site in sites}
    numbers: dict[str, int] = {}
    distinct = []
    renamed = []
    for site in sites:
        name = site.name
        if name in numbers:
            while name in taken:
                numbers[site.name] += 1
                name = f"{site.name} ({numbers[site.name]})"
            taken.add(name)
            renamed.append(name)
        numbers.setdefault(site.name, 1)
        distinct.append(PowerSite(name, site.lon, site.lat, site.cell))
    if renamed:
        progress.warn(
            f"Points at different places have the same name, so {named_stations(renamed)} got a number. "
            "For other names, choose another POINTS_FIELD."
        )
    return distinct
