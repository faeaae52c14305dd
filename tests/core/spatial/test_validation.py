import dataclasses

import numpy as np
import pytest
from networks import UGANDA, given, network, scattered, uganda
from recorder import Recorder

from windkrige.core import (
    IdwSettings,
    InputError,
    Neighbourhood,
    TrendSettings,
    fit_idw,
    fit_kriging,
    leave_one_out,
)


@pytest.mark.parametrize(
    "window", [Neighbourhood(), Neighbourhood(6), Neighbourhood(2, sectors=4), Neighbourhood(None, 2, 90)]
)
@pytest.mark.parametrize("transform", ["none", "log"])
@pytest.mark.parametrize("trend_fit", ["gls", "ols"])
def test_closed_form_equals_brute_force(window, transform, trend_fit):
    stations = uganda(covariates=["elevation", "lat"], errors=UGANDA["stdev"])
    kriging = given(transform=transform, trend=TrendSettings("all", fit=trend_fit), neighbourhood=window)
    closed, brute = (
        leave_one_out(stations, (), kriging, IdwSettings(2.5, 30, 0.5, window), refit).errors
        for refit in (False, True)
    )
    assert set(closed["method"]) == {"mean", "idw", "ordinary", "residual"}
    np.testing.assert_allclose(closed[["pred", "std_err"]], brute[["pred", "std_err"]], rtol=1e-8)


def test_a_covariate_that_marks_one_station_drops_out_of_its_fold():
    stations = network(uganda().xy, uganda().values, island=np.eye(35)[3], height=UGANDA["elevation"])
    closed, brute = (
        leave_one_out(stations, ["residual"], given(trend=TrendSettings("all")), refit=refit).errors
        for refit in (False, True)
    )
    np.testing.assert_allclose(closed[["pred", "std_err"]], brute[["pred", "std_err"]], rtol=1e-7)


def test_the_baseline_is_the_mean_of_the_others():
    values = uganda().values
    found = leave_one_out(uganda(), ["mean"]).errors
    others = [np.delete(values, row) for row in range(35)]
    np.testing.assert_allclose(found["pred"], np.mean(others, axis=1))
    np.testing.assert_allclose(found["std_err"], np.std(others, axis=1, ddof=1) * np.sqrt(1 + 1 / 34))


def test_scores_follow_their_definitions():
    validation = leave_one_out(uganda(), ["ordinary"], given())
    rows, scores = validation.of("ordinary"), validation.scores.iloc[0]
    error, observed = (rows["pred"] - rows["observed"]).to_numpy(), rows["observed"].to_numpy()
    reduced = error / rows["std_err"].to_numpy()
    expected = {
        "me": error.mean(),
        "mae_pct": 100 * np.abs(error).mean() / observed.mean(),
        "r2": 1 - (error**2).sum() / ((observed - observed.mean()) ** 2).sum(),
        "nrmse": np.sqrt((reduced**2).mean()),
        "mre": reduced.mean(),
        "cover90": (np.abs(reduced) < 1.6449).mean(),
    }
    assert scores[list(expected)].to_dict() == pytest.approx(expected)


def test_refitting_never_sees_the_station_left_out():
    stations = uganda().take(np.arange(12))
    validation, others = leave_one_out(stations, refit=True), stations.take(np.arange(1, 12))
    for method, fit in (("idw", fit_idw), ("ordinary", fit_kriging)):
        assert validation.of(method)["pred"][0] == pytest.approx(
            fit(others).predict(stations.xy[:1], {}).values[0]
        )


def test_a_gross_error_is_named():
    values = uganda().values.copy()
    assert leave_one_out(uganda(), kriging=given()).suspects().empty
    values[3] += 2
    assert (
        leave_one_out(dataclasses.replace(uganda(), values=values)).suspects()["station"].iloc[0] == "Entebbe"
    )


def test_on_noise_the_mean_wins():
    random = np.random.default_rng(0)
    assert (
        leave_one_out(
            network(scattered(random, 60), random.normal(size=60)), kriging=given(), idw=IdwSettings(2)
        ).best
        == "mean"
    )


def test_four_stations_still_validate_idw():
    progress, stations = Recorder(), uganda().take(np.arange(4))
    assert set(leave_one_out(stations, progress=progress).scores["method"]) == {"mean", "idw"}
    assert "Left out ordinary kriging" in progress.warnings[0]
    with pytest.raises(InputError, match="at least 5"):
        leave_one_out(stations, ["ordinary"])
