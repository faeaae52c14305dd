"""What the atlas takes from each station's record."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..distributions.fit_distributions import DistributionFits, fit_distributions
from ..distributions.settings import FitSettings
from ..distributions.weibull import power_density, scale_for_mean, shape_with_calms
from ..errors import InputError
from ..progress import Progress, Stage
from ..records.means import MONTH_COLUMNS, MONTHS, climate_means
from ..records.record import typical_step
from ..records.screening.screen import ScreenedRecords
from ..wording import named_stations

REFERENCE_YEARS = 10.0
FEWEST_MAXIMA = 5
FEWEST_FOR_A_BAND = 3
_GUMBEL_COLUMNS = {"rl10": "level", "rl10_se": "level_se", "scale": "spread", "scale_se": "spread_se"}


@dataclass(frozen=True)
class AtlasSettings:
    """Which bands an atlas has, beside the mean, the Weibull parameters and the power density.

    Attributes:
        exceedance: Percentages of the time: 20 makes the band ws20, in m/s.
        return_periods: Years: 50 makes the band rl50, in m/s. Stations need five full years for this.
        monthly: Whether to add the bands m01 to m12, the monthly means in m/s.

    >>> AtlasSettings(exceedance=[50], return_periods=[50]).monthly
    False
    """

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


def station_climate(screened: ScreenedRecords, settings: AtlasSettings, progress: Progress) -> StationClimate:
    weibull = FitSettings(["weibull"], "mle", exceedance=(), long_term=True)
    table = _weibull_table(fit_distributions(screened, weibull, progress=Stage(progress, 0.0, 0.6)))
    table.loc[sorted(screened.stations("dead_sensor")), "status"] = "left out: the sensor looks dead"
    extremes = _blank(list(_GUMBEL_COLUMNS.values()))
    if settings.return_periods:
        extremes = _extremes(screened, Stage(progress, 0.6, 0.85))
    months = _months(screened, Stage(progress, 0.85, 1.0)) if settings.monthly else _blank(MONTH_COLUMNS)
    return StationClimate(table.join(extremes).join(months), typical_step(screened.records))


def _weibull_table(fits: DistributionFits) -> pd.DataFrame:
    best = fits.best.set_index("station")
    shape = shape_with_calms(best["shape"].to_numpy(), (best["calm"] / best["n"]).to_numpy(dtype=float))
    scale = scale_for_mean(best["mean"].to_numpy(), shape)
    table = best[["status", "n", "calm", "mean", "mean_se"]].assign(
        weibull_a=scale,
        weibull_k=shape,
        weibull_k_se=best["shape_se"] * shape / best["shape"],
        power_dens=power_density(scale, shape),
    )
    table.loc[best["dist"].notna(), "status"] = "ok"
    return table


def _extremes(screened: ScreenedRecords, progress: Progress) -> pd.DataFrame:
    if all(record.times is None for record in screened.records):
        raise InputError(
            "Return levels need annual maxima, but the records have no times. Choose a TIME_FIELD, or "
            "clear RETURN_PERIODS."
        )
    gumbel = FitSettings(["gumbel"], aggregate="annual_max", exceedance=(), return_periods=[REFERENCE_YEARS])
    best = fit_distributions(screened, gumbel, progress=Stage(progress, 0.0, 1.0, quiet=True)).best.set_index(
        "station"
    )
    usable = (best["n"] >= FEWEST_MAXIMA) & best["rl10"].notna()
    if usable.sum() < FEWEST_FOR_A_BAND:
        raise InputError(
            f"Return levels need {FEWEST_MAXIMA} full years at {FEWEST_FOR_A_BAND} stations or more, and "
            f"{usable.sum()} have that. Clear RETURN_PERIODS, or bring longer records."
        )
    if not usable.all():
        progress.warn(
            f"Return levels do without {named_stations(best.index[~usable])} with fewer than {FEWEST_MAXIMA} "
            "full years."
        )
    if (years := best["n"][usable].median()) < 15:
        progress.warn(
            f"Return levels rest on about {years:.0f} years a station, so long periods are extrapolated far."
        )
    return best.loc[usable, list(_GUMBEL_COLUMNS)].rename(columns=_GUMBEL_COLUMNS)


def _months(screened: ScreenedRecords, progress: Progress) -> pd.DataFrame:
    table = climate_means(screened, progress=progress).set_index("station")[list(MONTH_COLUMNS)]
    if (table[list(MONTHS)] > 0).sum().min() < FEWEST_FOR_A_BAND:
        raise InputError(
            f"MONTHLY needs every calendar month at {FEWEST_FOR_A_BAND} stations or more. Check TIME_FIELD, "
            "or switch MONTHLY off."
        )
    return table


def _blank(columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(columns=list(columns), dtype=float)
