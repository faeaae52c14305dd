"""A storm's peak that is written like a missing code."""

import numpy as np
import pandas as pd
import pytest
from wind_records import times

from windkrige.core import read_records, screen

USUAL = np.random.default_rng(2).uniform(3, 35, 600).round()
STORM = [45, 62, 99, 64, 48]


def gusts(values, step="h", codes=0):
    written = USUAL.copy()
    written[500 : 500 + len(values)] = values
    written[10 : 10 + 20 * codes : 20] = 99
    return pd.DataFrame({"station": "a", "time": times(600, step), "speed": written})


@pytest.mark.parametrize(
    ("frame", "kept"),
    [
        (gusts(STORM), 1),
        (gusts(STORM, "D"), 1),
        (gusts([20, 99, 99, 55]), 2),
        (gusts([50.5, 99.9, 55]), 1),
        (gusts(STORM, codes=5), 1),
        (gusts([20, 99, 55], codes=5), 0),
        (gusts([20, 99, 25]), 0),
        (gusts([50, 99.9, 55]), 0),
        (gusts([50, 99, 99, 99, 55]), 0),
        (gusts([50, *[np.nan] * 3, 99, *[np.nan] * 3, 55]), 0),
        (gusts([50, 999, 55]), 0),
        (pd.concat([gusts([20, 99, 25]).assign(height=10), gusts([60, 61, 60]).assign(height=80)]), 0),
    ],
)
def test_a_short_code_is_kept_and_named_only_in_a_storm(frame, kept):
    result = screen(frame.assign(speed=frame["speed"] / 3.6), "km/h")
    assert np.count_nonzero(result.records[0].speeds > 27) == kept
    named = [period for each in result.findings if each.kind == "storm_or_code" for period in each.periods]
    assert len(named) == kept


def test_an_import_keeps_the_storm_unless_told_that_it_is_a_code(tmp_path):
    gusts(STORM).to_csv(tmp_path / "a.csv", index=False)
    assert read_records(tmp_path, unit="km/h")["speed"].max() == pytest.approx(27.5)
    assert read_records(tmp_path, unit="km/h", missing=[99])["speed"].max() == pytest.approx(64 / 3.6)
