"""The model's cells in EXTENT and MASK.

The cells' centres are taken to each area's CRS, and not the reverse: an outline that holds a pole or crosses
the 180th meridian is no polygon in degrees.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from qgis.core import QgsGeometry, QgsPoint, QgsRectangle

from ....core.arrays import Array
from ....core.download.cells import ModelCell, centres_around, centres_of, distinct_cells
from ....core.download.queries import refuse_large_area
from ....core.errors import InputError
from ....core.progress import Progress
from ....core.reading.station_rules import KM_PER_DEGREE
from ....core.spatial.geometry.grid import Grid
from ....core.wording import counted
from ..inputs.crs import LayerCrs
from ..inputs.masks import MaskLayer
from ..inputs.station_list import wgs84
from ..job import Job

_OUTLINE_STEP_KM = 2.0
_MOST_OUTLINE_STEPS = 20_000
_HAIR = 1e-7
"""By which an extent grows, so that its edges count and a single point has an area."""
_ACROSS_180 = re.compile(r"\s*\+?[\d.]+\s*,\s*-[\d.]+\s*,")


def cells_in_area(job: Job) -> list[ModelCell]:
    """Those whose centre lies in it. A polygon that meets none of these gets the cells that it overlaps."""
    areas = []
    if job.given("MASK"):
        mask = MaskLayer(job)
        areas.append(_Area(mask.polygons, mask.crs, job.progress))
    if job.given("EXTENT"):
        areas.append(_extent_area(job))
    centres = _within(min((area.nearby_centres() for area in areas), key=len), areas[1:])
    holders = areas[0].holders(centres, are_cells=True)
    centres = centres[holders >= 0]
    chosen = set(map(tuple, centres.tolist()))
    added: set[tuple[float, ...]] = set()
    for outline in areas[0].outlines(without=set(holders.tolist())):
        overlapped = set(map(tuple, centres_of(_within(outline, areas[1:])).tolist()))
        added |= overlapped if overlapped.isdisjoint(chosen) else set()
    if not chosen and len(areas) > 1:
        added |= set(map(tuple, centres_of(_within(next(areas[1].outlines()), areas[:1])).tolist()))
    if not chosen and not added:
        raise InputError(
            "EXTENT and MASK do not overlap. Check their CRS, or give only one of them."
            if len(areas) > 1
            else "The area does not lie on the globe. Check its CRS; an EXTENT is given as west, east, "
            "south, north and a CRS, as in 29,35,-2,4 [EPSG:4326]."
        )
    if added:
        job.progress.info(
            f"The area, or a part of it, holds no cell's centre, and gets the {counted(len(added), 'cell')} "
            "that it overlaps."
        )
    return distinct_cells(np.array([*chosen, *added]))


class _Area:
    """Polygons in their own CRS. All points that go in and out are rows of (lon, lat)."""

    def __init__(self, polygons: Sequence[QgsGeometry], crs: LayerCrs, progress: Progress) -> None:
        self._polygons = polygons
        self._crs = crs
        self._progress = progress
        boxes = [polygon.boundingBox() for polygon in polygons]
        self._lows = np.array([(box.xMinimum(), box.yMinimum()) for box in boxes])
        self._highs = np.array([(box.xMaximum(), box.yMaximum()) for box in boxes])

    def nearby_centres(self) -> Array:
        """All that could lie in the polygons."""
        low = self._lows.min(axis=0)
        high = self._highs.max(axis=0)
        width, height = high - low
        lattice = self._crs.to_lonlat(Grid(self._crs, low[0], high[1], width, height, 1, 1).lattice(41))
        known = lattice[_is_on_globe(lattice)]
        if not len(known):
            return known
        if len(known) < len(lattice):
            return centres_around((-180, -90, 180, 90))
        poles = np.array([[0.0, -90.0], [0.0, 90.0]])
        placed = self._crs.from_lonlat(poles)
        poles = poles[((low <= placed) & (placed <= high)).all(axis=1)]
        left, bottom = np.vstack([known, poles]).min(axis=0)
        right, top = np.vstack([known, poles]).max(axis=0)
        if len(poles) or right - left > 180:
            return centres_around((-180, bottom, 180, top))
        return centres_around((left, bottom, right, top))

    def holders(self, points: Array, are_cells: bool = False) -> Array:
        """For each point, the index of a polygon that holds it, or -1. Too many cells are refused early."""
        found = np.full(len(points), -1)
        placed = self._placed(points)
        upwards = np.argsort(placed[:, 1])
        northings = placed[upwards, 1]
        # Those at a pole will be one.
        counts = np.abs(points[:, 1]) < 90
        count = 0
        for index in np.argsort(-np.prod(self._highs - self._lows, axis=1)).tolist():
            self._progress.advance(0.0)
            left, bottom = self._lows[index]
            right, top = self._highs[index]
            band = upwards[northings.searchsorted(bottom) : northings.searchsorted(top, "right")]
            x = placed[band, 0]
            if not self._crs.km_per_unit:
                x = x - 360 * np.floor((x - left) / 360)
            is_near = (left <= x) & (x <= right) & (found[band] < 0)
            near = band[is_near]
            if len(near):
                inside = near[self._inside(self._polygons[index], x[is_near], placed[near, 1])]
                found[inside] = index
                count += int(counts[inside].sum())
                if are_cells:
                    refuse_large_area(count)
        return found

    def outlines(self, without: Collection[int] = ()) -> Iterator[Array]:
        """Points along each polygon's edges, close enough to fall in every cell that these cross."""
        step = _OUTLINE_STEP_KM / (self._crs.km_per_unit or KM_PER_DEGREE)
        for index, polygon in enumerate(self._polygons):
            if index not in without:
                self._progress.advance(0.0)
                dense = polygon.densifyByDistance(max(step, polygon.length() / _MOST_OUTLINE_STEPS))
                points = self._crs.to_lonlat(np.array([(each.x(), each.y()) for each in dense.vertices()]))
                yield points[_is_on_globe(points)]

    def _placed(self, points: Array) -> Array:
        """NaN for those that a projection folds onto the map from the far side of the globe."""
        placed = np.full(points.shape, np.nan)
        for start in range(0, len(points), 2000):
            self._progress.advance(0.0)
            some = points[start : start + 2000]
            moved = self._crs.from_lonlat(some)
            with np.errstate(invalid="ignore"):
                east, north = (self._crs.to_lonlat(moved) - some).T
                east = ((east + 180) % 360 - 180) * np.cos(np.radians(some[:, 1]))
                returns = np.hypot(east, north) < 0.01
            placed[start : start + 2000][returns] = moved[returns]
        return placed

    def _inside(self, polygon: QgsGeometry, x: Array, y: Array) -> Array:
        if polygon.isAxisParallelRectangle(0.0):
            return np.ones(len(x), dtype=bool)
        engine = QgsGeometry.createGeometryEngine(polygon.constGet())
        engine.prepareGeometry()
        inside = np.zeros(len(x), dtype=bool)
        for row, point in enumerate(zip(x.tolist(), y.tolist())):
            if row % 2000 == 0:
                self._progress.advance(0.0)
            inside[row] = engine.intersects(QgsPoint(*point))
        return inside


def _within(points: Array, areas: Sequence[_Area]) -> Array:
    for area in areas:
        points = points[area.holders(points) >= 0]
    return points


def _is_on_globe(points: Array) -> Array:
    return (np.abs(points[:, 0]) <= 540) & (np.abs(points[:, 1]) <= 90 + 2 * _HAIR)


def _extent_area(job: Job) -> _Area:
    """One that names no CRS is in the project's, or else in degrees."""
    crs = job.algorithm.parameterAsExtentCrs(job.parameters, "EXTENT", job.context)
    crs = crs if crs.isValid() else wgs84()
    box = job.algorithm.parameterAsExtent(job.parameters, "EXTENT", job.context)
    left = box.xMinimum()
    right = box.xMaximum()
    if not (np.isfinite([left, right, box.yMinimum(), box.yMaximum()]).all() and left <= right):
        raise InputError("EXTENT is empty. Give west, east, south, north, as in 29,35,-2,4 [EPSG:4326].")
    typed = job.parameters["EXTENT"]
    # QGIS swaps the sides of "177,-178,...", which would be the long way round the globe.
    if crs.isGeographic() and isinstance(typed, str) and _ACROSS_180.match(typed) and right - left > 180:
        left = box.xMaximum()
        right = box.xMinimum() + 360
    grown = QgsRectangle(left - _HAIR, box.yMinimum() - _HAIR, right + _HAIR, box.yMaximum() + _HAIR)
    return _Area([QgsGeometry.fromRect(grown)], LayerCrs(crs, job.context, "EXTENT"), job.progress)
