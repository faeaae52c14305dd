"""Each provider's format: real downloads where they are at hand, and small made-up files everywhere."""

import gzip
import math
import zipfile

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from recorder import Recorder

from windkrige.core import InputError
from windkrige.core.reading.importing import read_records

KNOT, MPH, NOWHERE = 1852 / 3600, 0.44704, (math.nan, math.nan)
UNSTATED = {"ghcnd_cdo_seattle_2014.csv": "0.1 m/s", "ghcnd_cdo_sitka_2021_mph.csv": "mph"}


def test_real_downloads_match_an_independent_parse():
    folder = outside_data("formats")
    expected = pd.read_csv(folder / "expected.csv", dtype={"station": str}).fillna({"column": ""})
    assert len(expected) > 100
    for (file, column), wanted in expected.groupby(["file", "column"]):
        if not wanted["n"].any():
            with pytest.raises(InputError, match=r"no wind speed|Every value in .* is missing"):
                read_records(folder / file, column)
            continue
        records = read_records(folder / file, column, UNSTATED.get(file, "auto"))
        assert len(records) == wanted["n"].sum(), (file, column)
        for row in wanted.itertuples():
            own = records if pd.isna(row.station) else records[records["station"] == row.station]
            if not math.isnan(row.lon):
                own = own[np.hypot(own["lon"] - row.lon, own["lat"] - row.lat) < 1e-6]
            assert len(own) == row.n, row
            assert own["speed"].mean() == pytest.approx(row.mean_ms, abs=1e-4), row
            assert own["lon"].isna().all() == math.isnan(row.lon), row


def test_real_downloads_give_their_mean_speed_unasked():
    folder = outside_data("formats")
    expected = pd.read_csv(folder / "expected.csv").dropna(subset=["mean_ms"])
    means = expected[~expected["column"].str.contains("MAX|MXSPD|GUST|FX|gust|RAJADA")]
    for file, wanted in means.groupby("file"):
        log = Recorder()
        read_records(folder / file, unit=UNSTATED.get(file, "auto"), progress=log)
        assert any(f'"{column}" in ' in log.infos[0] for column in wanted["column"]), file
        assert "a table" not in log.infos[0]


def power(location, table, missing="-999"):
    return (
        "-BEGIN HEADER-\r\nNASA/POWER Data \r\nDates (month/day/year): 01/01/2020 through 12/31/2020 \r\n"
        f"Location: {location} \r\nThe value for missing source data: {missing} \r\n-END HEADER-\r\n{table}"
    )


POINT = "Latitude  -0.5   Longitude 32.25"
MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN"
ISD = (
    "0100{}99999202001021300" + "4+51500-000461FM-15+002599999V020{}" + "2200019N0099991N1+00701+00401102201"
)
GHCN_MONTH = "USW00012345202002{}   35  W   50 XW" + "-9999   " * 29
SAMPLES = {
    "power_monthly.csv": (
        power(POINT, f"PARAMETER,YEAR,{MONTHS}\nT2M,2020{',20' * 13}\nWS10M,2020,3,4{',-999' * 10},3.5\n"),
        "NASA POWER",
        [("power_monthly", "2020-01-01", 3), ("power_monthly", "2020-02-01", 4)],
        (32.25, -0.5),
    ),
    "POWER_Point_Daily_2020.csv": (
        power(POINT, "YEAR,DOY,WS2M,WS10M_MAX,WS10M\n2020,60,1,9,3\n2020,61,1,9,-99\n", "-99"),
        "NASA POWER",
        [("0.5S 32.25E", "2020-02-29", 3)],
        (32.25, -0.5),
    ),
    "power_regional.csv": (
        power("Regional", "LAT,LON,YEAR,MO,DY,HR,WS50M\n1.0,2.5,2020,1,2,23,3\n1.5,2.5,2020,1,2,23,4\n"),
        "NASA POWER",
        [("1N 2.5E", "2020-01-02 23:00", 3), ("1.5N 2.5E", "2020-01-02 23:00", 4)],
        (2.5, 1),
    ),
    "gsod.csv": (
        '"STATION","DATE","LATITUDE","LONGITUDE","NAME","WDSP","MXSPD"\n'
        '"01001099999","2020-01-02","70.9","-8.7","A, NO"," 10.0"," 20.0"\n'
        '"01001099999","2020-01-03","70.9","-8.7","A, NO","999.9"," 20.0"\n',
        "NOAA GSOD",
        [("01001099999", "2020-01-02", 10 * KNOT)],
        (-8.7, 70.9),
    ),
    "gsod.op": (
        "STN--- WBAN   YEARMODA    TEMP       DEWP      SLP        STP       VISIB      WDSP     MXSPD   "
        "GUST\n"
        "010010 99999  20200102    36.0 24    32.7 24  1004.7 24  1003.5 24    6.2  6   12.5 24   20.0  999.9"
        "    40.0*   30.0*  0.00I 999.9  000000\n",
        "NOAA GSOD",
        [("01001099999", "2020-01-02", 12.5 * KNOT)],
        NOWHERE,
    ),
    "isd.csv": (
        '"STATION","DATE","LATITUDE","LONGITUDE","WND"\n'
        + "".join(
            f'"03772099999","2020-01-02T0{hour}:00:00","51.5","-0.5","{wind}"\n'
            for hour, wind in enumerate(
                ["200,1,N,0041,1", "999,9,C,9999,1", "999,9,9,9999,9", "200,1,N,0300,3"]
            )
        ),
        "NOAA ISD",
        [("03772099999", "2020-01-02", 4.1), ("03772099999", "2020-01-02 01:00", 0)],
        (-0.5, 51.5),
    ),
    "037720-99999-2020": (
        ISD.format("037720", "2001N00411") + "\n",
        "NOAA ISD",
        [("03772099999", "2020-01-02 13:00", 4.1)],
        (-0.461, 51.5),
    ),
    "037720-99999-2021": (
        "2021 01 02 13    70    40 10220   200    41     8 -9999 -9999\n"
        "2021 01 02 14    70    40 10220   200 -9999     8 -9999 -9999\n",
        "NOAA ISD-Lite",
        [("03772099999", "2021-01-02 13:00", 4.1)],
        NOWHERE,
    ),
    "USW00012345.dly": (
        GHCN_MONTH.format("TMAX") + "\n" + GHCN_MONTH.format("AWND") + "\n",
        "NOAA GHCN-Daily",
        [("USW00012345", "2020-02-01", 3.5)],
        NOWHERE,
    ),
    "USW00012345.csv": (
        "USW00012345,20200201,TMAX,70,,,W,2400\nUSW00012345,20200201,AWND,35,,,W,\n"
        "USW00012345,20200202,AWND,50,,X,W,\n",
        "NOAA GHCN-Daily",
        [("USW00012345", "2020-02-01", 3.5)],
        NOWHERE,
    ),
    "asos.txt": (
        "#DEBUG: Format Typ -> comma\nstation,valid,lon,lat,sped,gust\nAMW,2020-01-02 00:53,-93.6,42,10,M\n"
        "AMW,2020-01-02 01:53,-93.6,42,M,M\n",
        "Iowa Environmental Mesonet",
        [("AMW", "2020-01-02 00:53", 10 * MPH)],
        (-93.6, 42),
    ),
    "produkt_zehn_min_ff.txt": (
        "STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor\n  44;202001020310;  3;  4.5; 200;eor\n"
        "  44;202001020320;  3;-999;-999;eor\n",
        "DWD",
        [("44", "2020-01-02 03:10", 4.5)],
        NOWHERE,
    ),
    "knmi.txt": (
        "# STN      LON(east)   LAT(north)     ALT(m)  NAME\n# 260: "
        "        5.180       52.100       1.90  DE BILT\n"
        "# FH = Hourly mean wind speed (in 0.1 m/s)\n# STN,YYYYMMDD,   HH,   DD,   FH\n#\n"
        "  260,20200102,   23,  200,     \n  260,20200102,   24,  200,   30\n",
        "KNMI",
        [("260", "2020-01-03", 3)],
        (5.18, 52.1),
    ),
    "hly1.csv": (
        "Station Name: CORK AIRPORT\nLatitude:51.847  ,Longitude: -8.486\n\nwdsp: "
        " -  Mean Wind Speed (knot)\n\n"
        "date,ind,rain,ind,wdsp\n02-jan-1990 01:00,0,0.1,2,10\n02-jan-1990 02:00,0,0.1,2, \n",
        "Met Éireann",
        [("CORK AIRPORT", "1990-01-02 01:00", 10 * KNOT)],
        (-8.486, 51.847),
    ),
    "eccc.csv": (
        '\ufeff"Longitude (x)","Latitude (y)","Station Name","Climate ID","Date/Time (LST)","Wind Spd '
        '(km/h)",'
        '"Wind Spd Flag"\n"-75.7","45.4","A","610597B","2020-01-02 05:00","18",""\n'
        '"-75.7","45.4","A","610597B","2020-01-02 06:00"\n',
        "Environment Canada",
        [("610597B", "2020-01-02 05:00", 5)],
        (-75.7, 45.4),
    ),
    "inmet.CSV": (
        "ESTACAO:;X\nCODIGO (WMO):;A999\nLATITUDE:;-15,5\nLONGITUDE:;-47,25\n"
        "Data;Hora UTC;VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s);\n"
        "2020/01/02;0100 UTC;2,7;,8;\n2020/01/02;0200 UTC;-9999;-9999;\n",
        "INMET",
        [("A999", "2020-01-02 01:00", 0.8)],
        (-47.25, -15.5),
    ),
    "open-meteo.csv": (
        "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "0,52.5,13.4,38.0,0,GMT,GMT\n1,48.0,11.5,500.0,0,GMT,GMT\n\n"
        "location_id,time,wind_speed_100m (kn),wind_speed_10m (kn)\n0,2020-01-02T03:00,20,10\n"
        "1,2020-01-02T03:00,20,5\n\nlocation_id,time,rain_sum (mm),wind_speed_10m_max "
        "(kn)\n0,2020-01-02,0,30\n",
        "Open-Meteo",
        [("52.5N 13.4E", "2020-01-02 03:00", 10 * KNOT), ("48N 11.5E", "2020-01-02 03:00", 5 * KNOT)],
        (13.4, 52.5),
    ),
    "10637-2020.csv": (
        "year,month,day,hour,temp,temp_source,wspd,wspd_source\n2020,1,2,3,4.5,metar,18.0,metar\n",
        "Meteostat",
        [("10637", "2020-01-02 03:00", 5)],
        NOWHERE,
    ),
    "export.csv": (
        "date,tavg,tmin,tmax,prcp,snow,wdir,wspd,wpgt,pres,tsun\n2020-01-02,3,1,5,0,,200,18.0,40,1020,\n",
        "Meteostat",
        [("export", "2020-01-02", 5)],
        NOWHERE,
    ),
    "10637.csv": (
        "2020-01-02,3,4.5,1,80,0,,200,18.0,40,1020,,3\n",
        "Meteostat",
        [("10637", "2020-01-02 03:00", 5)],
        NOWHERE,
    ),
    "03772.csv": (
        "2020-01-02,3,1,5,0,,200,18.0,40,1020,\n",
        "Meteostat",
        [("03772", "2020-01-02", 5)],
        NOWHERE,
    ),
}


def write(path, text):
    path.write_bytes(text.encode())
    return path


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format(name, tmp_path):
    text, title, rows, place = SAMPLES[name]
    (tmp_path / f"{name}.gz").write_bytes(gzip.compress(text.encode()))
    log = Recorder()
    records = read_records(tmp_path, progress=log)
    assert f"Taken for {title}," in log.infos[0]
    assert list(zip(records["station"], records["time"])) == [(row[0], pd.Timestamp(row[1])) for row in rows]
    np.testing.assert_allclose(records["speed"], [row[2] for row in rows])
    np.testing.assert_allclose(records.loc[0, ["lon", "lat"]].tolist(), place)


def test_the_log_accounts_for_every_value(tmp_path):
    log = Recorder()
    read_records(write(tmp_path / "isd.csv", SAMPLES["isd.csv"][0]), progress=log)
    assert 'column "WND" in 0.1 m/s; height 10 m' in log.infos[0]
    assert "2 values read, 1 missing, 1 rejected" in log.infos[0]
    assert "failed the provider's checks" in log.warnings[0]


def test_column_picks_gusts_in_the_unit_of_the_format(tmp_path):
    records = read_records(write(tmp_path / "a.csv", SAMPLES["gsod.csv"][0]), "mxspd")
    np.testing.assert_allclose(records["speed"], [20 * KNOT] * 2)


def test_ghcn_orders_need_their_unit_and_it_spares_other_formats(tmp_path):
    ghcn = 'STATION,DATE,AWND,AWND_ATTRIBUTES\nUSW1,2020-01-02,10,",,W"\nUSW1,2020-01-03,90,",X,W"\n'
    with pytest.raises(InputError, match=r"what unit.*Set UNIT"):
        read_records(write(tmp_path / "a.csv", ghcn))
    write(tmp_path / "b.csv", SAMPLES["power_monthly.csv"][0])
    log = Recorder()
    np.testing.assert_allclose(read_records(tmp_path, unit="mph", progress=log)["speed"], [10 * MPH, 3, 4])
    assert any("It was read as m/s" in warning for warning in log.warnings)


def test_a_download_without_wind_says_what_it_has(tmp_path):
    with pytest.raises(InputError, match=r'a\.csv: It has no wind speed: it holds "TS".*NASA POWER'):
        read_records(
            write(tmp_path / "a.csv", power(POINT, f"PARAMETER,YEAR,{MONTHS}\nTS,2020{',20' * 13}\n"))
        )


def test_a_dead_sensor_is_pointed_out(tmp_path):
    lines = "".join(f"7,2020-01-{day},0.0,999.9\n" for day in range(10, 25))
    log = Recorder()
    assert (
        len(read_records(write(tmp_path / "a.csv", "STATION,DATE,WDSP,MXSPD\n" + lines), progress=log)) == 15
    )
    assert "sensor looks dead" in log.warnings[0]


def test_mixed_heights_are_pointed_out(tmp_path):
    write(tmp_path / "a.csv", SAMPLES["power_regional.csv"][0])
    write(tmp_path / "b.csv", SAMPLES["knmi.txt"][0])
    log = Recorder()
    read_records(tmp_path, progress=log)
    assert "1 station (260: 10 m, not 50 m)" in log.warnings[0]


def test_downloads_pasted_into_one_file_keep_their_positions(tmp_path):
    text = "".join(
        power(f"Latitude {lat} Longitude 3", f"YEAR,MO,DY,WS10M\n2020,1,2,{lat}\n") for lat in (4, 5)
    )
    records = read_records(write(tmp_path / "a.csv", text))
    assert records[["speed", "lat"]].to_numpy().tolist() == [[4, 4], [5, 5]]
    assert records["station"].nunique() == 2


def test_a_dwd_archive_gives_the_position_too(tmp_path):
    with zipfile.ZipFile(tmp_path / "stundenwerte.zip", "w") as archive:
        archive.writestr("produkt_ff.txt", SAMPLES["produkt_zehn_min_ff.txt"][0])
        archive.writestr("Metadaten_Geraete_Wind_00044.txt", "Stations_ID;Geberhoehe\n44;10\n")
        archive.writestr(
            "Metadaten_Geographie_00044.txt",
            "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\n"
            "  44; 45.00; 52.89; 8.23;19450801;19481231;Großdorf\n"
            "  44; 44.00; 52.93; 8.24;19490101; ;Großdorf\n".encode("cp1252"),
        )
    log = Recorder()
    records = read_records(tmp_path / "stundenwerte.zip", progress=log)
    assert records[["speed", "lon", "lat"]].to_numpy().tolist() == [[4.5, 8.24, 52.93]]
    assert not log.warnings


def test_a_fixed_width_line_that_is_too_long_is_rejected(tmp_path):
    month, log = GHCN_MONTH.format("AWND") + "\n", Recorder()
    lines = [month.replace("202002", f"20200{at}") for at in (1, 2, 3)] + [
        month.strip() + "too long" * 3 + "\n"
    ]
    assert len(read_records(write(tmp_path / "a.dly", "".join(lines)), progress=log)) == 3
    assert "do not line up" in log.warnings[0]
