"""Records whose averaging changes, against pandas' own means of the same hours."""

import numpy as np
import pandas as pd
import pytest
from hourly import frame, reduced, wind
from recorder import Recorder

from windkrige.core import FitSettings, fit_distributions, screen, station_statistics
from windkrige.core.records.basis import Basis

HOURS = wind(years=6, memory_hours=15)
WEIBULL = FitSettings(["weibull"], return_periods=[50])


def changing(form, year, early=1.0):
    """Means until that year, and hours from it on."""
    before = HOURS.index.year < year
    return pd.concat([reduced(HOURS[before] * early, form), frame(HOURS[~before])])


@pytest.mark.parametrize("form", ["daily", "monthly"])
def test_mostly_means_are_fitted_as_means_throughout(form):
    log = Recorder()
    ours = fit_distributions(changing(form, 2006), WEIBULL, progress=log).best.iloc[0]
    alone = fit_distributions(reduced(HOURS, form, kind="mean"), WEIBULL).best.iloc[0]
    fields = ["n", "mean", "shape", "ws95", "rl50", "power_dens", "ws95_se"]
    assert ours[fields].tolist() == pytest.approx(alone[fields].tolist(), rel=0.005)
    assert (ours["basis"], ours["problems"]) == (f"{form} mean", "changed averaging")
    assert any(f"a: {form}, hourly from 2006-01-01" in each and "EXCLUDE" in each for each in log.warnings)
    assert Basis.of(screen(changing(form, 2006)).records[0]).value == f"{form} mean"


@pytest.mark.parametrize("form", ["daily", "monthly"])
def test_mostly_hours_are_described_by_the_hours_at_the_whole_mean(form):
    records = changing(form, 2003, early=1.15)
    hours = HOURS["2003":]
    whole = pd.concat([HOURS[:"2002"] * 1.15, hours])
    scaled = hours * whole.mean() / hours.mean()
    row = station_statistics(records).table.iloc[0]
    assert row[["mean", "stdev", "median", "max", "m01", "coverage"]].tolist() == pytest.approx(
        [whole.mean(), scaled.std(), scaled.median(), hours.max(), whole[whole.index.month == 1].mean(), 100],
        rel=0.002,
    )
    assert (row["basis"], row["problems"]) == ("hourly mean", "changed averaging")
    fit = fit_distributions(records, WEIBULL).best.iloc[0]
    assert fit[["mean", "mean_se"]].tolist() == pytest.approx(row[["mean", "mean_se"]].tolist())
    assert fit["power_dens"] == pytest.approx(0.6125 * (scaled**3).mean(), rel=0.02)


@pytest.mark.parametrize(
    ("year", "values", "basis"),
    [(2006, HOURS.resample("D").mean(), "daily mean"), (2002, HOURS["2002":], "hourly mean")],
)
def test_annual_maxima_are_of_one_averaging(year, values, basis):
    maxima = values.groupby(values.index.year).max()
    row = fit_distributions(changing("daily", year), FitSettings(aggregate="annual_max")).best.iloc[0]
    assert (row["n"], row["mean"], row["basis"]) == (len(maxima), pytest.approx(maxima.mean()), basis)


def test_annual_means_take_every_year_and_are_no_fault():
    row = station_statistics(changing("monthly", 2004), "annual_mean").table.iloc[0]
    assert (row["n"], row["mean"], row["problems"]) == (6, pytest.approx(HOURS.mean(), rel=0.002), None)


def test_gusts_go_by_their_highest():
    peaks = HOURS.resample("D").max()
    records = pd.concat([frame(peaks[:"2005"], kind="gust"), frame(HOURS["2006":], kind="gust")])
    row = station_statistics(records).table.iloc[0]
    assert row[["mean", "stdev"]].tolist() == pytest.approx([peaks.mean(), peaks.std()])
    assert row["share_of"] == "days"
    assert station_statistics(records, "annual_max").table["problems"].isna().all()


@pytest.mark.parametrize("every", [3, 24])
def test_readings_of_a_moment_are_no_averages(every):
    records = pd.concat([frame(HOURS[:"2005"].iloc[12::every] * 1.1), frame(HOURS["2006":].iloc[::2])])
    whole = pd.concat([HOURS[:"2005"] * 1.1, HOURS["2006":]])
    row = fit_distributions(records, WEIBULL).best.iloc[0]
    assert (row["n"], row["problems"], row["share_of"]) == (len(records), None, "the time")
    assert row[["mean", "ws50"]].tolist() == pytest.approx([whole.mean(), whole.median()], rel=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_any_order_of_averagings_keeps_the_mean_and_dates_each_change(seed):
    forms = np.random.default_rng(seed).choice(["hourly", "daily", "monthly"], 4).tolist()
    records = pd.concat([reduced(HOURS.loc[str(2001 + at)], form) for at, form in enumerate(forms)])
    row = station_statistics(records).table.iloc[0]
    changes = [
        f"{form} from {2001 + at}-01-01" for at, form in enumerate(forms) if at and form != forms[at - 1]
    ]
    assert row["time_step"] == ", ".join([forms[0], *changes])
    assert row[["mean", "l1"]].tolist() == pytest.approx([HOURS[:"2004"].mean()] * 2, rel=0.003)
