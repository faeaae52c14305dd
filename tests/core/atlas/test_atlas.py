import numpy as np
import pytest
from climates import GRID, landscape, records
from recorder import Recorder
from scipy import stats

from windkrige.core import (
    ArrayRaster,
    AtlasSettings,
    Covariates,
    MapArea,
    build_atlas,
    fit_network,
    map_grid,
)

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
    assert "2 stations (s1, s2) without a usable record" in " ".join(progress.warnings)


def test_summits_and_hollows_beyond_the_stations_are_mapped_as_a_tenth_beyond():
    observations, positions = records(6 + HILLS.values[0] / 2, 12, days=3653, local=0.0)
    rows, columns = GRID.positions(positions.to_numpy()).astype(int).T
    seen = HILLS.values[0, rows, columns]
    hills = HILLS.values.copy()
    hills[0, 0, :2] = [-10, 30]
    _, values, _ = mapped(observations, positions, rasters=[ArrayRaster(GRID, ["hills"], hills)])
    limits = np.array([seen.min(), seen.max()]) + np.array([-0.1, 0.1]) * np.ptp(seen)
    np.testing.assert_allclose(values["mean"][0, :2], 6 + limits / 2, atol=0.15)
