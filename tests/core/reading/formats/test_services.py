"""The weather services' layouts in small made-up files: every row's station, time, speed and direction."""

import random
import zipfile

import pandas as pd
import pytest
from recorder import Recorder

from windkrige.core import InputError, read_records

KNOT = 1852 / 3600
GHCNH = (
    "wind_direction|wind_direction_Measurement_Code|wind_direction_Quality_Code|"
    "wind_speed|wind_speed_Measurement_Code|wind_speed_Quality_Code|wind_speed_Source_Code"
)
NDBC = "#YY  MM DD hh mm WDIR WSPD GST  WVHT\n#yr  mo dy hr mn degT m/s  m/s     m\n"
FRANCE = "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;"
LEVEL = "\"{'levelType': 'height_above_ground', 'unit': 'm', 'value': 2}\""
FROST = "elementId,value,unit,level,qualityCode,referenceTime,sourceId\n"
DAILY_WEATHER = (
    '"Daily Weather Observations for Town, Victoria for July 2020"\n'
    '"Temperature and rainfall observations are from Town Hall {station 086001}"\n'
    '"Wind observations are from Town Pier {station 086002}"\n\n'
    ',"Date","Direction of maximum wind gust ","Speed of maximum wind gust (km/h)",'
    '"Time of maximum wind gust","9am wind direction","9am wind speed (km/h)","3pm wind direction",'
    '"3pm wind speed (km/h)"\n,2020-07-1,SE,54,12:39,NNE,18,SW,36\n,2020-07-2,E,72,03:07, ,Calm,,\n'
)
BUREAU_CLOCKS = ",".join(
    f"Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local {clock}"
    for clock in ("time", "standard time")
)
JMA = (
    "ダウンロードした時刻：2021/04/01 10:00:00\n\n,甲,甲,甲,甲,甲,乙,乙,乙,乙\n"
    "年月日時,気温(℃)"
    + ",風速(m/s)" * 8
    + "\n,,,,風向,風向,,,風向,風向\n,,"
    + ",品質情報," * 3
    + ",品質情報\n"
    "2021/1/2 1:00:00,9.5,2.5,8,北北東,8,4.5,8,西,2\n2021/1/2 2:00:00,9.5,0.1,8,静穏,8,30.0,4,西,8\n"
)
MIDAS = (
    "Conventions,G,BADC-CSV,1\nobservation_station,G,some-park\nlocation,G,51.5,-0.75\nheight,G,74,m\ndata\n"
    "ob_time,id,src_id,wind_speed_unit_id,wind_direction,wind_speed,wind_direction_q,wind_speed_q\n"
    "2020-01-02 01:00:00,3763,838,4,360,10,6,6\n2020-01-02 02:00:00,3763,838,1,0,5,6,6\n"
    "2020-01-02 03:00:00,3763,838,4,90,80,6,106\n2020-01-02 04:00:00,3763,838,NA,90,20,10106,1006\nend data\n"
)
SMHI = (
    "Stationsnamn;Klimatnummer;Mäthöjd (meter över marken)\nProvby;12345;12.0\n\n"
    "Parameternamn;Beskrivning;Enhet\nVindhastighet;medelvärde 10 min, 1 gång/tim;meter per sekund\n\n"
    "Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet);Latitud (decimalgrader);"
    "Longitud (decimalgrader)\n1990-01-01 00:00:00;1999-12-31 23:59:59;20.0;58.4;15.1\n"
    "2000-01-01 00:00:00;2021-12-31 23:59:59;30.0;58.5;15.25\n\n"
    "Datum;Tid (UTC);Vindriktning;Kvalitet;Vindhastighet;Kvalitet;;Tidsutsnitt:\n"
    "2020-01-02;01:00:00;360.0;G;4.5;Y;;Kvalitetskontrollerade, historiska data\n"
    "2020-01-02;02:00:00;0.0;G;0.5;G\n"
)
BMKG = (
    ",ID WMO,:  96001\n,Nama Stasiun,:  Stasiun Uji\n,Lintang,:  -6.5\n,Bujur,:  107.25\n,Elevasi,:  3\n\n"
    "Tanggal,ff_x,ddd_x,ff_avg,ddd_car\n01-02-2020,6,330,4,W \n02-02-2020,3,90,1,C \n03-02-2020,8888,,9999,\n"
)
AEMET = (
    "fecha;indicativo;nombre;dir;velmedia;racha\n2020-01-02;0016A;X;07;2,5;9,5\n2020-01-03;0016A;X;99;3;8\n"
    "2020-01-04;0016A;X;88;;7\n"
)

# A file's name, and after a blank its COLUMN; its text; the format; its rows.
SAMPLES = {
    "GHCNh_by_year.psv": (
        f"STATION|DATE|{GHCNH}\n"
        + "".join(
            f"US1|2020-01-02T0{hour}:00:00|{cells}\n"
            for hour, cells in enumerate(
                [
                    *("360|N|1|3|N|5|343", "90|V|1|4|V|1|343", "999|C|1||C|1|343", "90|N|3|5|N|A|343"),
                    *("90|N|1|60|N|5|223", "90|N|1|60|N|s|343", "90|N|1|60|N|7|343", "90|N|1|60|N|1|345"),
                    *("90|N|1|60|N|C|223", "90|N|NA|6|N|NA|223"),
                ]
            )
        ),
        "NOAA GHCNh",
        [
            ("US1", "2020-01-02 00:00", 3, 360),
            ("US1", "2020-01-02 01:00", 4, None),
            ("US1", "2020-01-02 02:00", 0, None),
            ("US1", "2020-01-02 03:00", 5, None),
            ("US1", "2020-01-02 09:00", 6, 90),
        ],
    ),
    "GHCNh_por.psv": (
        f"Station_ID|Station_name|Year|Month|Day|Hour|Minute|{GHCNH}\n"
        "US1|A|2020|01|02|03|51|90|N-Normal|1|3.5|N-Normal|1|343\n"
        "US1|A|2020|01|02|04|51|80|V-Variable|1|2|V-Variable|1|343\n",
        "NOAA GHCNh",
        [("US1", "2020-01-02 03:51", 3.5, 90), ("US1", "2020-01-02 04:51", 2, None)],
    ),
    "41001h1985.txt": (
        "YY MM DD hh WD   WSPD GST  WVHT\n85 01 02 03 099 04.5 05.5 99.00\n85 01 02 04 999 99.0 99.0 99.00\n"
        "85 01 02 05 999 10.5 99.0 99.00\n",
        "NOAA NDBC",
        [("41001", "1985-01-02 03:00", 4.5, 99), ("41001", "1985-01-02 05:00", 10.5, None)],
    ),
    "buzm3h2005.txt": (
        "YYYY MM DD hh mm  WD  WSPD GST  WVHT\n2005 01 02 03 50 200  4.5  5.5 99.00\n",
        "NOAA NDBC",
        [("BUZM3", "2005-01-02 03:50", 4.5, 200)],
    ),
    "41001h2000.txt": (
        "YYYY MM DD hh WD   WSPD GST  VIS  TIDE\n2000 01 02 03 200  4.5  5.5 99.0\n"
        "2000 08 02 03 210  6.5  7.5 99.0 99.00\n",
        "NOAA NDBC",
        [("41001", "2000-01-02 03:00", 4.5, 200), ("41001", "2000-08-02 03:00", 6.5, 210)],
    ),
    "H_low.csv FF2": (
        FRANCE + "AAAAMMJJHH;FF;FF2;QFF2;DD2\n13001009;A;43.5;6;600;2020010203;3.5;20;2;40\n"
        "13001009;A;43.5;6;600;2020010204;3.5;2.5;1;40\n",
        "Météo-France",
        [("13001009", "2020-01-02 04:00", 2.5, 40)],
    ),
    "BUZM3.txt": (
        NDBC + "2020 01 02 03 20  MM  2.0   MM    MM\n2020 01 02 03 10  MM   MM   MM    MM\n"
        "2020 01 02 03 00 120  5.0  6.0    MM\n",
        "NOAA NDBC",
        [("BUZM3", "2020-01-02 03:00", 5, 120), ("BUZM3", "2020-01-02 03:20", 2, None)],
    ),
    "41001c1999.txt": (
        "YYYY MM DD hh mm DIR  SPD GDR  GSP  GMN\n1999 01 02 03 10 200  4.5 999 99.0   99\n",
        "NOAA NDBC",
        [("41001", "1999-01-02 03:10", 4.5, 200)],
    ),
    "41001c2020.txt GST": (
        "#YY  MM DD hh mm WDIR WSPD GDR GST GTIME\n#yr  mo dy hr mn degT m/s degT m/s hhmm\n"
        "2020 01 02 03 00 181  1.0 170  2.5 0218\n2020 01 02 03 10 169  1.0 999 99.0 9999\n",
        "NOAA NDBC",
        [("41001", "2020-01-02 03:00", 2.5, 170)],
    ),
    "Q_04.csv": (
        FRANCE + "AAAAMMJJ;FFM;QFFM;DXY;QDXY\n4230001;A;43.5;6;600;20200102;3.5;1;360;9\n"
        "4230001;A;43.5;6;600;20200103;40;2;90;1\n4230001;A;43.5;6;600;20200104;2;0;90;2\n",
        "Météo-France",
        [("04230001", "2020-01-02", 3.5, 360), ("04230001", "2020-01-04", 2, None)],
    ),
    "H_13.csv": (
        FRANCE + "AAAAMMJJHH;FF;QFF;DD;QDD;FXY;DXY\n13001009;A;43.5;6;600;2020010203;3.5;1;20;1;5;40\n",
        "Météo-France",
        [("13001009", "2020-01-02 03:00", 3.5, 20)],
    ),
    "MENSQ_13.csv FXIAB": (
        FRANCE + "AAAAMM;FFM;FXIAB;QFXIAB;DXIAB\n13001009;A;43.5;6;600;202002;3.5;25;1;320\n",
        "Météo-France",
        [("13001009", "2020-02-01", 25, 320)],
    ),
    "six_minutes.csv": (
        "POSTE;DATE;FF;QFF;DD;QDD\n13001009;202001020306;3,5;9;20;9\n",
        "Météo-France",
        [("13001009", "2020-01-02 03:06", 3.5, 20)],
    ),
    "synop.202001.csv": (
        "numer_sta;date;pmer;dd;ff;raf10;\n07005;20200102030000;102190;200;2.500000;mq;\n"
        "07005;20200102060000;mq;mq;mq;mq;\n07015;20200102030000;mq;0;0.500000;mq;\n",
        "Météo-France SYNOP",
        [("07005", "2020-01-02 03:00", 2.5, 200), ("07015", "2020-01-02 03:00", 0.5, None)],
    ),
    "frost_wide.csv": (
        "sourceId,referenceTime,air_temperature(degC),wind_from_direction(degrees),wind_speed(m/s)\n"
        "SN18700:0,2020-01-02T03:00:00.000Z,9.5,200,4.5\nSN18700:0,2020-01-02T04:00:00.000Z,9.5,-3,1.5\n",
        "MET Norway Frost",
        [("SN18700", "2020-01-02 03:00", 4.5, 200), ("SN18700", "2020-01-02 04:00", 1.5, None)],
    ),
    "seklima.csv": (
        "Navn;Stasjon;Tid(norsk normaltid);Høyeste middelvind (1 t);Middelvind;Vindretning\n"
        "Lade;SN68050;01.02.2020 03:00;6,5;4,5;200\nLade;SN68050;01.02.2020 04:00;-;-;-\n"
        "Data er gyldig per 18.03.2023 (CC BY 4.0), Meteorologisk institutt (MET);;;;;\n",
        "MET Norway Seklima",
        [("SN68050", "2020-02-01 03:00", 4.5, 200)],
    ),
    "seklima_months.csv": (
        "Navn;Stasjon;Tid(norsk normaltid);Gjennomsnitt av høyeste middelvind (mnd);"
        "Gjennomsnitt av middelvind fra hovedobs. (mnd)\nLade;SN68050;02.2020;9,5;4,5\n",
        "MET Norway Seklima",
        [("SN68050", "2020-02-01", 4.5, None)],
    ),
    "IDCJDW1.csv": (
        DAILY_WEATHER,
        "Australia's Bureau",
        [
            ("086002", "2020-07-01 09:00", 5, 22.5),
            ("086002", "2020-07-01 15:00", 10, 225),
            ("086002", "2020-07-02 09:00", 0, None),
        ],
    ),
    "IDCJDW2.csv 3pm wind speed (km/h)": (
        DAILY_WEATHER,
        "Australia's Bureau",
        [("086002", "2020-07-01 15:00", 10, 225)],
    ),
    "IDCJDW3.csv Speed of maximum wind gust (km/h)": (
        DAILY_WEATHER,
        "Australia's Bureau",
        [("086002", "2020-07-01", 15, 135), ("086002", "2020-07-02", 20, 90)],
    ),
    "HM01X_Data.txt": (
        f"hm,Station Number,{BUREAU_CLOCKS},Wind speed in km/h,Wind speed quality,"
        "Wind direction in degrees true,Wind direction quality,#\n"
        "hm,  9887,2020,01,02,00,30,2020,01,01,23,30, 18.0,N,200,N,#\n"
        "hm,  9887,2020,01,02,01,00,2020,01,02,00,00,180.0,W,200,Y,#\n"
        "hm,  9887,2020,01,02,01,30,2020,01,02,00,30, 36.0,Y,200,S,#\n",
        "Australia's Bureau",
        [("009887", "2020-01-01 23:30", 5, 200), ("009887", "2020-01-02 00:30", 10, None)],
    ),
    "HD01D_Data.txt": (
        "hd,Station Number,Day/Month/Year Hour24:Minutes in DD/MM/YYYY HH24:MI format in Local standard time,"
        "Wind (1 minute) speed in knots,Wind (1 minute) speed quality,"
        "Wind (1 minute) direction in degrees true,#\nhd,016001,01/02/2020 00:01, 10,Y,134,#\n",
        "Australia's Bureau",
        [("016001", "2020-02-01 00:01", 10 * KNOT, 134)],
    ),
    "ogd-smn_ber_h.csv": (
        "station_abbr;reference_timestamp;fkl010h1;dkl010h0;fu3010h0;fkl010h0\n"
        "BER;01.02.2020 03:00;9;0;16.3;4.5\n",
        "MeteoSwiss",
        [("BER", "2020-02-01 03:00", 4.5, 0)],
    ),
    "VQHA80.csv": (
        "Station/Location;Date;dkl010z0;fu3010z0;fu3010z1\nTAE;202002131810;267;18.0;22.7\n",
        "MeteoSwiss",
        [("TAE", "2020-02-13 18:10", 5, 267)],
    ),
    "midas.csv": (
        MIDAS,
        "Met Office MIDAS",
        [
            ("838", "2020-01-02 01:00", 10 * KNOT, 360),
            ("838", "2020-01-02 02:00", 5, None),
            ("838", "2020-01-02 04:00", 20 * KNOT, None),
        ],
    ),
    "smhi.csv": (
        SMHI,
        "SMHI",
        [("12345", "2020-01-02 01:00", 4.5, 360), ("12345", "2020-01-02 02:00", 0.5, None)],
    ),
    "aemet.csv": (AEMET, "AEMET", [("0016A", "2020-01-02", 2.5, None), ("0016A", "2020-01-03", 3, None)]),
    "aemet.csv racha": (
        AEMET,
        "AEMET",
        [
            ("0016A", "2020-01-02", 9.5, 70),
            ("0016A", "2020-01-03", 8, None),
            ("0016A", "2020-01-04", 7, None),
        ],
    ),
    "jma.csv": (
        JMA.encode("cp932"),
        "JMA",
        [
            ("甲", "2021-01-02 01:00", 2.5, 22.5),
            ("甲", "2021-01-02 02:00", 0.1, None),
            ("乙", "2021-01-02 01:00", 4.5, None),
        ],
    ),
    "jma_daily.csv": (
        ",,,甲,甲,甲\n年,月,日,最大風速(m/s),平均風速(m/s),最多風向(16方位)\n"
        "2021,1,2,7.5,2.5 ),南西 )\n2021,1,3,7.5,9.5 ],南\n",
        "JMA",
        [("甲", "2021-01-02", 2.5, 225)],
    ),
    "bmkg.csv": (BMKG, "BMKG", [("96001", "2020-02-01", 4, 270), ("96001", "2020-02-02", 1, None)]),
    "gsom.csv": (
        'STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME,AWND,AWND_ATTRIBUTES\nUS1,2020-02,40,-73,4,A,3.5,",W"\n',
        "NOAA Global Summary of the Month",
        [("US1", "2020-02-01", 3.5, None)],
    ),
    "ghcnd.csv": (
        "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\nUS1,20200102,TMAX,50,,,W,\n"
        "US1,20200102,AWND,26,,,W,\nUS1,20200103,AWND,500,,X,W,\n",
        "NOAA GHCN-Daily",
        [("US1", "2020-01-02", 2.6, None)],
    ),
    "one_minute.csv gust_sknt": (
        "station,valid(UTC),sknt,drct,gust_sknt,gust_drct\nDSM,2020-01-02 00:01,9,200,20,210\n",
        "Iowa",
        [("DSM", "2020-01-02 00:01", 20 * KNOT, 210)],
    ),
    "portal.csv": (
        '"Data";"Hora (UTC)";"Temp. Ins. (C)";"Vel. Vento (m/s)";"Dir. Vento (m/s)";"Raj. Vento (m/s)"\n'
        '"01/02/2020";"0100";"20,1";"1,5";"120,0";"5,1"\n',
        "INMET",
        [("portal", "2020-02-01 01:00", 1.5, 120)],
    ),
    "hly.csv": (
        "date,ind,rain,ind,wdsp,ind,wddir\n01-jan-1990 00:00,4,0.0,2,10,6,200\n"
        "01-jan-1990 01:00,0,0.0,4,0,2,200\n"
        "01-jan-1990 02:00,0,0.0,6,3,2,200\n01-jan-1990 03:00,6,0.0,2,20,2,200\n",
        "Met Éireann",
        [("hly", "1990-01-01 00:00", 10 * KNOT, None), ("hly", "1990-01-01 03:00", 20 * KNOT, 200)],
    ),
    "knmi.txt": (
        "STN,YYYYMMDD,HH,DD,FH\n260,20200102,1,990,10\n260,20200102,2,0,10\n260,20200102,3,360,20\n",
        "KNMI",
        [
            ("260", f"2020-01-02 0{hour}:00", *wind)
            for hour, *wind in ((1, 1, None), (2, 1, None), (3, 2, 360))
        ],
    ),
    "produkt_ff.txt": (
        "STATIONS_ID;MESS_DATUM;F;D\n44;2020010201;1.5;990\n44;2020010202;2.5;-999\n44;2020010203;3.5;10\n",
        "DWD",
        [
            ("44", "2020-01-02 01:00", 1.5, None),
            ("44", "2020-01-02 02:00", 2.5, None),
            ("44", "2020-01-02 03:00", 3.5, 10),
        ],
    ),
    "renamed.csv": (
        "2020-01-02,3,4.5,1.0,80,0.0,,200,18.0,40.0,1020.5,,3\n",
        "Meteostat",
        [("renamed", "2020-01-02 03:00", 5, 200)],
    ),
}


def imported(path, content, column=""):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    log = Recorder()
    return read_records(path, column, progress=log), log


@pytest.mark.parametrize("sample", SAMPLES)
def test_each_layout_gives_its_rows(tmp_path, sample):
    name, _, column = sample.partition(" ")
    content, title, rows = SAMPLES[sample]
    records, log = imported(tmp_path / name, content, column)
    assert any(f"Taken for {title}" in info for info in log.infos)
    stations, times, speeds, directions = zip(*rows)
    assert records["station"].tolist() == list(stations)
    assert records["time"].tolist() == [pd.Timestamp(time) for time in times]
    assert records["speed"].tolist() == pytest.approx(speeds)
    assert records["direction"].fillna(-1).tolist() == [-1 if own is None else own for own in directions]
    unexpected = [warning for warning in log.warnings if "provider's checks" not in warning]
    assert len(unexpected) == (content is MIDAS)
    assert not any("could not be read" in warning for warning in log.warnings)


@pytest.mark.parametrize(
    ("sample", "facts"),
    [
        ("smhi.csv", ["Provby", 15.25, 58.5, 30, 12]),
        ("midas.csv", ["some-park", -0.75, 51.5, 74, -1]),
        ("bmkg.csv", ["Stasiun Uji", 107.25, -6.5, 3, -1]),
        ("Q_04.csv", ["A", 6, 43.5, 600, 10]),
    ],
)
def test_what_a_file_says_of_its_station(tmp_path, sample, facts):
    records, _ = imported(tmp_path / sample, SAMPLES[sample][0])
    records["height"] = records["height"].fillna(-1)
    assert records[["full_name", "lon", "lat", "elevation", "height"]].iloc[0].tolist() == facts


def test_frost_gives_each_rows_level_and_no_other_element(tmp_path):
    rows = [
        ("air_temperature", 9.5, "degC", 0, 1),
        *(("mean(wind_speed P1M)", 4.5, "m/s", *at) for at in ((2, 1), (7.0, 2))),
    ]
    lines = [
        f"{name},{value},{unit},{LEVEL},{code},2020-0{month}-01,SN1:0\n"
        for name, value, unit, code, month in rows
    ]
    records, log = imported(tmp_path / "frost.csv", FROST + "".join(lines))
    assert records[["station", "speed", "height"]].to_numpy().tolist() == [["SN1", 4.5, 2]]
    assert "Rejected 1 value" in log.warnings[0]


def test_ndbc_may_start_to_give_tides_late_in_the_file(tmp_path):
    hours = pd.date_range("2000-01-01", periods=1300, freq=pd.Timedelta(hours=1))
    lines = [f"{hour:%Y %m %d %H} 200 {4 + at % 7}.5 15.5 99.0" for at, hour in enumerate(hours)]
    content = "\n".join(["YYYY MM DD hh WD  WSPD GST  VIS  TIDE", *lines]) + " 99.00\n"
    assert len(imported(tmp_path / "41001h2000.txt", content)[0]) == len(hours)


def test_directions_in_rows_of_their_own_keep_their_own_flags(tmp_path):
    rows = ["AWND,26,,", "WSF2,86,,", "WDF2,270,,{}"]
    lines = [f"US1,2020010{day},{row.format(flag)}\n" for day, flag in ((1, ""), (2, "X")) for row in rows]
    header = "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG\n"
    records, _ = imported(tmp_path / "US1.csv", header + "".join(lines), "WSF2")
    assert records["direction"].fillna(-1).tolist() == [270, -1]


def test_meteostats_forecasts_are_counted(tmp_path):
    sources = ["metar", "dwd_mosmix", "isd_lite metno_forecast"]
    lines = [f"2020,1,{day},18,{source}\n" for day, source in enumerate(sources, 1)]
    records, log = imported(tmp_path / "10637.csv", "year,month,day,wspd,wspd_source\n" + "".join(lines))
    assert len(records) == 3
    assert "2 of 3 values are a model's forecasts" in log.warnings[0]


def test_thirteen_nameless_columns_are_not_meteostats(tmp_path):
    with pytest.raises(InputError):
        imported(tmp_path / "mine.csv", "2020-01-02,3" + ",4.5" * 11 + "\n")


def test_an_order_of_monthly_summaries_may_be_in_mph(tmp_path):
    with pytest.raises(InputError, match="Set UNIT"):
        imported(tmp_path / "order.csv", "STATION,NAME,DATE,AWND\nUS1,A,2020-02,7.8\n")


def test_dwd_heights_follow_the_instruments_periods(tmp_path):
    with zipfile.ZipFile(tmp_path / "stundenwerte.zip", "w") as archive:
        for station in (44, 45):
            rows = "".join(f"{station};{hour};4.5;90\n" for hour in (2009123123, 2010010100))
            archive.writestr(f"produkt_ff_{station}.txt", "STATIONS_ID;MESS_DATUM;F;D\n" + rows)
        for instrument, heights in (("Windgeschwindigkeit", (18.5, 30)), ("Lufttemperatur", (2, 2))):
            archive.writestr(
                f"Metadaten_Geraete_{instrument}_00044.txt",
                "Stations_ID;Stationsname;Geberhoehe ueber Grund [m];Von_Datum;Bis_Datum;Messverfahren;eor;\n"
                f"44;X;{heights[0]};19980101;20091231;Windmessung, elektr.;eor;\n"
                f"44;X;{heights[1]};20100101;20260808;Windmessung, elektr.;eor;\n"
                "generiert: 09.08.2026 --  Deutscher Wetterdienst  --\n",
            )
    log = Recorder()
    assert read_records(tmp_path / "stundenwerte.zip", progress=log)["height"].tolist() == [18.5, 30, 10, 10]
    assert any("44: 18.5, 30 m" in info for info in log.infos)


def test_the_bureaus_list_places_its_stations(tmp_path):
    (tmp_path / "HM01X_StnDet.txt").write_text(
        "st,009887,09  ,SOME TOWN   ,01/1987,       ,-32.5000, 115.7500,GPS   ,WA ,  21.0,  22.0,94605,#\n"
    )
    (tmp_path / "HM01X_Data.txt").write_text(SAMPLES["HM01X_Data.txt"][0])
    assert read_records(tmp_path)[["lon", "lat", "elevation"]].iloc[0].tolist() == [115.75, -32.5, 21]


@pytest.mark.parametrize("seed", range(3))
def test_a_flag_rejects_its_own_value_only_in_any_order_of_columns(tmp_path, seed):
    chance = random.Random(seed)
    days = pd.date_range("2020-01-01", periods=60)
    table = pd.DataFrame({"NUM_POSTE": "13001009", "AAAAMMJJ": days.strftime("%Y%m%d")})
    for name, values in (("FFM", range(1, 15)), ("DXY", range(10, 370, 10)), ("TN", range(20))):
        table[name] = chance.choices(values, k=len(days))
        table[f"Q{name}"] = chance.choices([0, 1, 2, 9, None], k=len(days))
    shuffled = table[chance.sample(list(table), len(table.columns))]
    records, _ = imported(tmp_path / "Q.csv", shuffled.to_csv(sep=";", index=False))
    kept = table[table["QFFM"] != 2]
    assert records["speed"].tolist() == kept["FFM"].tolist()
    assert records["direction"].fillna(-1).tolist() == kept["DXY"].where(kept["QDXY"] != 2, -1).tolist()
