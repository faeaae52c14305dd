from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from recorder import Recorder
from wind_records import ireland, times

from windkrige.core import FitSettings, fit_distributions, station_statistics
from windkrige.core.records.means import climate_means
from windkrige.core.records.observations import by_station
from windkrige.core.records.record import StationRecord

DAYS = times(1096, start="2010-01-01")
WINTER = np.isin(pd.DatetimeIndex(DAYS).month, [11, 12, 1, 2, 3])


def station(name, swing=0.3):
    season = 1 + swing * np.cos(2 * np.pi * (np.arange(len(DAYS)) - 15) / 365.25)
    return StationRecord(str(name), 7 * season * np.random.default_rng(name).weibull(4, len(DAYS)), DAYS)


@pytest.mark.parametrize("count", [1, 3])
def test_seasons_that_every_station_lacks_are_named_and_not_adjusted(count):
    records = [station(name).take(WINTER) for name in range(count)]
    log = Recorder()
    for table in (station_statistics(records, progress=log).table, fit_distributions(records).best):
        assert (table["problems"] == "missing seasons (no Apr to Oct)").all()
        assert table["season_adj"].isna().all()
        assert table["mean"].tolist() == pytest.approx([each.speeds.mean() for each in records], rel=1e-3)
    assert "0: no Apr to Oct" in log.warnings[0]
    assert "not for the year" in log.warnings[0]


def test_a_winter_is_brought_to_the_year_in_every_figure_but_the_observed_ones():
    whole = station(0)
    network = [whole.take(WINTER), *(station(name) for name in range(1, 6))]
    alone, table = (station_statistics(records).table for records in (network[:1], network))
    factor = table["season_adj"][0]
    assert table["mean"][0] == pytest.approx(whole.speeds.mean(), rel=0.02)
    assert table["season_adj"][1:].isna().all()
    scaled = ["mean", "median", "stdev", "l1", "l2"]
    assert table.loc[0, scaled].tolist() == pytest.approx((factor * alone.loc[0, scaled]).tolist())
    observed = ["n", "min", "max", "m01", "m01_se", "cv"]
    assert table.loc[0, observed].tolist() == pytest.approx(alone.loc[0, observed].tolist())
    fit_alone, fit = (fit_distributions(records).best.iloc[0] for records in (network[:1], network))
    assert fit[["mean", "mean_se"]].tolist() == table.loc[0, ["mean", "mean_se"]].tolist()
    assert fit["ws50"] == pytest.approx(factor * fit_alone["ws50"])
    assert fit["power_dens"] == pytest.approx(factor**3 * fit_alone["power_dens"])
    assert fit["ws50_se"] / fit["ws50"] == pytest.approx(fit["mean_se"] / fit["mean"], rel=0.1)


def test_maxima_and_gusts_stay_as_measured():
    network = [station(0).take(WINTER), station(1), station(2)]
    settings = FitSettings(["gumbel"], aggregate="monthly_max")
    alone, among = (fit_distributions(records, settings).best.iloc[0] for records in (network[:1], network))
    assert among[["mean", "rl50", "rl50_se"]].tolist() == alone[["mean", "rl50", "rl50_se"]].tolist()
    gusts = station_statistics([replace(each, kinds=("gust",)) for each in network]).table
    assert gusts["mean"][0] == network[0].speeds.mean()


def test_stations_that_disagree_on_the_seasons_give_a_wide_error():
    winter = station(0).take(WINTER)
    alike = climate_means([winter, *(station(name) for name in range(1, 9))])
    opposed = climate_means([winter, *(station(name, 0.3 * (-1) ** name) for name in range(1, 9))])
    assert opposed["mean_se"][0] > 3 * alike["mean_se"][0]
    assert abs(opposed["mean"][0] - station(0).speeds.mean()) < 1.645 * opposed["mean_se"][0]


def held_out(frame, months, witnesses, windows, rounds):
    """The relative errors of windows' plain and adjusted means, and the share that 90% intervals cover."""
    rng = np.random.default_rng(months)
    records = [record for record in by_station(frame) if len(record.speeds) > 3500]
    first, last = records[0].times[[0, -1]].astype("datetime64[M]")
    rows = []
    for _ in range(rounds):
        chosen = [records[index] for index in rng.permutation(len(records))[: windows + witnesses]]
        starts = first + rng.integers(0, (last - first).astype(int) - months, windows)
        short = [
            each.take((each.times >= at) & (each.times < at + np.timedelta64(months, "M")))
            for each, at in zip(chosen, starts)
        ]
        means = climate_means(short + chosen[windows:])
        for part, whole, mean, error in zip(short, chosen, means["mean"], means["mean_se"]):
            if len(part.speeds) > 20 * months:
                rows.append(np.array([part.speeds.mean(), mean, error]) / whole.speeds.mean())
    plain, adjusted, errors = np.transpose(rows)
    found = (
        np.mean((plain - 1) ** 2) ** 0.5,
        np.mean((adjusted - 1) ** 2) ** 0.5,
        np.mean(abs(adjusted - 1) < 1.645 * errors),
    )
    print(f"{months} months: plain {found[0]:.1%}, adjusted {found[1]:.1%}, covered {found[2]:.0%}")
    return found


def test_irish_windows_come_nearer_their_long_term_means():
    plain, adjusted, covered = held_out(ireland(), 3, 6, 6, 12)
    assert adjusted < 0.7 * plain
    assert covered > 0.8


def test_german_windows_come_nearer_their_ten_year_means():
    frame = pd.read_csv(outside_data("germany/daily_mean.csv.gz"), parse_dates=["time"], dtype={"id": str})
    for months in (1, 3, 6, 9):
        plain, adjusted, covered = held_out(frame.rename(columns={"id": "station"}), months, 30, 60, 3)
        assert adjusted < 0.7 * plain
        assert 0.83 < covered < 0.97
