"""The report of a kriged map."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ..progress import LOGGED, Progress, Stage
from ..spatial.kriging.kriging import Kriging
from ..spatial.preview import Preview
from ..spatial.validation import METHODS, Validation, validate_fitted
from .charts.maps import estimate_and_error
from .field_units import amount, unit_of
from .page import Page
from .validation_report import (
    add_errors,
    add_scores,
    add_suspects,
    capitalised,
    coverage_verdict,
    reach_caution,
)
from .variogram_report import add_candidates, add_variogram


def kriging_report(
    kriging: Kriging,
    method: str,
    maps: tuple[Preview, Preview] | None,
    warnings: Sequence[str],
    progress: Progress = LOGGED,
) -> str:
    """`method` is "ordinary" or "residual"; `maps` are the prediction and its standard error."""
    stations = kriging.stations
    unit = unit_of(kriging.stations.label)
    enough = len(stations) >= len(kriging.terms) + 3
    validation = validate_fitted({method: kriging}, Stage(progress, 0.0, 0.5)) if enough else None
    verdict = (
        _verdict(validation, method, unit)
        if validation
        else ["There are too few stations to check this map."]
    )
    page = Page(
        f"{capitalised(METHODS[method])} of {stations.label}", [*verdict, _span(maps, unit)], progress
    )
    page.problems(warnings)
    if maps:
        page.heading("Map")
        page.figure(estimate_and_error(*maps, 0, stations, stations.label, unit), "Dots are the stations.")
    page.heading("Method")
    page.paragraph(kriging.describe())
    if method == "residual":
        add_coefficients(page, kriging.coefficients)
    if validation:
        add_variogram(
            page, stations, kriging.model, kriging.model.lags(stations, None, Stage(progress, 0.6, 0.9, True))
        )
        add_candidates(page, kriging.model)
        page.heading("Leave-one-out check")
        add_scores(page, validation.scores, METHODS, unit)
        add_errors(page, validation, METHODS[method], unit, method)
        add_suspects(page, validation, unit, method)
    return page.html()


def add_coefficients(page: Page, coefficients: pd.DataFrame) -> None:
    headers = {"term": "Term", "selected": "Selected", "coef": "Coefficient", "std_err": "Standard error"}
    page.table(
        coefficients.assign(selected=coefficients["selected"].map({True: "yes", False: "no"})),
        {**headers, "t": "t", "p": "p", "r2_alone": "R² alone"},
        "Coefficients are per unit of the covariate. One that was not selected shows the t and p that it "
        "would have if added.",
    )


def _verdict(validation: Validation, method: str, unit: str) -> list[str]:
    scores = validation.scores.set_index("method")
    own = scores.loc[method, "rmse"]
    baseline = validation.baseline_rmse(method)
    if pd.isna(own):
        return ["No station has another within reach, so this map cannot be checked."]
    if not baseline > 1e-12 * abs(validation.stations.values[0]):
        return ["Every station has the same value, so the map is flat."]
    comparison = (
        f"{1 - own / baseline:.0%} less than" if validation.best == method else "which is no better than"
    )
    return [
        f"Expect an error of about {amount(own, unit)} between stations (leave-one-out RMSE), {comparison} "
        f"the {amount(baseline, unit)} of simply using the network mean.{reach_caution(validation, method)}",
        coverage_verdict(scores.loc[method]),
    ]


def _span(maps: tuple[Preview, Preview] | None, unit: str) -> str:
    if not maps:
        return ""
    return f"The map runs from {amount(maps[0].lowest[0], '')} to {amount(maps[0].highest[0], unit)}."
