"""A seeded landscape in which the true value of every band of an atlas is known in every cell."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from climates import GRID, landscape
from scipy import special
from scipy.ndimage import gaussian_filter

from windkrige.core import ArrayRaster

DAYS = pd.date_range("2001-01-01", "2010-12-31")
_WINTER = np.cos(2 * np.pi * (DAYS.day_of_year.to_numpy() - 15) / 365.25)


@dataclass(frozen=True)
class KnownClimate:
    hills: ArrayRaster
    observations: pd.DataFrame
    positions: pd.DataFrame
    unseen: np.ndarray
    """Which cells have no station."""
    truth: dict
    """By band, rows by columns."""

    def reduced_errors(self, band, values, std_errors):
        """The map's misses over its standard errors, in the cells without a station."""
        return ((values - self.truth[band]) / std_errors)[self.unseen]


def known_climate(seed, count, seasons=False):
    """Ten years of independent Weibull days at `count` stations.

    The hills explain part of the mean. The rest of it, and k, vary by region and from cell to cell. So does
    the strength of the `seasons`; with them the year is no Weibull, and only the means have a truth.
    """
    random = np.random.default_rng([seed, count])
    hills, explained = landscape(seed)
    mean = explained * _variation(random, regional=0.08, local=0.05)
    shape = 2 * _variation(random, regional=0.08, local=0.04)
    scale = mean / special.gamma(1 + 1 / shape)
    cells = random.choice(mean.size, count, replace=False)
    speeds = scale.flat[cells][:, None] * random.weibull(shape.flat[cells][:, None], (count, len(DAYS)))
    if seasons:
        amplitude = 0.2 * _variation(random, regional=0.3, local=0.1)
        speeds *= 1 + amplitude.flat[cells][:, None] * _WINTER
    unseen = np.ones(GRID.shape, dtype=bool)
    unseen.flat[cells] = False
    truth = {
        "mean": mean,
        "weibull_a": scale,
        "weibull_k": shape,
        "power_dens": 1.225 / 2 * scale**3 * special.gamma(1 + 3 / shape),
        **{f"ws{share}": scale * (-np.log(share / 100)) ** (1 / shape) for share in (20, 50, 80, 95)},
        # A year's maximum stays below a level if each of its days does.
        **{
            f"rl{years}": scale * (-np.log(1 - (1 - 1 / years) ** (1 / 365.25))) ** (1 / shape)
            for years in (10, 50)
        },
        **{f"m{month:02}": mean for month in range(1, 13)},
    }
    if seasons:
        by_month = pd.Series(_WINTER).groupby(DAYS.month).mean()
        truth = {f"m{month:02}": mean * (1 + amplitude * winter) for month, winter in by_month.items()}
        truth["mean"] = mean
    return KnownClimate(hills, _observations(speeds), _positions(cells), unseen, truth)


def weibull_records(random, means, shapes):
    """Independent days at a station for each of `means`, and positions that say nothing of the wind."""
    shapes = np.broadcast_to(shapes, len(means))[:, None]
    scales = np.asarray(means)[:, None] / special.gamma(1 + 1 / shapes)
    speeds = scales * random.weibull(shapes, (len(means), len(DAYS)))
    return _observations(speeds), _positions(random.choice(GRID.rows * GRID.columns, len(means), False))


def _observations(speeds):
    names = _names(len(speeds))
    return pd.DataFrame(
        {"station": np.repeat(names, len(DAYS)), "time": np.tile(DAYS, len(names)), "speed": speeds.ravel()}
    )


def _positions(cells):
    return pd.DataFrame(GRID.centres()[cells], index=_names(len(cells)), columns=["x", "y"])


def _names(count):
    return [f"s{number}" for number in range(count)]


def _variation(random, regional, local):
    """A factor about 1. The arguments are standard deviations of its logarithm."""
    smooth = gaussian_filter(random.normal(size=GRID.shape), 10, mode="wrap")
    return np.exp(regional * smooth / smooth.std() + random.normal(0, local, GRID.shape))
