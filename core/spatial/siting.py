"""Where to measure next: each place cuts the mean kriging variance most, given the places before it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg.blas import dger
from scipy.spatial import cKDTree

from ..arrays import Array
from ..errors import InputError
from ..parallel import cancellable
from ..progress import LOGGED, Progress, Stage, stages
from ..wording import counted
from .fast.matrix_products import product
from .interpolator import chunks
from .kriging.global_solver import GlobalSolver
from .kriging.kriging import Kriging
from .kriging.lognormal import lognormal_std_error
from .kriging.neighbourhood import ALL_STATIONS_UP_TO
from .kriging.validity import check_variances
from .mapping import MapArea
from .stations import Stations
from .variogram.covariance import CovarianceModel

MOST_CANDIDATES = 10_000
MOST_SUGGESTIONS = 500
AREA_POINTS = 3000
_ROUNDING = 1e-6
_SAME_PLACE_KM = 1e-3
_LEAST_VARIANCE = 1e-9
"""As a share of the variogram's, so that nothing is divided by rounding errors."""


def area_points(area: MapArea) -> Array:
    """The centres of the area's cells, or of as many coarser cells as stand for them."""
    grid = area.grid
    cells = area.grid.rows * area.grid.columns
    side = max(grid.shape) * min(math.sqrt(AREA_POINTS / cells), 1.0)
    for _ in range(3):
        coarse = grid.coarsened(min(math.floor(side), 2000))
        inside = np.ones(coarse.shape, dtype=bool) if area.mask is None else area.mask(coarse)
        if inside.sum() > 0.7 * AREA_POINTS or coarse.shape == grid.shape:
            break
        side *= min(math.sqrt(0.9 * AREA_POINTS / max(inside.sum(), 1)), 8.0)
    if not inside.any():
        raise InputError(
            "No cell lies inside MASK. Check that it overlaps EXTENT, and that the cells are smaller than it."
        )
    return coarse.centres()[inside.ravel()]


def refuse_large_network(stations: Stations) -> None:
    if len(stations) > ALL_STATIONS_UP_TO:
        raise InputError(
            f"There are {len(stations):,} stations, and the limit is {ALL_STATIONS_UP_TO:,}. "
            "Select those in and around the area."
        )


def suggest_stations(
    kriging: Kriging, area: Array, candidates: Array, count: int, progress: Progress = LOGGED
) -> pd.DataFrame:
    """Chooses places one by one, each the one that cuts the mean kriging variance over an area most.

    Args:
        kriging: Ordinary kriging with all stations.
        area: Rows of (x, y) in km on the stations' plane, which stand for the area.
        candidates: The places to choose from, in the same form.
        count: How many to choose.
        progress: Takes messages, and can cancel.

    Returns:
        A row for each choice: `candidate` (its row), `rank`, the `std_err` there before it is measured, in
        the values' unit, and the fall of the mean variance in percent: `gain_pct` of what was left, and
        `total_pct` of the original.

    Source:
        The criterion is that of Sacks, Welch, Mitchell and Wynn (1989).

    >>> from windkrige.core import KrigingSettings, Variogram, VariogramSettings, fit_kriging, make_stations
    >>> points = [(32.0, 0.0), (33.0, 0.0), (32.0, 1.0), (33.0, 1.0)]
    >>> stations = make_stations(points, [3.0, 4.0, 5.0, 6.0], "EPSG:4326")
    >>> given = VariogramSettings.fixed(Variogram("spherical", 0.1, 1.0, 300))
    >>> kriging = fit_kriging(stations, KrigingSettings(given))
    >>> area = np.array([(x, y) for x in range(-50, 51, 10) for y in range(-50, 51, 10)], dtype=float)
    >>> suggest_stations(kriging, area, np.array([[50.0, 50.0], [0.0, 0.0]]), 1)["candidate"].tolist()
    [1]
    """
    solver = kriging.solver
    refuse_large_network(kriging.stations)
    if not isinstance(solver, GlobalSolver) or kriging.terms:
        raise InputError(
            "Suggesting places needs ordinary kriging with all stations: no trend and no window."
        )
    if len(candidates) > MOST_CANDIDATES:
        raise InputError(
            f"There are {len(candidates):,} CANDIDATES, and the limit is {MOST_CANDIDATES:,}. "
            "Thin them, or leave it empty."
        )
    rows = _free_rows(candidates, kriging.stations.xy, count, progress)
    places = candidates[rows]
    area = area[np.isfinite(area).all(axis=1)]
    errors = cancellable(
        lambda: _ErrorCovariance(kriging.variogram, kriging.stations.xy, solver, places), progress
    )
    plan = _Plan(errors, area, Stage(progress, 0.0, 0.3))
    ranks = range(1, min(count, len(places)) + 1)
    choices = [plan.measure_best() for _ in stages(ranks, Stage(progress, 0.3, 1.0))]
    chosen = [choice.place for choice in choices]
    variances = np.array([choice.variance for choice in choices])
    return pd.DataFrame(
        {
            "candidate": rows[chosen],
            "rank": list(ranks),
            "std_err": _std_errors(kriging, places[chosen], variances),
            "gain_pct": [choice.gain_pct for choice in choices],
            "total_pct": [choice.total_pct for choice in choices],
        }
    )


class _ErrorCovariance:
    """Of the kriging errors at any points with those at the candidate places. Nuggets are not shared."""

    def __init__(
        self, variogram: CovarianceModel, stations: Array, solver: GlobalSolver, places: Array
    ) -> None:
        self.variogram = variogram
        self.places = places
        self._solver = solver
        self._stations = stations
        to_places = self._between(stations, places)
        self._weights = product(solver.precision, to_places) + solver.mean_weights[:, None]
        self._multipliers = solver.mean_weights @ to_places - solver.mean_variance

    def with_points(self, xy: Array) -> Array:
        """Points by places."""
        explained = product(self._between(xy, self._stations), self._weights)
        return self._between(xy, self.places) - explained - self._multipliers

    def variances(self, xy: Array, progress: Progress) -> Array:
        parts = chunks(len(xy), len(self._stations) // 4, progress)
        return np.concatenate([self._solver.at_points(xy[part]).variance for part in parts])

    def _between(self, first: Array, second: Array) -> Array:
        return self.variogram.covariance_between(first, second, with_nugget=False)


@dataclass(frozen=True)
class _Choice:
    place: int
    variance: float
    gain_pct: float
    total_pct: float


class _Plan:
    """The kriging errors over the area and at the places, as they will be once the chosen are measured."""

    def __init__(self, errors: _ErrorCovariance, area: Array, progress: Progress) -> None:
        self._errors = errors
        parts = chunks(len(area), len(errors.places) // 4, progress)
        self._area_with_places = np.asfortranarray(
            np.vstack([errors.with_points(area[part]) for part in parts])
        )
        standing_still = Stage(progress, 1.0, 1.0)
        self._place_variances = errors.variances(errors.places, standing_still)
        self._original_mean = float(errors.variances(area, standing_still).mean())
        self._mean_variance = self._original_mean
        self._chosen: list[int] = []
        self._learnt = np.empty((0, len(errors.places)))

    def measure_best(self) -> _Choice:
        shared = self._area_with_places
        divisors = np.maximum(self._place_variances, _LEAST_VARIANCE * self._errors.variogram.variance)
        gains = np.einsum("ac,ac->c", shared, shared) / len(shared) / divisors
        gains[self._chosen] = -1.0
        best = int(gains.argmax())
        before = self._mean_variance
        self._mean_variance = before - gains[best]
        choice = _Choice(
            place=best,
            variance=max(self._place_variances[best], 0.0),
            gain_pct=100 * gains[best] / before,
            total_pct=100 * (1 - self._mean_variance / self._original_mean),
        )
        self._measure(best, math.sqrt(divisors[best]))
        if self._mean_variance < -_ROUNDING * self._original_mean:
            raise InputError(
                f"The variogram ({self._errors.variogram}) is too smooth for these stations: its kriging "
                "variances are lost in rounding. Give it a small NUGGET, or choose another model."
            )
        return choice

    def _measure(self, place: int, std_error: float) -> None:
        """Takes from every error the part that it shares with the error at this place."""
        (at_first,) = self._errors.with_points(self._errors.places[[place]])
        of_places = (at_first - self._learnt[:, place] @ self._learnt) / std_error
        of_area = self._area_with_places[:, place] / std_error
        self._area_with_places = dger(-1.0, of_area, of_places, a=self._area_with_places, overwrite_a=1)
        self._place_variances = self._place_variances - of_places**2
        self._learnt = np.vstack([self._learnt, of_places])
        self._chosen.append(place)
        # A variogram that suits the present stations may not suit them with one more.
        check_variances(self._place_variances, self._errors.variogram)


def _free_rows(candidates: Array, stations: Array, count: int, progress: Progress) -> Array:
    """The rows of the candidates that are distinct places without a station."""
    if not 1 <= count <= MOST_SUGGESTIONS:
        raise InputError(f"COUNT is {count}. Give 1 to {MOST_SUGGESTIONS}.")
    rows = np.flatnonzero(np.isfinite(candidates).all(axis=1))
    if len(rows):
        _, first_of_each = np.unique(candidates[rows], axis=0, return_index=True)
        rows = np.sort(rows[first_of_each])
    to_station_km, _ = cKDTree(stations).query(candidates[rows])
    rows = rows[to_station_km > _SAME_PLACE_KM]
    if not len(rows):
        raise InputError(
            "Every candidate is at a station or has no position. Give other CANDIDATES, or none."
        )
    if len(rows) < len(candidates):
        passed = counted(len(candidates) - len(rows), "candidate")
        progress.info(f"Passed over {passed} at a station, repeated or without a position.")
    if len(rows) < count:
        progress.warn(f"COUNT is {count}, but there are only {counted(len(rows), 'candidate')}.")
    return rows


def _std_errors(kriging: Kriging, places: Array, variances: Array) -> Array:
    if kriging.model.transform == "log":
        return lognormal_std_error(kriging.predict(places, {}).values, variances)
    return np.sqrt(variances)
