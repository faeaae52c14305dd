import numpy as np
import pandas as pd
import pytest
from networks import UGANDA, gaussian_field, given, network, scattered, uganda, utm
from recorder import Recorder
from scipy import stats

from windkrige.core import (
    ArrayRaster,
    Covariates,
    Grid,
    InputError,
    KrigingSettings,
    MapArea,
    TrendSettings,
    Variogram,
    VariogramSettings,
    fit_kriging,
    make_stations,
    map_grid,
)


def test_stepwise_keeps_the_covariates_that_matter_and_others_only_by_chance():
    tables, settings = [], KrigingSettings(VariogramSettings("exponential"), trend=TrendSettings())
    for seed in range(60):
        random = np.random.default_rng(seed)
        xy, noise = scattered(random, 80), random.normal(size=(4, 80))
        values = 2 * noise[1] - noise[3] + gaussian_field(random, xy, Variogram("exponential", 0.1, 1, 100))
        tables.append(fit_kriging(network(xy, values, **dict(zip("abcd", noise))), settings).coefficients)
    means = pd.concat(tables).groupby("term").mean()
    assert means["selected"][["b", "d"]].tolist() == [1, 1]
    assert means["coef"][["b", "d"]].tolist() == pytest.approx([2, -1], abs=0.04)
    assert means["selected"][["a", "c"]].mean() < 0.1


def test_least_squares_matches_scipy():
    table = fit_kriging(
        uganda(covariates=["elevation"]), given(trend=TrendSettings("all", fit="ols"))
    ).coefficients
    line = stats.linregress(UGANDA["elevation"], UGANDA["ws50"])
    found = table.loc[1, ["coef", "std_err", "p", "r2_alone"]].tolist()
    assert [table["coef"][0], *found] == pytest.approx(
        [line.intercept, line.slope, line.stderr, line.pvalue, line.rvalue**2]
    )


def test_constant_and_collinear_covariates_are_dropped_by_name():
    stations, progress, height = uganda(), Recorder(), UGANDA["elevation"]
    stations = network(
        stations.xy,
        stations.values,
        metres=height,
        flat=np.full(35, 0.1),
        feet=(height / 0.3048).astype("float32"),
    )
    assert fit_kriging(stations, given(trend=TrendSettings("all")), progress).terms == ("metres",)
    assert progress.warnings == [
        'Dropped "flat": the value is the same at every station.',
        'Dropped "feet": it is collinear with "metres".',
    ]


def numbered_raster():
    """Cells of 1 km from (300, 100) km, holding 100 * row + column; the first ten columns are no-data."""
    values = np.add.outer(100.0 * np.arange(100), np.arange(100))
    values[:, :10] = np.nan
    return ArrayRaster(Grid(utm(), 300e3, 100e3, 1000, 1000, 100, 100), ["dem"], values[None])


def test_a_station_takes_its_cell_or_a_valid_one_close_by_or_is_left_out():
    xy, progress = (
        np.array([[320.9, 94.1], [321.0, 95.0], [309.4, 89.5], [303.0, 50.0], [900.0, 50.0]]),
        Recorder(),
    )
    attached = Covariates([numbered_raster()]).attach(network(xy, np.ones(5)), progress)
    assert attached.covariates["dem"].tolist() == [520, 521, 1010]
    assert "1 of 5 stations (2)" in progress.warnings[0]
    assert "1.1 km" in progress.warnings[0]
    assert progress.warnings[1].endswith("close by: 3, 4.")


def test_a_raster_elsewhere_is_refused():
    with pytest.raises(InputError, match='No station lies on data of "dem"'):
        Covariates([numbered_raster()]).attach(network(np.array([[600.0, 300], [650, 300]]), np.ones(2)))


def test_a_raster_from_0_to_360_degrees_serves_western_stations():
    world = Grid.covering((0, -90, 360, 90), "EPSG:4326", 1)
    raster = ArrayRaster(world, ["east"], np.tile(np.arange(360.0), (1, 180, 1)))
    stations = make_stations([(-8.5, 53), (1.5, 53)], [1, 2], "EPSG:4326")
    assert Covariates([raster]).attach(stations).covariates["east"].tolist() == [351, 1]


def test_the_map_warns_where_the_trend_extrapolates():
    random, raster, progress = np.random.default_rng(0), numbered_raster(), Recorder()
    covariates = Covariates([raster])
    stations = covariates.attach(
        network(random.uniform((310, 80), (400, 100), (20, 2)), random.normal(size=20))
    )
    mapped = map_grid(
        fit_kriging(stations, given(trend=TrendSettings("all"))),
        MapArea(raster.grid, None, covariates),
        progress,
    )
    np.testing.assert_array_equal(np.isnan(mapped.values), np.isnan(raster.values[0]))
    assert 'far beyond its range at the stations: "dem"' in progress.warnings[0]
