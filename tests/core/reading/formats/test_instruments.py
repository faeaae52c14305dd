"""Made-up files in the layouts of masts' loggers, lidars and weather stations."""

import math

import numpy as np
import pytest

from windkrige.core import InputError

SPEEDS = [4.2, 5.1, 6.3, 3.8, 7.4, 5.9, 3.6, 8.1, 6.7, 4.9, 5.5, 7.0]
SHEAR = 0.2


def mast(titles, names, cells, separator="\t", time="2021-03-13 {hour:02}:00:00"):
    """In `cells`, {low} is the speed at 40 m and {high} that at 80 m. Their vanes say 140° and 180°."""
    rows = [
        f"{time}|{cells}".format(hour=hour, low=speed, high=round(speed * 2**SHEAR, 4))
        for hour, speed in enumerate(SPEEDS)
    ]
    return "\n".join([titles, names, *rows, ""]).replace("|", separator)


def blocks(template, *channels):
    return "".join(template.format(*channel) for channel in channels)


PLUS3 = "Channel #|{}\nType|1\nDescription|{}\nHeight|{}\nScale Factor|0.765\nUnits|{}\n\n"
MASTS = {
    "SymphoniePRO": mast(
        "Site Number:|000123\nLatitude:|10.5\nLongitude:|-20.25\nElevation:|300\n\nData",
        "Timestamp|Ch1_Anem_80.00m_N_Avg_m/s|Ch1_Anem_80.00m_N_Gust_m/s|Ch2_Anem_40.00m_SSE_SD_m/s|"
        "Ch2_Anem_40.00m_SSE_Avg_m/s|Ch4_Anem___Avg_m/s|Ch13_Vane_78.00m_N_Avg_Deg|"
        "Ch14_Vane_38.00m_N_GustDir_Deg|Ch14_Vane_38.00m_N_Avg_Deg",
        "{high}|12.5|0.6|{low}|0.3|180|10|140",
    ),
    "LOGR": mast(
        "Site:|000123\nLatitude:|10.5\nLongitude:|-20.25\nElevation:|300\n"
        + blocks(
            "Channel:|{}\nDescription:|{}\nUnits:|{}\nHeight:|{}\n\n",
            (1, "NRG 200M Vane 78m", "deg", "0.00"),
            (2, "NRG 200M Vane", "deg", "38.00"),
            (316, "Azimuth Angle", "Degrees", "40.00"),
            (401, "S1", "m/s", "0.00"),
            (402, "S1", "m/s", "80.00"),
            (403, "Vertical propeller", "m/s", "20.00"),
            (404, "S1", "m/s", "40.00"),
        ),
        "Timestamp|Ch1_Avg_deg|Ch2_Avg_deg|Ch316_Avg_Degrees|Ch401_Avg_m/s|Ch402_Avg_m/s|Ch403_Avg_m/s|"
        "Ch404_SD_m/s|Ch404_Avg_m/s",
        "180|140|300|0.3|{high}|0.1|0.6|{low}",
    ),
    "PLUS3": mast(
        "Site #|000123\nSite Elevation|300\nLatitude|N 010° 30.000'\nLongitude|W 020° 15.000'\n\n"
        + blocks(
            PLUS3,
            (1, "NRG #40C", "80   m", "m/s"),
            (2, "NRG #40C", "40   m", "m/s"),
            (4, "No SCM Installed", "------", "-----"),
            (7, "#200P Wind Vane", "78   m", "deg"),
            (8, "#200P Wind Vane", "38   m", "deg"),
        ),
        "Date & Time Stamp|CH1Avg|CH1SD|CH1Max|CH2Avg|CH2SD|CH4Avg|CH7Avg|CH8SD|CH8Avg",
        "{high}|0.6|12.5|{low}|0.6|0|180|9|140",
        time="3/13/2021 {hour:02}:00:00",
    ),
    "TOA5": mast(
        '"TOA5"|"000123"|"CR1000"|"77"|"CR1000.Std.22"|"CPU:mast.CR1"|"1"|"Ten"',
        "TIMESTAMP|RECORD|Uz_40m|WS_40m|WS_40m|WS_80m|WindDir_38m_SD1_WVT|WindDir_38m_D1_WVT|WindDir_78m_D1_WVT\n"
        "TS|RN|m/s|meters/second|meters/second|meters/second|Deg|Deg|Deg\n||Avg|Std|Avg|Avg|WVc|WVc|WVc",
        "{hour}|0.1|0.6|{low}|{high}|9|140|180",
        separator=",",
    ),
    "Windographer": mast(
        "Created 10-05-2019 14:36 by Windographer 4.1.14\n\nCalm threshold = 0 m/s\n",
        "Date/Time|Speed 80 m A|Speed 40 m A SD|Speed 40 m A|Speed 40 m A TI|Direction 78 m|Direction 38 m",
        "{high}|0.6|{low}|0.1|180|140",
    ),
    "first Windcube": mast(
        "ID System=000123\nGPS Localisation=10°30'00.00\"N 20°15'00.00\"W 300.0m\nAltitudes(m)=|40|80",
        "Date|Tm|Vhm1|dVh1|VhMax1|Azim1|um1|vm1|wm1||Vhm2|dVh2|Azim2|um2|vm2|",
        "1.5|{low}|0.6|12.5|140|1.0|1.0|0.1||{high}|0.6|180|1.0|1.0|",
        time="13/03/2021 {hour:02}:00:00",
    ),
    "Windcube": mast(
        "ID System=000123\nGPS Location=Lat:10.500000N, Long:20.250000W\nAltitudes (m)=|40|80",
        "Timestamp (end of interval)|40m Wind Speed Dispersion (m/s)|40m Wind Speed (m/s)|40m Z-wind (m/s)|"
        "40m Wind Direction (°)||80m Wind Speed min (m/s)|80m Wind Speed (m/s)|80m Wind Direction (°)",
        "0.6|{low}|0.1|140||1.0|{high}|180",
    ),
    "ZephIR": mast(
        "CSV Converter: v1.114|Unit: 000123|Measurement heights: 80m 40m",
        "Time and Date|Timestamp (s)|GPS|MET Wind Speed (m/s)|Wind Direction (deg) at 80m|"
        "Horizontal Wind Speed (m/s) at 80m|Wind Direction (deg) at 40m|Vertical Wind Speed (m/s) at 40m|"
        "Horizontal Wind Speed Std. Dev. (m/s) at 40m|Horizontal Wind Speed (m/s) at 40m",
        "5475168{hour:02}|10.50000 -20.25000|1.7|180|{high}|140|0.1|0.6|{low}",
        separator=";",
    ).replace(".", ","),
    "Triton": mast(
        "Triton Wind Speed Data\nLogger Serial Number: 000123",
        "Date and Time|40m Wind Direction|40m Wind Speed|40m Wind Vert|80m Wind Direction|80m Wind Speed\n"
        "<Intentionally blank>|°|m/s|m/s|°|m/s",
        "140|{low}|0.1|180|{high}",
        separator=",",
    ),
}


@pytest.mark.parametrize("logger", MASTS)
def test_each_height_has_its_mean_speed_and_its_vane(logger, read):
    read(MASTS[logger], heights="all")
    assert not read.log.warnings
    levels = dict(list(read.records.groupby("height")))
    assert list(levels) == [40, 80]
    assert levels[40]["speed"].tolist() == SPEEDS
    assert levels[80]["speed"].tolist() == pytest.approx(np.array(SPEEDS) * 2**SHEAR, abs=1e-4)
    assert [set(rows["direction"]) for rows in levels.values()] == [{140}, {180}]
    assert set(read.records["kind"]) == {"mean"}


@pytest.mark.parametrize("logger", MASTS)
@pytest.mark.parametrize(("heights", "height"), [("", 40), ("80", 80)])
def test_one_height_comes_with_the_shear(logger, heights, height, read):
    read(MASTS[logger], heights=heights)
    first = read.records.iloc[0]
    assert (first["height"], str(first["time"])) == (height, "2021-03-13 00:00:00")
    assert first["shear"] == pytest.approx(SHEAR, abs=1e-4)
    assert first["station"] == ("mast" if logger == "Windographer" else "000123")
    if logger not in ("TOA5", "Windographer", "Triton"):
        assert (first["lon"], first["lat"]) == (-20.25, 10.5)
    if logger in ("SymphoniePRO", "LOGR", "PLUS3", "first Windcube"):
        assert first["elevation"] == 300


@pytest.mark.parametrize(
    ("logger", "written", "code"),
    [
        ("TOA5", "4.2", '"NAN"'),
        ("TOA5", "4.2", "-7999"),
        ("Windographer", "4.2", "9999"),
        ("ZephIR", "4,2", "9998"),
    ],
)
def test_missing_codes(logger, written, code, read):
    assert [speed for *_, speed in read(MASTS[logger].replace(written, code, 1))] == SPEEDS[1:]
    assert not read.log.warnings


def test_nrg_in_english_units(read):
    channels = blocks(PLUS3, (1, "#40", "100 ft", "mph"), (9, "Temp", "9 ft", "F"), (10, "BP", "9 ft", "kPa"))
    read(
        mast(
            f"Site Elevation|900\n{channels}",
            "Date & Time Stamp|CH1Avg|CH1SD|CH9Avg|CH10Avg",
            "{low}|1|50|98",
        )
    )
    first = read.records.iloc[0]
    assert (first["speed"], first["height"]) == pytest.approx((4.2 * 0.44704, 30.48))
    assert first["air_dens"] == pytest.approx(98_000 / 287.05 / 283.15)
    assert "elevation" not in first


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("WS_ms|WS_ms_Max|WS_ms_Avg|WindDir", "1.0|12.5|{low}|140"),
        ("WS_ms_U_WVT|WS_ms_S_WVT|WindDir_SDU_WVT|WindDir_DU_WVT", "1.0|{low}|9|140"),
        ("WS_ms_WVc(1)|WS_ms_WVc(2)|WS_ms_WVc(3)", "{low}|140|9"),
        ("WS_ms_WVc(1)|WS_ms_WVc(2)|WS_ms_WVc(3)|WS_ms_WVc(4)", "{low}|1.0|140|9"),
    ],
)
def test_campbell_s_usual_names(names, cells, read):
    rows = read(mast("TOA5|CR300|CR300|4711|Std.10|CPU:a.CR300|1|Hour", f"TIMESTAMP|{names}", cells, ","))
    assert [(station, speed) for station, _, speed in rows] == [("4711", speed) for speed in SPEEDS]
    assert set(read.records["direction"]) == {140}


def test_flagged_data_in_an_export_are_warned_of(read):
    read(MASTS["Windographer"].replace("\n\n", "\nIncluded flags: <Unflagged data>, Icing\n", 1))
    assert "flagged in Windographer (Icing)" in read.log.warnings[0]


def davis(speeds):
    rows = [f"3/13/21\t{hour + 1}:10p\t9.5\t{speed}\tSSW\t{speed}\tN\n" for hour, speed in enumerate(speeds)]
    return "\t\tTemp\tWind\tWind\tHi\tHi\nDate\tTime\tOut\tSpeed\tDir\tSpeed\tDir\n" + "".join(rows)


@pytest.mark.parametrize("per_mph", [1, 1.609344, 0.44704, 0.868976])
def test_davis_unit_is_proven_by_its_steps(per_mph, read):
    rows = read(davis([f"{mph * per_mph:.1f}" for mph in range(3, 13)]))
    assert [speed for *_, speed in rows] == pytest.approx(np.arange(3, 13) * 0.44704, abs=0.05)
    assert rows[0][1] == "2021-03-13 13:10"
    assert set(read.records["direction"]) == {202.5}
    assert math.isnan(read.records["height"][0])


@pytest.mark.parametrize("speeds", [SPEEDS[:10], [1.6, 3.2, 4.8], range(3, 13)])
def test_davis_unit_is_asked_for_without_proof(speeds, read):
    with pytest.raises(InputError, match="Set UNIT"):
        read(davis(speeds))


@pytest.mark.parametrize(
    ("speed", "vane"), [("Wind Speed", "Wind Direction"), ("Avg Wind Speed", "Prevailing Wind Dir")]
)
def test_weatherlink_com(speed, vane, read):
    names = f"Date & Time|High Wind Speed - km/h|High Wind Direction|{speed} - km/h|{vane}|Wind Run - km"
    rows = read(mast("Farm\n3/13/21 12:00 AM : 1 Day", names, "40|N|18|SE|3", ",", "3/13/21 {hour}:00"))
    assert {speed for *_, speed in rows} == {5}
    assert set(read.records["direction"]) == {135}


@pytest.mark.parametrize("seed", range(10))
def test_only_a_mean_is_read_whatever_else_is_logged_and_in_whatever_order(seed, read):
    others = ["WS_5m_Std", "WS_5m_Max", "WS_5m_Min", "Gust_5m", "Uz_5m_Avg", "Wind_V_5m_Avg", "SoS_Avg"]
    others += ["VertWindSpeed_5m_Avg", "WaterSpeed_Avg", "WS_5m_U_WVT", "Mean speed SD", "WS_5m_TI"]
    names = np.random.default_rng(seed).permutation(["WS_40m_Avg", *others[seed % 3 :]]).tolist()
    cells = "|".join("{low}" if name == "WS_40m_Avg" else "0.7" for name in names)
    header = f"TIMESTAMP|{'|'.join(names)}\nTS{'|m/s' * len(names)}"
    assert [speed for *_, speed in read(mast("TOA5|Hill|CR6|1", header, cells, ","))] == SPEEDS
