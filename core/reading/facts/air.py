"""The density of the air, from a column of it or from temperature and the pressure at the station."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array
from ...progress import Progress
from ...records.screening.missing_codes import certain_codes
from ...wind_power import AIR_DENSITIES, dry_air_density
from ...wording import named_stations
from ..formats.format import OWN_TABLE, Format
from ..text.names import spaced
from ..text.words import key

STATION_PRESSURE = "station_pressure"
UNSPECIFIED_PRESSURE = "unspecified_pressure"
"""Columns in hPa, which go with `air_dens` until the elevations are known. The latter's name in the table did
not say whether it was reduced to sea level."""

_HECTOPASCALS = {
    "hpa|h pa|mb|m b|m ?bar|millibars?": 1.0,
    "k ?pa": 10.0,
    "pa": 0.01,
    "in ?hg": 33.8639,
    "mm ?hg": 1.33322,
    "atm": 1013.25,
}
_BY_MAGNITUDE = {(50, 110): 10.0, (810, 1100): 1.0, (50_000, 110_000): 0.01}
"""Below 810, a mountain's hPa cannot be told from mmHg."""
_SCALES = {"C": "(deg ?)?c|cel[sc]ius", "F": "(deg ?)?f|fahrenheit", "K": "k|kelvin"}
# Only these words may stand beside the quantity's own, which rules out soil, dew point, vapour and sea level.
_PLAIN = r"air|mean|avg|average|daily|hourly|at|in|deg(rees?)?|\d+ ?m"
_AT_THE_STATION = r"(station|stn)( level)?|surface|sfc|abs(olute)?|ps|psfc|qfe|p\d+m"
_TEMPERATURE = (
    r"(air|luft)?temp(eratur[ea]?)?|t ?\d+m|t(air|avg|mean)|t (c|air)|air tc|dry ?bulb",
    "|".join([_PLAIN, "ambient|out(side|door)?", *_SCALES.values()]),
)
_PRESSURE = (
    r"(air ?)?pres(s|sure|sion|ion|sao)?|luftdruck|baro(meter)?|bp|ps|psfc|qfe|p\d+m|p(?= (h|k|mb))",
    "|".join([_PLAIN, "atmospheric|barometric", _AT_THE_STATION, *_HECTOPASCALS]),
)
_DENSITY = (r"(air ?)?dens(ity)?|rho|luftdichte", rf"{_PLAIN}|kg ?m ?3")
_USUAL_DENSITIES = (0.6, 1.6)
_CELSIUS = (-90.0, 60.0)
_PRESSURES = (450.0, 1100.0)
_SEA_LEVEL = 1013.25
_LOWEST_AT_SEA_LEVEL = 1000.0
"""hPa. A record's mean pressure at sea level is seldom lower."""
_LOWLAND = 100.0
"""m. Below it, the pressure at sea level is within about 1% of the station's."""
_MOST_DEPARTURE = 0.06
"""Of a mean pressure from the standard atmosphere's. The South Pole's is 5% below it."""


@dataclass(frozen=True)
class AirColumns:
    """Indexes into `names`: of the density, or of the temperature and the pressure, or none."""

    names: Sequence[str]
    columns: tuple[int, ...]
    is_documented: bool = False
    """Whether a provider says that they are in °C, unless named otherwise, and at the station's level."""

    @classmethod
    def find(cls, names: Sequence[str], known: Format) -> AirColumns:
        is_documented = known is not OWN_TABLE and bool(known.air or not known.has_sensors)
        if is_documented:
            pair = [
                [index for index, name in enumerate(names) if re.fullmatch(pattern, key(name))]
                for pattern in known.air
            ]
        elif densities := _named(names, *_DENSITY):
            return cls(names, (densities[0],))
        else:
            pressures = sorted(_named(names, *_PRESSURE), key=lambda at: not _has(names[at], _AT_THE_STATION))
            pair = [_named(names, *_TEMPERATURE), pressures]
        return cls(names, tuple(found[0] for found in pair) if all(pair) else (), is_documented)

    def read(self, numbers: Callable[[int], Array], progress: Progress) -> dict[str, Array]:
        """`air_dens`, and the pressure that it came from; nothing where a unit is in doubt."""
        if not self.columns:
            return {}
        if len(self.columns) == 1:
            densities = _within(numbers(self.columns[0]), *AIR_DENSITIES)
            is_air = _USUAL_DENSITIES[0] < _median(densities) < _USUAL_DENSITIES[1]
            return {"air_dens": densities} if is_air else {}
        temperature, pressure = (self.names[index] for index in self.columns)
        is_metric = not _has(pressure, "in ?hg")
        celsius = _celsius(numbers(self.columns[0]), temperature, is_metric, self.is_documented)
        hectopascals = _hectopascals(numbers(self.columns[1]), pressure, self.is_documented)
        if celsius is None or hectopascals is None:
            name, unit = (temperature, "C") if celsius is None else (pressure, "hPa")
            progress.info(
                f'No air density is taken, since the unit of "{name}" is in doubt. Give it in the name, as '
                f"in ({unit})."
            )
            return {}
        is_at_station = self.is_documented or _has(pressure, _AT_THE_STATION)
        return {
            "air_dens": dry_air_density(celsius, hectopascals),
            STATION_PRESSURE if is_at_station else UNSPECIFIED_PRESSURE: hectopascals,
        }


def densities_at_station_level(records: pd.DataFrame, progress: Progress) -> pd.Series:
    """`air_dens`, but for the stations whose pressure cannot be, or may not be, their own."""
    densities = records["air_dens"]
    stations = records["station"]
    for column in (STATION_PRESSURE, UNSPECIFIED_PRESSURE):
        if column not in records:
            continue
        means = records.reindex(columns=[column, "elevation"]).groupby(stations, observed=True).mean()
        pressure = means[column]
        elevation = means["elevation"]
        # The standard atmosphere of ISO 2533.
        expected = _SEA_LEVEL * (1 - 0.0065 * elevation / 288.15) ** 5.2559
        wrong = (pressure / expected - 1).abs() > _MOST_DEPARTURE
        doubtful = elevation.isna() & (pressure >= _LOWEST_AT_SEA_LEVEL) & (column == UNSPECIFIED_PRESSURE)
        if column == UNSPECIFIED_PRESSURE:
            wrong |= (elevation > _LOWLAND) & (pressure > (expected + _SEA_LEVEL) / 2)
        if wrong.any():
            where = named_stations(
                f"{name}: {pressure[name]:.0f} hPa at {elevation[name]:.0f} m" for name in means.index[wrong]
            )
            progress.warn(
                f"The pressure does not fit the elevation at {where}, so no air density is taken from it. "
                "Give the pressure at the station, not at sea level, and check the elevation."
            )
        if doubtful.any():
            progress.info(
                f"The pressure may be reduced to sea level at {named_stations(means.index[doubtful])}, so no "
                'air density is taken from it. If it is not, call it "station pressure", or give the '
                "elevation."
            )
        densities = densities.mask(stations.isin(means.index[wrong | doubtful]) & records[column].notna())
    return densities


def _named(names: Sequence[str], quantity: str, others: str) -> list[int]:
    pattern = re.compile(rf"(({others}) )*({quantity})( ({others}|{quantity}))*")
    return [index for index, name in enumerate(names) if len(name) < 60 and pattern.fullmatch(_words(name))]


def _words(name: str) -> str:
    return key(spaced(name))


def _has(name: str, words: str) -> bool:
    return bool(re.search(rf"\b({words})\b", _words(name)))


def _celsius(written: Array, name: str, is_metric: bool, is_documented: bool) -> Array | None:
    sound = written[(written > _CELSIUS[0]) & (written < 500)]
    if not len(sound):
        return np.full(len(written), np.nan)
    scale = next((scale for scale, words in _SCALES.items() if _has(name, words)), "")
    if not scale:
        usual, high = np.percentile(sound, [50, 99])
        # Whole numbers may be tenths of a degree.
        has_decimals = bool((sound % 1).any())
        if high <= 50 and (is_documented or (is_metric and usual <= 32)):
            scale = "C"
        elif has_decimals and 220 < usual < 320:
            scale = "K"
        elif has_decimals and 50 < usual < 100:
            scale = "F"
        else:
            return None
    celsius = (written - 32) / 1.8 if scale == "F" else written - 273.15 * (scale == "K")
    celsius = _within(np.where(written > _CELSIUS[0], celsius, np.nan), *_CELSIUS)
    return celsius if 2 * np.isfinite(celsius).sum() > len(sound) else None


def _hectopascals(written: Array, name: str, is_documented: bool) -> Array | None:
    written = np.where(certain_codes(written, 1.0) | (written <= 0), np.nan, written)
    usual = _median(written)
    if np.isnan(usual):
        return written
    sizes = [size for words, size in _HECTOPASCALS.items() if _has(name, words)]
    sizes += [size for (least, most), size in _BY_MAGNITUDE.items() if least < usual < most]
    sizes += [1.0] * is_documented
    if not sizes or not _PRESSURES[0] < usual * sizes[0] < _PRESSURES[1]:
        return None
    return _within(written * sizes[0], *_PRESSURES)


def _within(values: Array, least: float, most: float) -> Array:
    return np.where((values >= least) & (values <= most), values, np.nan)


def _median(values: Array) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.nan
