"""The shear that a file's other heights give to the one that is imported."""

import numpy as np
import pandas as pd
import pytest

from windkrige.core import read_records

LOW = np.random.default_rng(0).uniform(4, 9, 48)
MASTS = pd.DataFrame(
    {
        "station": np.repeat(["A", "B"], 24),
        "date": np.tile(pd.date_range("2020-01-01", periods=24), 2),
        "ws2m": LOW / 2,
        "ws10m": LOW,
        "ws50m": LOW * 5 ** np.repeat([0.1, 0.3], 24),
    }
)
LONG = MASTS.melt(["station", "date"], var_name="variable")
BY_HEIGHT = LONG.assign(variable=LONG["variable"].str[2:-1]).rename(
    columns={"variable": "height", "value": "speed"}
)


@pytest.mark.parametrize(
    ("table", "heights"),
    [
        (MASTS, ""),
        (MASTS, "10"),
        (MASTS.assign(ws50m=MASTS["ws50m"].mask(MASTS.index == 3, 99.9)), ""),
        (MASTS.assign(ws50m=MASTS["ws50m"] * 3.6).rename(columns={"ws50m": "ws50m (km/h)"}), ""),
        (LONG, ""),
        (BY_HEIGHT.sample(frac=1, random_state=0).sort_values("station"), "10"),
    ],
)
def test_one_height_is_read_and_the_others_give_the_shear(table, heights, read):
    read(table.to_csv(index=False), unit="m/s", heights=heights)
    np.testing.assert_allclose(read.records["speed"], LOW)
    np.testing.assert_allclose(read.records["shear"], np.repeat([0.1, 0.3], 24))
    assert list(read.records.columns[-2:]) == ["full_name", "shear"]
    assert 'at 10 m, 50 m give the field "shear", at 2 stations (A: 0.100, B: 0.300)' in read.log.infos[-1]


@pytest.mark.parametrize(
    ("table", "heights"), [(MASTS, "all"), (MASTS.drop(columns="ws50m"), ""), (MASTS.head(5), "")]
)
def test_no_field_where_the_rows_give_the_shear_or_nothing_does(table, heights, read):
    read(table.to_csv(index=False), unit="m/s", heights=heights)
    assert read.records.columns[-1] == "full_name"


def test_files_too_short_for_a_shear_give_one_together(tmp_path):
    for start in range(0, 24, 6):
        MASTS[start : start + 6].to_csv(tmp_path / f"{start}.csv", index=False)
    np.testing.assert_allclose(read_records(tmp_path, unit="m/s")["shear"], [0.1] * 24)
