import dataclasses

import numpy as np
import pandas as pd
import pytest
from climates import GRID, landscape, records
from networks import network, scattered
from recorder import Recorder
from scipy import stats

from windkrige.core import (
    ArrayRaster,
    AtlasSettings,
    Covariates,
    Grid,
    InputError,
    MapArea,
    build_atlas,
    fit_network,
    map_grid,
)
from windkrige.core.atlas import terrain_window
from windkrige.core.atlas.bands import bands, standard_error
from windkrige.core.atlas.selection import choose, kriging_candidates, nested_validation
from windkrige.core.distributions.weibull import shape_with_calms

HILLS, TRUTH = landscape()


def mapped(observations, positions, settings=None, rasters=(HILLS,), progress=None):
    progress, covariates = progress or Recorder(), Covariates(rasters)
    atlas = build_atlas(
        fit_network(observations, positions, GRID.crs, settings, progress=progress), covariates, progress
    )
    estimate = map_grid(atlas, MapArea(GRID, None, covariates))
    return (
        atlas,
        dict(zip(atlas.band_names, estimate.values)),
        dict(zip(atlas.band_names, estimate.std_errors)),
    )


@pytest.fixture(scope="module")
def whole():
    return mapped(*records(TRUTH, 45, days=3653), AtlasSettings(return_periods=(2, 50, 500), monthly=True))


def test_it_recovers_the_climate(whole):
    atlas, values, _ = whole
    assert atlas.mappers["mean"].method.startswith("residual")
    assert np.sqrt(np.mean((values["mean"] - TRUTH) ** 2)) < 0.25 * TRUTH.std()
    np.testing.assert_allclose(np.median(values["m01"] / values["m07"]), 1.2 / 0.8, rtol=0.03)
    # A year's maximum is below v with the product over its days of 1 - exp(-(v / A)²).
    scales = 2 / np.sqrt(np.pi) * (1 + 0.2 * np.cos(np.linspace(0, 2 * np.pi, 365)))
    levels = np.linspace(2, 6, 400)
    true_ratio = np.interp(0.98, (1 - np.exp(-((levels[:, None] / scales) ** 2))).prod(axis=1), levels)
    assert np.median(values["rl50"] / values["mean"]) == pytest.approx(true_ratio, rel=0.05)


def test_the_bands_agree_in_every_cell(whole):
    _, values, errors = whole
    weibull = stats.weibull_min(values["weibull_k"], scale=values["weibull_a"])
    ordered = np.array([values[name] for name in ("ws95", "ws80", "ws50", "ws20", "rl2", "rl50", "rl500")])
    assert (np.diff(ordered, axis=0, prepend=0) > 0).all()
    np.testing.assert_allclose(weibull.mean(), values["mean"], rtol=1e-5)
    np.testing.assert_allclose(weibull.sf(values["ws20"]), 0.2, rtol=1e-5)
    np.testing.assert_allclose(
        np.mean([values[f"m{month:02}"] for month in range(1, 13)], axis=0), values["mean"], rtol=0.003
    )
    assert all((error > 0).all() for error in errors.values())


def test_standard_errors_follow_the_factors_by_simulation():
    random, settings = np.random.default_rng(0), AtlasSettings(return_periods=(100,))
    centre, errors = (
        {"mean": 5.0, "shape": 1.9, "level": 3.0, "spread": 0.1},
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


def test_calms_lower_the_shape_but_keep_the_power():
    shape, curve = shape_with_calms(np.array([2.2, 2.2]), np.array([0.0, 0.2])), stats.weibull_min(2.2)
    single = stats.weibull_min(shape[1])
    assert shape[0] == pytest.approx(2.2, rel=1e-5)
    assert single.moment(3) / single.mean() ** 3 == pytest.approx(
        0.8 * curve.moment(3) / (0.8 * curve.mean()) ** 3, rel=1e-4
    )


def test_choosing_among_useless_covariates_does_not_flatter_the_reported_error():
    """The values are noise of standard deviation 1, so no method can truly miss by less."""
    plain, nested = [], []
    for seed in range(6):
        random = np.random.default_rng(seed)
        noise = {f"c{number}": random.normal(size=16) for number in range(15)}
        values = random.normal(size=16)
        stations = network(scattered(random, 16), 8 + (values - values.mean()) / values.std(ddof=1), **noise)
        plain.append(
            choose(stations, kriging_candidates(stations, True), Recorder()).comparison.scores["rmse"][0]
        )
        nested.append(
            np.sqrt(np.mean((nested_validation(stations, Recorder()).values - stations.values) ** 2))
        )
    assert np.mean(plain) < 0.9 < 1.0 < np.mean(nested)


def test_a_short_record_counts_for_less():
    observations, positions = records(TRUTH, 45, local=0.01)
    biased = observations.assign(
        speed=observations["speed"] * np.where(observations["station"] == "s0", 1.3, 1)
    )
    short = biased[(biased["station"] != "s0") | biased["time"].between("2001-04-05", "2001-04-25")]
    atlas = build_atlas(fit_network(short, positions, GRID.crs), Covariates([HILLS]))
    is_short = atlas.stations.names == "s0"
    station = atlas.stations.take(np.flatnonzero(is_short))
    truth = TRUTH[tuple(GRID.positions(station.points).astype(int)[0])]
    mapped_there = atlas.mappers["mean"].predict(station.xy, station.covariates).values[0]
    assert station.errors[0] > 3 * atlas.stations.errors[~is_short].max()
    assert abs(mapped_there - truth) < 0.25 * abs(station.values[0] - truth)


def test_a_short_record_does_not_displace_a_long_one_at_its_place():
    observations, positions = records(TRUTH, 6)
    long = observations[observations["station"] == "s0"]
    short = long[:40].assign(station="a_short", speed=2 * long["speed"][:40])
    positions.loc["a_short"] = positions.loc["s0"]
    stations = fit_network(pd.concat([short, observations]), positions, GRID.crs).stations
    assert dict(zip(stations.names, stations.values))["s0"] == pytest.approx(long["speed"].mean(), rel=0.01)


def test_copies_of_a_record_do_not_vouch_for_each_other():
    observations, positions = records(TRUTH, 9, local=0.3)
    copies = [
        (
            observations.assign(station=observations["station"] + side),
            positions.rename(lambda name, side=side: name + side) + shift,
        )
        for side, shift in (("w", -3e3), ("e", 3e3))
    ]
    tripled = [pd.concat([whole, *parts]) for whole, parts in zip((observations, positions), zip(*copies))]
    alone, with_copies = (
        build_atlas(fit_network(*each, GRID.crs)) for each in ((observations, positions), tripled)
    )
    assert with_copies.accuracy["rmse"] == pytest.approx(alone.accuracy["rmse"])
    assert (
        with_copies.station_table.set_index("station")["status"]["s4e"] == "left out: the same record as s4"
    )


def test_the_folds_of_a_small_network_may_use_the_trend_that_the_map_uses():
    atlas, _, _ = mapped(*records(5 * np.exp(0.3 * HILLS.values[0]), 8, local=0.01))
    assert atlas.mappers["mean"].terms == ("hills",)
    assert atlas.nested.of("nested")["error"].abs().median() < 0.15 * atlas.stations.values.std()


@pytest.mark.parametrize("count", [4, 5, 8])
def test_a_handful_of_stations_still_gives_maps_with_errors(count):
    _, values, errors = mapped(*records(TRUTH, count))
    assert all(np.isfinite(band).all() and band.min() > 0 for band in [*values.values(), *errors.values()])


def test_bad_stations_are_named_and_the_rest_go_on():
    observations, positions = records(TRUTH, 10)
    observations.loc[observations["station"] == "s1", "speed"] = 0.0
    observations.loc[observations["station"] == "s2", "speed"] = -999.0
    progress = Recorder()
    atlas, _, _ = mapped(observations, positions.drop("s3"), progress=progress)
    table = atlas.station_table.set_index("station")
    assert len(table) == 10
    assert (
        list(table.index[table["status"] != "ok"])
        == list(table.index[table["pred"].isna()])
        == ["s1", "s2", "s3"]
    )
    assert "without a usable record: s1, s2" in " ".join(progress.warnings)


@pytest.mark.parametrize(
    ("count", "days", "settings", "message"),
    [
        (3, 400, None, "4 stations or more"),
        (6, 400, AtlasSettings(return_periods=[50]), "5 full years"),
        (6, 100, AtlasSettings(monthly=True), "every calendar month"),
    ],
)
def test_too_little_is_explained(count, days, settings, message):
    with pytest.raises(InputError, match=message):
        fit_network(*records(TRUTH, count, days=days), GRID.crs, settings)


def test_a_large_dem_is_cut_and_averaged(monkeypatch):
    monkeypatch.setattr(terrain_window, "MOST_CELLS", 10_000)
    grid = Grid(GRID.crs, 100e3, 800e3, 1000, 1000, 900, 800)
    dem = ArrayRaster(grid, ["dem"], grid.centres()[:, 0].reshape(1, *grid.shape) / 1000)
    stations = network(np.array([[400.0, 100], [450, 150]]), np.ones(2))
    terrain = terrain_window.terrain_for(dem, stations, dataclasses.replace(GRID, rows=20, columns=20))
    assert terrain.values[0].size <= 10_500
    np.testing.assert_allclose(
        terrain.values[0][:, :-1], terrain.grid.centres()[:, 0].reshape(terrain.grid.shape)[:, :-1] / 1000
    )
