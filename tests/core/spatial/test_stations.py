import numpy as np
from networks import (
    utm,
)
from recorder import Recorder

from windkrige.core import (
    make_stations,
)


def test_gaps_are_skipped_and_twins_merged_and_both_counted():
    points = [(5e5, 0), (5e5 + 0.001, 0), (6e5, 0), (7e5, 0), (np.nan, np.nan)]
    progress = Recorder()
    stations = make_stations(
        points, [1, 2, np.nan, 4, 5], utm(), list("abcde"), [0.3, 0.4, 0, np.nan, 0], progress=progress
    )
    assert stations.names.tolist() == ["a", "d"]
    # Weights of 1 / 0.3² and 1 / 0.4² are 0.64 and 0.36.
    np.testing.assert_allclose([stations.values, stations.errors], [[1.36, 4], [0.24, 0.4]])
    starts = [
        'Skipped 1 station where "value" is NULL: c',
        "Skipped 1 station where there is no position: e",
        "No standard",
        "Merged 2 stations",
    ]
    assert [warning[: len(start)] for warning, start in zip(progress.warnings, starts)] == starts


def test_a_leftover_missing_code_is_skipped_as_in_records():
    progress = Recorder()
    points = [(5e5, 0), (6e5, 0), (7e5, 0), (8e5, 0)]
    stations = make_stations(points, [4, -999, 5, 99.9], utm(), list("abcd"), progress=progress)
    assert stations.values.tolist() == [4, 5]
    assert "2 stations (b: -999, d: 99.9)" in progress.warnings[0]
    assert len(make_stations(points, [-120, -99, 80, 99.9], utm())) == 4
