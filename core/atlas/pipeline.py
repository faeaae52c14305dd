"""From records to an atlas that can be mapped on any grid."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..progress import LOGGED, Progress, Stage, stages
from ..spatial.covariates import Covariates
from ..spatial.geometry.crs import Crs
from ..spatial.interpolator import Patch, Prediction
from ..spatial.stations import Stations, make_stations
from ..spatial.validation import Validation, error_table, score_table
from ..wording import counted, listed
from .bands import band_names, bands, factors_at_stations, standard_error
from .selection import METHOD_NAMES, Mapper, choose, kriging_candidates, nested_validation
from .station_climate import AtlasSettings, StationClimate, averaging_note, station_climate

FEWEST_STATIONS = 4
_LEAST_MEAN = 0.2
"""A linear trend can fall below zero; the mean is held at this share of the calmest station's."""


@dataclass(frozen=True)
class Network:
    """The stations that have a usable record and a position, with their mean speeds."""

    climate: StationClimate
    stations: Stations
    settings: AtlasSettings


@dataclass(frozen=True)
class Atlas:
    """Give it to `map_grid` or `map_tiles`, whose arrays then have a leading axis for `band_names`."""

    network: Network
    mappers: Mapping[str, Mapper]
    """Of the mean speed, and of the logarithm of each other factor."""
    nested: Validation

    @property
    def stations(self) -> Stations:
        return self.network.stations

    @property
    def band_names(self) -> list[str]:
        return band_names(self.network.settings)

    @property
    def terms(self) -> list[str]:
        return list(dict.fromkeys(term for mapper in self.mappers.values() for term in mapper.terms))

    @property
    def accuracy(self) -> pd.Series:
        """The scores of the mean speed in nested validation."""
        return self.nested.scores.set_index("method").loc["nested"]

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The methods that were compared, by rank, and last the whole choice in nested validation."""
        nested = self.nested.scores[self.nested.scores["method"] == "nested"].assign(rank=np.nan)
        return pd.concat([self.mappers["mean"].comparison.scores, nested], ignore_index=True).astype(
            {"rank": "Int64"}
        )

    @cached_property
    def station_table(self) -> pd.DataFrame:
        """Every station of the records: its own value of each band, and its error in nested validation."""
        climate = self.network.climate.table
        settings = self.network.settings
        logarithms = factors_at_stations(climate, settings)
        factors = {
            "mean": climate["mean"].to_numpy(),
            **{name: np.exp(values.to_numpy()) for name, (values, _) in logarithms.items()},
        }
        table = climate[["status", "n", "calm"]].assign(
            **{band.name: band.values for band in bands(factors, settings)}
        )
        table.insert(4, "mean_se", climate["mean_se"])
        table = table.join(self.nested.of("nested").set_index("station")[["pred", "error", "std_err"]])
        unused = table["pred"].isna() & (table["status"] == "ok")
        table.loc[unused, "status"] = (
            "not mapped by itself: no position, no covariate, or merged with a station at its place"
        )
        return table.rename_axis("station").reset_index()

    def prepare_for_patches(self) -> None:
        for mapper in self.mappers.values():
            mapper.prepare_for_patches()
        _ = self._correlations

    def predict_patch(self, patch: Patch, covariates: Mapping[str, Array]) -> Prediction:
        estimates = {name: mapper.predict_patch(patch, covariates) for name, mapper in self.mappers.items()}
        layers = np.full((2, len(self.band_names), *patch.shape), np.nan, dtype=np.float32)
        mean = estimates.pop("mean")
        speed = np.maximum(mean.values[patch.wanted], _LEAST_MEAN * self.stations.values.min())
        factors = {
            "mean": speed,
            **{name: np.exp(each.values[patch.wanted]) for name, each in estimates.items()},
        }
        errors = {
            "mean": mean.std_errors[patch.wanted] / speed,
            **{name: each.std_errors[patch.wanted] for name, each in estimates.items()},
        }
        for index, band in enumerate(bands(factors, self.network.settings)):
            layers[0, index][patch.wanted] = band.values
            layers[1, index][patch.wanted] = standard_error(band, errors, self._correlations)
        return Prediction(layers[0], layers[1], np.broadcast_to(np.float32(np.nan), layers[0].shape))

    @cached_property
    def _correlations(self) -> dict[str, dict[str, float]]:
        """Between the factors' leave-one-out errors, shrunk towards none where there are few stations."""
        errors = pd.DataFrame(
            {
                name: mapper.comparison.of(mapper.method).set_index("station")["error"]
                for name, mapper in self.mappers.items()
            }
        )
        weight = len(errors) / (len(errors) + 10)
        shrunk = weight * errors.corr(min_periods=5).fillna(0.0)
        return {name: {**column, name: 1.0} for name, column in shrunk.to_dict().items()}


def fit_network(
    observations: pd.DataFrame,
    positions: pd.DataFrame,
    crs: Crs | str,
    settings: AtlasSettings | None = None,
    unit: str = "m/s",
    progress: Progress = LOGGED,
) -> Network:
    """`observations` has `station`, `time` and `speed` in m/s; `positions` has `x` and `y`, indexed by
    station.
    """
    settings = settings or AtlasSettings()
    climate = station_climate(observations, settings, unit, Stage(progress, 0.0, 0.95))
    # The surest first: of stations at one place, the first gives everything but the mean.
    usable = climate.table[climate.table["status"] == "ok"].sort_values("mean_se", kind="stable")
    if len(lost := climate.table.index.difference(usable.index)):
        progress.warn(
            f"The maps leave out {counted(len(lost), 'station')} without a usable record: {listed(lost, 20)}."
        )
    points = positions.rename(index=str).reindex(usable.index)[["x", "y"]]
    copies = _copies(usable, points, progress)
    climate.table.loc[copies.index, "status"] = "left out: the same record as " + copies
    usable = usable.drop(copies.index)
    points = points.drop(copies.index)
    if len(usable) < FEWEST_STATIONS:
        raise InputError(
            f"An atlas needs usable, distinct records at {FEWEST_STATIONS} stations or more, and there are "
            f"{len(usable)}. Check STATION_FIELD and the warnings, or use Fit distributions for single "
            "stations."
        )
    if note := averaging_note(climate.step_seconds):
        progress.warn(note)
    stations = make_stations(
        points, usable["mean"], crs, usable.index, usable["mean_se"], "mean", Stage(progress, 0.95, 1.0)
    )
    return Network(climate, stations, settings)


def build_atlas(network: Network, covariates: Covariates | None = None, progress: Progress = LOGGED) -> Atlas:
    stations = (covariates or Covariates()).attach(network.stations, Stage(progress, 0.0, 0.02))
    stations.require(
        FEWEST_STATIONS, "an atlas", "Check the warnings for stations that were merged or left out."
    )
    others = factors_at_stations(network.climate.table.loc[stations.names], network.settings)
    chosen = 0.02 + 0.98 / (11 + len(others))
    checked = 0.02 + 0.98 * 11 / (11 + len(others))
    mean = choose(stations, kriging_candidates(stations, True), Stage(progress, 0.02, chosen))
    progress.info(f"The mean speed is mapped by {METHOD_NAMES[mean.method]}. {mean.interpolator.describe()}")
    nested = _validated(stations, nested_validation(stations, Stage(progress, chosen, checked)), mean)
    # Standard errors that proved too small at unseen stations are raised; large ones are left alone.
    shortfall = float(np.fmax(nested.scores.set_index("method").loc["nested", "nrmse"], 1.0))
    mappers = {"mean": replace(mean, error_factor=mean.error_factor * shortfall)}
    for name, stage in stages(list(others), Stage(progress, checked, 1.0)):
        own = _with_values(stations, name, *others[name])
        mappers[name] = choose(own, kriging_candidates(own, False), stage)
    return Atlas(replace(network, stations=stations), mappers, nested)


def _copies(table: pd.DataFrame, points: pd.DataFrame, progress: Progress) -> pd.Series:
    """Stations in one cell of a gridded data set have one record. Each would vouch for the others in
    validation, so the most central stands for all. Gives its name for each of the rest.
    """
    placed = points.dropna()
    kept = {}
    for _, group in table.loc[placed.index].groupby(["n", "mean", "weibull_k"]):
        if len(group) > 1:
            own = placed.loc[group.index]
            central = ((own - own.mean()) ** 2).sum(axis=1).idxmin()
            kept.update(dict.fromkeys(own.index.drop(central), central))
    if kept:
        progress.warn(
            f"The maps use one station of each set with the same record, and leave out {listed(kept, 20)}."
        )
    return pd.Series(kept, dtype=object)


def _validated(stations: Stations, nested: Prediction, mean: Mapper) -> Validation:
    errors = pd.concat(
        [mean.comparison.of("mean"), error_table(stations, {"nested": nested})], ignore_index=True
    )
    return Validation(stations, errors, score_table(errors), {}, refitted=True)


def _with_values(stations: Stations, name: str, values: pd.Series, errors: pd.Series) -> Stations:
    known = errors.fillna(errors.max()).fillna(0.0).to_numpy()
    own = replace(stations, label=name, values=values.to_numpy(), errors=known).take(
        np.flatnonzero(values.notna())
    )
    own.require(3, "mapping it", "Clear RETURN_PERIODS and MONTHLY, or bring longer records.")
    return own
