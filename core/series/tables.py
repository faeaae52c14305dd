"""The stations' results as tables, which have the same columns whether or not they have rows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .annual_means import AnnualMeans
from .arima.order import Order
from .origin import Origin
from .station import StationResult

_RECORD = {"time": "datetime64[ns]", "speed": "float"}
_FORECAST = {**_RECORD, "lower": "float", "upper": "float", "step": "int64"}
_TEXTS = ["station", "status", "order", "time_step", "transform"]
_COUNTS = ["n", "gaps"]
_CHECKS = ["sigma2", "loglik", "aic", "ljung_box", "ljung_lags", "ljung_p"]
_OF_THE_RECORD = {
    "height": "float",
    "basis": "object",
    "full_years": "Int64",
    "year_sd": "float",
    "sim_yr_sd": "float",
    "problems": "object",
}


class _Part(NamedTuple):
    """One station's rows of a table."""

    name: str
    frame: pd.DataFrame
    origin: Origin


def models(stations: Sequence[StationResult]) -> pd.DataFrame:
    """There is a column for every term that a station has, and always for the first of each factor."""
    orders = [station.model.arima.order for station in stations if station.model is not None]
    terms = []
    for name in Order().factors:
        most = max([1, *(order.factors[name] for order in orders)])
        terms += [f"{name}{lag + 1}" for lag in range(most)]
    estimates = [term + suffix for term in [*terms, "const"] for suffix in ("", "_se", "_t")]
    columns = [*_TEXTS, *_COUNTS, *estimates, *_CHECKS, *_OF_THE_RECORD]
    frame = pd.DataFrame(list(map(_row, stations)), columns=columns)
    kinds = {
        **dict.fromkeys(estimates + _CHECKS, "float"),
        **dict.fromkeys([*_COUNTS, "ljung_lags"], "Int64"),
    }
    return frame.astype({**kinds, **dict.fromkeys(_TEXTS, "object"), **_OF_THE_RECORD})


def forecasts(stations: Sequence[StationResult]) -> pd.DataFrame:
    """A row for each station and step ahead."""
    parts = [_Part(each.name, each.forecast, each.origin) for each in stations if each.forecast is not None]
    return _stacked(parts, _FORECAST)


def reference_years(stations: Sequence[StationResult]) -> pd.DataFrame:
    """A row for each station and time of its reference year."""
    parts = [
        _synthetic(each.name, each.simulation.reference_year, each.origin)
        for each in stations
        if each.simulation
    ]
    return _stacked(parts, _RECORD)


def simulations(stations: Sequence[StationResult]) -> pd.DataFrame:
    """A row for each run and synthetic time, under the `run_names`."""
    parts = []
    for station, names in zip(stations, run_names(stations)):
        if station.simulation is not None:
            parts += [
                _synthetic(name, run, station.origin) for name, run in zip(names, station.simulation.frames())
            ]
    return _stacked(parts, _RECORD)


def run_names(stations: Sequence[StationResult]) -> list[list[str]]:
    """For each station, what its runs are called in `simulations`: the first bears the station's own name."""
    taken = {station.name for station in stations}
    names = []
    for station in stations:
        own = []
        runs = len(station.simulation.runs) if station.simulation else 0
        for number in range(1, runs + 1):
            name = station.name if number == 1 else f"{station.name} run {number}"
            while number > 1 and name in taken:
                name += "+"
            taken.add(name)
            own.append(name)
        names.append(own)
    return names


def _synthetic(name: str, years: pd.DataFrame, origin: Origin) -> _Part:
    return _Part(name, origin.beside_synthetic(years), origin)


def _row(station: StationResult) -> dict[str, object]:
    row: dict[str, object] = {"station": station.name, "status": station.status}
    row.update(
        height=station.origin.basis.height, basis=station.origin.basis.value, problems=station.findings
    )
    if (series := station.series) is not None:
        row.update(n=series.observed, gaps=series.gaps, time_step=series.timeline and series.timeline.name)
        annual = (
            station.simulation.year_spread.record if station.simulation else AnnualMeans.of_series(series)
        )
        row.update(full_years=len(annual.means), year_sd=annual.spread)
    if station.simulation is not None:
        row.update(sim_yr_sd=station.simulation.year_spread.simulation.spread)
    if (model := station.model) is None:
        return row
    arima = model.arima
    test = model.ljung_box
    for term, estimate in arima.estimates.items():
        error = model.standard_errors[term]
        row.update({term: estimate, f"{term}_se": error, f"{term}_t": estimate / error})
    row.update(order=str(arima.order), transform="anomalies" if model.climate else "none")
    row.update(sigma2=arima.sigma2, loglik=arima.loglik, aic=arima.aic)
    row.update(ljung_box=test.statistic, ljung_lags=test.lags, ljung_p=test.p_value)
    return row


def _stacked(parts: list[_Part], kinds: dict[str, str]) -> pd.DataFrame:
    if parts:
        stacked = pd.concat([part.frame for part in parts], ignore_index=True)
    else:
        stacked = pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in kinds.items()})
    codes = np.repeat(np.arange(len(parts)), np.array([len(part.frame) for part in parts], dtype=int))
    stacked.insert(0, "station", pd.Categorical.from_codes(codes, [part.name for part in parts]))
    # A column that no station can fill is left out: there may be ten million rows to write.
    known = pd.DataFrame([part.origin.as_columns() for part in parts]).dropna(axis=1, how="all")
    for name in known:
        values = pd.Categorical(known[name]) if name == "kind" else known[name].to_numpy(dtype=float)
        stacked[name] = values.take(codes)
    return stacked
