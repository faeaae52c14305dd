"""Fits as a table, with the field names of the outputs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from .families.family import LOC, PARAMETERS, SCALE, SHAPE
from .goodness import Goodness
from .settings import FitSettings
from .station_fit import Fit, StationFit

_STATISTICS = [field.name for field in fields(Goodness)]


def fit_table(stations: Sequence[StationFit], settings: FitSettings) -> pd.DataFrame:
    """A row for each station and candidate: the best first, those that failed last."""
    names = [*PARAMETERS, *settings.level_names, "power_dens"]
    labels: list[tuple[object, ...]] = []
    numbers = []
    blank = np.full(2 * len(names) + len(_STATISTICS) + 1, np.nan)
    for station in stations:
        about = (station.name, station.size, station.calms, station.mean, station.mean_error)
        removed = (station.outliers, station.left_out)
        for rank, fit in enumerate(station.fits, 1):
            status = f"fallback: {fit.fallback}" if fit.fallback else "ok"
            labels.append((*about, *removed, fit.curve.family.name, fit.method, status, rank))
            numbers.append(_numbers(fit))
        for name, reason in station.failures.items():
            labels.append((*about, *removed, name, None, f"not fitted: {reason}", None))
            numbers.append(blank)
    titles = "station n calm mean mean_se outliers left_out dist method status rank"
    table = pd.DataFrame(labels, columns=titles.split()).astype({"rank": "Int64"})
    return pd.concat([table, pd.DataFrame(_columns(np.array(numbers), names))], axis=1)


def _numbers(fit: Fit) -> Array:
    partner = SHAPE if SHAPE in fit.curve.family.free else LOC
    rest = [*(getattr(fit.goodness, name) for name in _STATISTICS), fit.correlation[SCALE, partner]]
    return np.concatenate([fit.values, fit.errors, rest])


def _columns(numbers: Array, names: list[str]) -> dict[str, Any]:
    finite = np.where(np.isfinite(numbers), numbers, np.nan).T
    values, errors, rest = np.split(finite, [len(names), 2 * len(names)])
    pairs = [
        {name: value, "power_se" if name == "power_dens" else f"{name}_se": error}
        for name, value, error in zip(names, values, errors)
    ]
    with np.errstate(all="ignore"):
        t_statistics = {f"{name}_t": value / error for name, value, error in zip(PARAMETERS, values, errors)}
    parts = [*pairs[:4], dict(zip(_STATISTICS, rest)), *pairs[4:], t_statistics, {"corr": rest[-1]}]
    return {name: column for part in parts for name, column in part.items()}
