import hourly
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from recorder import Recorder
from scipy import stats

from windkrige.core import Turbine, energy_at_stations
from windkrige.core.distributions.hourly_wind import SpeedMix, hourly_shape, hourly_wind
from windkrige.core.records.record import StationRecord

FORMS = ["range", "maximum", "daily", "monthly"]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["ireland", "brazil"])
def test_real_means_give_the_figures_of_their_hours(name, form):
    errors, doubts = hourly.errors_and_doubts(hourly.real_network(name), form)
    assert np.abs(np.median(errors, axis=0)).max() < 0.08
    assert (np.abs(errors) < 1.645 * doubts).mean(axis=0).min() >= 0.8


@pytest.mark.parametrize("form", FORMS)
def test_made_up_means_give_the_figures_of_their_hours(form):
    network = {f"s{seed}": hourly.wind(mean, seed=seed) for seed, mean in enumerate(np.linspace(3, 9, 10))}
    errors, doubts = hourly.errors_and_doubts(network, form)
    assert np.abs(errors).mean(axis=0).max() < 0.05
    assert (np.abs(errors) < 1.645 * doubts).mean(axis=0).min() >= 0.8
    assert np.median(doubts) < 0.15


def test_the_range_tells_a_steady_wind_from_a_changeable_one():
    days = hourly.wind(6).resample("D").mean()
    steady = days.resample("60min").ffill() * (1 + 0.1 * np.sin(np.arange(len(days) * 24 - 23) * np.pi / 12))
    found = energy_at_stations(hourly.reduced(steady, "range"), Turbine(10, 10))["power_dens"].item()
    assert found == pytest.approx(hourly.truth(steady)[0], rel=0.01)


def test_a_record_that_turns_hourly_is_corrected_only_before():
    speeds = hourly.wind(6, years=4)
    records = pd.concat([hourly.reduced(speeds[:"2002"], "range"), hourly.frame(speeds["2003":])])
    found = energy_at_stations(records, Turbine(10, 10))["power_dens"].item()
    assert found == pytest.approx(hourly.truth(speeds)[0], rel=0.02)


@pytest.mark.parametrize(
    ("form", "settings", "columns"),
    [("hourly", {}, {}), ("daily", {"averaging": "none"}, {}), ("daily", {}, {"kind": "gust"})],
)
def test_hours_gusts_and_values_that_are_said_to_be_no_means_stay_as_they_are(form, settings, columns):
    records = hourly.reduced(hourly.wind(), form, **columns)
    found = energy_at_stations(records, Turbine(10, 10, curve=hourly.CURVE, **settings))
    np.testing.assert_allclose(found[["power_dens", "energy_mwh"]].iloc[0], hourly.truth(records["speed"]))


def test_the_log_gives_the_size_of_the_correction():
    records = hourly.reduced(hourly.wind(), "monthly")
    log = Recorder()
    found = energy_at_stations(records, Turbine(10, 10, air_density=1.225), progress=log)["power_dens"].item()
    gain = found / hourly.truth(records["speed"])[0] - 1
    (warning,) = log.warnings
    assert (
        f"monthly means at 1 station (a). The hourly wind is estimated from a Weibull k of 2, "
        f"which raises power density by {gain:.0%}." in warning
    )


def test_one_reading_a_day_is_not_taken_for_a_mean():
    log = Recorder()
    records = hourly.frame(hourly.wind(memory_hours=20)[12::24])
    found = energy_at_stations(records, Turbine(10, 10, air_density=1.225), progress=log)
    assert found["power_dens"].item() == pytest.approx(hourly.truth(records["speed"])[0], rel=1e-3)
    assert "readings of a moment" in log.warnings[0]


def test_undated_means_are_pointed_out():
    log = Recorder()
    records = hourly.reduced(hourly.wind(), "monthly").drop(columns="time")
    energy_at_stations(records, Turbine(10, 10, air_density=1.225), progress=log)
    assert "vary too little to be hourly" in log.warnings[0]


@given(st.lists(st.floats(0, 20).map(lambda x: round(x, 1)), min_size=1, max_size=40), st.sampled_from("DMY"))
def test_the_mean_is_kept_and_the_power_never_falls(speeds, unit):
    times = np.arange(len(speeds)).astype(f"datetime64[{unit}]").astype("datetime64[s]")
    wind = hourly_wind(StationRecord("a", np.array(speeds), times))
    assert wind.likely.mean == pytest.approx(wind.recorded.mean)
    assert (
        wind.recorded.mean_cube <= wind.steadier.mean_cube <= wind.likely.mean_cube <= wind.wilder.mean_cube
    )
    assert wind.likely.shares_between(np.array([0, 1e5])).item() == pytest.approx(1)


def test_a_mix_against_scipy():
    mix = SpeedMix(
        np.array([0.0, 4.0]), np.array([0.1, 0.2]), np.array([7.0]), np.array([2.5]), np.array([0.7])
    )
    curve = stats.weibull_min(2.5, scale=7)
    assert mix.mean_cube == pytest.approx(0.2 * 64 + 0.7 * curve.moment(3))
    assert mix.shares_between(np.array([3.0, 5.0])).item() == pytest.approx(
        0.2 + 0.7 * (curve.cdf(5) - curve.cdf(3))
    )
    same = stats.weibull_min(mix.shape)
    assert same.moment(3) / same.mean() ** 3 == pytest.approx(mix.mean_cube / mix.mean**3, rel=1e-5)


@pytest.mark.parametrize(("form", "days"), [("daily", 1), ("monthly", 30)])
def test_the_k_of_means_gives_the_k_of_the_hours(form, days):
    means = hourly.reduced(hourly.wind(6, years=10), form)["speed"]
    shape = stats.weibull_min.fit(means, floc=0)[0]
    found, error = hourly_shape(np.array(means.mean()), np.array(shape), days * 86_400, 10)
    assert abs(np.log(found / 2)) < error < 0.15
