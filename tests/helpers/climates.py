"""Seeded records from a known wind climate."""

import numpy as np
import pandas as pd
from networks import utm
from scipy.ndimage import gaussian_filter
from scipy.special import gamma

from windkrige.core import ArrayRaster, Grid

GRID = Grid(utm(), 300e3, 300e3, 3000, 3000, 100, 100)


def landscape(seed=0):
    """A covariate, and the true mean speed that it and a slope to the east explain."""
    hills = gaussian_filter(np.random.default_rng(seed).normal(size=GRID.shape), 2)
    hills /= hills.std()
    return ArrayRaster(GRID, ["hills"], hills[None]), 5 * np.exp(0.15 * hills + np.linspace(-0.2, 0.2, 100))


def records(means, count, seed=0, days=1500, local=0.05, shape=2.0):
    """Daily observations and the stations' positions, for stations on random cells of `means`."""
    random = np.random.default_rng(seed)
    cells = random.choice(means.size, count, replace=False)
    own = means.ravel()[cells] * np.exp(random.normal(0, local, count))
    times = pd.date_range("2001-01-01", periods=days)
    seasons = 1 + 0.2 * np.cos(2 * np.pi * (times.day_of_year.to_numpy() - 15) / 365.25)
    speeds = own[:, None] / gamma(1 + 1 / shape) * random.weibull(shape, (count, days)) * seasons
    names = [f"s{number}" for number in range(count)]
    observations = pd.DataFrame(
        {"station": np.repeat(names, days), "time": np.tile(times, count), "speed": speeds.ravel().round(1)}
    )
    return observations, pd.DataFrame(GRID.centres()[cells] + 700, index=names, columns=["x", "y"])
