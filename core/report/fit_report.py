"""The report on fitted distributions."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..distributions.families.family import PARAMETERS, SCALE, SHAPE
from ..distributions.families.kappa_shapes import nearest_special_case
from ..distributions.network_fit import METHOD_TITLES, NetworkFit, winners
from ..distributions.settings import FitSettings
from ..distributions.station_fit import StationFit
from ..progress import LOGGED, Progress, stages
from ..wording import counted
from .charts import fits as fit_charts
from .charts import shape_diagrams
from .charts.chart import drawing
from .page import Page, as_text
from .station_phrases import MOST_DETAILED, VALUES, across_stations, details_note

MOST_WITH_EVERY_PLOT = 50
_LOOSE_FIT = 0.05
_FIT_HEADERS = {
    "dist": "Distribution",
    "method": "Method",
    "loglik": "Log-likelihood",
    "aic": "AIC",
    "bic": "BIC",
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "cvm": "Cramér-von Mises",
    "status": "Status",
}
_PARAMETER_HEADERS = ("Distribution", "Parameter", "Estimate", "Standard error", "t", "Correlation")
_LEVEL_HEADERS = ("Speed", "Fitted (m/s)", "Standard error (m/s)", "Observed (m/s)")


def fit_report(result: NetworkFit, warnings: Iterable[str] = (), progress: Progress = LOGGED) -> str:
    fitted = [station for station in result.stations if station.fits]
    page = Page("Fitted wind speed distributions", _verdict(result, fitted))
    page.problems(warnings)
    page.heading("Best fit at each station")
    with page.folded(
        f"Table of {counted(len(result.stations), 'station')}", opened=len(result.stations) <= 40
    ):
        page.table(
            result.best.assign(status=result.best["status"].str.split(":").str[0]),
            _best_headers(result.settings),
            _levels_key(result.settings),
        )
    if fitted:
        _network(page, fitted)
        _stations(page, result, progress)
    return page.html()


def _verdict(result: NetworkFit, fitted: list[StationFit]) -> list[str]:
    settings = result.settings
    best = result.best
    if not fitted:
        return ["No station could be fitted. The reason for each is in its field status."]
    values = "maxima" if settings.already_maxima else VALUES[settings.aggregate]
    share = "" if len(fitted) == len(best) else f"{len(fitted):,} of "
    levels = [
        *(f"The speed exceeded by {each:g}% of the {values}" for each in settings.exceedance),
        *(f"The {each:g}-year return level" for each in settings.return_periods),
    ]
    shown = [index for index, name in enumerate(settings.level_names) if name in ("ws50", "rl50")]
    names = [(levels[index], settings.level_names[index]) for index in shown or range(len(levels))[-1:]]
    # Beyond what chance gives a sample of that size, and large enough to matter.
    loose = sum(each.fits[0].goodness.ks > max(_LOOSE_FIT, 1.36 / each.sample.size**0.5) for each in fitted)
    return [
        f"Fitted the {values} of {share}{counted(len(best), 'station')}. "
        f"Best by {settings.criterion.upper()}: {winners(fitted)}.",
        " ".join(
            f"{title} is {across_stations(best, name)}, with a typical standard error of "
            f"{as_text(best[f'{name}_se'].median())} m/s."
            for title, name in names
            if best[f"{name}_se"].notna().any()
        ),
        f"At {counted(loose, 'station')} even the best curve misses the observed share of time by more than "
        f"{_LOOSE_FIT:.0%} somewhere. Look at the plots: coarse rounding or a wrong family does that."
        if loose
        else "",
    ]


def _levels_key(settings: FitSettings) -> str:
    """Explains the first field of each kind."""
    names = settings.level_names
    exceeded = [
        f"{name} is the speed that {share:g}% of the values exceed."
        for name, share in zip(names, settings.exceedance)
    ]
    returning = [
        f"{name} is the speed exceeded in one year out of {years:g}."
        for name, years in zip(names[len(exceeded) :], settings.return_periods)
    ]
    return " ".join(exceeded[:1] + returning[:1])


def _best_headers(settings: FitSettings) -> dict[str, str]:
    return {
        "station": "Station",
        "n": "Values",
        "calm": "Calms",
        "dist": "Best",
        "mean": "Mean (m/s)",
        **{name: f"{name} (m/s)" for name in settings.level_names},
        **({} if settings.of_maxima else {"power_dens": "Power density (W/m²)"}),
        "ks": "KS",
        "status": "Status",
    }


def _network(page: Page, fitted: list[StationFit]) -> None:
    samples = [station.sample.grouped for station in fitted]
    page.heading("Which family suits the network")
    page.figure(
        drawing([shape_diagrams.cullen_and_frey(samples), shape_diagrams.l_moment_ratios(samples)]),
        "Each dark dot is a station, without its calms. A family suits the stations that lie near its line "
        "or point. Kappa covers the area below the line of glo.",
    )


def _stations(page: Page, result: NetworkFit, progress: Progress) -> None:
    page.heading("Stations")
    page.paragraph(
        f"{details_note(len(result.stations))} Smaller AIC, BIC and test statistics mean a better fit. "
        "They have no p-values, since the usual tables do not hold for fitted parameters. The parameters' "
        "standard errors take the values as independent; those of speeds allow for serial correlation where "
        "there are times."
    )
    count = len(result.settings.distributions)
    for (index, station), _ in stages(list(enumerate(result.stations[:MOST_DETAILED])), progress):
        if not station.fits:
            with page.folded(f"{station.name}: not fitted"):
                page.paragraph(result.best.loc[index, "status"])
            continue
        with page.folded(f"{station.name}: {station.fits[0].curve.family.title}", opened=index == 0):
            _plots(page, station, result.settings, len(result.stations) <= MOST_WITH_EVERY_PLOT)
            page.table(result.candidates.iloc[index * count : (index + 1) * count], _FIT_HEADERS)
            _plain_table(page, _parameter_rows(station), _PARAMETER_HEADERS, "loc and scale are in m/s.")
            if rows := _level_rows(station, result.settings):
                _plain_table(
                    page,
                    rows,
                    _LEVEL_HEADERS,
                    "Observed: at Weibull plotting positions, where the record reaches.",
                )


def _plots(page: Page, station: StationFit, settings: FitSettings, every: bool) -> None:
    best, *others = [
        (fit, fit_charts.colour_of(fit, settings.distributions))
        for fit in station.fits[: None if every else 1]
    ]
    charts = [
        fit_charts.histogram(station, settings.distributions),
        fit_charts.probability_plot(station, *best),
        fit_charts.growth_curve(station, settings.return_periods, best[1]),
        *(fit_charts.probability_plot(station, *other) for other in others),
    ]
    page.figure(
        drawing(charts),
        f"{station.name}: {counted(station.size, 'value')}, {counted(station.calms, 'calm')}, fitted by "
        f"{METHOD_TITLES[best[0].method]}. Dots are observations; shading is the 95% confidence band.",
    )
    for fit in station.fits:
        if fit.curve.family.name == "kappa":
            k, h = fit.values[SHAPE : SHAPE + 2]
            page.paragraph(
                f"Kappa has k = {k:.2f} and h = {h:.2f}. "
                f"Its nearest special case is the {nearest_special_case(k, h)} distribution."
            )


def _parameter_rows(station: StationFit) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = []
    for fit in station.fits:
        family = fit.curve.family
        for index in family.free:
            value = fit.values[index]
            error = fit.errors[index]
            others = [
                each for each in family.free if each != index and np.isfinite(fit.correlation[index, each])
            ]
            correlations = ", ".join(
                f"{round(fit.correlation[index, each], 3) + 0:.3f} with {PARAMETERS[each]}" for each in others
            )
            rows.append(
                (
                    family.name,
                    PARAMETERS[index],
                    value,
                    error,
                    value / error if error else np.nan,
                    correlations,
                )
            )
        if family.name == "gamma":
            scale = fit.values[SCALE]
            error = fit.errors[SCALE]
            correlations = f"{-fit.correlation[SCALE, SHAPE]:.3f} with shape"
            rows.append(
                ("gamma", "rate = 1 / scale", 1 / scale, error / scale**2, scale / error, correlations)
            )
    return rows


def _level_rows(station: StationFit, settings: FitSettings) -> list[tuple[object, ...]]:
    best = station.fits[0]
    sample = station.sample
    ranks = settings.probabilities(station.step) * (station.size + 1) - station.calms
    observed = sample.quantile(np.clip((ranks - 1) / (sample.size - 1), 0, 1))
    observed = np.where(
        ranks > sample.size, np.nan, np.where(ranks >= 1, observed, 0 if station.calms else np.nan)
    )
    return list(zip(settings.level_names, best.values[4:], best.errors[4:], observed))


def _plain_table(page: Page, rows: list[tuple[object, ...]], headers: tuple[str, ...], caption: str) -> None:
    page.table(pd.DataFrame(rows, columns=list(headers)), dict(zip(headers, headers)), caption)
