"""Leave-one-out validation of several methods side by side."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..arrays import Array
from ..choices import check_choice
from ..errors import InputError
from ..progress import LOGGED, Progress, Stage, stages
from ..wording import named_stations
from .folds import predict_by_folds
from .idw import IdwSettings, fit_idw
from .interpolator import Interpolator, Prediction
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
    """How well each method predicted each station from the others."""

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
        """The method with the least RMSE."""
        return str(self.scores["method"].iloc[0])

    def of(self, method: str) -> pd.DataFrame:
        """One method's errors, in the stations' order."""
        rows = self.errors[self.errors["method"] == method]
        if rows.empty:
            check_choice("The method", method, dict.fromkeys([*METHODS, *self.scores["method"]]))
        return rows.reset_index(drop=True)

    def baseline_rmse(self, method: str) -> float:
        """The network mean's, at the stations that the method could predict."""
        predicted = self.of(method)["error"].notna()
        return float(np.sqrt((self.of("mean")["error"][predicted] ** 2).mean()))

    def suspects(self, method: str = "") -> pd.DataFrame:
        """The stations that a method, by default the best, misses by more than chance explains."""
        rows = self.of(method or self.best).dropna(subset=["error"])
        reduced = bool(rows["reduced"].notna().all())
        misses = rows["reduced" if reduced else "error"]
        misses = (misses - misses.median()).abs()
        # From the median, so that gross errors cannot hide themselves. In a small network that runs low.
        spread = misses.median() / ndtri(0.75) * (1 + 5 / max(len(rows), 1))
        if reduced:
            spread = max(spread, 1.0)
        sizes = misses / (spread or np.inf)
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
    """Predicts each station from the others, and ranks the methods by how well they do.

    Args:
        stations: At least 3.
        methods: Among idw, ordinary and residual. By default all that apply. The network mean is always
            there, as the baseline.
        kriging: For both kinds of kriging; ordinary kriging leaves out the trend.
        idw: For IDW.
        refit: Whether each fold repeats the choice of power, covariates and variogram.
        progress: Takes messages, and can cancel.

    Returns:
        `scores` with a row for each method, `errors` with one for each station and method, in the values'
        unit, the `best` method, and `suspects()`.

    Source:
        Stone (1974); Dubrule (1983) for kriging's closed form.

    >>> from windkrige.core import make_stations
    >>> points = [(32.0, 0.0), (33.0, 0.0), (32.0, 1.0), (33.0, 1.0)]
    >>> stations = make_stations(points, [3.0, 4.0, 5.0, 6.0], "EPSG:4326")
    >>> validation = leave_one_out(stations, ["idw"], idw=IdwSettings(2))
    >>> validation.best, validation.of("mean")["pred"].round(2).tolist()
    ('idw', [5.0, 4.67, 4.33, 4.0])
    """
    stations.require(3, "leave-one-out validation", "Add stations.")
    if refit and len(stations) > MOST_FOR_REFIT:
        raise InputError(
            f"REFIT would repeat the fit {len(stations):,} times, and the limit is {MOST_FOR_REFIT}. "
            "Switch it off: among so many stations, one hardly moves the fit."
        )
    fitters = _fitters(stations, methods, kriging or KrigingSettings(), idw or IdwSettings())
    predictions = {"mean": mean_of_others(stations.values)}
    fitted = {}
    for method, stage in stages(list(fitters), progress):
        share = 1 / len(stations) if refit else 0.8
        try:
            interpolator = fitters[method](stations, Stage(stage, 0.0, share))
            rest = Stage(stage, share, 1.0)
            predictions[method] = (
                _refitted(stations, fitters[method], rest) if refit else interpolator.leave_one_out(rest)
            )
        except InputError as error:
            if methods:
                raise
            progress.warn(f"Left out {METHODS[method]}. {error}")
            continue
        fitted[method] = interpolator
    errors = error_table(stations, predictions)
    progress.advance(1.0)
    _warn_of_gaps(errors, progress)
    return Validation(stations, errors, score_table(errors), fitted, refit)


def validate_fitted(fitted: Mapping[str, Interpolator], progress: Progress = LOGGED) -> Validation:
    """Of interpolators that are already fitted to the same stations."""
    stations = next(iter(fitted.values())).stations
    predictions = {
        method: fitted[method].leave_one_out(stage) for method, stage in stages(list(fitted), progress)
    }
    errors = error_table(stations, {"mean": mean_of_others(stations.values), **predictions})
    progress.advance(1.0)
    return Validation(stations, errors, score_table(errors), fitted, refitted=False)


def mean_of_others(values: Array) -> Prediction:
    """The baseline: each value predicted by the mean of the rest, as if all were independent."""
    count = len(values)
    anomalies = values - values.mean()
    variances = (np.sum(anomalies**2) - anomalies**2 * count / (count - 1)) / (count - 2)
    means = values.mean() - anomalies / (count - 1)
    return Prediction(means, np.sqrt(np.maximum(variances, 0) * count / (count - 1)), means)


def error_table(stations: Stations, predictions: Mapping[str, Prediction]) -> pd.DataFrame:
    """`Validation.errors`, from each method's predictions at the stations."""
    tables = []
    names = np.array([str(name) for name in stations.names.tolist()], dtype=object)
    for method, prediction in predictions.items():
        error = prediction.values - stations.values
        # The left-out value has its own error, on top of that of the prediction.
        expected = np.hypot(prediction.std_errors, 0.0 if method == "mean" else stations.errors)
        columns = {
            "observed": stations.values,
            "pred": prediction.values,
            "error": error,
            "std_err": expected,
        }
        reduced = error / np.where(expected > 0, expected, np.nan)
        tables.append(pd.DataFrame({"station": names, "method": method, **columns, "reduced": reduced}))
    return pd.concat(tables, ignore_index=True)


def score_table(errors: pd.DataFrame) -> pd.DataFrame:
    """Ranked by RMSE, relative to that of the mean at the stations that each method could predict."""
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
    for method in methods:
        check_choice("One of METHODS", method, METHODS)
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
    def fit_without_one(others: Stations, stage: Progress) -> Interpolator:
        try:
            return fitter(others, stage)
        except InputError as error:
            raise InputError(f"With REFIT, each fit has one station fewer. {error}") from None

    return predict_by_folds(stations, np.arange(len(stations)), fit_without_one, progress)


def _warn_of_gaps(errors: pd.DataFrame, progress: Progress) -> None:
    for method, gaps in errors[errors["pred"].isna()].groupby("method", sort=False):
        progress.warn(
            f"Too few neighbours are in reach for {METHODS[method]} at {named_stations(gaps['station'])}. "
            "Its scores leave them out."
        )
