import hourly
import numpy as np
import pandas as pd
import pytest
from recorder import Recorder
from scipy import stats

from windkrige.core import ArrayRaster, Grid, InputError, PowerCurve, Turbine, energy_at_stations

CURVE = ([0, 3, 4, 6, 9, 12, 25], [0, 0, 60, 350, 1200, 2000, 2000])


def test_records_agree_with_their_weibull_and_a_bad_station_keeps_its_row():
    speeds = stats.weibull_min(2, scale=6).ppf((np.arange(50_000) + 0.5) / 50_000)
    turbine = Turbine(curve=PowerCurve.of(*CURVE))
    table = energy_at_stations(
        pd.DataFrame({"station": ["good"] * 50_000 + ["empty"], "speed": [*speeds, -999]}), turbine
    )
    np.testing.assert_allclose(
        table.iloc[0, 2:6].astype(float), turbine.from_weibull(np.array(6.0), np.array(2.0)), rtol=1e-3
    )
    assert table.drop(columns=["station", "n", "problems"]).iloc[1].isna().all()


def test_the_standard_errors_and_p90_against_a_simulation_of_their_causes():
    """Ten years from a known climate, with the shear, air and curve each off as the manual says."""
    random = np.random.default_rng(0)
    speeds = hourly.wind(5, years=10)[::7]
    turbine = Turbine(10, 100, curve=hourly.CURVE, losses=20)
    found = energy_at_stations(hourly.frame(speeds, elevation=1000), turbine).iloc[0]
    of_mean = speeds.groupby(speeds.index.year).mean().sem() / speeds.mean()
    factors = 10 ** random.normal(1 / 7, 0.06, 600) * random.normal(1, of_mean, 600)
    draws = np.array(
        [hourly.truth(speeds, *each) for each in zip(factors, random.normal(1.1116, 0.033, 600))]
    )
    energies = 0.8 * draws[:, 1] * random.normal(1, 0.05, 600)
    assert found["energy_mwh"] == pytest.approx(
        0.8 * hourly.truth(speeds, 10 ** (1 / 7), 1.1116)[1], rel=1e-3
    )
    assert found["gross_mwh"] == pytest.approx(found["energy_mwh"] / 0.8)
    assert found["cap_factor"] == pytest.approx(found["energy_mwh"] / 3400 / 8.76582)
    assert found["energy_se"] == pytest.approx(energies.std(), rel=0.08)
    assert found["energy_p90"] == pytest.approx(np.quantile(energies, 0.1), rel=0.04)
    assert found["speed_se"] == pytest.approx(speeds.mean() * factors.std(), rel=0.08)
    assert found["power_se"] / found["power_dens"] == pytest.approx(np.log(draws[:, 0]).std(), rel=0.08)


def test_a_short_records_interval_holds_the_long_term_energy():
    months = [hourly.frame(hourly.wind(5, 1, seed)[:1500], f"s{seed}") for seed in range(60)]
    found = energy_at_stations(pd.concat(months), Turbine(100, 100, air_density=1.225, curve=hourly.CURVE))
    truth = hourly.truth(stats.rayleigh(scale=5 / np.sqrt(np.pi / 2)).ppf(np.arange(0.5, 9999) / 9999))[1]
    assert (np.abs(found["energy_mwh"] - truth) < 1.645 * found["energy_se"]).mean() >= 0.85
    assert found["energy_se"].median() < 0.6 * truth


DEM = ArrayRaster(Grid.covering((32, 0, 33, 1), "EPSG:4326", 1), ["dem"], np.array([[[3000.0]]]))
KAMPALA = {"lon": 32.58, "lat": 0.35}


@pytest.mark.parametrize(
    ("columns", "settings", "dem", "density"),
    [
        ({}, {}, None, 1.225),
        (KAMPALA, {}, None, 1.09),
        ({**KAMPALA, "elevation": 2000}, {}, None, 1.0065),
        ({**KAMPALA, "elevation": 2000}, {}, DEM, 0.9091),
        ({"lon": 3.0, "lat": 56.0}, {}, DEM, 1.225),
        ({"lon": 3.0, "lat": 56.0, "elevation": -60}, {}, None, 1.225),
        ({**KAMPALA, "air_dens": 1.03}, {}, DEM, 1.03),
        ({**KAMPALA, "air_dens": 1.03}, {"air_density": 1.225}, None, 1.225),
    ],
)
def test_the_air_is_the_best_that_is_known(columns, settings, dem, density):
    """The densities are those of the standard atmosphere's tables."""
    log = Recorder()
    records = hourly.frame(hourly.wind(years=1), height=10, **columns)
    found = energy_at_stations(records, Turbine(hub_height=10, **settings), progress=log, dem=dem).iloc[0]
    assert found["air_dens"] == pytest.approx(density, abs=0.005)
    assert found["power_dens"] == pytest.approx(hourly.truth(records["speed"], air=found["air_dens"])[0])
    assert any("sea level" in each for each in log.warnings) == (not columns)


def test_a_turbine_that_leaves_its_height_open_takes_the_records():
    records = hourly.frame(hourly.wind(years=1), height=50)
    found = energy_at_stations(records, Turbine())
    pd.testing.assert_frame_equal(found, energy_at_stations(records, Turbine(50)))
    assert found["hub_speed"].item() == pytest.approx(records["speed"].mean() * 2 ** (1 / 7))
    assert (Turbine().height, Turbine(None).shear) == (10, 1 / 7)


@pytest.mark.parametrize("settings", [{"losses": 100}, {"losses": -1}, {"averaging": "Correct"}])
def test_a_wrong_setting_is_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings)).upper()):
        Turbine(**settings)
