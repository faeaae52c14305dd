import numpy as np
import pandas as pd
import pytest
from climates import GRID
from known_climate import weibull_records
from scipy import stats

from windkrige.core import (
    AtlasSettings,
    fit_network,
)
from windkrige.core.atlas.bands import bands, factors_at_stations, standard_error
from windkrige.core.records.means import MONTHS


@pytest.mark.parametrize("shape", [1.1, 1.9, 4.0])
def test_standard_errors_follow_the_factors_by_simulation(shape):
    random, settings = np.random.default_rng(0), AtlasSettings(return_periods=(100,))
    centre, errors = (
        {"mean": 5.0, "shape": shape, "level": 3.0, "spread": 0.1},
        {"mean": 0.01, "shape": 0.02, "level": 0.01, "spread": 0.04},
    )
    matrix = pd.DataFrame(0.6 * np.eye(4) + 0.4, index=list(centre), columns=list(centre))
    draws = random.multivariate_normal(np.zeros(4), matrix, 40_000).T
    simulated = bands(
        {name: centre[name] * np.exp(errors[name] * draw) for name, draw in zip(centre, draws)}, settings
    )
    for band, sample in zip(
        bands({name: np.array(value) for name, value in centre.items()}, settings), simulated
    ):
        assert standard_error(band, errors, matrix.to_dict()) == pytest.approx(
            sample.values.std(), rel=0.02
        ), band.name


@pytest.fixture(scope="module")
def alike():
    """Sixty stations of one climate, so that their scatter is each one's error."""
    records = weibull_records(np.random.default_rng(0), np.full(60, 6.0), 2.0)
    return fit_network(*records, GRID.crs, AtlasSettings(monthly=True))


@pytest.mark.parametrize("name", ["shape", "m01"])
def test_a_factors_error_at_a_station_is_its_scatter_between_records(alike, name):
    factor = factors_at_stations(alike.climate.table, alike.settings)[name]
    assert factor.std_errors.mean() == pytest.approx(factor.values.std(), rel=0.3)


def test_return_levels_are_the_quantiles_of_the_gumbel_curve():
    gumbel = stats.gumbel_r(loc=20, scale=2.5)
    station = {"mean": 6.0, "weibull_k": 2.0, "level": gumbel.isf(0.1), "spread": 2.5}
    table = pd.DataFrame([{**station, **{f"{name}_se": 0.1 for name in station}}])
    settings = AtlasSettings(return_periods=(2, 100))
    factors = {name: np.exp(each.values) for name, each in factors_at_stations(table, settings).items()}
    found = {band.name: band.values[0] for band in bands({"mean": table["mean"], **factors}, settings)}
    assert [found["rl2"], found["rl100"]] == pytest.approx(gumbel.isf([1 / 2, 1 / 100]))


def test_months_that_were_mapped_apart_give_back_the_mean_day_by_day():
    ratios = dict(zip(MONTHS, np.random.default_rng(0).uniform(0.8, 1.6, (12, 1))))
    factors = {"mean": np.array([6.0]), "shape": np.array([2.0]), **ratios}
    found = {band.name: band.values[0] for band in bands(factors, AtlasSettings(monthly=True))}
    days = pd.date_range("2001-01-01", "2004-12-31")
    assert np.mean([found[f"m{month:02}"] for month in days.month]) == pytest.approx(6.0)
    assert found["m01"] / found["m07"] == pytest.approx(ratios["m01"][0] / ratios["m07"][0])
