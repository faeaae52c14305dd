"""Chooses and fits the variogram of a set of stations."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...parallel import cancellable
from ...progress import LOGGED, Progress, Stage, stages
from ..stations import Stations
from .free_parameters import Scales, VariogramSettings
from .lags import Lags, experimental_variogram
from .least_squares import fit_to_lags
from .models import MODELS
from .reml import Candidate, RemlFit
from .restricted_likelihood import WHOLE_UP_TO, RestrictedLikelihood
from .variogram import Variogram, isotropic_axes

LEAST_STATIONS = 5
LEAST_FOR_ANISOTROPY = 20
_ANISOTROPY_MARGIN = 2.0
_MOST_WIDENING = 3.0
_AUTOMATIC = [name for name, model in MODELS.items() if model.automatic]


@dataclass(frozen=True)
class VariogramFit:
    variogram: Variogram
    method: str
    """`reml`, `wls`, or `given` if nothing was fitted."""
    candidates: tuple[Candidate, ...] = ()
    """All that were tried, by their score."""
    widening: float = 1.0
    """The factor by which `auto` raised the likeliest nugget and sill, to allow for having fitted them."""


def fit_variogram(
    stations: Stations,
    settings: VariogramSettings | None = None,
    terms: Sequence[str] = (),
    lags: Lags | None = None,
    progress: Progress = LOGGED,
) -> VariogramFit:
    """Of the values, or of their residuals from a linear trend in the covariates `terms`."""
    settings = settings or VariogramSettings()
    given = _given(settings, len(stations))
    if given is not None:
        return VariogramFit(given, "given")
    stations.require(
        LEAST_STATIONS, "fitting a variogram", "Give NUGGET, SILL and RANGE_KM yourself, or use IDW."
    )
    covariates = stations.covariates[list(terms)].to_numpy(dtype=float)
    residuals = least_squares_residuals(stations.values, covariates)
    negligible = (1e-10 * (np.abs(stations.values).max() or 1.0)) ** 2
    scales = Scales.of(stations.xy, float(residuals.var(ddof=1 + len(terms))))
    progress.advance(0.0)
    if scales.variance <= negligible:
        return _without_variation(stations.label, bool(terms), negligible, scales, progress)
    if settings.fit == "wls":
        candidates = _by_least_squares(stations, covariates, settings, scales, lags or Lags(), progress)
    else:
        candidates = _by_likelihood(stations, covariates, settings, scales, progress)
    candidates.sort(key=lambda candidate: candidate.score)
    if not math.isfinite(candidates[0].score):
        raise InputError(
            f"The {settings.model} model with these parameters is not valid for these stations. "
            "Allow a larger NUGGET, or choose the spherical or exponential model."
        )
    if settings.model != "auto" or settings.fit == "wls":
        return VariogramFit(candidates[0].variogram, settings.fit, tuple(candidates))
    chosen = _chosen(candidates, settings)
    widening = _widening(chosen, settings, len(stations) - 1 - len(terms))
    widened = replace(chosen, nugget=chosen.nugget * widening, sill=chosen.sill * widening)
    return VariogramFit(widened, "reml", tuple(candidates), widening)


def _chosen(candidates: list[Candidate], settings: VariogramSettings) -> Variogram:
    """By AIC, but anisotropy that nobody asked for must win clearly, which makes it a test at about 5%."""
    tested = settings.angle is None and settings.ratio is None
    margins = [_ANISOTROPY_MARGIN if tested and each.variogram.ratio < 1 else 0.0 for each in candidates]
    return min(zip(candidates, margins), key=lambda pair: pair[0].score + pair[1])[0].variogram


def _widening(variogram: Variogram, settings: VariogramSettings, freedom: int) -> float:
    """Akaike's final prediction error: a model misses new values by more than those that it was fitted to."""
    if settings.nugget is not None or settings.sill is not None:
        return 1.0
    geometry = (settings.angle is None) + (settings.ratio is None) if variogram.ratio < 1 else 0
    fitted = 2 + (settings.range_km is None) + geometry
    return min((freedom + fitted) / max(freedom - fitted, 1), _MOST_WIDENING)


def least_squares_residuals(values: Array, covariates: Array) -> Array:
    centred = covariates - covariates.mean(axis=0)
    anomalies = values - values.mean()
    if not covariates.size:
        return anomalies
    centred = centred / centred.std(axis=0)
    return anomalies - centred @ np.linalg.lstsq(centred, anomalies, rcond=None)[0]


def _given(settings: VariogramSettings, count: int) -> Variogram | None:
    if settings.nugget is None or settings.sill is None or settings.range_km is None:
        return None
    geometry_known = settings.ratio == 1 or (settings.angle is None) == (settings.ratio is None)
    if count >= LEAST_STATIONS and (settings.model == "auto" or not geometry_known):
        return None
    model = "spherical" if settings.model == "auto" else settings.model
    angle = (settings.angle or 0.0) % 180
    return Variogram(model, settings.nugget, settings.sill, settings.range_km, angle, settings.ratio or 1.0)


def _without_variation(
    label: str, has_trend: bool, sill: float, scales: Scales, progress: Progress
) -> VariogramFit:
    finding = "follows the trend exactly" if has_trend else "has the same value at every station"
    progress.warn(f'"{label}" {finding}, so there is no variogram to fit and the standard errors are zero.')
    return VariogramFit(Variogram("spherical", 0.0, sill, scales.spacing_km), "given")


def _by_likelihood(
    stations: Stations, covariates: Array, settings: VariogramSettings, scales: Scales, progress: Progress
) -> list[Candidate]:
    if len(stations) > WHOLE_UP_TO:
        progress.info(
            f"With more than {WHOLE_UP_TO} stations, the likelihood is that of a sample and of local blocks."
        )
    build = partial(RestrictedLikelihood, stations.xy, stations.values, stations.errors, covariates)
    likelihood = cancellable(build, progress) if len(stations) > WHOLE_UP_TO else build()
    isotropic = settings.ratio == 1 or (settings.angle is None and settings.ratio is None)
    tests_anisotropy = settings.model == "auto" and settings.ratio is None and settings.angle is None
    plain = replace(settings, angle=0.0, ratio=1.0)
    candidates = []
    stretched = []
    for model, stage in stages(_models(settings), Stage(progress, 0.0, 0.6)):
        named = replace(plain if isotropic else settings, model=model)
        candidates.append(RemlFit(likelihood, named, scales, partial(stage.advance, 0.0)).search())
    if tests_anisotropy and len(stations) >= LEAST_FOR_ANISOTROPY:
        tested = [min(candidates, key=lambda each: each.score)] if settings.start else candidates
        for candidate, stage in stages(tested, Stage(progress, 0.6, 1.0)):
            named = replace(settings, model=candidate.variogram.model)
            stretched.append(
                RemlFit(likelihood, named, scales, partial(stage.advance, 0.0)).by_stretching(
                    candidate.variogram
                )
            )
    return candidates + stretched


def _by_least_squares(
    stations: Stations,
    covariates: Array,
    settings: VariogramSettings,
    scales: Scales,
    lags: Lags,
    progress: Progress,
) -> list[Candidate]:
    angle = settings.angle or 0.0
    ratio = settings.ratio or 1.0
    unknowns = (settings.angle is None) + (settings.ratio is None)
    if settings.ratio != 1 and (unknowns == 1 or (unknowns == 2 and settings.model == "auto")):
        # Directional lags are too noisy to tell anisotropy from chance; the likelihood can.
        found = _by_likelihood(stations, covariates, settings, scales, Stage(progress, 0.0, 0.7))
        likeliest = _chosen(found, settings)
        angle = likeliest.angle
        ratio = likeliest.ratio
    stretched = stations.xy if ratio == 1 else stations.xy @ isotropic_axes(angle, ratio)
    residuals = least_squares_residuals(stations.values, covariates)
    table = experimental_variogram(
        stretched, residuals, replace(lags, directions=()), Stage(progress, 0.7, 1.0)
    )
    # The stations' own errors are in the lags, but are no part of the field's variogram.
    table["gamma"] -= np.mean(stations.errors**2)
    named = [replace(settings, model=model, angle=angle, ratio=ratio) for model in _models(settings)]
    return [fit_to_lags(table, each, scales) for each in named]


def _models(settings: VariogramSettings) -> list[str]:
    return _AUTOMATIC if settings.model == "auto" else [settings.model]
