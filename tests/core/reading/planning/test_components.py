"""u and v in a table."""

import numpy as np
import pytest

from windkrige.core import InputError

# Blowing to the east, to the south, and to the north-west.
PARTS = [(2, 0), (0, -9), (-3, 4)]
RIGHT = [[2, 270], [9, 0], [5, 143.13]]


def table(header, after=""):
    rows = (f"2020-01-13 0{day}:00,{u},{v}{after}" for day, (u, v) in enumerate(PARTS, 3))
    return "\n".join([f"date,{header}", *rows, ""])


def winds(read):
    return read.records[["speed", "direction"]].to_numpy()


@pytest.mark.parametrize(
    ("header", "height"),
    [
        ("u10,v10", 10),
        ("U50M,V50M", 50),
        ("u100 [m s**-1],v100 [m s**-1]", 100),
        ("u_component_of_wind_10m,v_component_of_wind_10m", 10),
        ("eastward_wind,northward_wind", np.nan),
        ("Zonal wind speed (m/s),Meridional wind speed (m/s)", np.nan),
        ("u_wind_speed (m/s),v_wind_speed (m/s)", np.nan),
        ("u (m/s),v (m/s)", np.nan),
        ("u850 (m/s),v850 (m/s)", np.nan),
    ],
)
def test_components_give_speed_direction_and_height(header, height, read):
    read(table(header))
    np.testing.assert_allclose(winds(read), RIGHT)
    np.testing.assert_array_equal(read.records["height"], [height] * 3)
    assert not read.log.warnings


def test_components_in_rows(read):
    rows = [f"2020-01-1{day},v10,{v}\n2020-01-1{day},u10,{u}\n" for day, (u, v) in enumerate(PARTS, 3)]
    read("date,variable,value\n2020-01-13,t2m,280\n" + "".join(rows))
    np.testing.assert_allclose(winds(read), RIGHT)


def test_components_at_two_heights(read):
    read(table("u100,v100,u10,v10", ",0,1"), heights="100")
    np.testing.assert_allclose(winds(read), RIGHT)
    read(table("u100,v100,u10,v10", ",0,1"))
    np.testing.assert_allclose(winds(read), [[1, 180]] * 3)


def test_components_under_any_name_and_in_any_unit(read):
    read(table("ita,pohj"), column="hypot(ita, pohj)", unit="km/h")
    np.testing.assert_allclose(winds(read), np.divide(RIGHT, [3.6, 1]))
    with pytest.raises(InputError, match="Set UNIT"):
        read(table("u,v"))


def test_a_current_is_no_wind(read):
    with pytest.raises(InputError, match=r"COLUMN|no wind"):
        read(table("u current (m/s),v current (m/s)"))


def test_a_missing_or_unreadable_component_gives_no_speed(read):
    read(table("u10,v10") + "2020-01-20,-999,3\n2020-01-21,3,\n2020-01-22,3,oops\n")
    np.testing.assert_allclose(winds(read), RIGHT)
    assert "2 missing, 1 rejected" in read.log.infos[0]


def test_a_direction_that_was_computed_the_wrong_way_round_is_not_used(read):
    read("date,u10,v10,dir,wind speed (m/s)\n2020-01-13,-3,4,323,5.0\n")
    assert read.records[["speed", "direction", "height"]].to_numpy().tolist() == [[5, 143.13, 10]]


def test_a_stated_unit_outranks_the_models(read):
    read("Wind components in km/h\n" + table("u10,v10"))
    np.testing.assert_allclose(winds(read), np.divide(RIGHT, [3.6, 1]))


def test_components_in_a_rare_unit(read):
    read(table("u10 (cm/s),v10 (cm/s)"))
    np.testing.assert_allclose(winds(read), np.divide(RIGHT, [100, 1]))


def test_components_at_another_height_than_the_speed(read):
    read(table("u100,v100,si10", ",1"), heights="100", unit="m/s")
    np.testing.assert_allclose(winds(read), RIGHT)
    read(table("u100,v100,si10", ",1"), unit="m/s")
    assert read.records[["speed", "height"]].to_numpy().tolist() == [[1, 10]] * 3


def test_means_of_components_are_refused_or_warned_of(read):
    with pytest.raises(InputError, match=r"monthly means.*COLUMN to u10,v10"):
        read("date,u10,v10\n2020-01-01,3,4\n2020-02-01,3,4\n")
    read("date,u10,v10\n2020-01-01,3,4\n2020-02-01,3,4\n", column="u10,v10")
    assert "one value a month" in read.log.warnings[0]
    read("date,u10,v10\n2020-01-01,3,4\n2020-01-02,3,4\n")
    assert "one value a day" in read.log.warnings[0]


def test_a_code_in_missing_is_no_component(read):
    assert len(read(table("u10,v10") + "2020-01-20,-77,3\n", missing=[-77])) == 3


def test_the_advice_for_an_ensemble_works(read):
    content = "time,member,u10,v10\n" + "".join(
        f"2020-01-13 0{hour}:00,{at},3,{4 * at}\n" for hour in (1, 2) for at in (0, 1)
    )
    with pytest.raises(InputError, match='"u10 where member=0"'):
        read(content)
    assert [row[2] for row in read(content, column="u10 where member=1")] == [5, 5]
