"""Every candidate fitted to one station and ranked, with standard errors that allow for its times."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..arrays import Array
from ..errors import InputError
from ..progress import Progress, Stage, stages
from ..records.aggregation import Aggregated, dated
from ..records.record import StationRecord
from ..records.screening import without_gaps
from ..records.serial_correlation import Batches, short_record_error
from ..records.tally import Tally
from .estimation import Estimator, ParameterEstimate, estimate
from .families.family import SCALE, Curve
from .families.registry import FAMILIES
from .goodness import Goodness, goodness
from .quantities import Quantities, quantities, speeds_at
from .settings import FitSettings

_CHUNK = 1_000_000


@dataclass(frozen=True)
class Fit:
    curve: Curve
    method: Estimator
    fallback: str
    goodness: Goodness
    values: Array
    """loc, scale, shape and shape2 (NaN where the family has none), each level, then the power density."""
    errors: Array
    correlation: Array
    """4 × 4, of the parameters in `values`."""
    covariance: Array
    replicates: Array | None
    """These two as in `ParameterEstimate`."""


@dataclass(frozen=True)
class StationFit:
    name: str
    sample: Tally
    """The speeds above calm, to which the curves are fitted."""
    calms: int
    outliers: int
    """Values trimmed."""
    left_out: int
    """Months or years that were too thinly covered."""
    step: float | None
    """Seconds between values; None without times."""
    mean: float
    mean_error: float
    inflation: float
    """How many observations are worth one independent one, for the mean."""
    fits: list[Fit]
    """The best first."""
    failures: dict[str, str]
    """Why each other candidate could not be fitted."""

    @property
    def size(self) -> int:
        return self.sample.size + self.calms

    def speeds(self, fit: Fit, probabilities: Array) -> Array:
        """The speeds that are not exceeded with these probabilities, calms included."""
        return speeds_at(fit.curve, self.calms / self.size, probabilities)

    def speed_errors(self, fit: Fit, probabilities: Array) -> Array:
        """Their approximate standard errors, for a band around a curve."""
        plain = ParameterEstimate(fit.curve, fit.method, fit.covariance, np.empty((4, 0)), fit.replicates)
        with np.errstate(all="ignore"):
            variances = quantities(plain, self.calms, self.size, probabilities).covariance.diagonal()
            return np.sqrt(variances[4:-1] * self.inflation)


def fit_station(
    given: Aggregated, step: float | None, settings: FitSettings, progress: Progress
) -> StationFit:
    """For settings that are resolved."""
    record, observed, outliers = _usable(given.record, settings.trim_outliers, Stage(progress, 0.0, 0.1))
    # A speed that equals the threshold stays a calm after a change of unit.
    sample = observed.part(observed.values > settings.calm * (1 + 1e-7))
    calms = observed.size - sample.size
    probabilities = settings.probabilities(step)
    found = []
    failures = {}
    with np.errstate(all="ignore"):
        for name, stage in stages(settings.distributions, Stage(progress, 0.1, 0.85)):
            try:
                fit = estimate(FAMILIES[name], sample, settings.estimator(name, step), settings.seed)
            except InputError as error:
                failures[name] = given.problem or (str(error) if observed.size else "no valid speeds")
            else:
                derived = quantities(fit, calms, observed.size, probabilities)
                found.append((fit, derived, goodness(fit.curve, sample, stage)))
        times, speeds = dated(record)
        inflation, inflations = _inflations(
            times, speeds, step, sample, [each[1] for each in found], Stage(progress, 0.85, 0.95)
        )
        progress.advance(0.95)
        least = short_record_error(times, step) if settings.long_term and step and len(times) else 0.0
        fits = [
            _finished(*each, factors, least, sample.size, settings)
            for each, factors in zip(found, inflations)
        ]
        mean, mean_error = _mean_and_error(observed, inflation, least)
        ranked = _ranked(fits, settings.criterion)
    return StationFit(
        record.name,
        sample,
        calms,
        outliers,
        given.left_out,
        step,
        mean,
        mean_error,
        inflation,
        ranked,
        failures,
    )


def _usable(record: StationRecord, trim: bool, progress: Progress) -> tuple[StationRecord, Tally, int]:
    record = without_gaps(record)
    observed = Tally.of(record.speeds, progress)
    if not (trim and observed.size):
        return record, observed, 0
    inside = observed.inside_fences()
    outside = (record.speeds < inside.values[0]) | (record.speeds > inside.values[-1])
    trimmed = without_gaps(replace(record, speeds=np.where(outside, np.nan, record.speeds)))
    return trimmed, inside, observed.size - inside.size


def _inflations(
    times: Array,
    speeds: Array,
    step: float | None,
    sample: Tally,
    derived: list[Quantities],
    progress: Progress,
) -> tuple[float, list[Array]]:
    """The factors for serial correlation on the variance of the mean, and of each candidate's quantities."""
    if step is None or len(times) < 5 or not derived:
        return 1.0, [np.ones(len(each.values)) for each in derived]
    starts = sample.values[sample.group_starts]
    parts = np.array_split(speeds, 1 + len(speeds) // _CHUNK)
    classes = np.concatenate(
        [np.searchsorted(starts, part, side="right") for part, _ in stages(parts, progress)]
    )
    rows = np.vstack([np.append(0.0, sample.grouped.values), *(each.influence for each in derived)])
    factors = Batches.of(times, step).inflation(classes, rows)
    return float(factors[0]), list(factors[1:].reshape(len(derived), -1))


def _finished(
    fit: ParameterEstimate,
    derived: Quantities,
    fitness: Goodness,
    inflations: Array,
    least: float,
    size: int,
    settings: FitSettings,
) -> Fit:
    family = fit.curve.family
    values = derived.values.copy()
    errors = np.sqrt(derived.covariance.diagonal())
    for index in range(4):
        if index not in family.free:
            values[index] = errors[index] = np.nan
    for index in family.fallback(fit.curve.parameters)[0]:
        errors[index] = np.nan
    correlation = derived.covariance[:4, :4] / (errors[:4] * errors[:4, None])
    first = 0 if settings.long_term else 4
    errors[first:] *= np.sqrt(inflations[first:])
    # A small sample's errors are themselves uncertain: widen them as Student's t widens a 90% interval.
    errors[4:] *= special.stdtrit(size - len(family.free), 0.95) / special.ndtri(0.95)
    if least:
        # Were the whole record windier by some share, these would be greater by so many times that share.
        powers = np.ones(len(values))
        powers[SCALE + 1 : 4] = 0
        powers[-1] = 3
        errors = np.maximum(errors, least * powers * np.abs(values))
    if settings.of_maxima:
        values[-1] = errors[-1] = np.nan
    return Fit(
        fit.curve,
        fit.method,
        fit.fallback,
        fitness,
        values,
        errors,
        correlation,
        fit.covariance,
        fit.replicates,
    )


def _mean_and_error(observed: Tally, inflation: float, least: float) -> tuple[float, float]:
    if observed.size < 2:
        return observed.mean if observed.size else np.nan, np.nan
    variance = observed.average((observed.values - observed.mean) ** 2) / (observed.size - 1)
    return observed.mean, max(float(np.sqrt(variance * inflation)), least * observed.mean)


def _ranked(fits: list[Fit], criterion: str) -> list[Fit]:
    """The best first, with standard errors that allow for another candidate being the true one."""

    def badness(fit: Fit) -> tuple[float, float]:
        score = getattr(fit.goodness, criterion)
        return (score if np.isfinite(score) else np.inf, fit.goodness.ks)

    ranked = sorted(fits, key=badness)
    rivals = [fit for fit in ranked if np.isfinite(fit.goodness.aic)]
    if len(rivals) < 2 or rivals[0] is not ranked[0]:
        return ranked
    best = ranked[0]
    aic = np.array([fit.goodness.aic for fit in rivals])
    # Square roots of Akaike's weights: the weights themselves trust a light tail in a short record too much.
    weights = np.exp((aic.min() - aic) / 4)
    squares = np.array([fit.errors**2 + (fit.values - best.values) ** 2 for fit in rivals])[:, 4:-1]
    errors = best.errors.copy()
    errors[4:-1] = np.fmax(errors[4:-1], np.sqrt(weights @ squares / weights.sum()))
    return [replace(best, errors=errors), *ranked[1:]]
