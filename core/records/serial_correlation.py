"""How much serial correlation widens the standard error of an average over a record.

Windy days follow windy days, and windy years come whole. The record is cut into batches, and the scatter
of the batches' sums is compared with what independent observations would give: the method of batch means
(Schmeiser 1982), with a correction for the correlation that is left between neighbouring batches.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .timing.calendar import MONTH, YEAR, block_numbers, calendar_edges
from .timing.coverage import block_coverage

SHORT_RECORD_BATCHES = 36
# Usual for wind, as shares of the mean speed. They stand in for what a short record cannot show.
YEAR_TO_YEAR = 0.06
SEASONAL_AMPLITUDE = 0.2


@dataclass(frozen=True)
class Batches:
    numbers: Array
    """Each observation's batch."""
    sizes: Array
    """Each batch's weight."""
    by_month: bool = False
    """Whether the batches are the months of whole years, from which the seasonal cycle can be taken out."""
    single_years: bool = False
    weights: Array | None = None
    """Each observation's, with the mean 1; None if they are equal."""

    @classmethod
    def of(cls, times: Array, step: float, weights: Array | None = None) -> Batches:
        """For sorted times, at least two."""
        weights = None if weights is None else weights / weights.mean()
        if step <= MONTH:
            months = block_numbers(times, calendar_edges(times, "M"))
            sizes = np.bincount(months, weights, 12 * (months[-1] // 12 + 1))
            if np.count_nonzero(sizes) >= 3 * np.count_nonzero(sizes.reshape(-1, 12).any(axis=0)):
                return cls(months, sizes, by_month=True, weights=weights)
        count = len(times) if step >= YEAR else min(len(times), SHORT_RECORD_BATCHES)
        numbers = np.arange(len(times)) * count // len(times)
        if weights is not None and step < YEAR:
            # Of equal time, so that the densest part of the record does not get them all.
            middles = (np.cumsum(weights) - weights / 2) * count / len(times)
            numbers = np.append(0, np.cumsum(np.diff(middles.astype(int)) > 0))
        return cls(numbers, np.bincount(numbers, weights), single_years=step >= YEAR, weights=weights)

    def inflation(self, classes: Array, values: Array) -> Array:
        """The factor, at least 1, on the variance that each of several averages has at the effective size.

        Observation i has the value `values[row, classes[i]]` in the average of that row.
        """
        width = values.shape[1]
        pairs = np.bincount(self.numbers * width + classes, self.weights, len(self.sizes) * width)
        counts = pairs.reshape(-1, width).astype(float)
        totals = counts.sum(axis=0)
        centred = values - (values @ totals / len(classes))[:, None]
        return self._inflation(counts @ centred.T, (centred * centred) @ totals)

    def inflation_of(self, values: Array) -> float:
        """The same for the mean of the observations."""
        centred = values - np.average(values, weights=self.weights)
        weighted = centred if self.weights is None else centred * self.weights
        sums = np.bincount(self.numbers, weighted, len(self.sizes))
        return float(self._inflation(sums[:, None], np.array([weighted @ centred]))[0])

    def _inflation(self, sums: Array, squares: Array) -> Array:
        size = len(self.numbers)
        if self.weights is not None:
            squares = squares * (self.weights @ self.weights / size)
        with np.errstate(invalid="ignore", divide="ignore"):
            variance = self._variance_by_month(sums) if self.by_month else self._variance_by_batch(sums)
            return np.fmax(variance / squares * (size - 1) / size, 1.0)

    def _variance_by_batch(self, sums: Array) -> Array:
        count = len(sums)
        correlation = _lag_one(sums, len(sums))
        # A few dozen years show a correlation by chance as often as not.
        least = 1.645 / np.sqrt(count) if self.single_years else 0.0
        correlation = np.where(correlation > least, correlation, 0.0)
        return (sums * sums).sum(axis=0) * count / (count - 1) * (1 + correlation) / (1 - correlation)

    def _variance_by_month(self, sums: Array) -> Array:
        """Without the seasonal cycle, which is no error: by months or by years, whichever vary more."""
        sizes = self.sizes.reshape(-1, 12, 1)
        yearly = sums.reshape(-1, 12, sums.shape[1])
        in_season = sizes.sum(axis=0)
        anomalies = yearly - sizes * (yearly.sum(axis=0) / np.where(in_season > 0, in_season, 1))
        monthly = anomalies.reshape(sums.shape)
        months = int(np.count_nonzero(sizes))
        correlation = _lag_one(monthly, months)
        of_months = (monthly * monthly).sum(axis=0) * months / (months - np.count_nonzero(in_season))
        year_shares = sizes.sum(axis=(1, 2)) / len(self.numbers)
        year_sums = anomalies.sum(axis=1)
        of_years = (year_sums * year_sums).sum(axis=0) / (1 - year_shares @ year_shares)
        return np.maximum(of_months * (1 + correlation) / (1 - correlation), of_years)


def short_record_error(times: Array, step: float, weights: Array | None = None) -> float:
    """The least relative error of a mean speed as an estimate of the long-term mean.

    It counts seasons that the sorted `times` cover unevenly, and windy and calm years. The allowance for
    those fades out between five and ten years, by when the record shows its own.
    """
    if step > MONTH:
        return float(np.sqrt(unseen_years_variance(len(times))))
    edges = calendar_edges(times, "M")
    months = block_coverage(times, np.ones(len(times), dtype=bool), edges, step).sum()
    starts = np.searchsorted(times, edges)
    sizes = np.diff(
        starts if weights is None else np.append(0.0, np.cumsum(weights / weights.mean()))[starts]
    )
    imbalance = abs(sizes @ np.exp(2j * np.pi * np.arange(len(sizes)) / 12)) / len(times)
    return float(np.sqrt(unseen_years_variance(months / 12) + (SEASONAL_AMPLITUDE * imbalance) ** 2 / 2))


def unseen_years_variance(years: float) -> float:
    """Of the mean of so many years about the long-term mean, as a share of it squared."""
    return YEAR_TO_YEAR**2 / max(years, 1 / 60) * min(max(2 - years / 5, 0.0), 1.0)


def _lag_one(sums: Array, count: int) -> Array:
    """The correlation of neighbouring batches, less its bias in short series."""
    correlation = (sums[1:] * sums[:-1]).sum(axis=0) / (sums * sums).sum(axis=0)
    return np.minimum(correlation + (1 + 3 * correlation) / count, 0.9)
