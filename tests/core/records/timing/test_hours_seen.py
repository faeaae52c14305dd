"""Records that lack hours of the day, against the same records with all of them."""

import numpy as np
import pandas as pd
import pytest
from hourly import CURVE, frame, real_network, reduced, wind
from recorder import Recorder

from windkrige.core import Turbine, energy_at_stations, fit_distributions, station_statistics
from windkrige.core.records.record import StationRecord
from windkrige.core.records.timing.hours_seen import missing_hours

STEADY = wind(3.0, years=1)
SUNNY = STEADY * (1 + 0.3 * np.cos(2 * np.pi * (STEADY.index.hour.to_numpy() - 14) / 24))


def at_hours(speeds, hours):
    return speeds[speeds.index.hour.isin(list(hours))]


def found_in(speeds):
    return missing_hours(StationRecord("a", speeds.to_numpy(), speeds.index.to_numpy().astype("M8[s]")))


@pytest.mark.parametrize(
    ("hours", "named", "leaning"),
    [
        (range(9, 19), "19:00 to 08:59", "high"),
        ([*range(7), *range(20, 24)], "07:00 to 19:59", "low"),
        (range(6, 22, 3), "22:00 to 05:59", "high"),
    ],
)
def test_missing_hours_are_named_with_their_direction_and_size(hours, named, leaning):
    seen = at_hours(SUNNY, hours)
    found = found_in(seen)
    assert (found.hours, found.leaning) == (named, leaning)
    assert found.error == pytest.approx(abs(1 - SUNNY.mean() / seen.mean()), rel=0.25)


@pytest.mark.parametrize("hours", [*(range(1, 24, step) for step in (1, 3, 6, 8, 12)), [12], range(23)])
def test_even_reports_are_no_fault(hours):
    assert found_in(at_hours(SUNNY, hours)) is None


def test_nor_are_random_gaps_summer_time_or_fewer_reports_by_night():
    synoptic = at_hours(SUNNY, range(0, 24, 6))
    in_summer = pd.to_timedelta(synoptic.index.month.isin(range(4, 11)).astype(int), "h")
    assert found_in(pd.Series(synoptic.to_numpy(), synoptic.index + in_summer)) is None
    assert found_in(at_hours(SUNNY, [0, 3, *range(6, 19), 21])) is None
    for seed in range(10):
        assert found_in(SUNNY.sample(frac=0.1 + seed / 12, random_state=seed).sort_index()) is None


def test_hours_that_are_hardly_reported_and_those_after_daily_means_count():
    day = at_hours(SUNNY, range(9, 19))
    rare = pd.concat([day, SUNNY.drop(day.index).sample(frac=0.05, random_state=0)]).sort_index()
    assert found_in(rare).hours == "19:00 to 08:59"
    before = reduced(wind(3.0, years=1, start="2000"), "daily").set_index("time")["speed"]
    assert found_in(pd.concat([before, day])).error == pytest.approx(found_in(day).error / 2, rel=0.02)


@pytest.mark.parametrize(
    "table_of",
    [
        lambda records, log: station_statistics(records, progress=log).table,
        lambda records, log: fit_distributions(records, progress=log).best,
        lambda records, log: energy_at_stations(records, Turbine(10, 10, curve=CURVE), progress=log),
    ],
)
def test_every_table_names_the_station_and_its_error_covers_the_truth(table_of):
    log = Recorder()
    table = table_of(pd.concat([frame(SUNNY, "all"), frame(at_hours(SUNNY, range(9, 19)), "day")]), log)
    assert table["problems"].fillna("").tolist() == ["", "missing hours"]
    assert sum("day: 19:00 to 08:59" in each and "probably too high" in each for each in log.warnings) == 1
    field, error = ("mean", "mean_se") if "mean_se" in table else ("power_dens", "power_se")
    excess = table[field].iloc[1] - table[field].iloc[0]
    assert 1.645 * table[error].iloc[0] < excess < 1.645 * table[error].iloc[1]


@pytest.mark.parametrize("name", ["ireland", "brazil"])
def test_windows_of_real_records(name):
    rows = []
    assert not any(map(found_in, real_network(name).values()))
    for speeds in list(real_network(name).values())[::4]:
        hours = speeds.index.hour.to_numpy()
        for length in (6, 10, 16):
            for start in range(0, 24, 3):
                seen = speeds[(hours - start) % 24 < length]
                found = found_in(seen)
                rows.append((1 - speeds.mean() / seen.mean(), found.error, found.leaning))
    errors, claimed, leanings = map(np.array, zip(*rows))
    covered = np.mean(np.abs(errors) < 1.645 * claimed)
    told = (leanings != "") & (np.abs(errors) > 0.05)
    right = np.mean((leanings == "high")[told] == (errors > 0)[told])
    shares = (np.sqrt(np.mean(errors**2)), covered, np.mean(leanings != ""), right)
    print(f"\n| {name} |", " | ".join(f"{share:.0%}" for share in shares), "|")
    assert covered > 0.85
    assert right > 0.85
