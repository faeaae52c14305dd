import dataclasses

import numpy as np
import pytest
from networks import (
    LEFT_OUT,
    NESTED,
    SPHERICAL,
    UGANDA,
    given,
    network,
    scattered,
    uganda,
)
from recorder import Recorder

from windkrige.core import (
    IdwSettings,
    InputError,
    Lags,
    Neighbourhood,
    TrendSettings,
    Variogram,
    fit_idw,
    fit_kriging,
    leave_one_out,
)
from windkrige.core.spatial.kriging.spatial_model import fit_spatial_model
from windkrige.core.spatial.variogram.lags import modified_cressie


@pytest.mark.parametrize("refit", [False, True])
@pytest.mark.parametrize(
    ("case", "kriging"),
    [
        ("errors", given()),
        ("nested", given(NESTED)),
        ("nested8", given(NESTED, neighbourhood=Neighbourhood(8))),
    ],
)
def test_predictions_and_reduced_errors_match_gstat(case, kriging, refit):
    stations = uganda(errors=UGANDA["stdev"] if case == "errors" else None)
    found = leave_one_out(stations, ["ordinary"], kriging, refit=refit).of("ordinary")
    np.testing.assert_allclose(found[["pred", "reduced"]], LEFT_OUT[[case, f"{case}_reduced"]], atol=1e-7)


@pytest.mark.parametrize(
    "window", [Neighbourhood(), Neighbourhood(6), Neighbourhood(2, sectors=4), Neighbourhood(None, 2, 90)]
)
@pytest.mark.parametrize("transform", ["none", "log"])
@pytest.mark.parametrize("trend_fit", ["gls", "ols"])
def test_closed_form_equals_brute_force(window, transform, trend_fit):
    stations = uganda(covariates=["elevation", "lat"], errors=UGANDA["stdev"])
    kriging = given(transform=transform, trend=TrendSettings("all", fit=trend_fit), neighbourhood=window)
    idw = IdwSettings(2.5, 30, 0.5, window)
    closed = leave_one_out(stations, (), kriging, idw).errors
    brute = leave_one_out(stations, (), kriging, idw, refit=True).errors
    assert set(closed["method"]) == {"mean", "idw", "ordinary", "residual"}
    np.testing.assert_allclose(closed[["pred", "std_err"]], brute[["pred", "std_err"]], rtol=1e-8)


def test_a_covariate_that_marks_one_station_drops_out_of_its_fold():
    stations = network(uganda().xy, uganda().values, island=np.eye(35)[3], height=UGANDA["elevation"])
    kriging = given(trend=TrendSettings("all"))
    closed = leave_one_out(stations, ["residual"], kriging).errors
    brute = leave_one_out(stations, ["residual"], kriging, refit=True).errors
    np.testing.assert_allclose(closed[["pred", "std_err"]], brute[["pred", "std_err"]], rtol=1e-7)


def test_the_baseline_is_the_mean_of_the_others():
    values = uganda().values
    found = leave_one_out(uganda(), ["mean"]).errors
    others = [np.delete(values, row) for row in range(35)]
    np.testing.assert_allclose(found["pred"], np.mean(others, axis=1))
    np.testing.assert_allclose(found["std_err"], np.std(others, axis=1, ddof=1) * np.sqrt(1 + 1 / 34))


def test_scores_follow_their_definitions():
    validation = leave_one_out(uganda(), ["ordinary"], given())
    rows = validation.of("ordinary")
    scores = validation.scores.iloc[0]
    error = (rows["pred"] - rows["observed"]).to_numpy()
    observed = rows["observed"].to_numpy()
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
    validation = leave_one_out(stations, refit=True)
    others = stations.take(np.arange(1, 12))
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
    progress = Recorder()
    stations = uganda().take(np.arange(4))
    assert set(leave_one_out(stations, progress=progress).scores["method"]) == {"mean", "idw"}
    assert "Left out ordinary kriging" in progress.warnings[0]
    with pytest.raises(InputError, match="at least 5"):
        leave_one_out(stations, ["ordinary"])


@pytest.mark.parametrize(
    ("field", "parameters", "rmse", "rvar", "cressie"),
    [
        ("ws95", (0.025, 0.114, 295.8), 0.2372, 0.9984, 0.279),
        ("ws80", (0.017, 0.107, 212.4), 0.2438, 1.0581, 0.370),
        ("ws50", (0.020, 0.118, 185.5), 0.2598, 0.9869, 0.294),
        ("ws20", (0.024, 0.130, 184.1), 0.2691, 0.9269, 0.215),
    ],
)
def test_the_uganda_papers_models(field, parameters, rmse, rvar, cressie):
    stations = uganda(field)
    settings = given(Variogram(SPHERICAL.model, *parameters))
    scores = leave_one_out(stations, ["ordinary"], settings).scores.iloc[0]
    assert (round(scores["rmse"], 4), round(scores["rvar"], 4)) == (rmse, rvar)
    assert (
        round(modified_cressie(fit_spatial_model(stations, settings).lags(stations, Lags(34.1, 20))), 3)
        == cressie
    )


def test_the_defaults_beat_idw_and_automap():
    """automap's leave-one-out RMSE is 0.328, and that of IDW with power 2 is 0.286."""
    validation = leave_one_out(uganda())
    assert validation.best == "ordinary"
    assert validation.scores["rmse"][0] <= 0.27
