import hourly
import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from recorder import Recorder

from windkrige.core import (
    InputError,
    Turbine,
    energy_at_stations,
    fit_distributions,
    screen,
    station_statistics,
)

WIND = hourly.wind(years=1)
OVER_GRASS = np.log(2 / 0.03) / np.log(10 / 0.03)
"""The speed at 2 m over that at 10 m."""


def network(**heights):
    """Stations of one climate at 10 m, each with the noise of its own instrument."""
    factors = {2: OVER_GRASS, 10: 1.0, 50: 5 ** (1 / 7), None: 1.0}
    noise = np.random.default_rng(0).normal(1, 1e-4, (len(heights), len(WIND)))
    return pd.concat(
        hourly.frame(WIND * factors[height] * own, name, height=height or np.nan)
        for (name, height), own in zip(heights.items(), noise)
    )


def mast(exponent=0.25, heights=(40, 60, 80)):
    return pd.concat(hourly.frame(WIND * (height / 10) ** exponent, height=height) for height in heights)


@pytest.mark.parametrize(
    "table", [lambda *a: station_statistics(*a).table, lambda *a: fit_distributions(*a).best]
)
def test_stations_are_brought_to_the_commonest_height_and_their_errors_grow(table):
    found = table(network(a=10, b=2, c=50, d=10)).set_index("station")
    np.testing.assert_allclose(found["mean"], WIND.mean(), rtol=1e-5)
    assert set(found["height"]) == {10}
    added = np.sqrt(found["mean_se"][["b", "c"]] ** 2 - found["mean_se"]["a"] ** 2)
    np.testing.assert_allclose(added, WIND.mean() * np.array([0.12, 0.06]) * np.log(5), rtol=1e-3)


def test_the_move_and_an_assumed_height_are_named():
    log = Recorder()
    table = station_statistics(network(a=50, b=50, c=None), progress=log).table
    np.testing.assert_allclose(table["mean"], WIND.mean() * 5 ** (1 / 7), rtol=1e-5)
    assert "unknown at 1 station (c), so 10 m is assumed" in log.warnings[0]
    assert "brought to 50 m at 1 station (c: from 10 m, × 1.26 ± 10%)" in log.warnings[1]


def test_a_stated_height_is_the_aim_among_several_and_a_correction_of_one():
    table = station_statistics(screen(network(a=2, b=2, c=10), height=50)).table
    np.testing.assert_allclose(table["mean"], WIND.mean() * 5 ** (1 / 7), rtol=1e-5)
    log = Recorder()
    table = station_statistics(screen(network(a=10), height=50), progress=log).table
    assert (table["height"].item(), table["mean"].item()) == (50, pytest.approx(WIND.mean(), rel=1e-5))
    assert "measured at 10 m, but HEIGHT is 50 m" in log.warnings[0]
    with pytest.raises(InputError, match="HEIGHT is 0"):
        screen(network(a=10), height=0)


def test_a_stated_height_fills_in_the_unknown_ones_and_leaves_the_known():
    found = energy_at_stations(network(a=50, b=None), Turbine(10))
    assert found["height"].tolist() == [50, 10]
    np.testing.assert_allclose(found["hub_speed"], WIND.mean() * 10 ** (1 / 7), rtol=1e-5)


@pytest.mark.parametrize("reading", [0.0, 0.35, 5.0])
def test_a_sensor_that_fails_part_way_does_not_bend_the_shear(reading):
    days = WIND.resample("D").mean()
    low = days.where(days.index.month < 10, reading)
    records = pd.concat([hourly.frame(low, height=40), hourly.frame(days * 2**0.15, height=80)])
    assert energy_at_stations(records, Turbine())["shear"].item() == pytest.approx(0.15)


def test_a_height_that_lacks_most_of_the_year_is_filled_in_from_the_others():
    records = mast()
    records = records[(records["height"] < 80) | (records["time"].dt.month < 3)]
    log = Recorder()
    row = energy_at_stations(records, Turbine(), progress=log).iloc[0]
    assert (row["n"], row["hub_speed"]) == (len(WIND), pytest.approx(WIND.mean() * 10**0.25))
    assert "84% filled in from the others" in log.infos[0]


def test_hours_that_are_dated_by_their_day_keep_their_shear_and_their_power():
    records = mast().assign(time=lambda rows: rows["time"].dt.floor("D"))
    records.loc[(records["height"] == 80) & (records.index % 24 == 0), "speed"] *= 1.2
    row = energy_at_stations(records, Turbine(hub_height=80)).iloc[0]
    assert row["shear"] == pytest.approx(0.25, abs=0.015)
    assert row["power_dens"] == pytest.approx(hourly.truth(records["speed"][records["height"] == 80])[0])


def test_energy_from_2_m_is_warned_of():
    log = Recorder()
    energy_at_stations(network(a=2), Turbine(air_density=1.2), progress=log)
    assert "low at 1 station (a: 2 m)" in log.warnings[0]


def test_a_mast_is_never_pooled_and_its_own_shear_reaches_the_hub():
    row = station_statistics(mast()).table.iloc[0]
    assert (row["n"], row["height"], row["mean"]) == (len(WIND), 40, pytest.approx(WIND.mean() * 4**0.25))
    row = energy_at_stations(mast(), Turbine(hub_height=120)).iloc[0]
    assert (row["height"], row["shear"]) == (80, pytest.approx(0.25))
    assert row["hub_speed"] == pytest.approx(WIND.mean() * 12**0.25)
    row = energy_at_stations(mast(), Turbine(60, 120, shear=0.1)).iloc[0]
    assert row["hub_speed"] == pytest.approx(WIND.mean() * 6**0.25 * 2**0.1)


def test_shear_comes_from_the_times_that_the_heights_share():
    records = mast(heights=(40, 80))
    records = records[(records["height"] == 40) | (records["speed"] > 9)]
    assert energy_at_stations(records, Turbine())["shear"].item() == pytest.approx(0.25)


def test_the_steep_profile_next_to_the_ground_is_not_taken_to_the_hub():
    assert energy_at_stations(mast(0.35, (2, 10)), Turbine())["shear"].item() == pytest.approx(1 / 7)


def test_a_dead_sensor_gives_neither_speed_nor_shear():
    records = mast()
    records.loc[records["height"] == 80, "speed"] = 0.0
    row = energy_at_stations(records, Turbine()).iloc[0]
    assert (row["height"], row["shear"]) == (60, pytest.approx(0.25))


def test_a_sensor_that_was_moved_keeps_all_its_years():
    speeds = hourly.wind(years=2)
    later = speeds.index.year == 2002
    records = hourly.frame(speeds * np.where(later, 2 ** (1 / 7), 1), height=np.where(later, 20, 10))
    row = station_statistics(records).table.iloc[0]
    assert (row["n"], row["height"], row["mean"]) == (len(speeds), 10, pytest.approx(speeds.mean()))


def test_the_real_masts_shear_is_brightwinds():
    wide = pd.read_csv(outside_data("wind/mast/mast_hourly.csv.gz"), parse_dates=["time"]).set_index("time")
    records = pd.concat(hourly.frame(wide[f"ws{height}"], height=height) for height in (40, 60, 80))
    reference = pd.read_csv(outside_data("wind/reference/mast_shear_density_brightwind.csv"))
    assert energy_at_stations(records, Turbine())["shear"].item() == pytest.approx(
        reference["value"][0], abs=1e-6
    )
