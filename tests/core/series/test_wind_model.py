"""The choice of order, forecasts in m/s, and many stations at once."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from recorder import Recorder
from wind_series import arima_values, umudike, wind

from windkrige.core import CancelledError, InputError
from windkrige.core.report.series_report import sarima_report
from windkrige.core.series.arima.order import Order
from windkrige.core.series.sarima import fit_sarima


def monthly(values):
    return pd.DataFrame({"time": pd.date_range("1950", periods=len(values), freq="MS"), "speed": values})


def test_umudike_gets_the_papers_order_and_the_reason():
    log = Recorder()
    assert fit_sarima(umudike(), years=0, progress=log).models()["order"][0] == "(1,0,1)(0,1,1)12"
    assert all(words in log.infos[0] for words in ("monthly", "cycle of 12 steps", "AICc"))
    assert any("boundary" in warning for warning in log.warnings)


@pytest.mark.parametrize(
    ("order", "coefficients"),
    [(Order(), []), (Order(2, 0, 0), [0.9, -0.5]), (Order(0, 0, 1), [0.7]), (Order(0, 1, 1), [0.5])],
    ids=str,
)
def test_a_known_order_is_found(order, coefficients):
    values = arima_values(order, coefficients, 600, seed=0, level=200)
    assert fit_sarima(monthly(values), years=0).models()["order"][0] == str(order)


def test_a_given_seasonal_order_is_kept_while_the_rest_is_chosen():
    assert fit_sarima(umudike(), None, (1, 1, 0, 12), years=0).models()["order"][0].endswith("(1,1,0)12")


def test_without_a_transform_hours_have_a_season_of_24():
    assert (
        fit_sarima(wind(600, "h", memory=0.3), transform="none", years=0).models()["order"][0].endswith(")24")
    )


def test_an_hourly_forecast_has_the_daily_cycle_back():
    frame = wind(17_520, "h", memory=0.9)
    forecast = fit_sarima(frame, (2, 0, 0), horizon=240, years=0).forecasts()
    assert forecast["time"][0] == pd.Timestamp("2003-01-01")
    winter = frame[frame["time"].dt.month.isin([12, 1])]
    usual = winter.groupby(winter["time"].dt.hour)["speed"].mean()
    np.testing.assert_allclose(forecast["speed"][-24:], usual, rtol=0.12)
    assert forecast["speed"][-24:].to_numpy().argmax() in (14, 15, 16)


def test_intervals_hold_their_share_of_what_follows():
    frame = wind(3650 + 7300, seed=1)
    forecast = fit_sarima(frame[:3650], (1, 0, 0), horizon=7300, level=80, years=0).forecasts()
    later = frame["speed"][3650:].to_numpy()
    assert (later < forecast["lower"]).mean() == pytest.approx(0.1, abs=0.025)
    assert (later > forecast["upper"]).mean() == pytest.approx(0.1, abs=0.025)
    assert forecast["speed"].mean() == pytest.approx(frame["speed"][:3650].mean(), rel=0.005)


def test_codes_are_gone_before_months_are_averaged():
    frame = wind(1461)
    coded = frame.assign(speed=frame["speed"].mask(frame.index == 40, 999.9))
    station = fit_sarima(coded, (0, 0, 0), aggregation="monthly_mean", years=0).stations[0]
    assert station.series.values[1] == pytest.approx(frame["speed"][31:59].drop(40).mean())


def test_rows_without_times_are_fitted_in_their_order():
    log = Recorder()
    result = fit_sarima(umudike()[["speed"]], (1, 0, 1), (0, 1, 1, 12), progress=log)
    assert result.models()["loglik"][0] == pytest.approx(-416.31, abs=0.01)
    assert result.forecasts()["step"].tolist() == list(range(1, 13))
    assert result.simulations().empty
    assert any("TIME_FIELD" in warning for warning in log.warnings)


def test_progress_never_goes_back_and_cancels():
    log = Recorder()
    frame = pd.concat([wind(500, seed=seed).assign(station=seed) for seed in range(2)])
    fit_sarima(frame, progress=log)
    assert np.diff(log.fractions).min() > -1e-9
    assert np.diff(log.fractions).max() < 0.1
    with pytest.raises(CancelledError):
        fit_sarima(frame, progress=Recorder(cancel_after=0.2))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"years": 100_000}, "Lower YEARS to 27,379"),
        ({"horizon": 0}, "HORIZON"),
        ({"level": 100}, "LEVEL"),
        ({"seed": -1}, "SEED"),
        ({"transform": "log"}, "TRANSFORM"),
    ],
)
def test_bad_settings_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        fit_sarima(wind(100), **options)


ODD_SPEEDS = {
    "wind": lambda speeds: speeds,
    "nearly always calm": lambda speeds: speeds * (speeds > np.quantile(speeds, 0.9)),
    "one breath": lambda speeds: 1.0 * (np.arange(len(speeds)) == 9),
    "two values": lambda speeds: 1.0 + np.arange(len(speeds)) % 2,
    "a ramp": lambda speeds: 0.1 * np.arange(len(speeds)),
    "a pure cycle": lambda speeds: 5 + np.sin(np.arange(len(speeds)) * np.pi / 6),
    "a step": lambda speeds: speeds + 20 * (np.arange(len(speeds)) > len(speeds) / 2),
    "every other missing": lambda speeds: np.where(np.arange(len(speeds)) % 2, np.nan, speeds),
}


@settings(max_examples=40)
@given(
    st.sampled_from(sorted(ODD_SPEEDS)),
    st.sampled_from(["h", "D", "7D", "MS", "YS"]),
    st.sampled_from([16, 26, 60, 150]),
    st.sampled_from([(None, None), ((0, 0, 0), None), ((1, 1, 1), None), ((1, 0, 0), (0, 1, 1, 12))]),
    st.sampled_from(["auto", "none"]),
    st.booleans(),
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_odd_records_get_a_status_or_usable_numbers(kind, step, length, orders, transform, constant):
    frame = wind(length, step, start="1870-01-01")
    frame["speed"] = ODD_SPEEDS[kind](frame["speed"].to_numpy())
    result = fit_sarima(frame, *orders, transform=transform, constant=constant, years=2)
    row = result.models().iloc[0]
    forecast = result.forecasts()
    assert row["status"].startswith("ok") == np.isfinite(row["loglik"]) == bool(len(forecast))
    assert ((forecast["lower"] >= 0) & (forecast["lower"] <= forecast["upper"])).all()
    speeds = np.r_[forecast["speed"], result.simulations()["speed"]]
    assert np.all(np.isfinite(speeds) & (speeds >= 0))


def test_the_report_is_bounded_and_keeps_names_as_text():
    frame = pd.concat([umudike().assign(station=f"<b>${number}$") for number in range(9)])
    html = sarima_report(fit_sarima(frame, (1, 0, 0)), ["<i>careful"], in_full=1)
    assert html.count("<img") == 5
    assert "The first 1 of 9" in html
    assert "&lt;b&gt;$8$" in html
    assert "<b>" not in html
    assert "<i>" not in html
