"""What the log says of averaging, whether or not it is undone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ..progress import Progress
from ..records.basis import Basis
from ..records.record import StationRecord
from ..wording import named_stations
from .hourly_wind import Averaging, HourlyWind

STEADIEST_HOURLY_SHAPE = 4.0
"""Only the steadiest trade winds come near it."""
_READINGS = (
    "The daily values vary as much as the hourly wind, and jump from day to day as no daily means do, at {}. "
    "They are taken as readings of a moment, with no averaging to undo. If they were all taken at one hour, "
    "they miss the daily cycle."
)


def tell_of_averaging(
    records: Sequence[StationRecord],
    winds: Mapping[str, HourlyWind],
    averaging: Averaging,
    progress: Progress,
) -> None:
    """`winds` is by station, and may lack some."""
    undone: dict[tuple[str, str], list[str]] = defaultdict(list)
    kept: dict[str, list[str]] = defaultdict(list)
    undated = []
    for record in records:
        wind = winds.get(record.name)
        if wind is None or not wind.recorded.mean > 0 or record.shares_times:
            continue
        basis = Basis.of(record)
        if wind.method:
            undone[basis.value if basis.is_of_averages else "mean", wind.method].append(record.name)
        elif basis.is_of_averages:
            kept[basis.value].append(record.name)
        elif record.step is None and not record.holds_peaks:
            undated.append(record.name)
    for (value, method), names in undone.items():
        progress.warn(_undone_note(value, method, names, winds))
    for value, names in kept.items():
        where = named_stations(names)
        progress.warn(f"At {where}: {kept_note(value)}" if averaging == "none" else _READINGS.format(where))
    _tell_of_undated(undated, winds, progress)


def kept_note(value: str) -> str:
    """For AVERAGING "none". `value` is such as "daily mean"."""
    return (
        f'AVERAGING is "none", so Weibull k, power density and energy are those of {value}s. Power density '
        "is then 10 to 50% below that of the wind itself. Energy is too low at calm sites, and too high at "
        "windy ones."
    )


def _undone_note(value: str, method: str, names: list[str], winds: Mapping[str, HourlyWind]) -> str:
    gains = [winds[name].power_gain - 1 for name in names]
    error = np.median([winds[name].power_error for name in names])
    size = f"{min(gains):.0%}"
    if f"{max(gains):.0%}" != size:
        size += f" to {max(gains):.0%}"
    better = "" if "range" in method else " Hourly records, or daily ones with their range, would lessen it."
    return (
        f"The values are taken as {value}s at {named_stations(names)}. The hourly wind is estimated from "
        f"{method}, which raises power density by {size}. The standard errors count ± {error:.0%} of power "
        f'density for that.{better} If the values are not means, set AVERAGING to "none".'
    )


def _tell_of_undated(names: list[str], winds: Mapping[str, HourlyWind], progress: Progress) -> None:
    steady = [name for name in names if winds[name].recorded.shape > STEADIEST_HOURLY_SHAPE]
    if steady:
        progress.warn(
            f"The values have no times, and vary too little to be hourly, at {named_stations(steady)}. If "
            "they are daily or monthly means, power density and energy are far off. Choose a TIME_FIELD."
        )
    elif names:
        progress.info(f"The values have no times at {named_stations(names)}, and are taken as hourly.")
