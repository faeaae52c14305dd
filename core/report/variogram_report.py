"""The report of a semivariogram."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..progress import LOGGED, Progress
from ..spatial.kriging.spatial_model import SpatialModel
from ..spatial.stations import Stations
from ..spatial.variogram.variogram import Variogram
from .charts.variograms import lags_by_direction
from .field_units import with_unit
from .kriging_sections import add_candidates, add_variogram, semivariance_unit
from .page import Page

_DEPENDENCE = {
    "strong": "neighbouring stations tell much about each other, so kriging suits these data",
    "moderate": "neighbouring stations tell something about each other, but much of the variation is local",
    "weak": "neighbouring stations tell little about each other, so a kriged map will stay close to the mean",
}


def variogram_report(
    stations: Stations,
    model: SpatialModel,
    lags: pd.DataFrame,
    warnings: Sequence[str],
    progress: Progress = LOGGED,
) -> str:
    """An HTML page. `lags` is the table of `SpatialModel.lags`."""
    variogram = model.fit.variogram
    unit = semivariance_unit(stations, model)
    verdict = [
        f"Spatial dependence is {variogram.dependence}: the nugget is {variogram.nugget_ratio:.0f}% of the "
        f"sill, and {_DEPENDENCE[variogram.dependence]}. {_reach(variogram, stations)}",
        f"{model.describe_variogram()} {model.describe_trend() if model.terms else ''}",
    ]
    page = Page(f"Semivariogram of {stations.title}", verdict, progress)
    page.problems(warnings)
    page.heading("All directions")
    add_variogram(page, stations, model, lags)
    if lags["direction"].notna().any():
        page.heading("By direction")
        page.figure(
            lags_by_direction(lags.dropna(subset=["direction"]), variogram, unit),
            "Degrees clockwise from north. The slowest rise marks the direction of most continuity.",
        )
    add_candidates(page, model)
    page.heading("Lags")
    headers = {
        "direction": "Direction (°)",
        "dist_km": "Mean distance (km)",
        "pairs": "Pairs",
        "gamma": with_unit("Semivariance", unit),
        "model": with_unit("Model", unit),
    }
    page.table(lags.assign(direction=lags["direction"].map(_direction)), headers)
    return page.html()


def _reach(variogram: Variogram, stations: Stations) -> str:
    if variogram.range_km > np.hypot(*np.ptp(stations.xy, axis=0)):
        return "The differences keep growing across the whole network, so the range is only a rough figure."
    return f"Stations more than about {variogram.range_km:,.0f} km apart are unrelated."


def _direction(degrees: float) -> str:
    return "all" if np.isnan(degrees) else f"{degrees:g}"
