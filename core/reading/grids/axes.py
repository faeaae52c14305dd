"""Where and when a variable's numbers hold."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...records.timing.calendar import DAY
from .calendars import decoded_times
from .stored import StoredVariable

LONGEST_AXIS = 5_000_000
_NAMES = {"longitude": "lon|longitude", "latitude": "lat|latitude"}
_UNITS = {"longitude": "degrees?_?e(ast)?", "latitude": "degrees?_?n(orth)?"}
_SINGLE_PRECISION = 2e-5
"""Degrees, at a longitude of 360."""


@dataclass(frozen=True, eq=False)
class GridAxes:
    lon: Array
    """As the file has them, which may be 0 to 360."""
    lat: Array
    times: Array
    across: str
    """The dimension of longitude; "" for a single place,"""
    down: str
    """that of latitude,"""
    along: tuple[str, ...]
    """and those of time: two for forecasts by start and step, none for one moment."""

    @classmethod
    def of(cls, variable: StoredVariable, variables: Mapping[str, StoredVariable]) -> GridAxes:
        beside = [each for each in variables.values() if set(each.sizes) <= set(variable.sizes)]
        lon = _coordinate(beside, "longitude")
        lat = _coordinate(beside, "latitude")
        if lon is None or lat is None or set(lon.sizes) & set(lat.sizes):
            raise InputError(
                f'"{variable.name}" is not on a grid of latitudes and longitudes. Regrid it to one, or save '
                "the places that you need as CSV."
            )
        time = _time(beside)
        if time is None or set(time.sizes) & {*lon.sizes, *lat.sizes}:
            raise InputError(f'"{variable.name}" has no times. Open it as a raster layer instead.')
        if max(math.prod(each.sizes.values()) for each in (lon, lat, time)) > LONGEST_AXIS:
            raise InputError(
                f"It has more than {LONGEST_AXIS:,} times, rows or columns, which is the limit. Split it."
            )
        axes = cls(
            _degrees(lon),
            _degrees(lat),
            decoded_times(time),
            "".join(lon.sizes),
            "".join(lat.sizes),
            tuple(time.sizes),
        )
        if not (np.abs(axes.lon) <= 720).all() or not (np.abs(axes.lat) <= 90).all():
            raise InputError(f'"{lon.name}" and "{lat.name}" are not degrees. Correct them.')
        if np.isnat(axes.times).all():
            raise InputError(f'"{time.name}" has no readable date. Check its unit, or download it again.')
        return axes

    @cached_property
    def step(self) -> float:
        """The shortest between its times, in days; 0 for one moment."""
        steps = np.diff(self._moments.view(np.int64))
        return float(steps.min()) / DAY if len(steps) else 0.0

    @cached_property
    def span(self) -> tuple[int, int]:
        seconds = self._moments.view(np.int64)
        return int(seconds[0]), int(seconds[-1])

    @property
    def has_only_first_days(self) -> bool:
        """Of several months, as monthly means by hour of the day have."""
        months = self._moments.astype("datetime64[M]")
        return bool(months[0] != months[-1] and (self._moments.astype("datetime64[D]") == months).all())

    @cached_property
    def _moments(self) -> Array:
        return np.unique(self.times[~np.isnat(self.times)])


def _coordinate(beside: list[StoredVariable], axis: str) -> StoredVariable | None:
    for each in beside:
        is_named = re.fullmatch(_NAMES[axis], each.name.lower()) or each.text("standard_name") == axis
        if len(each.sizes) <= 1 and (is_named or re.fullmatch(_UNITS[axis], each.text("units").lower())):
            return each
    return None


def _time(beside: list[StoredVariable]) -> StoredVariable | None:
    """In a file made from GRIB, "time" is when the forecast began, and "valid_time" what it is for."""
    found = [
        each for each in beside if re.search(" since |^day as ", each.text("units")) or each.name == "date"
    ]
    return max(
        found,
        key=lambda each: (each.name == "valid_time", each.name == "time", each.name in each.sizes),
        default=None,
    )


def _degrees(variable: StoredVariable) -> Array:
    """Without the noise of single precision, so that a cell has one name in every file."""
    values = variable.whole().ravel()
    short = np.round(values, 4)
    return np.where(np.abs(values - short) < _SINGLE_PRECISION, short, np.round(values, 6)) + 0.0
