"""Leave-one-out validation of several methods side by side."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..arrays import Array
from ..errors import InputError
from ..progress import LOGGED, Progress, Stage, stages
from ..wording import counted, listed
from .idw import IdwSettings, fit_idw
from .interpolator import Interpolator, Prediction, Predictor
from .kriging.kriging import fit_kriging
from .kriging.spatial_model import KrigingSettings
from .kriging.trend import TrendSettings
from .stations import Stations

METHODS = {
    "mean": "the network mean",
    "idw": "IDW",
    "ordinary": "ordinary kriging",
    "residual": "residual kriging",
}
MOST_FOR_REFIT = 500
Z90 = float(ndtri(0.95))
_SUSPECT_CHANCE = 0.05

Fitter = Callable[[Stations, Progress], Interpolator]


@dataclass(frozen=True)
class Validation:
    stations: Stations
    errors: pd.DataFrame
    """Station by method: `station`, `method`, `observed`, `pred`, `error`, `std_err`, `reduced`."""
    scores: pd.DataFrame
    """A row for each method, the best first."""
    fitted: Mapping[str, Interpolator]
    """Each method but the mean, fitted to all stations."""
    refitted: bool

    @property
    def best(self) -> str:
        return str(self.scores["method"].iloc[0])

    def of(self, method: str) -> pd.DataFrame:
        """One method's errors, in the stations' order."""
        return self.errors[self.errors["method"] == method].reset_index(drop=True)

    def baseline_rmse(self, method: str) -> float:
        """The network mean's, at the stations that the method could predict."""
        return float(np.sqrt((self.of("mean")["error"][self.of(method)["error"].notna()] ** 2).mean()))

    def suspects(self, method: str = "") -> pd.DataFrame:
        """The stations that a method, by default the best, misses by more than chance explains."""
        rows = self.of(method or self.best).dropna(subset=["error"])
        reduced = bool(rows["reduced"].notna().all())
        misses = rows["reduced" if reduced else "error"]
        misses = (misses - misses.median()).abs()
        # From the median, so that gross errors cannot hide themselves; in a small network it is often too
        # low.
        spread = misses.median() / ndtri(0.75) * (1 + 5 / max(len(rows), 1))
        sizes = misses / (max(spread, 1.0) if reduced else spread or np.inf)
        limit = max(3.0, -ndtri(_SUSPECT_CHANCE / 2 / max(len(rows), 1)))
        return rows.loc[sizes[sizes > limit].sort_values(ascending=False).index]


def leave_one_out(
    stations: Stations,
    methods: Sequence[str] = (),
    kriging: KrigingSettings | None = None,
    idw: IdwSettings | None = None,
    refit: bool = False,
    progress: Progress = LOGGED,
) -> Validation:
    """By default every method that applies. The mean is always there, as the baseline.

    With `refit`, each fold repeats the choice of power, covariates and variogram.
    """
    stations.require(3, "leave-one-out validation", "Add stations.")
    if refit and len(stations) > MOST_FOR_REFIT:
        raise InputError(
            f"REFIT would repeat the fit {len(stations):,} times, and the limit is {MOST_FOR_REFIT}. Switch "
            "it off: among so many stations, one hardly moves the fit."
        )
    fitters = _fitters(stations, methods, kriging or KrigingSettings(), idw or IdwSettings())
    estimates = {"mean": mean_of_others(stations.values)}
    fitted = {}
    for method, stage in stages(list(fitters), progress):
        share = 1 / len(stations) if refit else 0.8
        try:
            interpolator = fitters[method](stations, Stage(stage, 0.0, share))
            rest = Stage(stage, share, 1.0)
            estimates[method] = (
                _refitted(stations, fitters[method], rest) if refit else interpolator.leave_one_out(rest)
            )
        except InputError as error:
            if methods:
                raise
            progress.warn(f"Left out {METHODS[method]}. {error}")
            continue
        fitted[method] = interpolator
    errors = error_table(stations, estimates)
    progress.advance(1.0)
    _warn_of_gaps(errors, progress)
    return Validation(stations, errors, score_table(errors), fitted, refit)


def validate_fitted(fitted: Mapping[str, Interpolator], progress: Progress = LOGGED) -> Validation:
    """Of interpolators that are already fitted to the same stations."""
    stations = next(iter(fitted.values())).stations
    estimates = {
        method: fitted[method].leave_one_out(stage) for method, stage in stages(list(fitted), progress)
    }
    errors = error_table(stations, {"mean": mean_of_others(stations.values), **estimates})
    progress.advance(1.0)
    return Validation(stations, errors, score_table(errors), fitted, refitted=False)


def mean_of_others(values: Array) -> Prediction:
    count = len(values)
    anomalies = values - values.mean()
    variances = (np.sum(anomalies**2) - anomalies**2 * count / (count - 1)) / (count - 2)
    means = values.mean() - anomalies / (count - 1)
    return Prediction(means, np.sqrt(np.maximum(variances, 0) * count / (count - 1)), means)


def held_out(stations: Stations, rows: Array, interpolator: Predictor) -> Prediction:
    """Predictions at stations that the interpolator was not given."""
    return interpolator.predict(
        stations.xy[rows], {term: stations.covariates[term].to_numpy()[rows] for term in interpolator.terms}
    )


def error_table(stations: Stations, estimates: Mapping[str, Prediction]) -> pd.DataFrame:
    tables = []
    names = np.array([str(name) for name in stations.names.tolist()], dtype=object)
    for method, estimate in estimates.items():
        error = estimate.values - stations.values
        # The left-out value has its own error, on top of that of the prediction.
        expected = np.hypot(estimate.std_errors, 0.0 if method == "mean" else stations.errors)
        columns = {"observed": stations.values, "pred": estimate.values, "error": error, "std_err": expected}
        reduced = error / np.where(expected > 0, expected, np.nan)
        tables.append(pd.DataFrame({"station": names, "method": method, **columns, "reduced": reduced}))
    return pd.concat(tables, ignore_index=True)


def score_table(errors: pd.DataFrame) -> pd.DataFrame:
    """Ranked by RMSE. A method that cannot predict every station is ranked by how it does against the mean
    there.
    """
    baseline = errors.loc[errors["method"] == "mean", "error"].to_numpy()
    rows = []
    standing = []
    for method, table in errors.groupby("method", sort=False):
        known = table["error"].notna().to_numpy()
        rows.append({"method": method, **_scores(table[known])})
        with np.errstate(invalid="ignore", divide="ignore"):
            own = np.sum(table["error"][known] ** 2) / np.sum(baseline[known] ** 2)
        standing.append(own if np.ptp(table["observed"].to_numpy()) else 1.0)
    # Rounded, so that of two methods that do the same the simpler comes first.
    scores = pd.DataFrame(rows).iloc[np.argsort(np.round(standing, 9), kind="stable")].reset_index(drop=True)
    scores.insert(1, "rank", np.arange(1, len(scores) + 1))
    return scores


def _scores(table: pd.DataFrame) -> dict[str, float]:
    error = table["error"]
    reduced = table["reduced"].dropna()
    observed = table["observed"]
    return {
        "n": len(table),
        "me": error.mean(),
        "mae": error.abs().mean(),
        "mae_pct": 100 * error.abs().mean() / (abs(observed.mean()) or np.nan),
        "rmse": np.sqrt((error**2).mean()),
        "r2": 1 - (error**2).mean() / (observed.var(ddof=0) or np.nan),
        "nrmse": np.sqrt((reduced**2).mean()),
        "mre": reduced.mean(),
        "rvar": reduced.var(),
        "cover90": (reduced.abs() <= Z90).mean(),
    }


def _fitters(
    stations: Stations, methods: Sequence[str], kriging: KrigingSettings, idw: IdwSettings
) -> dict[str, Fitter]:
    unknown = [method for method in methods if method not in METHODS]
    if unknown:
        raise InputError(f'"{unknown[0]}" is not a method. Choose among: {", ".join(METHODS)}.')
    ordinary = replace(kriging, trend=None)
    residual = replace(kriging, trend=kriging.trend or TrendSettings())
    fitters: dict[str, Fitter] = {
        "idw": lambda some, progress: fit_idw(some, idw, progress),
        "ordinary": lambda some, progress: fit_kriging(some, ordinary, progress),
    }
    if stations.covariates.shape[1]:
        fitters["residual"] = lambda some, progress: fit_kriging(some, residual, progress)
    elif "residual" in methods:
        raise InputError(
            "Residual kriging needs a trend. Give COVARIATES or COORDINATES, or leave it out of METHODS."
        )
    return {method: fitter for method, fitter in fitters.items() if method in methods or not methods}


def _refitted(stations: Stations, fitter: Fitter, progress: Progress) -> Prediction:
    rows = np.arange(len(stations))
    folds = []
    for row, stage in stages(rows.tolist(), progress, quiet=True):
        try:
            interpolator = fitter(stations.take(rows[rows != row]), stage)
        except InputError as error:
            raise InputError(f"With REFIT, each fit has one station fewer. {error}") from None
        folds.append(list(vars(held_out(stations, rows[[row]], interpolator)).values()))
    return Prediction(*np.concatenate(folds, axis=1))


def _warn_of_gaps(errors: pd.DataFrame, progress: Progress) -> None:
    for method, gaps in errors[errors["pred"].isna()].groupby("method", sort=False):
        progress.warn(
            f"Too few neighbours are in reach for {METHODS[method]} at {counted(len(gaps), 'station')} "
            f"({listed(gaps['station'])}). Its scores leave them out."
        )
