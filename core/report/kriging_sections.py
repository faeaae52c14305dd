"""What several reports say of a kriging model: its trend, its variogram and the models tried."""

from __future__ import annotations

import pandas as pd

from ..progress import Progress
from ..spatial.kriging.kriging import Kriging
from ..spatial.kriging.spatial_model import SpatialModel
from ..spatial.stations import Stations
from ..spatial.variogram.lags import modified_cressie
from .charts.variograms import lags_and_pairs
from .field_units import unit_of
from .page import Page


def add_coefficients(page: Page, coefficients: pd.DataFrame) -> None:
    """The table of the trend's terms."""
    headers = {"term": "Term", "selected": "Selected", "coef": "Coefficient", "std_err": "Standard error"}
    page.table(
        coefficients.assign(selected=coefficients["selected"].map({True: "yes", False: "no"})),
        {**headers, "t": "t", "p": "p", "r2_alone": "R² alone"},
        "Coefficients are per unit of the covariate. One that was not selected shows the t and p that it "
        "would have if added.",
    )


def add_variogram(page: Page, stations: Stations, model: SpatialModel, lags: pd.DataFrame) -> None:
    """The figure of the lags in all directions; nothing if there are none."""
    lags = lags[lags["direction"].isna()]
    if lags.empty:
        return
    caption = (
        f"Semivariogram of the {model.subject} at {len(stations):,} stations. The modified Cressie "
        f"statistic, 0 for a perfect match, is {modified_cressie(lags):.3f}."
    )
    if model.fit.method == "reml":
        caption += " REML fits the stations themselves, so its curve need not pass through the lags."
    page.figure(lags_and_pairs(lags, model.fit.variogram, semivariance_unit(stations, model)), caption)


def add_variogram_of(page: Page, kriging: Kriging, progress: Progress) -> None:
    """As `add_variogram`, at the default lags."""
    add_variogram(page, kriging.stations, kriging.model, kriging.model.lags(kriging.stations, None, progress))


def add_candidates(page: Page, model: SpatialModel) -> None:
    """The table of the variograms that were compared; nothing if there was no choice."""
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


def semivariance_unit(stations: Stations, model: SpatialModel) -> str:
    if model.transform == "log":
        return "log scale"
    return {"m/s": "m²/s²", "W/m²": "W²/m⁴"}.get(unit_of(stations.label), "")
