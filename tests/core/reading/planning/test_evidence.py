"""A column is read as wind only if something says so."""

import numpy as np
import pandas as pd
import pytest
from checkout import EXAMPLES

from windkrige.core import InputError

WIDE = "date,Arua,Gulu\n2020-01-13,3.5,4\n2020-01-14,5,2\n"
BOTH = [
    ("Arua", "2020-01-13", 3.5),
    ("Arua", "2020-01-14", 5),
    ("Gulu", "2020-01-13", 4),
    ("Gulu", "2020-01-14", 2),
]
ONE = [("mast", "2020-01-13", 3.5)]


@pytest.mark.parametrize("settings", [{}, {"unit": "m/s"}])
@pytest.mark.parametrize("title", ["", "Wind farm survey\n", "Wind speed and temperature\n", "Rainfall\n"])
def test_unknown_columns_are_listed_before_anything_else_is_asked(title, settings, read):
    with pytest.raises(InputError, match=r'any of "Arua", "Gulu".* COLUMN') as raised:
        read(title + WIDE.replace("2020-01-13", "01/02/2020").replace("2020-01-14", "02/02/2020"), **settings)
    assert "UNIT" not in str(raised.value)


@pytest.mark.parametrize(
    "content",
    [
        "Daily wind speed\n" + WIDE,
        "Wind at 10 m\n" + WIDE,
        "Wind energy study: mean speeds\n" + WIDE,
        WIDE.replace("Arua,Gulu", "Arua（m/s）,Gulu [m/s]"),
        WIDE.replace("Gulu\n", "Gulu\nlat,3,2.8\nlon,30.9,32.3\n"),
        "date,parametre,Arua,Gulu\n2020-01-13,T,21,22\n2020-01-13,FF,3.5,4\n2020-01-14,FF,5,2\n",
        "date,x1,Arua,Gulu\n2020-01-13,rain,21,22\n2020-01-13,wind speed,3.5,4\n2020-01-14,wind speed,5,2\n",
    ],
)
def test_what_says_that_columns_are_stations(content, read):
    assert read(content, unit="m/s") == BOTH
    assert not read.log.warnings


def test_a_title_does_not_vouch_for_columns_of_unlike_quantities(read):
    with pytest.raises(InputError, match="name it in COLUMN"):
        read("Wind speed\ndate,a1,b1\n2020-01-13,3.5,1013\n2020-01-14,5,1002\n", unit="m/s")


def test_a_real_network_is_still_read_with_its_unit_alone(read):
    network = pd.read_csv(EXAMPLES / "ireland_daily_knots.csv", nrows=100)
    rows = read(network.to_csv(index=False), unit="knots")
    speeds = network.iloc[:, 1:].to_numpy().T.ravel() * 1852 / 3600
    np.testing.assert_allclose([row[2] for row in rows], speeds)
    assert "Set COLUMN to * to confirm" in read.log.warnings[0]
    network["XYZ"] = np.random.default_rng(1).normal(11, 3, 100).round(1)
    with pytest.raises(InputError, match="name it in COLUMN"):
        read(network.to_csv(index=False), unit="knots")


@pytest.mark.parametrize(
    "other",
    [
        *(
            "ws_flag",
            "Wspd source",
            "Wspd uncert (code)",
            "ws count",
            "n_speed",
            "Wind Speed Dispersion (m/s)",
        ),
        *("WS_SD (m/s)", "Vertical wind speed (m/s)", "Z-wind (m/s)", "Rotor speed", "Current speed (m/s)"),
        *("Speed (%)", "Time of max wind speed", "Cut-in speed (m/s)"),
    ],
)
def test_what_is_only_about_a_speed_is_neither_read_nor_offered(other, read):
    assert read(f"date,{other},wind speed (m/s)\n2020-01-13,1,3.5\n") == ONE
    assert "could also be" not in read.log.infos[0]
    with pytest.raises(InputError, match="It has no wind speed"):
        read(f"date,{other}\n2020-01-13,1\n", unit="m/s")


@pytest.mark.parametrize(
    "header",
    [
        "최대풍속,평균풍속",
        "最大風速,平均風速",
        "ff_x,ff_avg",
        "Raj. Vento,Vel. Vento",
        "Hi Speed,Wind Speed",
        "Wind Run,ws",
    ],
)
def test_the_mean_is_told_from_its_neighbour(header, read):
    assert read(f"date,{header}\n2020-01-13,9,3.5\n", unit="m/s") == ONE


def test_a_legend_says_which_column_is_wind_and_in_what_unit(read):
    assert read("TN: minimum temperature\nVM: mean wind speed (km/h)\ndate,TN,VM\n2020-01-13,9,12.6\n") == ONE


def test_months_across_need_a_title_or_a_unit(read):
    table = "year,Jan,Feb,Mar\n1990,1,2,3\n"
    with pytest.raises(InputError, match="If they are wind speeds, set UNIT"):
        read(table)
    with pytest.raises(InputError, match='no wind speed: it is called "Monthly rainfall"'):
        read("Monthly rainfall\n" + table, unit="m/s")


def column_of(header, cells, rest="1"):
    return "\n".join([header, *(f"{cell},{rest}" for cell in cells), ""])


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (column_of("Wind speed (m/s),Power (kW)", [3, 4, 5, 7.5, 11, 25]), "power curve"),
        (column_of("ws (m/s),Hours", [1, 2, 4, 8, 12, 20]), "frequency table"),
        (column_of("ws (m/s),Anteil", [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]), "frequency table"),
        (column_of("ws (m/s),N", ["0-2", "2-4", ">4"]), "frequency table"),
        (column_of("Sector,frequency,mean speed (m/s)", [0, 72, 144, 216, 288], "20,5.5"), "each sector"),
        (column_of("FF,mean wind in m/s", ["passed", "doubtful"]), "legend"),
    ],
)
def test_tables_about_wind_are_no_records(content, what, read):
    with pytest.raises(InputError, match=what):
        read(content, unit="m/s")


def test_maxima_sorted_by_size_are_records(read):
    assert len(read(column_of("gust (m/s),rank", [21.5, 22, 24.2, 24.9, 28, 33]), column="gust")) == 6


def test_any_column_can_be_chosen(read):
    table = "date,ws (m/s),ws (m/s),\n2020-01-13,1,3.5,7\n"
    with pytest.raises(InputError, match=r'"ws \(m/s\) #2", "ws \(m/s\) #3"'):
        read(table)
    assert read(table, column="ws (m/s) #3") == read(table, column="#3") == ONE
    assert read(table, column="ws")[0][2] == 1
    assert "the first is read" in read.log.warnings[0]


def test_every_column_means_every_wind(read):
    rows = read("date,Arua,Gulu,Air temp\n2020-01-13,3.5,4,20\n2020-01-14,5,2,21\n", column="*", unit="m/s")
    assert rows == BOTH
    assert '"Air temp"' in read.log.warnings[0]
    read("date,A speed,A dir,B speed,B dir,B gust\n2020-01-13,3,200,4,90,9\n", column="*", unit="m/s")
    assert read.records[["speed", "direction"]].to_numpy().tolist() == [[3, 200], [4, 90]]


def test_a_column_that_is_often_negative_is_refused(read):
    rows = "".join(f"2020-01-{day},{day - 16.5}\n" for day in range(13, 21))
    with pytest.raises(InputError, match="often below 0"):
        read("date,wind speed (m/s)\n" + rows)


@pytest.mark.parametrize(
    "title",
    [
        "Standard deviation of wind speed (m/s)",
        "Vertical wind speed (m/s)",
        "Number of days with wind speed above 10 m/s",
    ],
)
@pytest.mark.parametrize("table", [WIDE, "year,Jan,Feb,Mar\n1990,1,2,3\n"])
def test_a_title_of_something_derived_vouches_for_nothing(title, table, read):
    with pytest.raises(InputError, match=r"COLUMN|no wind speed"):
        read(f"{title}\n{table}", unit="m/s")


@pytest.mark.parametrize(
    "content",
    [
        "date,Bias corrected wind speed (m/s)\n2020-01-13,3.5\n",
        'date,"Wind speed, quality controlled (m/s)"\n2020-01-13,3.5\n',
        "date,Wind speed (m/s) [source: the airport]\n2020-01-13,3.5\n",
        "date,Mean (m/s),Gust (m/s)\n2020-01-13,3.5,9\n",
        "date,wind speed (cm/s)\n2020-01-13,350\n",
        "Wind speed and direction (m/s)\ndate,value\n2020-01-13,3.5\n",
        "Compared with Renewables.ninja\ndate,wind_speed (km/h)\n2020-01-13,12.6\n",
        "date,wind (m/s),snow depth\n2020-01-13,3.5,2\n",
    ],
)
def test_speeds_under_unusual_names(content, read):
    assert read(content) == ONE


def test_a_place_may_be_named_like_a_variable(read):
    rows = read("date,Pierre SD (m/s),Cloud Peak (m/s)\n2020-01-13,3,4\n")
    assert [row[0] for row in rows] == ["Pierre SD", "Cloud Peak"]
    assert len(read("Station: Cloud Peak\nyear,Jan,Feb,Mar\n1990,1,2,3\n", unit="m/s")) == 3
    named = ",".join(f"Wind speed {place}" for place in ("Cork", "Sunshine Coast", "Sale"))
    assert len(read(f"date,{named}\n2020-01-13,3,4,5\n", column="*", unit="m/s")) == 3


def test_a_number_in_a_name_is_no_position(read):
    assert read("date,Mast #1 (m/s),Mast #2 (m/s)\n2020-01-13,3,9\n", column="Mast #2")[0][2] == 9


def test_remarks_choose_no_rows(read):
    rows = "2020-01-13,3.5,4,\n2020-01-14,5,2,strong wind speed\n"
    assert read("Wind speed\ndate,Arua,Gulu,remarks\n" + rows, unit="m/s") == BOTH


def test_codes_do_not_hide_that_columns_are_alike(read):
    rows = "".join(
        f"2020-01-{day},{-1 if day % 2 else 4},{8888 if day % 2 else 5}\n" for day in range(13, 29)
    )
    assert len(read("Wind speed (m/s)\ndate,Arua,Gulu\n" + rows, missing=[8888])) == 16


@pytest.mark.parametrize("header", ["Velocity (m/s),Discharge", "speed (m/s),bearing"])
def test_a_speed_among_those_of_water_or_travel_is_asked_about(header, read):
    with pytest.raises(InputError, match="of water or of a vehicle"):
        read(f"date,{header}\n2020-01-13,3.5,9\n")
    assert read(f"date,{header}\n2020-01-13,3.5,9\n", column="#2") == ONE


def test_a_direction_before_the_speed_is_not_read_as_one(read):
    with pytest.raises(InputError):
        read("date,wind\n2020-01-13,50° / 6 kt\n")


def days_of(title, **columns):
    days = pd.date_range("2020-01-01", periods=60, name="date")
    return title + pd.DataFrame(columns, index=days).round(2).to_csv()


def test_columns_that_rank_alike_throughout_are_pointed_out(read):
    wind = np.random.default_rng(0).weibull(2, 60) * 6
    read(days_of("Wind speed (m/s)\n", Keski=wind, Huippu=1.5 * wind + 1))
    assert "as a mean and its gust do" in read.log.warnings[0]


def test_a_network_of_pressures_is_no_wind(read):
    random = np.random.default_rng(0)
    pressures = {name: 1010 + random.normal(0, 2, 60) for name in ("Arua", "Gulu", "Lira")}
    weather = random.normal(0, 8, 60)
    with pytest.raises(InputError, match="name it in COLUMN"):
        read(days_of("", **{name: (own + weather) / 10 for name, own in pressures.items()}), unit="km/h")


def test_ranked_maxima_and_a_curve(read):
    speeds = np.cumsum(np.random.default_rng(0).uniform(0.1, 2, 20)).round(2)
    assert len(read(column_of("speed (m/s),rank,cdf", speeds, "1,0.5"))) == 20
    with pytest.raises(InputError, match="only rises"):
        read(column_of("speed (m/s),efficiency", speeds))
    with pytest.raises(InputError, match="same speeds for each direction"):
        read(
            column_of(
                "wd,ws (m/s),weight", [f"{wd},{ws}" for wd in range(0, 360, 45) for ws in (3.5, 6, 9.5)]
            )
        )


def test_every_column_keeps_the_places_with_odd_names(read):
    names = ["Rain", "Dir Upper", "Power", "Pierre SD"]
    for prefix in ("", "Wind speed "):
        header = ",".join(prefix + name for name in ["Cork", "Sale", *names])
        assert len(read(f"date,{header}\n2020-01-13,1,2,3,4,5,6\n", column="*", unit="m/s")) == 6


def test_decimals_show_that_a_column_is_no_flag(read):
    rows = "".join(f"2020-01-1{day},{day}.5\n" for day in range(3, 7))
    assert len(read("date,wind_speed_qc_passed\n" + rows, unit="m/s")) == 4
