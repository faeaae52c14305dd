"""Models, forecasts and simulations for every station of a table of records."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ..errors import InputError
from ..progress import LOGGED, Progress, Stage, stages
from ..records.adjusting.heights import at_own_heights
from ..records.aggregation import COVERAGE, Aggregated, Aggregation, aggregate_all
from ..records.screening.screen import Records, screen
from ..wording import counted
from . import messages, tables
from .drift import forecast_drift, simulation_drift
from .origin import Origin
from .regular import regular_series, screening_notes
from .simulation.synthetic import MOST_ROWS, simulate
from .station import StationResult
from .timing_findings import with_timing_findings
from .wind_model import SarimaSettings, Transform, check_forecast, fit_wind_model

YEARS = 30


@dataclass(frozen=True)
class SarimaResult:
    stations: tuple[StationResult, ...]
    level: float
    """Of the forecast intervals, in percent."""

    def models(self) -> pd.DataFrame:
        """One row per station: its status, order, estimates, checks and spread between years."""
        return tables.models(self.stations)

    def forecasts(self) -> pd.DataFrame:
        """`station`, `time`, `speed`, `lower`, `upper` and `step`; where known, `height` and so on."""
        return tables.forecasts(self.stations)

    def simulations(self) -> pd.DataFrame:
        """As `reference_years`. Each further 500 years are a station of their own, "name run 2"."""
        return tables.simulations(self.stations)

    def stations_of_runs(self) -> dict[str, str]:
        """The station behind each name in `simulations`."""
        names = zip(self.stations, tables.run_names(self.stations))
        return {run: station.name for station, runs in names for run in runs}

    def reference_years(self) -> pd.DataFrame:
        """`station`, `time`, `speed` and `mean_err`, the relative standard error of the record's mean.

        Where known, also `day_range` or `day_max`, `height`, `kind`, `elevation`, `air_dens` and `shear`.
        """
        return tables.reference_years(self.stations)


def fit_sarima(
    observations: Records,
    order: Sequence[float] | None = None,
    seasonal_order: Sequence[float] | None = None,
    *,
    constant: bool = True,
    transform: Transform = "auto",
    aggregation: Aggregation = "none",
    coverage: float = COVERAGE,
    horizon: int | None = None,
    level: float = 95.0,
    years: int = YEARS,
    seed: int = 0,
    keep_simulations: bool = True,
    unit: str = "m/s",
    progress: Progress = LOGGED,
) -> SarimaResult:
    """Fits a seasonal ARIMA model to each station's record, forecasts it, and simulates synthetic years.

    Args:
        observations: A data frame with `speed` in m/s, and `station` and `time`, as `read_records` gives.
        order: (p, d, q). None: chosen.
        seasonal_order: (P, D, Q, s), for a season of s time steps. None: chosen if `order` is, else none.
        constant: Whether to fit a mean, or the trend of a differenced model.
        transform: With "auto", speeds at steps under a month are made normal and freed of their cycles first.
            With "none" they are fitted as they are.
        aggregation: "none", "monthly_mean", "annual_mean", "monthly_max" or "annual_max".
        coverage: The share of a month or year, 0 to 1, that valid values must cover for it to be aggregated.
        horizon: Time steps to forecast. None: 48 hours, 14 days, 12 months or 5 years.
        level: Of the forecast's interval, in percent.
        years: How many to simulate; 0 for none.
        seed: The same seed gives the same synthetic years.
        keep_simulations: Without it, only the reference year and the statistics are kept.
        unit: The unit that the speeds were recorded in, by which codes such as 99.9 knots are recognised.
            It converts nothing.
        progress: Takes the messages and warnings.

    Returns:
        A result whose `models()`, `forecasts()`, `simulations()` and `reference_years()` are data frames in
        m/s.

    Source:
        Box and Jenkins (1970), applied to wind as by Igboekwe and Omekara (2002).

    >>> import numpy as np
    >>> speeds = np.random.default_rng(1).gamma(20, 0.25, 120)
    >>> months = pd.DataFrame({"time": pd.date_range("2001", periods=120, freq="MS"), "speed": speeds})
    >>> result = fit_sarima(months, order=(1, 0, 0), years=50)
    >>> result.models()["order"][0], len(result.forecasts()), len(result.simulations())
    ('(1,0,0)', 12, 600)
    """
    specification = SarimaSettings(order, seasonal_order, constant, transform)
    check_forecast(horizon, level)
    if years < 0 or seed < 0:
        raise InputError(f"YEARS is {years} and SEED is {seed}, but neither may be negative. Give 0 or more.")
    prepared = _prepare(observations, unit, aggregation, coverage, Stage(progress, 0.0, 0.03))
    _check_rows(prepared, horizon or 0, years, keep_simulations)
    results = []
    for station, stage in stages(prepared, Stage(progress, 0.03, 1.0)):
        share = 0.8 if years else 1.0
        station = _fitted(station, specification, horizon, level, Stage(stage, 0.0, share))
        results.append(_simulated(station, years, seed, keep_simulations, Stage(stage, share, 1.0)))
    messages.announce(results, progress)
    return SarimaResult(tuple(results), level)


def _prepare(
    observations: Records, unit: str, aggregation: Aggregation, coverage: float, progress: Progress
) -> list[StationResult]:
    screened = screen(observations, unit, Stage(progress, 0.0, 0.3))
    chosen = at_own_heights(screened, Stage(progress, 0.3, 0.3))
    records = chosen.records
    named = with_timing_findings(chosen, aggregation != "none", Stage(progress, 0.3, 0.4))
    findings = named.problems()
    lacking = named.stations("missing_seasons")
    aggregated = aggregate_all(records, aggregation, coverage, Stage(progress, 0.4, 0.5))
    stations = []
    for index, _ in stages(range(len(records)), Stage(progress, 0.5, 1.0)):
        removed = screened.removed[index]
        is_mast = len(screened.records[index].distinct_heights) > 1
        notes = screening_notes(removed, is_mast)
        station = StationResult(
            records[index].name,
            notes,
            origin=Origin.of(records[index], aggregated[index].record, aggregation),
            findings=findings[index],
            lacks_seasons=records[index].name in lacking,
            screening_notes=notes,
            codes=0 if is_mast or aggregation != "none" else int(removed.codes.sum()),
        )
        stations.append(_regular(station, aggregated[index]))
    return stations


def _regular(station: StationResult, blocks: Aggregated) -> StationResult:
    if blocks.problem:
        return replace(
            station, problem=f"not aggregated: {blocks.problem}. Change AGGREGATE or MIN_COVERAGE."
        )
    try:
        series = regular_series(blocks.record)
    except InputError as error:
        return replace(station, problem=str(error))
    return replace(station, notes=station.notes + series.notes, series=series)


def _check_rows(stations: list[StationResult], horizon: int, years: int, keep_simulations: bool) -> None:
    series = [station.series for station in stations if station.series is not None]
    yearly = sum(each.timeline.per_year for each in series if each.timeline is not None)
    sizes = {
        f"HORIZON {horizon:,}": (horizon * len(series), "Lower HORIZON"),
        f"YEARS {years:,}": (
            years * yearly * keep_simulations,
            f"Lower YEARS to {int(MOST_ROWS / max(yearly, 1)):,}",
        ),
    }
    for cause, (rows, remedy) in sizes.items():
        if rows > MOST_ROWS:
            raise InputError(
                f"{cause} at {counted(len(series), 'station')} makes {rows:,.0f} rows; the limit is "
                f"{MOST_ROWS:,}. {remedy}, or select fewer stations."
            )


def _fitted(
    station: StationResult,
    specification: SarimaSettings,
    horizon: int | None,
    level: float,
    progress: Progress,
) -> StationResult:
    if station.series is None:
        return station
    try:
        model = fit_wind_model(station.series, specification, progress)
    except InputError as error:
        return replace(station, problem=str(error))
    try:
        forecast = model.forecast(horizon, level)
    except InputError as error:
        return replace(station, model=model, notes=(*station.notes, f"no forecast: {str(error).rstrip('.')}"))
    return _noting(replace(station, model=model, forecast=forecast), forecast_drift(model, forecast))


def _simulated(
    station: StationResult, years: int, seed: int, keep: bool, progress: Progress
) -> StationResult:
    if station.model is None or not years:
        return station
    try:
        _require_seasons(station)
        simulation = simulate(station.model, years, seed, station.name, progress)
    except InputError as error:
        return replace(station, notes=(*station.notes, f"not simulated: {str(error).rstrip('.')}"))
    station = replace(station, simulation=simulation if keep else replace(simulation, runs=()))
    return _noting(station, simulation_drift(simulation))


def _require_seasons(station: StationResult) -> None:
    """Months can be left out of synthetic years, but not out of an annual value."""
    timeline = station.series.timeline if station.series else None
    if timeline is not None and timeline.per_year <= 1 and station.lacks_seasons:
        raise InputError("annual values that lack seasons would pass for whole years. Aggregate by month.")


def _noting(station: StationResult, drift: str) -> StationResult:
    return replace(station, notes=(*station.notes, drift), drifts=True) if drift else station
