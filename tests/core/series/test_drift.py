"""Forecasts and synthetic years that leave the record's levels are named."""

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder
from wind_series import umudike, wind

from windkrige.core.series.sarima import fit_sarima

SEASONAL = ((0, 0, 0), (0, 1, 1, 12))


def months(first, last, seed=0):
    speeds = np.linspace(first, last, 120) + 0.7 * np.cos(np.arange(120) * np.pi / 6)
    noise = np.random.default_rng(seed).normal(0, 0.2, 120)
    return pd.DataFrame({"time": pd.date_range("2001", periods=120, freq="MS"), "speed": speeds + noise})


@pytest.mark.parametrize(
    ("record", "orders", "settings", "cause"),
    [
        (months(6, 3), SEASONAL, {"horizon": 240}, "CONSTANT off"),
        (months(3, 6), SEASONAL, {"horizon": 240}, "CONSTANT off"),
        (months(6, 3), ((0, 2, 1),), {"horizon": 240, "constant": False}, "the differences carry"),
        (months(5, 5), ((1, 0, 0),), {"horizon": 240, "constant": False}, "Switch CONSTANT on"),
        (months(6, 3)[["speed"]], SEASONAL, {"horizon": 240}, "CONSTANT off"),
        (
            wind(1500).assign(speed=lambda rows: rows["speed"] + np.linspace(0, 6, 1500)),
            ((0, 1, 1),),
            {"horizon": 5000},
            "CONSTANT off",
        ),
    ],
    ids=["falling", "rising", "two differences", "no mean", "no times", "anomalies"],
)
def test_a_drifting_forecast_is_named_with_its_cause(record, orders, settings, cause):
    log = Recorder()
    status = fit_sarima(record, *orders, **settings, years=0, progress=log).models()["status"][0]
    (warning,) = [each for each in log.warnings if "forecast drifts" in each]
    assert status.startswith("ok; the forecast drifts")
    assert cause in status
    assert cause in warning


def test_the_note_gives_the_levels_and_the_first_bad_step():
    record = months(3, 6)
    result = fit_sarima(record, *SEASONAL, horizon=240, years=0)
    levels = result.forecasts()["speed"].rolling(12).mean()
    recorded = record["speed"].rolling(12).mean()
    step = (levels > 1.25 * recorded.max()).idxmax() + 1
    status = result.models()["status"][0]
    assert f"level of {levels.iloc[-1]:.1f} m/s" in status
    assert f"between {recorded.min():.1f} and {recorded.max():.1f}" in status
    assert f"from step {step} (" in status
    assert not fit_sarima(record, *SEASONAL, horizon=step - 1, years=0).stations[0].drifts


def test_the_remedy_works():
    for orders, constant in [(SEASONAL, False), (((1, 0, 0),), True)]:
        result = fit_sarima(months(6, 3), *orders, constant=constant, horizon=240, years=0)
        assert not result.stations[0].drifts
        assert result.forecasts()["speed"].min() > 2


def test_ordinary_records_raise_no_alarm():
    records = [umudike(), *(months(5, 5, seed) for seed in range(5))]
    frame = pd.concat([record.assign(station=str(number)) for number, record in enumerate(records)])
    result = fit_sarima(frame, *SEASONAL, horizon=60, years=300)
    assert not any(station.drifts for station in result.stations)


def test_synthetic_years_far_from_any_real_one_are_named():
    result = fit_sarima(months(7, 2), *SEASONAL, years=500)
    annual = result.simulations()["speed"].to_numpy().reshape(-1, 12).mean(axis=1)
    assert f"annual means drift from {annual.min():.1f} to {annual.max():.1f}" in result.models()["status"][0]
