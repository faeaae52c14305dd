"""The report of the SARIMA algorithm: all stations in tables, then the first few in full."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..progress import LOGGED, Progress, stages
from ..series import spread_messages
from ..series.annual_means import FEWEST_YEARS
from ..series.sarima import SarimaResult
from ..series.simulation.between_years import YearSpread
from ..series.simulation.synthetic import FEWEST_MATCHED_YEARS, Simulation
from ..series.station import StationResult
from ..series.wind_model import WindModel
from ..wording import counted, listed, named_stations
from .charts.series import annual_means, comparison, correlograms, residual_checks, series_and_forecast
from .page import Page
from .station_phrases import MONTH_NAMES

STATIONS_IN_FULL = 6


def sarima_report(
    result: SarimaResult,
    warnings: Sequence[str] = (),
    in_full: int = STATIONS_IN_FULL,
    progress: Progress = LOGGED,
) -> str:
    """An HTML page, with figures for the first `in_full` stations that have a model."""
    page = Page("Time series model (SARIMA)", _verdict(result))
    page.problems(warnings)
    _overview(page, result)
    fitted = [(station, station.model) for station in result.stations if station.model is not None]
    shown = fitted[:in_full]
    if fitted:
        page.heading("Station by station" if len(result.stations) > 1 else "The model")
    if len(shown) < len(fitted):
        page.paragraph(
            f"The first {len(shown):,} of {len(fitted):,} stations are shown. To see others, select them in "
            "the layer or raise REPORT_STATIONS."
        )
    for index, stage in stages(range(len(shown)), progress):
        station, model = shown[index]
        with page.folded(f"{station.name}: {model.arima.order}", opened=index == 0):
            _station(page, station, model, result.level, stage)
    return page.html()


def _verdict(result: SarimaResult) -> Iterator[str]:
    models = [station.model for station in result.stations if station.model is not None]
    if not models:
        first = result.stations[0]
        yield f'No station could be modelled. The status of "{first.name}" is {first.problem}'
        return
    natures = Counter(station.origin.words for station in result.stations if station.model is not None)
    counts = [f"{words} ({counted(count, 'station')})" for words, count in natures.most_common()]
    yield f"The values are {listed(counts if len(natures) > 1 else natures)}."
    if len(result.stations) == 1:
        yield f"The model is SARIMA{models[0].arima.order}. {_residual_verdict(models[0])}"
    else:
        order, count = Counter(str(model.arima.order) for model in models).most_common(1)[0]
        passed = sum(model.ljung_box.p_value >= 0.05 for model in models)
        yield (
            f"{len(models):,} of {len(result.stations):,} stations have a model; the commonest order is "
            f"{order}, at {counted(count, 'station')}. The residuals show no pattern at "
            f"{counted(passed, 'station')} (Ljung-Box test at 5%)."
        )
    if any(model.ljung_box.p_value < 0.05 and model.arima.count > 2000 for model in models):
        yield "In long records that test finds even a pattern too weak to matter: see the residuals' ACF."
    if simulations := [station.simulation for station in result.stations if station.simulation is not None]:
        yield _simulation_verdict(simulations)
        yield spread_messages.verdict(simulations)
    if drifting := [station.name for station in result.stations if station.drifts]:
        yield f"A drift leads to implausible speeds at {named_stations(drifting)}: see the warnings."


def _residual_verdict(model: WindModel) -> str:
    test = model.ljung_box
    found = "no pattern, so it fits the record" if test.p_value >= 0.05 else "a pattern that it misses"
    p_value = f"p = {test.p_value:.2g}" if test.p_value >= 0.001 else "p < 0.001"
    return f"Its residuals show {found} (Ljung-Box {test.statistic:.1f} over {test.lags} lags, {p_value})."


def _simulation_verdict(simulations: list[Simulation]) -> str:
    worst = pd.DataFrame(map(_errors, simulations)).abs().max()
    years = counted(simulations[0].years, "synthetic year")
    rest = (
        f"The standard deviation is within {worst['deviation']:.1f}% of the record's, and the lag-1 "
        f"autocorrelation within {worst['lag1']:.3f}."
    )
    if worst[["deviation", "lag1"]].isna().any():  # Too few synthetic values to have either.
        rest = ""
    if simulations[0].years >= FEWEST_MATCHED_YEARS and all(each.adjustment for each in simulations):
        change = f"after adjustments of up to {worst['adjusted']:.1f}%"
        return f"The {years} have the record's monthly means, {change}. {rest}"
    return f"Over {years}, the monthly means are within {worst['months']:.1f}% of the record's. {rest}"


def _errors(simulation: Simulation) -> dict[str, float]:
    means = simulation.statistics.xs("mean", axis=1, level=1)
    shares = 100 * (means.div(means["record"].where(means["record"] > 0), axis=0) - 1)
    return {
        "months": round(shares["simulation"].iloc[1:].abs().max(), 4),
        "adjusted": 100 * simulation.adjustment.mean if simulation.adjustment else np.nan,
        "deviation": round(100 * simulation.deviation_error, 4),
        "lag1": round(simulation.lag_one_error, 6),
        "reference": shares["reference"].iloc[0],
    }


def _overview(page: Page, result: SarimaResult) -> None:
    page.heading("Stations")
    models = result.models()
    headers = {
        "station": "Station",
        "values": "Values are",
        "time_step": "Time step",
        "n": "Values",
        "gaps": "Gaps",
        "order": "Order",
    }
    models["ljung_p"] = models["ljung_p"].round(4)
    models["values"] = [station.origin.words for station in result.stations]
    if models["values"].nunique() == 1:  # The verdict says it.
        del headers["values"]
    headers.update(aic="AIC", ljung_p="Ljung-Box p", status="Status")
    if models["problems"].notna().any():
        headers["problems"] = "Problems"
    page.table(models, headers)
    rows = [{"station": each.name, **_errors(each.simulation)} for each in result.stations if each.simulation]
    if rows:
        headers = {
            "station": "Station",
            "months": "Worst monthly mean (%)",
            "adjusted": "The same before adjustment (%)",
            "deviation": "Standard deviation (%)",
            "lag1": "Lag-1 autocorrelation",
            "reference": "Reference year's mean (%)",
        }
        page.table(pd.DataFrame(rows), headers, "Simulation minus record.")
        _spread_table(page, result)


def _spread_table(page: Page, result: SarimaResult) -> None:
    spreads = {each.name: each.simulation.year_spread for each in result.stations if each.simulation}
    rows = [
        (
            name,
            len(each.record.means),
            each.record.spread,
            each.simulation.spread,
            each.unadjusted,
            each.verdict,
            _level_change(each),
        )
        for name, each in spreads.items()
    ]
    page.table_of_rows(
        rows,
        [
            "Station",
            "Full years",
            "Record (m/s)",
            "Simulation (m/s)",
            "Model alone (m/s)",
            "Spread is",
            "Trend or step",
        ],
        f"The spread between years: the standard deviation of annual means, of {FEWEST_YEARS} years or more. "
        f"A simulation of under {FEWEST_MATCHED_YEARS} years is judged by the {FEWEST_MATCHED_YEARS} that it "
        "is the start of.",
    )


def _level_change(spread: YearSpread) -> str | None:
    change = spread.record.level_change()
    return None if change is None else f"{change.words}; {change.spread_without:.2f} m/s without it"


def _station(page: Page, station: StationResult, model: WindModel, level: float, progress: Progress) -> None:
    page.paragraph(" ".join(model.choice.reasons))
    page.figure(
        series_and_forecast(model, station.forecast, level),
        f"The record and the forecast: {station.origin.words}. A long record is drawn as its range and mean "
        "over short spans.",
    )
    progress.advance(0.2)
    page.figure(
        correlograms(model),
        "Autocorrelations (ACF) and partial ones (PACF). Those beyond ±2/√n (dashed) differ from zero.",
    )
    progress.advance(0.45)
    _estimates(page, model)
    page.figure(residual_checks(model), _residual_verdict(model).replace("Its", "The model's", 1))
    progress.advance(0.65)
    if station.simulation is not None:
        _simulation(page, station.simulation)


def _estimates(page: Page, model: WindModel) -> None:
    arima = model.arima
    terms = pd.DataFrame({"estimate": arima.estimates, "error": model.standard_errors}, dtype=float)
    page.table(
        terms.assign(term=terms.index, t=terms["estimate"] / terms["error"]),
        {"term": "Term", "estimate": "Estimate", "error": "Standard error", "t": "t ratio"},
    )
    page.paragraph(
        f"Fitted to {'standardised anomalies' if model.climate else 'speeds in m/s'}: innovation variance "
        f"{arima.sigma2:.4g}, log-likelihood {arima.loglik:,.2f}, AIC {arima.aic:,.2f}. A t ratio beyond ±2 "
        "is significant at 5%. MA terms have R's sign, the opposite of Minitab's."
    )
    if model.choice.tried:
        aicc = model.choice.tried
        lowest = min(aicc.values())
        rows = [(str(order), aicc[order] - lowest) for order in sorted(aicc, key=aicc.__getitem__)]
        with page.folded("Orders tried"):
            page.table_of_rows(rows, ["Order", "AICc above the lowest"])


def _simulation(page: Page, simulation: Simulation) -> None:
    adjusted = ""
    if simulation.adjustment is not None:
        adjusted = (
            " Each calendar month is then adjusted to the record, which changed its mean by at most "
            f"{simulation.adjustment.mean:.1%} and its standard deviation by at most "
            f"{simulation.adjustment.deviation:.1%}."
        )
        if persistence := simulation.adjustment.persistence:
            adjusted += f" An extra AR factor of {persistence:.2f} gives the record's lag-1 autocorrelation."
    spread = simulation.year_spread
    if spread.swing_share:
        adjusted += (
            f" A slow swing takes {spread.swing_share:.1%} of the departures' variance, to widen the spread "
            "between years."
        )
    mean, cube = np.round(simulation.reference_misses, 3) + 0.0
    page.paragraph(
        f"{simulation.method}{adjusted} Of {counted(simulation.years, 'synthetic year')}, number "
        f"{simulation.reference_number:,} is closest to the record, and is the reference year. Its mean "
        f"differs from the record's by {mean:+.1%}, and its mean cube by {cube:+.1%}."
    )
    page.figure(
        comparison(simulation),
        "Record against simulation, by calendar month. The model has one autocorrelation for the whole year.",
    )
    if len(spread.record.means) > 1 and len(spread.simulation.means) > 1:
        page.figure(annual_means(spread), "The means of the record's full years, and of the synthetic years.")
    names = {"mean": "Mean (m/s)", "variance": "Variance (m²/s²)", "lag1": "Lag 1", "lag2": "Lag 2"}
    columns = {
        f"{title}, {source}": simulation.statistics[source, name]
        for name, title in names.items()
        for source in ("record", "simulation")
    }
    with page.folded("The same as a table"):
        table = pd.DataFrame({"Month": ["All", *MONTH_NAMES], **columns})
        page.table(table, {name: name for name in table})
