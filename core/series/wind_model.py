"""The model of one station's wind: its timeline, its transform, its order and its estimates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
import pandas as pd
from scipy import special

from ..arrays import Array
from ..choices import check_choice
from ..errors import InputError
from ..progress import LOGGED, Progress, Stage
from ..records.timing.calendar import DAY
from .arima.diagnostics import LjungBox, ljung_box
from .arima.model import Arima, fit_arima
from .arima.order import checked_order
from .arima.order_selection import LONGEST_SEASON, OrderChoice, choose_differences, search_order
from .climate import CyclicClimate, separate_climate
from .regular import RegularSeries
from .timeline import year_of

Transform = Literal["auto", "none"]
TRANSFORMS: tuple[Transform, ...] = get_args(Transform)
LONGEST_HORIZON = 20_000
_LAST_FORECAST_YEAR = 2261
"""pandas 1.x can hold no later one."""


@dataclass(frozen=True)
class SarimaSettings:
    """What the user asks of the model. An order that is None is chosen."""

    order: Sequence[float] | None = None
    seasonal_order: Sequence[float] | None = None
    constant: bool = True
    transform: Transform = "auto"

    def __post_init__(self) -> None:
        checked_order(self.order, self.seasonal_order)
        check_choice("TRANSFORM", self.transform, TRANSFORMS)


@dataclass(frozen=True)
class WindModel:
    """One station's fitted model, with the way from its values back to speeds."""

    series: RegularSeries
    specification: SarimaSettings
    climate: CyclicClimate | None
    """None where the speeds were fitted as they are; otherwise `arima` is of their anomalies."""
    choice: OrderChoice
    arima: Arima
    standard_errors: dict[str, float]
    ljung_box: LjungBox

    @property
    def usual_horizon(self) -> int:
        """Five years of yearly values, a year of months, two weeks of days or two days of hours."""
        timeline = self.series.timeline
        if timeline is None:
            return max(12, self.arima.order.season)
        if timeline.by_month:
            return max(5, timeline.season)
        return 14 if timeline.step >= DAY else min(2 * DAY // timeline.step, 288)

    def forecast(self, horizon: int | None = None, level: float = 95.0) -> pd.DataFrame:
        """`time`, the expected `speed`, the `lower` and `upper` ends of the `level`% interval, and `step`."""
        check_forecast(horizon, level)
        steps = np.arange(horizon or self.usual_horizon)
        times = np.full(len(steps), np.datetime64("NaT", "s"))
        if self.series.timeline is not None:
            times = self.series.timeline.times(len(self.series.values) + steps)
            if year_of(times[-1]) > _LAST_FORECAST_YEAR:
                raise InputError(
                    f"the forecast would run past the year {_LAST_FORECAST_YEAR}. Lower HORIZON."
                )
        centres, errors = self.arima.forecast(len(steps))
        reach = special.ndtri(0.5 + level / 200) * errors
        ends = np.array([centres - reach, centres + reach])
        if self.climate is None:
            speeds = np.maximum(centres, 0.0)
            lower, upper = np.maximum(ends, 0.0)
        else:
            # The way back is curved, so the expected speed is an average over the whole distribution.
            slices = special.ndtri((np.arange(200) + 0.5) / 200)[:, None]
            speeds = self.climate.speeds(centres + slices * errors, times).mean(axis=0)
            lower, upper = self.climate.speeds(ends, times)
        columns = {"time": times, "speed": speeds, "lower": lower, "upper": upper, "step": steps + 1}
        return pd.DataFrame(columns)


def check_forecast(horizon: int | None, level: float) -> None:
    """Refuses a `horizon` in steps, or a `level` in percent, that is out of range."""
    if horizon is not None and not 1 <= horizon <= LONGEST_HORIZON:
        raise InputError(f"HORIZON is {horizon:,}. Give 1 to {LONGEST_HORIZON:,} steps, or leave it empty.")
    if not 0 < level < 100:
        raise InputError(f"LEVEL is {level:g}. Give a percentage between 0 and 100, such as 95.")


def fit_wind_model(
    series: RegularSeries, specification: SarimaSettings, progress: Progress = LOGGED
) -> WindModel:
    """Raises InputError with a message that serves as the station's status."""
    if np.nanmin(series.values) == np.nanmax(series.values):
        raise InputError(f"constant: every value is {np.nanmax(series.values):g} m/s. Check the sensor.")
    timeline = series.timeline
    climate = None
    values = series.values
    if specification.transform == "auto" and timeline is not None and not timeline.by_month:
        climate, values = separate_climate(series.values, timeline)
    search_done = 0.6 if specification.order is None else 0.0
    fit_done = search_done + 0.7 * (1 - search_done)
    choice = _choose(series, values, climate, specification, Stage(progress, 0.0, search_done))
    choice = replace(choice, reasons=(_treatment(series, climate), *choice.reasons))
    arima = fit_arima(values, choice.order, specification.constant, Stage(progress, search_done, fit_done))
    errors = arima.standard_errors(Stage(progress, fit_done, 1.0))
    residual_test = ljung_box(arima.residuals(), arima.order)
    return WindModel(series, specification, climate, choice, arima, errors, residual_test)


def _choose(
    series: RegularSeries,
    values: Array,
    climate: CyclicClimate | None,
    specification: SarimaSettings,
    progress: Progress,
) -> OrderChoice:
    base = checked_order(specification.order, specification.seasonal_order)
    if specification.order is not None:
        return OrderChoice(base, (f"The order {base} was given.",), {})
    season_is_free = specification.seasonal_order is None
    reasons = [] if season_is_free else ["The seasonal order was given."]
    if climate is None and not base.seasonal_differences:
        season = series.timeline.season if season_is_free and series.timeline is not None else 1
        differenced, why = choose_differences(values, season if season <= LONGEST_SEASON else 1)
        base = differenced if season_is_free else replace(base, differences=differenced.differences)
        reasons += why
    choice = search_order(values, base, season_is_free, specification.constant, progress)
    return replace(choice, reasons=(*reasons, *choice.reasons))


def _treatment(series: RegularSeries, climate: CyclicClimate | None) -> str:
    if series.timeline is None:
        return "There are no times, so the rows are taken as consecutive steps and fitted as they are."
    if climate is None:
        return f"The values are {series.timeline.name} and are fitted as they are."
    removed = f" and {climate.cycles} taken out, so no seasonal terms are needed" if climate.cycles else ""
    return f"The values are {series.timeline.name}. They are turned into normal scores{removed}."
