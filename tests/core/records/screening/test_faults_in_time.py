"""Spikes, changes of level, logged calms, icing and dying sensors: each named with its dates."""

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from recorder import Recorder
from wind_records import correlated_weibull, ireland, times

from windkrige.core import screen
from windkrige.core.records.record import StationRecord

KNOT = 1852 / 3600


def daily(seed=0, years=10, seasons=0.25):
    """With seasons, and with years that differ by 5%."""
    rng = np.random.default_rng(seed)
    record = correlated_weibull("a", rng, int(365.25 * years), start="2010-01-01")
    frame = pd.DataFrame({"station": "a", "time": record.times})
    by_year = np.exp(0.05 * rng.standard_normal(years + 1))[frame["time"].dt.year - 2010]
    by_season = 1 + seasons * np.cos(2 * np.pi * frame["time"].dt.day_of_year / 365)
    return frame.assign(speed=(record.speeds * by_year * by_season).round(1))


def logger(seed=0, count=20_000):
    """Ten-minute means and directions, from cups that rest at 0.2 m/s."""
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "station": "mast",
            "time": np.datetime64("2020-01-01", "s") + np.timedelta64(600, "s") * np.arange(count),
            "speed": np.maximum(correlated_weibull("", rng, count, 0.985).speeds, 0.2).round(2),
            "direction": (np.cumsum(rng.normal(0, 4, count)) % 360).round(1),
        }
    )


def scaled(frame, factor, start, end="2100"):
    return frame.assign(speed=frame["speed"] * np.where(frame["time"].between(start, end), factor, 1))


def found(records, **settings):
    return {finding.kind: finding for finding in screen(records, **settings).findings}


def dates(finding):
    return [(period.start, period.end) for period in finding.periods]


def days_off(finding, *periods):
    """A change is dated through the weather around it, so not to the day."""
    assert len(finding.periods) == len(periods)
    return abs(np.array(dates(finding), "M8[D]") - np.array(periods, "M8[D]")).max().astype(int)


def windy_rows(frame, count):
    first = int((frame["speed"].rolling(count + 6).min() > 5).idxmax()) - count - 2
    return frame.index[first : first + count]


def stamps(frame, rows):
    return tuple(frame.loc[rows[[0, -1]], "time"].dt.strftime("%Y-%m-%d %H:%M"))


@pytest.mark.parametrize("seed", range(12))
def test_sound_records_raise_no_alarm(seed):
    frame = daily(seed, years=[1, 2, 3, 10, 30, 50][seed % 6], seasons=[0.1, 0.45][seed // 6])
    monthly = frame.groupby(frame["time"].dt.to_period("M"))["speed"].mean().reset_index()
    maxima = frame.groupby(frame["time"].dt.year)["speed"].max().reset_index()
    noise = pd.DataFrame(
        {"time": times(len(frame), "h"), "speed": frame["speed"].sample(frac=1, random_state=0)}
    )
    for records in (frame, monthly, maxima, noise, logger(seed)):
        assert found(records) == {}


def test_spikes_are_named_and_used_and_do_not_hide_each_other():
    frame = daily()
    frame.loc[[1000, 50, 3000], "speed"] = [88, 70, 55]
    screened = screen(frame)
    (spike,) = screened.findings
    assert spike.details == ("88 m/s on 2012-09-27, 70 m/s on 2010-02-20, 55 m/s on 2018-03-20",)
    assert "EXCLUDE" in spike.message
    assert screened.records[0].speeds.tolist() == frame["speed"].tolist()
    mended = screen(frame, exclude=pd.DataFrame(spike.periods))
    assert mended.findings == []
    assert mended.records[0].speeds.tolist() == frame["speed"].drop([50, 1000, 3000]).tolist()


def test_a_spike_without_a_time_is_named_by_its_value():
    spike = found(pd.DataFrame({"speed": [*daily()["speed"], 88]}))["spike"]
    assert (spike.details, spike.periods) == (("88 m/s",), ())


def test_a_storm_builds_up_and_a_spike_does_not():
    frame = logger()
    frame.loc[5000:5200, "speed"] += 35 * np.sin(np.linspace(0, np.pi, 201)) ** 2
    assert found(frame) == {}
    row = frame["speed"].sub(3).abs().idxmin()
    frame.loc[row, "speed"] = 30
    assert dates(found(frame)["spike"]) == [stamps(frame, np.array([row]))]


@pytest.mark.parametrize(("factor", "unit"), [(1 / KNOT, "knots"), (3.6, "km/h"), (10, "0.1 m/s"), (1.5, "")])
def test_a_change_of_unit_or_level_is_dated(factor, unit):
    frame = scaled(daily(), factor, "2016-01-01")
    change = found(frame)["level_change"]
    assert days_off(change, ("2016-01-01", "2019-12-31")) <= (14 if unit else 31)
    kept = screen(frame).records[0].without_gaps()
    logs = np.log(pd.Series(kept.speeds).groupby(kept.times.astype("M8[M]").astype(int)).mean().to_numpy())
    ratio = np.exp(logs[72:].mean() - logs[:72].mean())
    assert float(change.details[0].split()[0]) == pytest.approx(ratio, rel=0.01)
    assert f"as if in {unit}" in change.message if unit else "as if" not in change.message


def test_the_period_named_is_the_one_in_the_other_unit_however_long():
    frame = scaled(daily(), 3.6, "2000", "2017-08-16")
    assert days_off(found(frame)["level_change"], ("2010-01-01", "2017-08-16")) <= 14
    rest = found(frame.assign(speed=frame["speed"] / 3.6), unit="km/h")["level_change"]
    assert days_off(rest, ("2017-08-17", "2019-12-31")) <= 14
    assert "as if in m/s" in rest.message


def test_two_periods_in_mid_record_are_both_found():
    frame = scaled(scaled(daily(), 3.6, "2012-01-01", "2012-12-31"), 1 / KNOT, "2016-01-01", "2017-12-31")
    assert (
        days_off(found(frame)["level_change"], ("2012-01-01", "2012-12-31"), ("2016-01-01", "2017-12-31"))
        <= 14
    )


def test_changes_are_found_in_monthly_means_and_within_one_year():
    frame = scaled(daily(), 1 / KNOT, "2016-01-01")
    monthly = frame.groupby(frame["time"].dt.to_period("M").dt.to_timestamp())["speed"].mean().reset_index()
    assert dates(found(monthly)["level_change"]) == [("2016-01-01", "2019-12-01")]
    short = scaled(daily(years=1), 3.6, "2010-08-01")
    assert dates(found(short)["level_change"]) == [("2010-08-01", "2010-12-31")]


def test_a_trend_a_calm_winter_a_new_height_and_a_new_step_are_no_change_of_level():
    frame = daily(years=30)
    assert found(frame.assign(speed=frame["speed"] * np.linspace(1.25, 0.75, len(frame)))) == {}
    assert found(scaled(daily(years=1, seasons=0), 0.45, "2010-05-01", "2010-09-01")) == {}
    raised = scaled(frame, 1.5, "2025-01-01")
    assert "level_change" in found(raised)
    assert found(raised.assign(height=np.where(frame["time"] < "2025-01-01", 2, 10))) == {}
    later = frame[frame["time"] >= "2025-01-01"]
    maxima = later.groupby(later["time"].dt.to_period("M").dt.to_timestamp())["speed"].max().reset_index()
    assert found(pd.concat([frame.drop(later.index), maxima]).assign(station="a", kind="gust")) == {}


@pytest.mark.parametrize("code", [0.01, 0.001, 0.1 * KNOT, 0.1])
def test_calms_logged_as_a_tiny_speed_count_as_calms(code):
    frame = daily().assign(direction=90.0 + np.arange(3652) % 50)
    calm = frame["speed"] < 1.3
    log = Recorder()
    record = screen(frame.assign(speed=frame["speed"].mask(calm, code)), progress=log).records[0]
    assert record.speeds.tolist() == frame["speed"].mask(calm, 0).tolist()
    assert np.isnan(record.directions).tolist() == calm.tolist()
    assert f"(a: {calm.sum()} values of {code:.3g} m/s)" in log.warnings[0]


def test_calms_at_a_sensors_offset_stay_and_get_a_value_for_calm():
    frame = daily()
    speeds = frame["speed"].mask(frame["speed"] < 1.3, 0.3512)
    screened = screen(frame.assign(speed=speeds))
    assert screened.records[0].speeds.tolist() == speeds.tolist()
    assert "CALM=0.352" in screened.findings[0].message


@pytest.mark.parametrize("grain", [0.01, 0.1, 0.5, KNOT])
def test_the_least_value_of_light_winds_is_no_calm(grain):
    speeds = np.rint(np.random.default_rng(0).weibull(1.3, 20_000) * 1.5 / grain) * grain
    assert found([StationRecord("a", speeds)]) == {}


def test_cups_that_stop_in_a_breeze_are_iced():
    frame = logger()
    rows = windy_rows(frame, 9)
    frame.loc[rows, "speed"] = 0.2
    for records in (frame, frame.drop(columns="direction")):
        assert dates(found(records)["icing"]) == [stamps(frame, rows)]
    assert screen(frame).records[0].speeds.tolist() == frame["speed"].tolist()


def test_a_vane_that_stops_is_iced_or_after_days_stuck():
    frame = logger()
    rows = windy_rows(frame, 14)
    frame.loc[rows, "direction"] = (frame.loc[rows[0], "direction"] + 40) % 360
    frame.loc[15_000:, "direction"] = (frame.loc[15_000, "direction"] + 40) % 360
    assert {kind: dates(finding) for kind, finding in found(frame).items()} == {
        "icing": [stamps(frame, rows)],
        "stuck_vane": [stamps(frame, frame.index[15_000:])],
    }


def test_a_steady_wind_in_tens_of_degrees_is_no_frozen_vane():
    frame = logger()
    assert found(frame.assign(direction=(frame["direction"] / 5).round(-1))) == {}


def test_cups_that_slow_down_by_degrees_are_told_by_another_height():
    upper = logger().assign(height=60)
    lower = upper.assign(height=40)
    rows = windy_rows(upper, 30)
    lower.loc[rows, "speed"] = np.interp(np.arange(30), [0, 11, 12, 17, 18, 29], [5, 0.6, 0.2, 0.2, 0.6, 5])
    assert found(lower) == {}
    (period,) = found(pd.concat([upper, lower]))["icing"].periods
    assert (period.start, period.end, period.height) == (*stamps(lower, rows[12:18]), 40)


def test_a_still_night_under_a_wind_aloft_is_no_icing():
    levels = [logger().assign(height=height) for height in (80, 100, 160)]
    rows = windy_rows(levels[0], 30)
    for level, least in zip(levels, (0.4, 1.0, 3.4)):
        level.loc[rows, "speed"] = least + 0.3 * np.maximum(np.abs(np.arange(30) - 15) - 2, 0)
    assert "icing" not in found(pd.concat(levels))
    levels[1].loc[rows, "speed"] += 1.5
    assert [period.height for period in found(pd.concat(levels))["icing"].periods] == [80]


def test_every_stop_of_a_sensor_is_dated_and_is_no_other_fault():
    frame = logger().drop(columns="direction")
    frame.loc[3000:5000, "speed"] = 0
    frame.loc[15_000:, "speed"] = 0
    (finding,) = screen(frame).findings
    assert finding.kind == "stuck_sensor"
    assert dates(finding) == [stamps(frame, frame.index[15_000:]), stamps(frame, frame.index[3000:5001])]
    assert finding.details[0].startswith("dead, 5,000 times 0 m/s")


@pytest.mark.parametrize("seed", range(30))
def test_any_record_is_judged_and_its_periods_can_be_excluded(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.choice([6, 14, 40, 300, 1500]))
    steps = rng.choice([0, 1, 1, 1, 1, 9], count) * int(rng.choice([7, 600, 86_400, 2_000_000]))
    levels = rng.choice([0, 0.01, 1, 1, 4], 4)[np.sort(rng.integers(0, 4, count))]
    moments = np.datetime64("1900-01-01", "s") + np.cumsum(steps)
    moments[rng.random(count) < 0.02] = np.datetime64("NaT", "s")
    speeds = (levels * 5 * rng.weibull(rng.choice([1, 8]), count)).round(rng.integers(3))
    frame = pd.DataFrame({"station": "a", "time": moments, "speed": speeds})
    frame = frame.assign(direction=rng.choice([90, 180], count)).sample(frac=1, random_state=seed)
    frame.loc[count] = ["b", moments[0], 3.0, 90]
    for period in (period for finding in screen(frame).findings for period in finding.periods):
        inside = (moments >= np.datetime64(period.start)) & (moments <= np.datetime64(period.end))
        left = screen(frame, exclude=pd.DataFrame([period])).removed
        assert sum(len(each.codes) for each in left) == count + 1 - inside.sum() <= count


def test_the_irish_records_have_one_alarm_which_the_other_stations_confirm():
    frame = ireland()
    (finding,) = screen(frame, "knots").findings
    (period,) = finding.periods
    assert (finding.kind, period.station) == ("level_change", "CLO")
    means = frame.groupby([frame["time"] <= period.end, "station"])["speed"].mean()
    ratios = means[True] / means[False]
    assert ratios["CLO"] > 1.15 * ratios.drop("CLO").median()


def test_the_german_records_have_one_alarm():
    frame = pd.read_csv(outside_data("germany/daily_mean.csv.gz")).rename(columns={"id": "station"})
    assert {kind: each.stations for kind, each in found(frame).items()} == {"level_change": ("2385",)}


def test_the_masts_icing_and_dead_anemometer_are_those_of_its_publishers_list():
    mast = pd.read_csv(outside_data("wind/mast/mast_10min_uncleaned.csv.gz"), parse_dates=["Timestamp"])
    listed = pd.read_csv(outside_data("wind/mast/cleaning_periods.csv")).query("Sensor == 'Spd'")

    def sensor(speed, direction=None, height=80):
        columns = {"time": mast["Timestamp"], "speed": mast[speed], "direction": mast.get(direction)}
        return pd.DataFrame(columns).assign(height=height).dropna(axis=1, how="all")

    def hits_and_others(findings):
        periods = findings["icing"].periods
        hits = np.array([(listed["Start"] <= each.end) & (listed["Stop"] >= each.start) for each in periods])
        return hits.any(axis=0).sum(), (~hits.any(axis=1)).sum()

    alone = found(sensor("Spd80mS"))
    assert dates(alone["stuck_sensor"]) == [("2017-09-04 00:30", "2017-11-23 10:50")]
    assert hits_and_others(alone) == (4, 0)
    heights = [sensor("Spd80mS", "Dir78mS"), sensor("Spd60mN", None, 60), sensor("Spd40mN", "Dir38mS", 40)]
    whole = found(pd.concat(heights))
    assert [each.height for each in whole["stuck_sensor"].periods] == [80]
    assert hits_and_others(whole) == (6, 1)
