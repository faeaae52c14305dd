"""Fits as a table, with the field names of the outputs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
import pandas as pd

from ..arrays import Array
from .families.family import LOC, PARAMETERS, SCALE, SHAPE
from .goodness import Goodness
from .quantities import DERIVED_ROWS, PARAMETER_ROWS
from .settings import FitSettings
from .station_fit import Fit, StationFit

_STATISTICS = [field.name for field in fields(Goodness)]
_OF_STATION = ["station", "n", "calm", "mean", "mean_se", "outliers", "left_out"]
_OF_CANDIDATE = ["dist", "method", "status", "rank"]


def fit_table(stations: Sequence[StationFit], settings: FitSettings, notes: pd.DataFrame) -> pd.DataFrame:
    """A row for each station and candidate, the best first and failures last, with the station's `notes`."""
    labels: list[tuple[object, ...]] = []
    fits: dict[int, Fit] = {}
    for station in stations:
        about = (station.name, station.size, station.calms, station.mean, station.mean_error)
        removed = (station.outliers, station.left_out)
        for rank, fit in enumerate(station.fits, 1):
            status = f"fallback: {fit.fallback}" if fit.fallback else "ok"
            fits[len(labels)] = fit
            labels.append((*about, *removed, fit.curve.family.name, fit.method, status, rank))
        for name, reason in station.failures.items():
            labels.append((*about, *removed, name, None, f"not fitted: {reason}", None))
    table = pd.DataFrame(labels, columns=_OF_STATION + _OF_CANDIDATE).astype({"rank": "Int64"})
    numbers = pd.DataFrame(_numbers(list(fits.values()), settings), index=list(fits))
    last = notes.assign(calm_share=[station.calm_share if station.size else np.nan for station in stations])
    repeated = last.loc[last.index.repeat(len(settings.distributions))].reset_index(drop=True)
    return pd.concat([table, numbers.reindex(table.index), repeated], axis=1)


def _numbers(fits: list[Fit], settings: FitSettings) -> dict[str, Array]:
    """The numeric fields, in the order of the outputs."""
    names = [*PARAMETERS, *settings.level_names, "power_dens"]
    values = _by_field([fit.values for fit in fits], len(names))
    errors = _by_field([fit.errors for fit in fits], len(names))
    statistics = [[getattr(fit.goodness, name) for name in _STATISTICS] for fit in fits]
    with np.errstate(all="ignore"):
        t_ratios = values[PARAMETER_ROWS] / errors[PARAMETER_ROWS]
    return {
        **_with_errors(names[PARAMETER_ROWS], values[PARAMETER_ROWS], errors[PARAMETER_ROWS]),
        **dict(zip(_STATISTICS, _by_field(statistics, len(_STATISTICS)))),
        **_with_errors(names[DERIVED_ROWS], values[DERIVED_ROWS], errors[DERIVED_ROWS]),
        **{f"{name}_t": ratios for name, ratios in zip(PARAMETERS, t_ratios)},
        "corr": _by_field([_correlation(fit) for fit in fits], 1).ravel(),
    }


def _by_field(rows: Sequence[object], count: int) -> Array:
    """Fields × fits, with NaN for infinity, which no layer can hold."""
    numbers = np.array(rows, dtype=float).reshape(-1, count).T
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _with_errors(names: list[str], values: Array, errors: Array) -> dict[str, Array]:
    columns = {}
    for name, value, error in zip(names, values, errors):
        columns[name] = value
        # A shapefile's field names end at ten letters.
        columns["power_se" if name == "power_dens" else f"{name}_se"] = error
    return columns


def _correlation(fit: Fit) -> float:
    """Of scale with shape, or with loc where there is no shape."""
    partner = SHAPE if SHAPE in fit.curve.family.free else LOC
    return fit.correlation[SCALE, partner]
