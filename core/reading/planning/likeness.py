"""Whether columns behave as one quantity at several stations does. Judged on a table's first rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...records.screening.missing_codes import certain_codes
from ..tables.table import Table
from ..text.numbers import parse_numbers

_MOST_COLUMNS = 200
_WIDEST_RATIO = 12.0
"""Of the highest upper quartile to the lowest. A summit has ten times the wind of a sheltered valley."""
_FEWEST_STATIONS = 3
_FEWEST_ROWS = 24
_MOST_OF_ONE_SENSOR = 4
_VARIATION = (0.08, 1.2)
"""Standard deviation over mean, from monthly to hourly winds. Pressure varies less, and rain more."""
_MOST_NEGATIVE = 0.05


def could_be_one_quantity(table: Table, columns: Sequence[int], missing: Sequence[float]) -> bool:
    """None is often below zero, and none is of another order of size than the rest."""
    values = _sampled(table, columns, missing)
    means = values.quantile(0.75)[lambda means: means > 0]
    is_signed = ((values < 0).sum() > np.maximum(_MOST_NEGATIVE * values.count(), 1)).any()
    return not is_signed and not means.max() > _WIDEST_RATIO * means.min()


def vary_as_a_network(table: Table, columns: Sequence[int], missing: Sequence[float]) -> bool:
    """Stations rise and fall together, and most overtake one another. Temperature and wind do not do the
    first, and a mean and its gust never do the second."""
    values = _sampled(table, columns, missing).dropna(axis="columns", thresh=_FEWEST_ROWS)
    if values.shape[1] < max(_FEWEST_STATIONS, min(len(columns), _MOST_COLUMNS) / 2):
        return False
    if (
        not could_be_one_quantity(table, columns, missing)
        or not (values.std() / values.mean()).between(*_VARIATION).all()
    ):
        return False
    correlations = values.corr(min_periods=_FEWEST_ROWS // 2).to_numpy(copy=True)
    np.fill_diagonal(correlations, 0.0)
    # Each needs a like among the others, which chance alone would not give it.
    needed = np.maximum(0.5, np.tanh(4 / np.sqrt(values.count().to_numpy() - 3)))
    numbers = values.to_numpy()
    exceeds = np.array([(numbers[:, [own]] > numbers).any(axis=0) for own in range(numbers.shape[1])])
    overtake = exceeds & exceeds.T
    has_a_like = (np.where(overtake, np.nan_to_num(correlations), 0.0).max(axis=1) > needed).all()
    pairs = len(overtake) * (len(overtake) - 1)
    return bool(has_a_like and overtake.sum() > 2 / 3 * pairs and np.nanmin(correlations) > -0.5)


def are_one_above_the_other(table: Table, columns: Sequence[int], missing: Sequence[float]) -> bool:
    """As a mean and its gust are in every row, and stations seldom."""
    if not 1 < len(columns) <= _MOST_OF_ONE_SENSOR:
        return False
    values = _sampled(table, columns, missing).dropna()
    if len(values) < _FEWEST_ROWS:
        return False
    ordered = values[values.mean().sort_values().index].to_numpy()
    return bool((np.diff(ordered, axis=1) >= 0).all() and values.corr().to_numpy().min() > 0.7)


def _sampled(table: Table, columns: Sequence[int], missing: Sequence[float]) -> pd.DataFrame:
    values = {}
    for index in columns[:_MOST_COLUMNS]:
        numbers = parse_numbers([row[index] for row in table.sample], calm=True).values
        # A quantity that goes below 0 does so with many values, and a code with one.
        is_code = (numbers < 0) & (len(np.unique(numbers[numbers < 0])) == 1)
        is_code |= certain_codes(numbers, 1.0) | np.isin(numbers, missing)
        values[index] = np.where(is_code, np.nan, numbers)
    return pd.DataFrame(values, dtype=float)
