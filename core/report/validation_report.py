"""The report of a leave-one-out validation, and its parts for other reports."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..progress import LOGGED, Progress
from ..spatial.validation import METHODS, Validation
from ..wording import listed
from .charts.figures import BLUE, GREY, new_figure, picture
from .charts.maps import error_map
from .field_units import amount, unit_of, with_unit
from .page import Page

_MOST_DOTS = 20_000
_FEWEST_FOR_COVERAGE = 10


def validation_report(validation: Validation, warnings: Sequence[str], progress: Progress = LOGGED) -> str:
    unit = unit_of(validation.stations.label)
    verdict = [
        ranking_verdict(validation, unit),
        coverage_verdict(validation.scores.iloc[0]),
        _protocol(validation),
    ]
    page = Page(f"Leave-one-out validation of {validation.stations.label}", verdict, progress)
    page.problems(warnings)
    page.heading("Scores")
    add_scores(page, validation.scores, METHODS, unit)
    page.heading("Observed against predicted")
    others = [method for method in validation.scores["method"] if method != "mean"]
    if len(others) > 1:
        figure, panels = new_figure(len(others), height=9 / len(others) + 0.2)
        for axes, method in zip(panels, others):
            _scatter(axes, validation.of(method), unit)
            axes.set_title(capitalised(METHODS[method]), fontsize=11)
        page.figure(
            picture(figure),
            "Each station, predicted from the others. A perfect method would lie on the line.",
        )
    add_errors(page, validation, METHODS[validation.best], unit)
    page.heading("Suspect stations")
    add_suspects(page, validation, unit)
    page.heading("Methods")
    for method, interpolator in validation.fitted.items():
        page.paragraph(f"{capitalised(METHODS[method])}. {interpolator.describe()}")
    return page.html()


def ranking_verdict(validation: Validation, unit: str) -> str:
    rmse = validation.scores.set_index("method")["rmse"]
    if rmse.drop("mean").isna().all():
        return (
            "Only the network mean could be scored. It misses a left-out station by "
            f"{amount(rmse['mean'], unit)} (RMSE)."
        )
    if validation.best == "mean":
        return (
            "No method beats the network mean, which misses a left-out station by "
            f"{amount(rmse['mean'], unit)} (RMSE). A map of these stations would say no more than their "
            "average: add stations or covariates."
        )
    baseline = validation.baseline_rmse(validation.best)
    gain = 1 - rmse[validation.best] / baseline
    caution = " That gain is too small to rely on." if gain < 0.05 else ""
    return (
        f"{capitalised(METHODS[validation.best])} does best. It misses a left-out station by "
        f"{amount(rmse[validation.best], unit)} (RMSE), {gain:.0%} less than the network mean's "
        f"{amount(baseline, unit)}.{caution}{reach_caution(validation, validation.best)}"
    )


def reach_caution(validation: Validation, method: str) -> str:
    checked = validation.of(method)["error"].notna().sum()
    count = len(validation.stations)
    return (
        ""
        if checked == count
        else f" Only {checked:,} of the {count:,} stations have neighbours in reach and could be checked."
    )


def coverage_verdict(scores: pd.Series) -> str:
    cover = scores["cover90"]
    if scores["n"] < _FEWEST_FOR_COVERAGE:
        return "So few stations cannot tell whether the standard errors are right."
    if np.isnan(cover):
        return ""
    chance = max(2 * np.sqrt(0.09 / scores["n"]), 0.03)
    judgement = (
        "too small" if cover < 0.9 - chance else "on the large side" if cover > 0.9 + chance else "credible"
    )
    return (
        f"Its 90% intervals hold {cover:.0%} of the left-out stations, so its standard errors are "
        f"{judgement}."
    )


def add_scores(page: Page, scores: pd.DataFrame, names: Mapping[str, str], unit: str) -> None:
    shown = scores.assign(
        method=scores["method"].map(names).map(capitalised), cover90=100 * scores["cover90"]
    )
    # The mean errors are often zero but for rounding.
    shown["me"] = shown["me"].where(shown["me"].abs() > 1e-3 * shown["rmse"], 0.0)
    shown["mre"] = shown["mre"].mask(shown["mre"].abs() < 1e-3, 0.0)
    errors = {name: with_unit(name.upper(), unit) for name in ("rmse", "mae", "me")}
    reduced = {"nrmse": "NRMSE", "mre": "MRE", "rvar": "RVAR", "cover90": "In 90% interval (%)"}
    page.table(
        shown,
        {
            "rank": "Rank",
            "method": "Method",
            "n": "Stations",
            **errors,
            "mae_pct": "MAE (%)",
            "r2": "R²",
            **reduced,
        },
        "RMSE, MAE and ME are the root mean square, mean absolute and mean of predicted − observed. NRMSE, "
        "MRE and RVAR are the root mean square, mean and variance of error / standard error: ideally 1, 0 "
        "and 1.",
    )


def add_errors(page: Page, validation: Validation, name: str, unit: str, method: str = "") -> None:
    errors = validation.of(method or validation.best)
    figure, (scatter, located) = new_figure(2, height=4.0)
    _scatter(scatter, errors, unit)
    suspect = errors.index.isin(validation.suspects(method).index)
    error_map(located, validation.stations, errors["error"].to_numpy(), suspect, unit)
    page.figure(
        picture(figure),
        f"The errors of {name} at left-out stations. Red stations are predicted too high, blue too low.",
    )


def add_suspects(page: Page, validation: Validation, unit: str, method: str = "") -> None:
    suspects = validation.suspects(method)
    if suspects.empty:
        page.paragraph("No station differs from its neighbours by more than chance explains.")
        return
    page.paragraph(
        "These differ from their neighbours by more than chance explains: "
        f"{listed(suspects['station'], 10)}. Check their position, unit and mast height. A summit or a "
        "sheltered site may well be right."
    )
    values = {"observed": "Observed", "pred": "Predicted", "error": "Error"}
    headers = {name: with_unit(title, unit) for name, title in values.items()}
    page.table(suspects.head(50), {"station": "Station", **headers, "reduced": "Error / standard error"})


def capitalised(text: str) -> str:
    text = text.removeprefix("the ")
    return text[0].upper() + text[1:]


def _protocol(validation: Validation) -> str:
    if validation.refitted:
        return (
            "Whatever was not given of power, covariates and variogram was chosen again in each fold, "
            "without its station (REFIT on)."
        )
    return (
        "Power, covariates and variogram were given or chosen once, with all stations (REFIT off); only "
        "the trend's coefficients were fitted again in each fold. That flatters a small network: switch "
        "REFIT on to check."
    )


def _scatter(axes: Any, errors: pd.DataFrame, unit: str) -> None:
    shown = errors.iloc[:: max(len(errors) // _MOST_DOTS, 1)]
    ends = [shown[["observed", "pred"]].min().min(), shown[["observed", "pred"]].max().max()]
    axes.plot(ends, ends, color=GREY, linewidth=1)
    axes.scatter(shown["observed"], shown["pred"], s=18 if len(shown) < 400 else 3, color=BLUE, alpha=0.75)
    axes.set(xlabel=with_unit("Observed", unit), ylabel=with_unit("Predicted", unit))
    axes.set_aspect("equal", adjustable="datalim")
