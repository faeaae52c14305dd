"""Synthetic years against the record, measured here with pandas."""

import numpy as np
import pandas as pd
import pytest
from checkout import outside_data
from recorder import Recorder
from scipy import signal, stats
from wind_series import arima_values, ireland, lag_one, umudike, wind

from windkrige.core.series.arima.order import Order
from windkrige.core.series.sarima import fit_sarima
from windkrige.core.series.simulation.synthetic import simulate


def by(frame, part):
    return frame.groupby(getattr(frame["time"].dt, part))["speed"]


@pytest.fixture(scope="module")
def irish():
    return fit_sarima(ireland())


def test_irish_simulations_keep_the_climate(irish):
    simulations = irish.simulations()
    for name, record in ireland().groupby("station"):
        synthetic = simulations[simulations["station"] == name]
        assert synthetic["speed"].min() >= 0
        np.testing.assert_allclose(by(synthetic, "month").mean(), by(record, "month").mean(), rtol=0.03)
        np.testing.assert_allclose(by(synthetic, "month").std(), by(record, "month").std(), rtol=0.1)
        assert lag_one(synthetic["speed"]) == pytest.approx(lag_one(record["speed"]), abs=0.05)


def test_irish_simulations_keep_what_is_not_adjusted(irish):
    simulations = irish.simulations()
    for name, record in ireland().groupby("station"):
        ours = simulations[simulations["station"] == name]["speed"]
        theirs = record["speed"]
        assert (ours**3).mean() == pytest.approx((theirs**3).mean(), rel=0.03)
        assert ours.autocorr(2) == pytest.approx(theirs.autocorr(2), abs=0.05)
        assert stats.ks_2samp(ours, theirs).statistic < 0.03


def test_irish_simulations_keep_the_spread_between_years(irish):
    simulations = irish.simulations()
    for name, record in ireland().groupby("station"):
        synthetic = simulations[simulations["station"] == name]
        assert by(synthetic, "year").mean().std() == pytest.approx(by(record, "year").mean().std(), rel=0.1)


def test_the_model_is_close_before_any_adjustment(irish):
    """A thousand years leave only the model's own error: its smooth cycle against the record's months."""
    for station in irish.stations:
        adjustment = simulate(station.model, 1000).adjustment
        assert adjustment.mean < 0.05
        assert adjustment.deviation < 0.1
        assert abs(adjustment.persistence) < 0.05


def test_the_reference_year_is_a_synthetic_year_and_a_close_one(irish):
    simulations = irish.simulations()
    references = irish.reference_years()
    ranks = []
    for name, record in ireland().groupby("station"):
        synthetic = simulations[simulations["station"] == name]
        reference = references[references["station"] == name]
        year = reference["time"].dt.year.iloc[0]
        own = synthetic[synthetic["time"].dt.year == year]
        assert own[["time", "speed"]].to_numpy().tolist() == reference[["time", "speed"]].to_numpy().tolist()
        means = synthetic.groupby([synthetic["time"].dt.year, synthetic["time"].dt.month])["speed"].mean()
        ranks.append(((means.unstack() - by(record, "month").mean()) ** 2).sum(axis=1).rank(pct=True)[year])
        assert reference["speed"].mean() == pytest.approx(record["speed"].mean(), rel=0.001)
        assert (reference["speed"] ** 3).mean() == pytest.approx((record["speed"] ** 3).mean(), rel=0.003)
    assert np.mean(ranks) < 0.2


@pytest.mark.parametrize(
    "orders", [((1, 0, 1), (0, 1, 1, 12)), ((0, 1, 1), (0, 1, 1, 12)), ((0, 2, 2), None)]
)
def test_a_differenced_model_does_not_drift(orders):
    log = Recorder()
    record = umudike()
    synthetic = fit_sarima(record, *orders, years=1100, progress=log).simulations()
    assert synthetic["station"].value_counts().to_dict() == {"1": 6000, "1 run 2": 6000, "1 run 3": 1200}
    assert not synthetic.duplicated(["station", "time"]).any()
    assert synthetic["time"].max().year <= 2200
    assert any("run 2" in warning for warning in log.warnings)
    for century in (synthetic[:1200], synthetic[-1200:]):
        np.testing.assert_allclose(by(century, "month").mean(), by(record, "month").mean(), rtol=0.06)
        assert century["speed"].std() == pytest.approx(record["speed"].std(), rel=0.1)


def test_hours_keep_their_cycles_and_their_calms():
    record = wind(3 * 8760, "h", memory=0.95, calm=2.5)
    record.loc[5000:5400, "speed"] = np.nan
    synthetic = fit_sarima(record, years=10).simulations()
    assert len(synthetic) == 24 * 3653
    np.testing.assert_allclose(by(synthetic, "hour").mean(), by(record, "hour").mean(), rtol=0.05)
    assert (synthetic["speed"] == 0).mean() == pytest.approx((record["speed"] == 0).mean(), abs=0.02)
    assert lag_one(synthetic["speed"]) == pytest.approx(lag_one(record["speed"]), abs=0.01)


def test_lasting_gales_keep_their_autocorrelation():
    random = np.random.default_rng(0)
    weather = signal.lfilter([0.6], [1, -0.8], random.normal(size=3650))
    record = wind(3650).assign(speed=random.gamma(6, 0.4, 3650) + 6 * np.maximum(weather - 0.7, 0))
    result = fit_sarima(record, (1, 0, 1))
    assert result.stations[0].simulation.adjustment.persistence > 0.1
    assert lag_one(result.simulations()["speed"]) == pytest.approx(lag_one(record["speed"]), abs=0.02)


def test_sheltered_german_stations_keep_their_autocorrelation():
    table = pd.read_csv(outside_data("germany") / "daily_mean.csv.gz", nrows=20_000, parse_dates=["time"])
    for number in (125, 232):
        record = table[table["id"] == number]
        recorded = lag_one(record.set_index("time")["speed"].asfreq("D"))
        assert lag_one(fit_sarima(record).simulations()["speed"]) == pytest.approx(recorded, abs=0.02)


def test_without_a_transform_the_fitted_model_runs_as_it_is():
    record = wind(3000).assign(speed=arima_values(Order(ar=1), [0.6], 3000, seed=0, level=10))
    result = fit_sarima(record, (1, 0, 0), transform="none", years=200)
    row = result.models().iloc[0]
    speeds = result.simulations()["speed"]
    assert result.stations[0].simulation.adjustment is None
    assert lag_one(speeds) == pytest.approx(row["ar1"], abs=0.01)
    assert speeds.mean() == pytest.approx(row["const"] / (1 - row["ar1"]), rel=0.005)
    assert speeds.var() == pytest.approx(row["sigma2"] / (1 - row["ar1"] ** 2), rel=0.03)


def test_a_single_year_is_not_forced_to_the_average():
    model = fit_sarima(wind(3650), (1, 0, 0), years=0).stations[0].model
    means = [simulate(model, 1, seed).runs[0].mean() for seed in range(20)]
    assert np.std(means) == pytest.approx(by(wind(36_500), "year").mean().std(), rel=0.4)


def test_the_seed_and_the_name_alone_decide_a_stations_years():
    def years(names, seed):
        frame = pd.concat([umudike().assign(station=name) for name in names])
        rows = fit_sarima(frame, (1, 0, 0), seed=seed).simulations()
        return {name: rows[rows["station"] == name]["speed"].tolist() for name in names}

    both = years("ab", 1)
    assert both["b"] == years("b", 1)["b"]
    assert both["b"] != both["a"]
    assert both["b"] != years("b", 2)["b"]


def test_a_part_of_a_year_is_warned_about():
    log = Recorder()
    fit_sarima(wind(90), (1, 0, 0), progress=log)
    assert any("no Apr to Dec" in warning for warning in log.warnings)
