"""Inverse distance weighting."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.spatial.distance import cdist

from ..arrays import Array
from ..errors import InputError
from ..progress import LOGGED, Progress, Stage
from .fast.far_field import KernelSums
from .geometry.blocks import sample_rows
from .interpolator import Patch, Prediction, chunks
from .kriging.neighbourhood import Neighbourhood, describe_window
from .kriging.neighbours import Search
from .stations import Stations
from .variogram.variogram import ON_STATION_KM, check_parameters, isotropic_axes

POWERS = np.arange(0.5, 6.01, 0.5)
_USUAL_POWER = 2.0
_SMOOTH_UP_TO_POWER = 10
_ACCURACY = 2e-6
_MOST_VALIDATION_PAIRS = 4_000_000


@dataclass(frozen=True)
class IdwSettings:
    power: float | None = None
    """None: the one with the least leave-one-out error."""
    angle: float = 0.0
    ratio: float = 1.0
    neighbourhood: Neighbourhood = field(default_factory=Neighbourhood)

    def __post_init__(self) -> None:
        check_parameters(None, None, None, None, self.angle, self.ratio)
        if self.power is not None and not 0 <= self.power < np.inf:
            raise InputError(f"POWER is {self.power:g}. Give zero or more, or leave it empty.")


class Idw:
    """Exact at the stations. It gives no standard error."""

    terms: tuple[str, ...] = ()

    def __init__(self, stations: Stations, settings: IdwSettings, window: Neighbourhood | None) -> None:
        self.stations = stations
        self.window = window
        self._settings = settings
        self.power = _USUAL_POWER if settings.power is None else settings.power
        self._axes = isotropic_axes(settings.angle, settings.ratio)
        self._places = stations.xy @ self._axes
        self._search = None if window is None else Search(stations.xy, window)

    def predict(self, xy: Array, covariates: Mapping[str, Array]) -> Prediction:
        values = np.empty(len(xy))
        for part in chunks(len(xy), self.neighbour_count):
            neighbours = None if self._search is None else self._search.around(xy[part])
            values[part] = _weighted_mean(*self._pairs(xy[part], neighbours), self.power)
        return _estimate(values)

    def predict_patch(self, patch: Patch, covariates: Mapping[str, Array]) -> Prediction:
        values = np.full(patch.shape, np.nan)
        if self._search is not None:
            coordinates = patch.coordinates()
            for rows in chunks(patch.shape[0], self.neighbour_count * patch.shape[1] // 2):
                wanted = patch.wanted[rows]
                cells = coordinates[:, rows]
                if wanted.any():
                    sets = self._search.sets_of_cells(cells, wanted)
                    pairs = self._pairs(cells[:, wanted].T, sets.members[sets.of_point])
                    values[rows][wanted] = _weighted_mean(*pairs, self.power)
            return _estimate(values)
        if patch.nodes is not None and self.power <= _SMOOTH_UP_TO_POWER:
            values = self._from_sums(patch, patch.nodes)
        redo = np.isnan(values) & patch.wanted
        if redo.any():
            values[redo] = self.predict(patch.points(redo), {}).values
        return _estimate(values)

    def describe(self) -> str:
        angle = self._settings.angle
        ratio = self._settings.ratio
        stretch = "" if ratio == 1 else f", with ratio {ratio:g} along {angle:g}°"
        return f"Weights are distance to the power -{self.power:g}{stretch}. {describe_window(self.window)}"

    def prepare_for_patches(self) -> None:
        """Patches share nothing."""

    def leave_one_out(self, progress: Progress = LOGGED) -> Prediction:
        self.stations.require(2, "leave-one-out validation", "Add stations.")
        pairs = self.pairs_without_self(np.arange(len(self.stations)), progress)
        return _estimate(np.concatenate([_weighted_mean(*each, self.power) for each in pairs]))

    def pairs_without_self(self, rows: Array, progress: Progress) -> Iterator[tuple[Array, Array]]:
        for part in chunks(len(rows), self.neighbour_count, progress):
            own = rows[part]
            points = self.stations.xy[own]
            distances, values = self._pairs(
                points, None if self._search is None else self._search.around(points, own)
            )
            if self._search is None:
                distances[np.arange(len(own)), own] = np.inf
            yield distances, values

    @property
    def neighbour_count(self) -> int:
        return len(self.stations) if self._search is None else self._search.most

    def _pairs(self, xy: Array, neighbours: Array | None) -> tuple[Array, Array]:
        """Distances (infinite for padding) and values, points by stations."""
        places = xy @ self._axes
        if neighbours is None:
            return cdist(places, self._places), self.stations.values[None]
        east, north = (
            self._places[:, axis].take(neighbours, mode="clip") - places[:, [axis]] for axis in (0, 1)
        )
        distances = np.where(neighbours < len(self.stations), np.sqrt(east * east + north * north), np.inf)
        return distances, self.stations.values.take(neighbours, mode="clip")

    def _from_sums(self, patch: Patch, nodes: Array) -> Array:
        mean = self.stations.values.mean()
        spread = self.stations.values.std() or 1.0
        linear = np.array([np.ones(len(self.stations)), (self.stations.values - mean) / spread])
        kernel = partial(_inverse_power, self.power)
        sums = KernelSums(self._places, self._axes, kernel, linear, _relative_tolerance, ON_STATION_KM)
        weights, weighted = sums.on_patch(patch, nodes)
        with np.errstate(invalid="ignore", divide="ignore"):
            return mean + spread * weighted / weights


def fit_idw(stations: Stations, settings: IdwSettings | None = None, progress: Progress = LOGGED) -> Idw:
    settings = settings or IdwSettings()
    window = settings.neighbourhood.for_network(len(stations), progress)
    idw = Idw(stations, settings, window)
    if settings.power is None:
        idw.power = _best_power(idw, progress)
    return idw


def _best_power(idw: Idw, progress: Progress) -> float:
    stations = idw.stations
    rows = sample_rows(len(stations), _MOST_VALIDATION_PAIRS // idw.neighbour_count)
    pairs = list(idw.pairs_without_self(rows, Stage(progress, 0.0, 0.2)))
    predictable = np.concatenate([np.isfinite(distances).any(axis=1) for distances, _ in pairs])
    if len(stations) < 3 or not predictable.any() or not np.ptp(stations.values):
        progress.warn("These stations cannot tell one power from another, so the usual power 2 is used.")
        return _USUAL_POWER

    def error(power: float, done: float = 0.8) -> float:
        progress.advance(done)
        predictions = np.concatenate([_weighted_mean(*each, power) for each in pairs])
        return float(np.sqrt(np.mean((predictions - stations.values[rows])[predictable] ** 2)))

    rough = POWERS[np.argmin([error(power, 0.2 + power / 10) for power in POWERS])]
    bounds = np.clip([rough - 0.5, rough + 0.5], POWERS[0], POWERS[-1])
    power = round(
        float(minimize_scalar(error, bounds=bounds, method="bounded", options={"xatol": 0.005}).x), 2
    )
    progress.info(f"IDW power {power:g} has the least leave-one-out RMSE, {error(power, 1.0):.4g}.")
    return power


def _weighted_mean(distances: Array, values: Array, power: float) -> Array:
    nearest = distances.min(axis=1, keepdims=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        # Relative to the nearest station, no power overflows.
        weights = (nearest / distances) ** power if power else np.isfinite(distances).astype(float)
        on_station = nearest[:, 0] < ON_STATION_KM
        weights[on_station] = distances[on_station] == nearest[on_station]
        return (weights * values).sum(axis=1) / weights.sum(axis=1)


def _inverse_power(power: float, squares: Array) -> Array:
    if power == 0:
        return 0 * squares + 1
    np.reciprocal(squares, out=squares)
    return squares if power == 2 else np.power(squares, power / 2, out=squares)


def _relative_tolerance(sums: Array) -> Array:
    return _ACCURACY * sums[0].min()


def _estimate(values: Array) -> Prediction:
    unknown = np.broadcast_to(np.nan, values.shape)
    return Prediction(values, unknown, unknown)
