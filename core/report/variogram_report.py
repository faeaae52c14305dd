"""The report of a semivariogram, and its figure for other reports."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..progress import LOGGED, Progress
from ..spatial.kriging.spatial_model import SpatialModel
from ..spatial.stations import Stations
from ..spatial.variogram.lags import modified_cressie
from ..spatial.variogram.variogram import Variogram
from .charts.figures import BLUE, GREY, ORANGE, new_figure, picture
from .field_units import unit_of, with_unit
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
    variogram = model.fit.variogram
    unit = _squared_unit(stations, model)
    verdict = [
        f"Spatial dependence is {variogram.dependence}: the nugget is {variogram.nugget_ratio:.0f}% of the "
        f"sill, and {_DEPENDENCE[variogram.dependence]}. {_reach(variogram, stations)}",
        f"{model.describe_variogram()} {model.describe_trend() if model.terms else ''}",
    ]
    page = Page(f"Semivariogram of {stations.label}", verdict, progress)
    page.problems(warnings)
    page.heading("All directions")
    add_variogram(page, stations, model, lags)
    if lags["direction"].notna().any():
        page.heading("By direction")
        _add_directions(page, variogram, lags.dropna(subset=["direction"]), unit)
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


def add_variogram(page: Page, stations: Stations, model: SpatialModel, lags: pd.DataFrame) -> None:
    lags = lags[lags["direction"].isna()]
    variogram = model.fit.variogram
    if lags.empty:
        return
    figure, (axes, counts) = new_figure(2, height=3.4)
    _plot_lags(axes, lags, variogram, None, _squared_unit(stations, model))
    axes.legend(fontsize=8, frameon=False, loc="lower right")
    counts.vlines(lags["dist_km"], 0, lags["pairs"], color=GREY, linewidth=min(120 / len(lags), 7))
    counts.set(xlabel="Distance (km)", ylabel="Pairs of stations", xlim=axes.get_xlim(), ylim=(0, None))
    note = (
        " REML fits the stations themselves, so its curve need not pass through the lags."
        if model.fit.method == "reml"
        else ""
    )
    page.figure(
        picture(figure),
        f"Semivariogram of the {model.subject} at {len(stations):,} stations. The modified Cressie "
        f"statistic, 0 for a perfect match, is {modified_cressie(lags):.3f}.{note}",
    )


def add_candidates(page: Page, model: SpatialModel) -> None:
    if len(model.fit.candidates) < 2:
        return
    table = pd.DataFrame([{**vars(each.variogram), "score": each.score} for each in model.fit.candidates])
    table["angle"] = table["angle"].where(table["ratio"] < 1)
    by_likelihood = model.fit.method == "reml"
    if by_likelihood:
        table["score"] -= table["score"].min()
    headers = {
        "model": "Model",
        "nugget": "Nugget",
        "sill": "Sill",
        "range_km": "Range (km)",
        "angle": "Angle (°)",
    }
    score = "AIC above the best" if by_likelihood else "Weighted sum of squares"
    note = "An anisotropic model must beat the isotropic ones by 2 to be chosen." if by_likelihood else ""
    page.heading("Models tried")
    page.table(table, {**headers, "ratio": "Minor / major range", "score": score}, note)


def _reach(variogram: Variogram, stations: Stations) -> str:
    if variogram.range_km > np.hypot(*np.ptp(stations.xy, axis=0)):
        return "The differences keep growing across the whole network, so the range is only a rough figure."
    return f"Stations more than about {variogram.range_km:,.0f} km apart are unrelated."


def _add_directions(page: Page, variogram: Variogram, lags: pd.DataFrame, unit: str) -> None:
    groups = list(lags.groupby("direction", sort=False))
    columns = min(len(groups), 4)
    rows = -(-len(groups) // columns)
    figure, panels = new_figure(columns, rows, height=2.8 * rows)
    for index, (axes, (direction, own)) in enumerate(zip(panels, groups)):
        _plot_lags(axes, own, variogram, direction, unit)
        axes.set(title=f"{direction:g}°", ylim=(0, 1.1 * lags[["gamma", "model"]].to_numpy().max() or None))
        if index % columns:
            axes.set_ylabel("")
    for axes in panels[len(groups) :]:
        axes.set_visible(False)
    page.figure(
        picture(figure),
        "Degrees clockwise from north. The slowest rise marks the direction of most continuity.",
    )


def _plot_lags(
    axes: Any, lags: pd.DataFrame, variogram: Variogram, direction: float | None, unit: str
) -> None:
    distances = np.linspace(0, 1.05 * lags["dist_km"].max(), 200)
    sizes = 8 + 50 * lags["pairs"] / lags["pairs"].max()
    axes.scatter(
        lags["dist_km"], lags["gamma"], s=sizes, color=BLUE, label="Lags, sized by their pairs", zorder=3
    )
    axes.plot(
        distances,
        variogram.semivariance(distances, direction),
        color=ORANGE,
        label=f"Model: {variogram.model}",
    )
    axes.set(
        xlabel="Distance (km)",
        ylabel=with_unit("Semivariance", unit),
        xlim=(0, distances[-1]),
        ylim=(0, None),
    )


def _squared_unit(stations: Stations, model: SpatialModel) -> str:
    if model.transform == "log":
        return "log scale"
    return {"m/s": "m²/s²", "W/m²": "W²/m⁴"}.get(unit_of(stations.label), "")


def _direction(degrees: float) -> str:
    return "all" if np.isnan(degrees) else f"{degrees:g}"
