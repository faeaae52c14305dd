"""What the atlas takes from each station's record."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..distributions.network_fit import NetworkFit, fit_distributions
from ..distributions.settings import FitSettings
from ..distributions.weibull import mean_speed, power_density, shape_with_calms
from ..errors import InputError
from ..progress import Progress, Stage
from ..records.aggregation import DAY
from ..records.means import MONTH_COLUMNS, MONTHS, climate_means
from ..records.record import StationRecord, by_station
from ..wording import counted, listed

REFERENCE_YEARS = 10.0
FEWEST_MAXIMA = 5
FEWEST_STATIONS = 3
_GUMBEL_COLUMNS = {"rl10": "level", "rl10_se": "level_se", "scale": "spread", "scale_se": "spread_se"}


@dataclass(frozen=True)
class AtlasSettings:
    exceedance: Sequence[float] = (20.0, 50.0, 80.0, 95.0)
    return_periods: Sequence[float] = ()
    monthly: bool = False

    def __post_init__(self) -> None:
        FitSettings(exceedance=self.exceedance, return_periods=self.return_periods)


@dataclass(frozen=True)
class StationClimate:
    table: pd.DataFrame
    """By station: `status`, `n`, `calm`, `mean`, `weibull_k`, the months, and of the annual maxima's
    Gumbel curve the 10-year `level` and the `spread`; each with its `_se`, and NaN where unknown.
    """
    step_seconds: float | None


def station_climate(
    observations: pd.DataFrame, settings: AtlasSettings, unit: str, progress: Progress
) -> StationClimate:
    records = by_station(observations)
    weibull = FitSettings(["weibull"], "mle", exceedance=(), long_term=True)
    fits = fit_distributions(records, weibull, unit, Stage(progress, 0.0, 0.6))
    table = _weibull_table(fits)
    table = table.join(
        _extremes(records, unit, Stage(progress, 0.6, 0.85))
        if settings.return_periods
        else _blank(list(_GUMBEL_COLUMNS.values()))
    )
    table = table.join(
        _months(records, unit, Stage(progress, 0.85, 1.0, quiet=True))
        if settings.monthly
        else _blank(MONTH_COLUMNS)
    )
    steps = [station.step for station in fits.stations if station.step]
    return StationClimate(table, float(np.median(steps)) if steps else None)


def averaging_note(step_seconds: float | None) -> str:
    """Empty if the records are frequent enough to show the wind's whole spread."""
    if not step_seconds or step_seconds < DAY / 2:
        return ""
    period = (
        "daily"
        if step_seconds < 2 * DAY
        else "monthly"
        if 25 * DAY < step_seconds < 35 * DAY
        else "long-period"
    )
    return (
        f"The records are {period} values. Averaging smooths away the strongest winds, so power density and "
        "energy come out lower than from hourly records, and exceedance speeds and return levels are those "
        "of such values."
    )


def _weibull_table(fits: NetworkFit) -> pd.DataFrame:
    best = fits.best.set_index("station")
    shape = shape_with_calms(best["shape"].to_numpy(), (best["calm"] / best["n"]).to_numpy(dtype=float))
    scale = best["mean"].to_numpy() / mean_speed(np.ones(len(shape)), shape)
    table = best[["status", "n", "calm", "mean", "mean_se"]].assign(
        weibull_a=scale,
        weibull_k=shape,
        weibull_k_se=best["shape_se"] * shape / best["shape"],
        power_dens=power_density(scale, shape),
    )
    table.loc[best["dist"].notna(), "status"] = "ok"
    dead = [name for finding in fits.findings if finding.kind == "dead_sensor" for name in finding.stations]
    table.loc[dead, "status"] = "left out: the sensor looks dead"
    return table


def _extremes(records: list[StationRecord], unit: str, progress: Progress) -> pd.DataFrame:
    if all(record.times is None for record in records):
        raise InputError(
            "Return levels need annual maxima, but the records have no times. Choose a TIME_FIELD, or "
            "clear RETURN_PERIODS."
        )
    gumbel = FitSettings(["gumbel"], aggregate="annual_max", exceedance=(), return_periods=[REFERENCE_YEARS])
    best = fit_distributions(records, gumbel, unit, Stage(progress, 0.0, 1.0, quiet=True)).best.set_index(
        "station"
    )
    usable = (best["n"] >= FEWEST_MAXIMA) & best["rl10"].notna()
    if usable.sum() < FEWEST_STATIONS:
        raise InputError(
            f"Return levels need {FEWEST_MAXIMA} full years at {FEWEST_STATIONS} stations or more, and "
            f"{usable.sum()} have that. Clear RETURN_PERIODS, or bring longer records."
        )
    if not usable.all():
        progress.warn(
            f"Return levels do without {counted((~usable).sum(), 'station')} with fewer than {FEWEST_MAXIMA} "
            f"full years: {listed(best.index[~usable])}."
        )
    if (years := best["n"][usable].median()) < 15:
        progress.warn(
            f"Return levels rest on about {years:.0f} years a station, so long periods are extrapolated far."
        )
    return best.loc[usable, list(_GUMBEL_COLUMNS)].rename(columns=_GUMBEL_COLUMNS)


def _months(records: list[StationRecord], unit: str, progress: Progress) -> pd.DataFrame:
    table = climate_means(records, unit, progress).set_index("station")[list(MONTH_COLUMNS)]
    if (table[list(MONTHS)] > 0).sum().min() < FEWEST_STATIONS:
        raise InputError(
            f"MONTHLY needs every calendar month at {FEWEST_STATIONS} stations or more. Check TIME_FIELD, "
            "or switch MONTHLY off."
        )
    return table


def _blank(columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(columns=list(columns), dtype=float)
