"""Draws whole years of speeds from a station's model.

A differenced model left to run wanders off, so what is drawn is always stationary: departures, which the
record's climate then turns into speeds.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...progress import Progress
from ...records.timing.calendar import month_numbers
from ..arima.model import Arima, fewest_values, fit_arima
from ..arima.order import Order, Polynomials
from ..climate import separate_climate
from ..timeline import Timeline
from ..wind_model import WindModel
from .between_years import Swing
from .dated_speeds import DatedSpeeds

YEARS_IN_A_RUN = 500
"""Records are read from 1700 to 2200, which pandas 1.x can hold; a longer simulation starts again."""
_BATCH = 500_000


@dataclass(frozen=True)
class YearGenerator:
    """A stationary model of departures, and the way from those to speeds."""

    timeline: Timeline
    arima: Arima
    speeds: Callable[[Array, Array], Array]
    """From departures and their times."""
    method: str
    """A sentence."""
    adjustable: bool = True
    """False where the user asked for the fitted model and nothing else."""
    left_out: Array | None = None
    """Which of January to December are gaps."""

    def draw(
        self,
        first_year: int,
        years: int,
        seed: list[int],
        persistence: float,
        progress: Progress,
        swing: Swing | None = None,
    ) -> DatedSpeeds:
        """So many years, with their months counted from the first January through all runs."""
        random = np.random.default_rng(seed)
        factor = None
        if swing is not None:
            ar, ma = self.arima.polynomials
            fast = Polynomials(np.convolve(ar, [1.0, -persistence]), ma)
            factor = swing.offsetting_factor(fast, self.timeline)
        speeds = []
        months = []
        for done in range(0, years, YEARS_IN_A_RUN):
            steps = self.timeline.steps_of_years(first_year, min(YEARS_IN_A_RUN, years - done))
            times = self.timeline.times(steps)
            months.append(month_numbers(times) + 12 * (done + 1970 - first_year))
            departures = self.arima.simulate(len(times), random, persistence, factor)
            if swing is not None:
                departures = swing.mixed(departures, months[-1], self.arima.deviation)
            for start in range(0, len(times), _BATCH):
                progress.advance((done + start / self.timeline.per_year) / years)
                speeds.append(self.speeds(departures[start : start + _BATCH], times[start : start + _BATCH]))
        drawn = DatedSpeeds(np.concatenate(speeds), np.concatenate(months))
        return drawn if self.left_out is None else drawn.without(self.left_out)


def generator_of(model: WindModel, timeline: Timeline, progress: Progress) -> YearGenerator:
    """From the fitted model where that is stationary, and otherwise from one fitted to the anomalies."""
    fitted = model.arima
    stationary = not fitted.order.lost and not {"ar", "sar"} & set(fitted.on_boundary)
    if stationary and fitted.constant and model.specification.transform == "none":
        method = "The fitted model is run as it is, and negative speeds are set to zero."
        return YearGenerator(
            timeline, fitted, lambda drawn, _: np.maximum(fitted.mean + drawn, 0.0), method, adjustable=False
        )
    if model.climate is None:
        climate, anomalies = separate_climate(model.series.values, timeline)
    else:
        climate = model.climate
        anomalies = fitted.values
    arima = fitted
    source = "the fitted model"
    if not stationary or model.climate is None:
        try:
            order = _stationary_order(fitted)
            arima = fit_arima(anomalies, order, constant=False, progress=progress, thorough=False)
        except InputError:
            raise InputError("no stationary model fits the departures from the record's cycles.") from None
        source = f"a stationary {arima.order} model of their own"
    spread = float(np.sqrt(np.nanmean(anomalies**2))) / arima.deviation
    baseline = climate.cycles or "the mean"
    method = f"Departures from {baseline} are drawn from {source}, and turned into speeds."
    return YearGenerator(timeline, arima, lambda drawn, times: climate.speeds(spread * drawn, times), method)


def _stationary_order(arima: Arima) -> Order:
    """The climate's cycles stand in for a seasonal difference, and an AR term for a plain one."""
    order = replace(arima.order, ar=arima.order.ar + arima.order.differences, differences=0)
    if order.seasonal_differences or "sar" in arima.on_boundary:
        order = Order(ar=order.ar, ma=order.ma)
    return order if fewest_values(order) <= np.isfinite(arima.values).sum() else Order(ar=1)
