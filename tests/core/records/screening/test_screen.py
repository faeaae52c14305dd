import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from recorder import Recorder
from wind_records import correlated_weibull, times

from windkrige.core.records.record import StationRecord
from windkrige.core.records.screening.missing_codes import certain_codes, unusable
from windkrige.core.records.screening.screen import screen
from windkrige.core.records.units import METRES_PER_SECOND, metres_per_second

SPEEDS = (5 * np.random.default_rng(0).weibull(2, 1000)).round(1)


@pytest.mark.parametrize(
    ("unit", "code", "is_code"),
    [
        ("m/s", -999, True),
        ("m/s", 99.9, True),
        ("m/s", 32767, True),
        ("m/s", 3.4e38, True),
        ("m/s", 70, False),
        ("knots", 999.9, True),
        ("0.1 m/s", 999, True),
        ("0.1 m/s", 99, False),
        ("km/day", 999, False),
    ],
)
def test_missing_codes_are_known_in_the_records_own_unit(unit, code, is_code):
    result = screen([StationRecord("a", np.append(SPEEDS, code * metres_per_second(unit)))], unit)
    assert np.isnan(result.records[0].speeds).tolist() == [False] * 1000 + [is_code]
    assert result.stations("missing_code") == ({"a"} if is_code else set())


@pytest.mark.parametrize("scale", [8, 10, 25, 86.4])
def test_a_record_in_a_wrong_unit_keeps_its_peaks_and_loses_its_codes(scale):
    speeds = np.append(SPEEDS[SPEEDS < 12], [12.5, 15.5]) * scale
    result = screen([StationRecord("a", np.append(speeds, [9999, -999, 32767]))])
    np.testing.assert_array_equal(result.records[0].speeds, np.append(speeds, [np.nan] * 3))
    assert result.stations("wrong_unit") == {"a"}


def test_one_wild_value_among_gusts_is_no_wrong_unit():
    result = screen([StationRecord("a", np.append(30 + SPEEDS[:30], 130))])
    assert np.isnan(result.records[0].speeds).tolist() == [False] * 30 + [True]
    assert not result.stations("wrong_unit")


def test_faults_are_found_and_sound_records_left_alone():
    rng = np.random.default_rng(3)
    other = rng.permutation(SPEEDS)
    records = {
        "zeros": (np.zeros(400), None),
        "stuck": (np.where(np.arange(1000) // 20 == 7, 0, rng.permutation(SPEEDS)), times(1000)),
        "tenths": (rng.permutation(SPEEDS) * 10, times(1000)),
        "twice": (rng.permutation(SPEEDS), np.repeat(times(500), 2)),
        "original": (other, times(1000)),
        "part copy": (other[200:], times(1000)[200:]),
        "coarse": (correlated_weibull("", rng, 3000, 0.8).speeds // 5, times(3000)),
        "sorted": (np.sort(SPEEDS), None),
        "summit gusts": (50 + SPEEDS[:30], times(30, "Y")),
    }
    result = screen([StationRecord(name, *each) for name, each in records.items()])
    assert {finding.kind: finding.stations for finding in result.findings} == {
        "dead_sensor": ("zeros",),
        "stuck_sensor": ("stuck",),
        "wrong_unit": ("tenths",),
        "repeated_times": ("twice",),
        "identical": ("original", "part copy"),
    }


@given(
    st.lists(
        st.floats(-2000, 40_000) | st.sampled_from([-99.0, 99.0, 99.9, 999.0, 9999.0, 32767.0]), min_size=1
    ),
    st.sampled_from(sorted(METRES_PER_SECOND.values())),
)
def test_what_the_reader_takes_out_early_is_what_screening_would(written, factor):
    written = np.array(written)
    early = certain_codes(written, factor)
    whole = unusable(written * factor, factor)
    assert whole[early].all()
    assert unusable(written[~early] * factor, factor).tolist() == whole[~early].tolist()


def test_screened_records_are_not_screened_again():
    log = Recorder()
    screened = screen(pd.DataFrame({"speed": [*SPEEDS, -999]}), progress=log)
    assert screen(screened, progress=log) is screened
    assert len(log.warnings) == 1


@pytest.mark.parametrize(
    ("mean", "unit", "kinds", "is_wrong"),
    [
        (27, "D", (), True),
        (27, "D", ("gust",), False),
        (45, "D", ("gust",), True),
        (27, "M", (), False),
        (27, "M", ("mean",), True),
        (45, "M", (), True),
        (45, "Y", (), False),
        (0.1, "D", (), True),
    ],
)
def test_what_is_too_fast_depends_on_what_the_record_is(mean, unit, kinds, is_wrong):
    record = StationRecord("a", mean + SPEEDS[:50] / 100, times(50, unit), kinds=kinds)
    assert screen([record]).stations("wrong_unit") == ({"a"} if is_wrong else set())


def test_the_first_valid_row_of_a_repeated_time_counts():
    moments = times(300)
    frame = pd.DataFrame(
        {"time": [*moments, moments[0], moments[1]], "speed": [-999, *SPEEDS[1:300], 7.5, 20]}
    )
    record = screen(frame).records[0].without_gaps()
    assert record.speeds.tolist() == [7.5, *SPEEDS[1:300]]


def test_hours_that_have_only_a_date_are_all_kept():
    screened = screen(pd.DataFrame({"time": np.repeat(times(40), 24), "speed": SPEEDS[:960].round()}))
    assert len(screened.records[0].speeds) == 960
    assert "All are used" in screened.findings[0].message


def test_one_borrowed_year_makes_no_copy():
    rng = np.random.default_rng(0)
    one, other = (correlated_weibull(name, rng, 1826) for name in "ab")
    other.speeds[:365] = one.speeds[:365]
    assert [(each.kind, each.stations) for each in screen([one, other]).findings] == [
        ("partly_identical", ("a", "b"))
    ]


def test_several_kinds_at_a_station_are_named():
    frame = pd.DataFrame(
        {"speed": SPEEDS[:4], "height": [10, 10, 50, None], "kind": ["mean", "gust", None, "x"]}
    )
    screened = screen(frame)
    assert {each.kind: each.details for each in screened.findings} == {
        "mixed_kinds": ("mean and gust",),
    }
    assert (screened.records[0].height, screened.records[0].kind) == (None, None)


def test_a_short_record_that_is_all_in_a_long_one_is_a_copy():
    long = correlated_weibull("long", np.random.default_rng(0), 3652)
    short = StationRecord("short", long.speeds[:730], long.times[:730])
    assert [(each.kind, each.stations) for each in screen([long, short]).findings] == [
        ("identical", ("long", "short"))
    ]


@pytest.mark.parametrize(("calms", "is_dead"), [(880, False), (920, True)])
def test_a_sheltered_station_is_dead_only_from_nine_calms_in_ten(calms, is_dead):
    speeds = np.random.default_rng(0).permutation(np.append(np.zeros(calms), 1 + SPEEDS[calms:]))
    assert screen([StationRecord("a", speeds)]).stations("dead_sensor") == ({"a"} if is_dead else set())


def test_stations_unlike_the_others_in_kind_are_named():
    frame = pd.DataFrame(
        {
            "station": list("abcd"),
            "speed": 3.0,
            "height": [80, 10, 10, None],
            "kind": ["mean", "mean", "gust", None],
        }
    )
    assert {each.kind: (each.stations, each.details) for each in screen(frame).findings} == {
        "other_kind": (("c",), ("gust, not mean",)),
    }


def test_a_gust_at_the_time_of_a_mean_is_no_repeat():
    means = pd.DataFrame({"time": times(1000), "speed": SPEEDS, "kind": "mean"})
    screened = screen(pd.concat([means.head(3).assign(speed=20.0, kind="gust"), means]))
    assert len(screened.records[0].speeds) == 1003


def test_a_period_that_was_downloaded_again_with_corrections_counts_once():
    frame = pd.DataFrame({"time": times(366), "speed": SPEEDS[:366]})
    again = frame.head(180).assign(speed=SPEEDS[:180] + (np.arange(180) < 5))
    assert screen(pd.concat([frame, again])).records[0].speeds.tolist() == SPEEDS[:366].tolist()
