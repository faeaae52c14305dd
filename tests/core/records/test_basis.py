import numpy as np
import pytest

from windkrige.core.records.basis import Basis
from windkrige.core.records.record import StationRecord


def record(unit, kinds=()):
    times = np.arange(40).astype(f"datetime64[{unit}]").astype("datetime64[s]")
    return StationRecord("a", np.ones(40), times, kinds=kinds)


@pytest.mark.parametrize(
    ("given", "aggregate", "field", "words"),
    [
        (record("D"), "annual_max", "rl50", "50-year daily mean"),
        (record("D", ("gust",)), "annual_max", "rl50", "50-year gust"),
        (record("h"), "annual_max", "rl50", "50-year hourly mean"),
        (record("M", ("mean",)), "none", "rl50", "50-year monthly mean"),
        (record("D"), "annual_mean", "ws95", "annual mean exceeded in 95% of years"),
        (record("D"), "none", "ws2_5", "daily mean exceeded on 2.5% of days"),
        (record("h"), "none", "ws20", "speed exceeded 20% of the time"),
        (record("M"), "none", "power_dens", "power_dens of monthly means"),
        (record("h"), "none", "power_dens", "power_dens"),
    ],
)
def test_a_figure_says_what_it_is_of(given, aggregate, field, words):
    assert Basis.of(given, aggregate).words(field) == words
