"""The three ways to give Wind energy a turbine."""

import numpy as np
import pandas as pd
import pytest
from layers import Log, as_frame, memory_layer, run
from power_curves import KILOWATTS, MPH, SPEEDS, STANDBY, wtg_table, wtg_text
from qgis.core import QgsProcessingException

from windkrige.core import reference_turbine

WIND = (7 * np.random.default_rng(2).weibull(2, 8760)).round(2)


@pytest.fixture(scope="module")
def energy():
    times = pd.date_range("2021-01-01", periods=len(WIND), freq="60min")
    records = memory_layer(pd.DataFrame({"station": "Mast", "time": times, "speed": WIND}))
    site = {"HEIGHT": 80, "HUB_HEIGHT": 80, "SHEAR": 0.14, "AIR_DENSITY": 1.225}

    def energy(log=None, **turbine):
        sites = run("windenergy", log, INPUT=records, VALUE_FIELD="speed", SITES="memory:", **site, **turbine)
        return as_frame(sites["SITES"])["energy_mwh"].item()

    return energy


@pytest.fixture
def csv(tmp_path):
    def csv(header, speeds, powers):
        path = tmp_path / "curve.csv"
        np.savetxt(path, np.column_stack([speeds, powers]), "%.9g", ",", header=header, comments="")
        return path

    return csv


def megawatt_hours(speeds=SPEEDS, kilowatts=KILOWATTS):
    return pytest.approx(np.interp(WIND, speeds, kilowatts, left=0, right=0).mean() * 8.76582, rel=1e-6)


@pytest.mark.parametrize(
    ("header", "speeds", "powers", "settings"),
    [
        ("speed,power_kw", SPEEDS, KILOWATTS, {"TURBINE": "none", "TURBINE_FILE": ""}),
        ("speed,watts", SPEEDS, KILOWATTS * 1000, {}),
        ("speed,PowerMW", SPEEDS, KILOWATTS / 1000, {}),
        ("speed_mph,power_kw", SPEEDS / MPH, KILOWATTS, {}),
        ("a,b", SPEEDS / MPH, KILOWATTS / 1000, {"CURVE_SPEED_UNIT": "mph", "CURVE_POWER_UNIT": "MW"}),
        ("Wind Speed [m/s],Power [-]", SPEEDS, KILOWATTS / 2000, {"CURVE_RATING": 2000}),
    ],
)
def test_a_table_in_any_units_gives_the_same_energy(header, speeds, powers, settings, energy, csv):
    log = Log()
    assert energy(log, POWER_CURVE=csv(header, speeds, powers), **settings) == megawatt_hours()
    assert "rated at 2,000 kW" in log.text
    assert [each for each in log.warnings if "CURVE" in each] == []


def test_a_guess_at_the_unit_is_a_warning(energy, csv):
    log = Log()
    assert energy(log, POWER_CURVE=csv("a,b", SPEEDS, KILOWATTS * 1000)) == megawatt_hours()
    assert "taken as W" in " ".join(log.warnings)


def test_standby_power_lowers_the_energy(energy, csv):
    found = energy(POWER_CURVE=csv("speed,power_kw", SPEEDS, STANDBY))
    assert found == megawatt_hours(SPEEDS, STANDBY)
    assert found != megawatt_hours()


@pytest.mark.parametrize(
    ("speeds", "powers", "remedy"),
    [
        (np.append(SPEEDS, SPEEDS[:13]), np.append(KILOWATTS, 2.5 * KILOWATTS[:13]), "rows of one curve"),
        (SPEEDS / MPH, KILOWATTS, "CURVE_SPEED_UNIT"),
        (SPEEDS, KILOWATTS * 1000, "CURVE_POWER_UNIT"),
    ],
)
def test_a_misleading_table_is_refused(speeds, powers, remedy, energy, csv):
    with pytest.raises(QgsProcessingException, match=remedy):
        energy(POWER_CURVE=csv("speed_ms,power_kw", speeds, powers))


def test_a_reference_turbine(energy):
    log = Log()
    curve = reference_turbine("iea_3.4mw_130")
    assert energy(log, TURBINE="iea_3.4mw_130") == megawatt_hours(curve.speeds, curve.kilowatts)
    assert "IEA 3.4 MW" in log.text


def test_a_wasp_file(energy, tmp_path):
    path = tmp_path / "türbine.wtg"
    path.write_text(wtg_text(wtg_table(kilowatts=0.8 * KILOWATTS, density=1.0), wtg_table(cut_out=14)))
    assert energy(TURBINE_FILE=path) == megawatt_hours(SPEEDS[:15], KILOWATTS[:15])


def test_only_one_turbine_may_be_given(energy, csv):
    table = csv("speed,power_kw", SPEEDS, KILOWATTS)
    with pytest.raises(QgsProcessingException, match="TURBINE and POWER_CURVE each give a turbine"):
        energy(TURBINE="nrel_5mw_126", POWER_CURVE=table)
    with pytest.raises(QgsProcessingException, match="TURBINE_FILE and POWER_CURVE each give a turbine"):
        energy(TURBINE_FILE="turbine.wtg", POWER_CURVE=table)
