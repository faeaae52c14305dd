"""Speed, power density and a turbine's yield at hub height. A screening estimate, not a flow model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..atlas.station_climate import averaging_note
from ..distributions.weibull import cumulative_hazard, excess_share, mean_speed, power_density
from ..errors import InputError
from ..parallel import mapped
from ..progress import LOGGED, Progress, Stage, stages
from ..records.aggregation import YEAR, dated, time_step
from ..records.record import by_station
from ..records.screening import screen, without_gaps
from ..spatial.geometry.grid import Window
from ..spatial.geometry.raster import Raster
from ..spatial.mapping import TILE_SIZE
from ..wind_power import AIR_DENSITY, power_from_mean_cube
from ..wording import listed

QUANTITIES = ("hub_speed", "power_dens", "energy_mwh", "cap_factor")
MOST_CURVE_POINTS = 2000
LIMITS = (
    "This is a screening estimate: one shear exponent, no flow over hills or obstacles, and no wake, "
    "availability or electrical losses."
)
_HOURS = YEAR / 3600


@dataclass(frozen=True)
class PowerCurve:
    """Linear between its points, and zero outside them."""

    speeds: Array
    kilowatts: Array

    @classmethod
    def of(cls, speeds: Any, kilowatts: Any) -> PowerCurve:
        points = np.column_stack([speeds, kilowatts]).astype(float)
        if not 2 <= len(points) <= MOST_CURVE_POINTS or not (
            np.isfinite(points).all() and points.min() >= 0 and points[:, 1].any()
        ):
            raise InputError(
                f"POWER_CURVE needs 2 to {MOST_CURVE_POINTS:,} rows, each with a speed in m/s and a power "
                "in kW, none negative and some above zero."
            )
        if points[:, 0].max() > 60:
            raise InputError(
                f"POWER_CURVE has speeds up to {points[:, 0].max():g}. Give m/s, and check that speed and "
                "power are not swapped."
            )
        if (np.diff(points[:, 0]) < 0).any():
            points = points[np.argsort(points[:, 0], kind="stable")]
        return cls(points[:, 0], points[:, 1])

    def at(self, speeds: Array) -> Array:
        return np.interp(speeds, self.speeds, self.kilowatts, left=0.0, right=0.0)

    def mean_under_weibull(self, scale: Array, shape: Array) -> Array:
        """Exact: the curve is a sum of steps and ramps, and each has a closed form."""
        widths = np.diff(self.speeds)
        rises = np.diff(self.kilowatts)
        slopes = np.divide(rises, widths, out=np.zeros(len(widths)), where=widths > 0)
        ramps = np.diff(slopes, prepend=0.0, append=0.0)
        steps = np.append(np.where(widths > 0, 0.0, rises), -self.kilowatts[-1])
        steps[0] += self.kilowatts[0]
        total = np.zeros(np.shape(scale))
        mean = mean_speed(scale, shape)
        for speed, step, ramp in zip(self.speeds, steps, ramps):
            if step or abs(ramp) > 1e-12 * self.kilowatts.max():
                with np.errstate(over="ignore"):
                    hazard = cumulative_hazard(speed / scale, shape)
                total += step * np.exp(-hazard) + ramp * mean * excess_share(hazard, shape)
        return np.maximum(total, 0.0)


@dataclass(frozen=True)
class Turbine:
    height: float = 10.0
    """Of the measurements, in m."""
    hub_height: float = 100.0
    shear: float = 1 / 7
    air_density: float = AIR_DENSITY
    curve: PowerCurve | None = None

    def __post_init__(self) -> None:
        for name, value in (
            ("HEIGHT", self.height),
            ("HUB_HEIGHT", self.hub_height),
            ("AIR_DENSITY", self.air_density),
        ):
            if not value > 0:
                raise InputError(f"{name} is {value:g}. Give a number above zero.")

    @property
    def speed_up(self) -> float:
        return float((self.hub_height / self.height) ** self.shear)

    @property
    def quantities(self) -> tuple[str, ...]:
        return QUANTITIES if self.curve else QUANTITIES[:2]

    def describe(self) -> str:
        return (
            f"Speeds at {self.height:g} m are multiplied by {self.speed_up:.3f} for {self.hub_height:g} m "
            f"(shear exponent {self.shear:.3g}), in air of {self.air_density:g} kg/m³. {LIMITS}"
        )

    def from_weibull(self, scale: Array, shape: Array) -> Array:
        """A row for each of `quantities`."""
        scale = scale * self.speed_up
        wind = [mean_speed(scale, shape), power_density(scale, shape, self.air_density)]
        return np.array(
            wind
            + (
                self._yield(self.curve, self.curve.mean_under_weibull(scale * self._to_standard_air, shape))
                if self.curve
                else []
            )
        )

    def from_speeds(self, speeds: Array) -> Array:
        hub = speeds * self.speed_up
        wind: list[Any] = [hub.mean(), power_from_mean_cube((hub**3).mean(), self.air_density)]
        return np.array(
            wind
            + (
                self._yield(self.curve, self.curve.at(hub * self._to_standard_air).mean())
                if self.curve
                else []
            )
        )

    @property
    def _to_standard_air(self) -> float:
        """A power curve is stated for standard air; this factor gives the speed that carries the same power
        there.
        """
        return float(np.cbrt(self.air_density / AIR_DENSITY))

    @staticmethod
    def _yield(curve: PowerCurve, mean_kilowatts: Any) -> list[Array]:
        return [mean_kilowatts * _HOURS / 1000, mean_kilowatts / curve.kilowatts.max()]


def energy_at_stations(
    observations: pd.DataFrame, turbine: Turbine, unit: str = "m/s", progress: Progress = LOGGED
) -> pd.DataFrame:
    """`station`, `n`, and `hub_speed` (m/s), `power_dens` (W/m²), `energy_mwh` (a year) and `cap_factor` (0
    to 1).
    """
    records = [
        without_gaps(each)
        for each in screen(by_station(observations), unit, Stage(progress, 0.0, 0.5)).records
    ]
    values = np.full((len(records), len(QUANTITIES)), np.nan)
    steps = []
    seasonal = []
    for row, _ in stages(range(len(records)), Stage(progress, 0.5, 1.0)):
        times = dated(records[row])[0]
        if len(records[row].speeds):
            values[row, : len(turbine.quantities)] = turbine.from_speeds(records[row].speeds)
        if len(times) > 1:
            steps.append(time_step(times))
            seasonal += [records[row].name] * (len(times) * steps[-1] < 0.7 * YEAR)
    if note := averaging_note(float(np.median(steps)) if steps else None):
        progress.warn(note)
    if seasonal:
        progress.warn(
            f"Well under a year of values at {listed(seasonal)}: the yearly energy assumes that all seasons "
            "are alike."
        )
    table = pd.DataFrame(
        {"station": [each.name for each in records], "n": [len(each.speeds) for each in records]}
    )
    return table.join(pd.DataFrame(values, columns=list(QUANTITIES)))


def energy_tiles(
    atlas: Raster, turbine: Turbine, progress: Progress = LOGGED
) -> Iterator[tuple[Window, Array]]:
    """The bands `turbine.quantities`, from a raster's bands weibull_a and weibull_k."""
    names = [name.lower() for name in atlas.names]
    if not {"weibull_a", "weibull_k"} <= set(names):
        raise InputError(
            f"ATLAS has no bands described weibull_a and weibull_k, only {listed(atlas.names)}. Give the "
            "output of Wind atlas."
        )
    atlas.grid.refuse_too_large()
    needed = [names.index("weibull_a"), names.index("weibull_k")]
    tiles = ((window, atlas.read(needed, window)) for window in atlas.grid.windows(TILE_SIZE))
    filled = False
    for (window, _), values in mapped(
        lambda tile: _on_cells(turbine, *tile[1]), tiles, atlas.grid.window_count(TILE_SIZE), progress
    ):
        filled = filled or bool(np.isfinite(values).any())
        yield window, values
    if not filled:
        raise InputError("No cell of ATLAS has a Weibull A above 0 and a k of 0.4 or more. Check its bands.")


def _on_cells(turbine: Turbine, scale: Array, shape: Array) -> Array:
    values = np.full((len(turbine.quantities), *scale.shape), np.nan, dtype=np.float32)
    known = (scale > 0) & (shape > 0.399)
    values[:, known] = turbine.from_weibull(scale[known], shape[known])
    return values
