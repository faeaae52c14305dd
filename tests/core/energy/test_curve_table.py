"""A table gives the true curve, a warning or a refusal, whatever its columns are called."""

import numpy as np
import pandas as pd
import pytest
from power_curves import KILOWATTS, KNOT, MPH, SPEEDS, STANDBY
from recorder import Recorder

from windkrige.core import InputError, read_power_curve

CP = KILOWATTS / np.maximum(SPEEDS, 1) ** 3 / 2.6
CT = np.where(SPEEDS < 3, 0, 0.8 * np.minimum(1, 11 / np.maximum(SPEEDS, 1)) ** 3)
THRUST = 3 * CT * SPEEDS**2
SMALL = np.interp(SPEEDS, [3, 6, 9, 12, 14, 25], [0, 0.3, 1.1, 2.2, 2.4, 1.6])


def read(columns, **settings):
    progress = Recorder()
    return read_power_curve(pd.DataFrame(columns), progress=progress, **settings), progress.warnings


def assert_true_curve(curve):
    np.testing.assert_allclose([curve.speeds, curve.kilowatts], [SPEEDS, KILOWATTS])


@pytest.mark.parametrize(
    "columns",
    [
        {"speed": SPEEDS, "power": KILOWATTS},
        {0: SPEEDS, 1: KILOWATTS},
        {"speed": SPEEDS, "watts": KILOWATTS * 1000},
        {"speed": SPEEDS, "PowerW": KILOWATTS * 1000},
        {"speed": SPEEDS, "PowerMW": KILOWATTS / 1000},
        {"speed": SPEEDS, "PowerkW": KILOWATTS},
        {"speed": SPEEDS, "Kilowatts": KILOWATTS},
        {"speed_mph": SPEEDS / MPH, "power_kw": KILOWATTS},
        {"SpeedKnots": SPEEDS / KNOT, "P": KILOWATTS},
        {"Leistung [MW]": KILOWATTS / 1000, "Ct": CT, "Geschwindigkeit [km/h]": SPEEDS * 3.6},
        {"": SPEEDS, "Wind": SPEEDS, "Power coefficient": CP, "Power": KILOWATTS, "Thrust [kN]": THRUST},
    ],
    ids=lambda columns: ",".join(map(str, columns)),
)
def test_names_that_agree_with_the_numbers_give_the_curve(columns):
    curve, warnings = read(columns)
    assert_true_curve(curve)
    assert warnings == []


@pytest.mark.parametrize(
    ("columns", "cause", "remedy"),
    [
        ({"v": SPEEDS, "kW": KILOWATTS * 1000}, "gives in kW", {"power_unit": "W"}),
        ({"v": SPEEDS, "MW": KILOWATTS}, "gives in MW", {"power_unit": "kW"}),
        ({"v": SPEEDS, "W": KILOWATTS / 1000}, "gives in W", {"power_unit": "MW"}),
        ({"v": SPEEDS, "p": KILOWATTS / 2000}, "CURVE_RATING", {"rating": 2000}),
        ({"v": SPEEDS, "Power (%)": KILOWATTS / 20}, "CURVE_RATING", {"rating": 2000}),
        ({"v": SPEEDS / MPH, "p": KILOWATTS}, "fit knots or mph", {"speed_unit": "mph"}),
        ({"m/s": SPEEDS / KNOT, "p": KILOWATTS}, "fit knots or mph", {"speed_unit": "knots"}),
        ({"mph": SPEEDS * 3.6, "p": KILOWATTS}, "fit km/h", {"speed_unit": "km/h"}),
        ({"km/h": SPEEDS / MPH, "p": KILOWATTS}, "does in km/h", {"speed_unit": "mph"}),
        ({"knots": SPEEDS, "p": KILOWATTS}, "fit m/s", {"speed_unit": "m/s"}),
        ({"a": KILOWATTS, "b": SPEEDS}, "swapped", {"speed_column": "b"}),
        ({"v": KILOWATTS, "p": SPEEDS}, "swapped", {"speed_column": "p", "power_column": "v"}),
        ({"v": SPEEDS, "Cp": KILOWATTS}, "not named as a power", {"power_unit": "kW"}),
        ({"v": SPEEDS, "p": CP, "x": KILOWATTS}, "coefficient", {"power_column": "x"}),
        ({"v": SPEEDS, "p": CP * 100, "x": KILOWATTS}, "coefficient", {"power_column": "x"}),
        ({"v": SPEEDS, "kW": CT, "x": KILOWATTS}, "coefficient", {"power_column": "x"}),
        ({"v": SPEEDS, "kW": THRUST, "x": KILOWATTS}, "rotor's thrust", {"power_column": "x"}),
        ({"v": SPEEDS, "A kW": KILOWATTS, "B kW": SMALL}, "not clear", {"power_column": "A kW"}),
    ],
)
def test_every_refusal_has_a_remedy(columns, cause, remedy):
    with pytest.raises(InputError, match=cause):
        read(columns)
    assert_true_curve(read(columns, **remedy)[0])


@pytest.mark.parametrize(
    ("name", "powers", "rating", "doubt"),
    [
        ("power", KILOWATTS * 1000, 2000, "taken as W"),
        ("power", KILOWATTS / 1000, 2, "could be MW"),
        ("power", KILOWATTS / 20, 100, "per cent"),
        ("power", SMALL * 1000, 2400, "small turbine's watts"),
        ("power_kw", KILOWATTS / 1000, 2, "1,000 times as large"),
        ("power_kw", SMALL / 4, 0.6, "could be MW"),
        ("watts", KILOWATTS, 2, "1,000 times as large"),
        ("power_kw", np.where(SPEEDS == 14, 0, KILOWATTS), 2000, "dips at 14 m/s"),
        ("power_kw", np.where(SPEEDS == 0, -99, KILOWATTS), 2000, "draws 99 kW"),
        ("power_kw", np.where(SPEEDS > 15, np.nan, KILOWATTS), 2000, "ends at 15 m/s"),
    ],
)
def test_what_the_numbers_cannot_settle_is_warned_of(name, powers, rating, doubt):
    curve, warnings = read({"speed": SPEEDS, name: powers})
    assert curve.rated_kilowatts == pytest.approx(rating)
    assert doubt in " ".join(warnings)


def test_a_spike_is_not_taken_for_the_rating():
    with pytest.raises(InputError, match="20,000 at a speed of 22"):
        read({"speed": SPEEDS, "power_kw": np.where(SPEEDS == 22, 20_000, KILOWATTS)})


def test_a_small_turbine_and_standby_power_raise_no_alarm():
    for powers in (SMALL, STANDBY):
        curve, warnings = read({"speed": SPEEDS, "power_kw": powers})
        np.testing.assert_array_equal(curve.kilowatts, powers)
        assert warnings == []


def test_stated_units_are_obeyed_but_still_doubted():
    curve, warnings = read({"v": SPEEDS * 2, "p": KILOWATTS / 10}, speed_unit="m/s", power_unit="MW")
    assert (curve.speeds[-1], curve.rated_kilowatts) == (50, 200_000)
    assert ["CURVE_SPEED_UNIT" in warnings[0], "wind farm" in warnings[1]] == [True, True]


@pytest.mark.parametrize(
    "settings",
    [{"speed_unit": "kph"}, {"power_unit": "hp"}, {"rating": 0}, {"power_column": "absent"}],
    ids=str,
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(InputError, match="CURVE_"):
        read({"v": SPEEDS, "p": KILOWATTS}, **settings)


def test_no_turbine_in_other_units_of_speed_passes_in_silence():
    random = np.random.default_rng(8)
    for _ in range(40):
        cut_in, rated, last = random.uniform([2.5, 9, 20], [4, 14, 30])
        speeds = np.arange(0, last + 1, random.choice([0.25, 0.5, 1]))
        kilowatts = np.clip((speeds**3 - cut_in**3) / (rated**3 - cut_in**3), 0, 1) * random.uniform(50, 2e4)
        assert read({"speed": speeds, "kW": kilowatts})[1] == []
        for unit, factor in (("mph", MPH), ("knots", KNOT), ("km/h", 1 / 3.6)):
            np.testing.assert_allclose(read({unit: speeds / factor, "kW": kilowatts})[0].speeds, speeds)
            with pytest.raises(InputError, match="CURVE_SPEED_UNIT"):
                read({"speed": speeds / factor, "kW": kilowatts})
