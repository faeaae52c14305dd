"""The words for monthly and yearly values whose kind is not stated."""

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder

from windkrige.core import FitSettings, fit_distributions, station_statistics


def monthly(level, **columns):
    speeds = level * np.random.default_rng(0).lognormal(0, 0.12, 144)
    return pd.DataFrame({"time": pd.date_range("2001", periods=144, freq="MS"), "speed": speeds, **columns})


@pytest.mark.parametrize(
    ("level", "periods", "basis", "warning"),
    [
        (4, [], "monthly mean", None),
        (4, [50], "monthly mean", "too low for maxima"),
        (10, [], "monthly mean", "guessed to be means"),
        (10, [50], "maximum", "guessed to be maxima"),
        (25, [], "maximum", "too high for means"),
        (25, [50], "maximum", None),
    ],
)
def test_the_level_decides_the_words_and_not_the_numbers(level, periods, basis, warning):
    log = Recorder()
    settings = FitSettings(return_periods=periods)
    row = fit_distributions(monthly(level), settings, progress=log).best.iloc[0]
    said = [each for each in log.warnings if "field named kind" in each]
    assert row["basis"] == basis
    assert [warning in each for each in said] == ([True] if warning else [])
    assert any("well below" in each for each in log.warnings) == (basis != "maximum" and not periods)
    log = Recorder()
    stated = monthly(level, kind="maximum" if periods else "mean")
    theirs = fit_distributions(stated, settings, progress=log).best.iloc[0]
    assert row[["dist", "ws50", "ws50_se"]].tolist() == theirs[["dist", "ws50", "ws50_se"]].tolist()
    assert not any("field named kind" in each for each in log.warnings)


def test_a_network_has_one_word_and_a_setting_is_no_guess():
    records = pd.concat([monthly(level, station=str(level)) for level in (14, 22, 25)])
    assert set(station_statistics(records).table["basis"]) == {"maximum"}
    assert fit_distributions(monthly(4), FitSettings(already_maxima=True)).basis.value == "maximum"
