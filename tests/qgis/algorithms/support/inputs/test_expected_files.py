"""Files of many kinds against values from an independent parse, through processing.run."""

import re

import numpy as np
import pandas as pd
import pytest
from checkout import REFERENCE, outside_data
from layers import as_frame, run
from qgis.core import QgsProcessingException

MADE_UP = REFERENCE / "tables"
METRES = {"UNIT": "m/s"}
DAY_FIRST = {"DATE_ORDER": "day-month-year"}
ANSWERS = {
    "30_hours_across.csv": {"TIME_COLUMN": "*"},
    "33_avg_max_min.csv": {"COLUMN": "V10"},
    "brightwind_mast.csv": DAY_FIRST | METRES,
    "campbell_toa5.csv": DAY_FIRST,
    "windographer1.txt": DAY_FIRST | METRES,
    "floating_lidar.csv": METRES,
    "kenya_counties.csv": {"COLUMN": "*"} | METRES,
    "lookahead.xlsx": {"UNIT": "km/h"},
    "nsrdb_psm3.csv": METRES,
    "student_monthly.csv": METRES,
    "windpowerlib_weather.csv": METRES,
    "wra_xlsx.xlsx": METRES,
}
"""What to set where the import asks. Each must be asked for by name."""
CHOICES = {"nrg_logr_60m.dat": "Ch401_Avg_m/s", "indonesia_angin.xlsx": "wind speed (m/s)"}
"""Where a file has several winds, and the table lists another than the default."""
WITHOUT_A_HEIGHT = {"student_monthly.csv", "wra_xlsx.xlsx"}
"""Files that do not state the height which the table gives."""
NO_DIRECTION = {
    "011080-99999-2015": 1,
    "isd_fixed.txt": 4,
    "bmkg_a.xlsx": 6,
}
"""The table counts cells that have no speed beside them, or that say variable or calm."""


def answered(paths, settings, answers):
    """The rows, once every question has had its answer."""
    try:
        return as_frame(
            run("importrecords", FILES=list(map(str, paths)), OUTPUT="memory:", **settings)["OUTPUT"]
        )
    except QgsProcessingException as error:
        asked = next((name for name in answers if re.search(rf"\b{name}\b", str(error))), None)
        if asked is None:
            raise
    rest = {name: value for name, value in answers.items() if name != asked}
    return answered(paths, {**settings, asked: answers[asked]}, rest)


def check(rows, expected):
    assert len(rows) == expected.n
    assert rows["speed"].mean() == pytest.approx(expected.mean_ms, abs=1e-5)
    if pd.notna(expected.lon):
        assert rows.iloc[0][["_x", "_y"]].tolist() == pytest.approx([expected.lon, expected.lat], abs=1e-5)


@pytest.mark.parametrize(
    "expected", list(pd.read_csv(MADE_UP / "expected.csv").itertuples()), ids=lambda row: row.file
)
def test_made_up_tables(expected):
    settings = (
        dict(part.split("=") for part in expected.settings.split("|")) if pd.notna(expected.settings) else {}
    )
    if "STATIONS" in settings:
        settings["STATIONS"] = MADE_UP / settings["STATIONS"]
    paths = [MADE_UP / name for name in expected.file.split("+")]
    if not expected.n:
        with pytest.raises(QgsProcessingException, match=r"power curve|legend"):
            answered(paths, METRES, {})
        return
    rows = answered(paths, settings, ANSWERS.get(expected.file, {}))
    check(rows, expected)
    assert rows["station"].nunique() == expected.stations
    assert pd.isna(expected.first_time) or rows["time"].min() == pd.Timestamp(expected.first_time)


def test_real_files():
    folder = outside_data("formats_more")
    table = pd.read_csv(folder / "expected.csv", dtype={"station": str})
    wrong = {}
    for name, own in table.groupby("file"):
        try:
            check_real_file(folder / name, own)
        except (AssertionError, QgsProcessingException) as error:
            wrong[name] = str(error)[:300]
    assert table["file"].nunique() > 30
    assert not wrong, "\n".join(f"{name}: {problem}" for name, problem in wrong.items())


def check_real_file(path, listed):
    first = listed.iloc[0]
    if not first["n"]:
        with pytest.raises(QgsProcessingException):
            answered([path], METRES, {})
        return
    settings = {"COLUMN": CHOICES.get(path.name, "")}
    is_high = first["height_m"] > 10
    settings["HEIGHTS"] = "10" if path.name in WITHOUT_A_HEIGHT else "all" * bool(is_high)
    everything = answered([path], settings, ANSWERS.get(path.name, {}))
    if is_high:
        everything = everything[everything["height"] == first["height_m"]]
    for expected in listed.itertuples():
        rows = everything
        station = "" if pd.isna(expected.station) else expected.station
        if station.startswith("(all"):
            assert rows["station"].nunique() == int(station[5:-1])
        elif station:
            rows = rows[rows["station"] == (rows["station"][0] if station.startswith("first") else station)]
        check(rows, expected)
        assert pd.isna(expected.height_m) or (rows["height"] == expected.height_m).all()
        if pd.notna(expected.n_direction):
            # A calm has no direction, whatever its vane shows.
            lacking = expected.n_direction - NO_DIRECTION.get(path.name, 0) - rows["direction"].count()
            assert 0 <= lacking <= (rows["speed"] == 0).sum()


@pytest.mark.parametrize(
    ("name", "height", "speed", "direction", "reading"),
    [
        ("brightwind_mast.csv", 80, "Spd80mN", "Dir78mS", {}),
        ("campbell_toa5.csv", 80, "Spd80mN", "Dir78mS", {"skiprows": [0, 2, 3]}),
        ("floating_lidar.csv", 50, "Spd_50m", "Dir_50m", {}),
        ("tmy3_723170.csv", 10, "Wspd (m/s)", "Wdir (degrees)", {"skiprows": 1}),
        ("amsterdam.epw", 10, 21, 20, {"skiprows": 8, "header": None}),
        ("wtk.srw", 100, 6, 7, {"skiprows": 5, "header": None}),
        ("ndbc_hist_46097.txt", 4, "WSPD", "WDIR", {"skiprows": [1], "sep": r"\s+"}),
        ("midas_mean_wind.csv", 10, "mean_wind_speed", "mean_wind_dir", {"skiprows": 79}),
    ],
)
def test_each_direction_of_real_files(name, height, speed, direction, reading):
    path = outside_data("formats_more") / name
    written = pd.read_csv(path, encoding="latin-1", **reading).dropna(subset=[speed])
    rows = answered([path], {"HEIGHTS": str(height)}, ANSWERS.get(name, {}))
    np.testing.assert_array_equal(rows["direction"], written[direction].where(written[speed] > 0))
