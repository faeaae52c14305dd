from dataclasses import replace

import numpy as np
import pytest
from recorder import Recorder
from wind_records import times

from windkrige.core import FitSettings, fit_distributions, station_statistics
from windkrige.core.records.record import StationRecord


def station(name, count, unit, height=10.0, **known):
    speeds = 7 * np.random.default_rng(count).weibull(2, count)
    return StationRecord(name, speeds, times(count, unit), heights=np.full(count, height), **known)


@pytest.mark.parametrize(
    ("unit", "count", "aggregate", "phrases"),
    [
        ("D", 730, "none", ["rl50 is the 50-year daily mean at 10 m, not a gust", "is that of daily means"]),
        ("D", 3652, "annual_max", ["rl50 is the 50-year daily mean at 10 m, not a gust"]),
        ("D", 3652, "annual_mean", ["ws95 is the annual mean exceeded in 95% of years"]),
        ("M", 240, "none", ["rl50 is the 50-year monthly mean", "is that of monthly means"]),
    ],
)
def test_figures_of_averages_say_so(unit, count, aggregate, phrases):
    log = Recorder()
    settings = FitSettings(aggregate=aggregate, return_periods=[50])
    fit_distributions([station("a", count, unit, kinds=("mean",))], settings, progress=log)
    assert all(phrase in " ".join(log.warnings) for phrase in phrases)
    assert "taken as" not in " ".join(log.infos)


def test_hourly_means_need_no_caveat_and_yearly_values_of_unknown_kind_are_maxima():
    log = Recorder()
    hourly = fit_distributions([station("a", 8760, "h")], progress=log).best.iloc[0]
    assert (hourly["basis"], hourly["share_of"], log.warnings) == ("hourly mean", "the time", [])
    yearly = fit_distributions([station("a", 30, "Y")], FitSettings(return_periods=[50])).best.iloc[0]
    assert (yearly["basis"], yearly["share_of"]) == ("maximum", "years")


def test_a_station_with_other_averaging_is_named_unless_all_are_aggregated():
    records = [station("a", 8760, "h"), station("b", 17_520, "h"), station("c", 24, "M")]
    for describe in (
        lambda log: station_statistics(records, progress=log).table,
        lambda log: fit_distributions(records, progress=log).best,
    ):
        log = Recorder()
        assert describe(log)["problems"].fillna("").tolist() == ["", "", "other averaging"]
        assert "c: monthly means, not values within the day" in " ".join(log.warnings)
    assert station_statistics(records, "monthly_mean").table["problems"].isna().all()


def test_the_error_of_another_height_is_in_every_speed_and_thrice_in_power():
    low = station("low", 8760, "h", 40.0)
    others = [station("a", 17_520, "h"), station("b", 26_280, "h")]
    settings = FitSettings(["weibull"])
    alone, moved = (fit_distributions(records, settings).best.iloc[0] for records in ([low], [low, *others]))
    assert moved[["height", "own_height"]].tolist() == [10, 40]
    share = 0.06 * np.log(4)
    for field, error, power in [
        *((name, f"{name}_se", 1) for name in ("mean", "scale", "ws20", "ws95")),
        ("power_dens", "power_se", 3),
        ("shape", "shape_se", 0),
    ]:
        assert moved[field] == pytest.approx(alone[field] * 4 ** (-power / 7))
        assert moved[error] / moved[field] == pytest.approx(
            np.hypot(alone[error] / alone[field], power * share), rel=1e-4
        )
    alone, moved = (station_statistics(records).table.iloc[0] for records in ([low], [low, *others]))
    assert moved["m03_se"] / moved["m03"] == pytest.approx(np.hypot(alone["m03_se"] / alone["m03"], share))


def test_statistics_carry_what_is_known_of_the_site():
    low = station("mast", 8760, "h", elevation=1200.0, air_density=1.08)
    mast = replace(
        low,
        speeds=np.append(low.speeds, low.speeds * 4**0.2),
        times=np.tile(low.times, 2),
        heights=np.repeat([10.0, 40.0], 8760),
    )
    table = station_statistics([mast, station("a", 17_520, "h")]).table[["shear", "elevation", "air_dens"]]
    assert table.loc[0].tolist() == pytest.approx([0.2, 1200, 1.08])
    assert table.loc[1].isna().all()
