import numpy as np
from maps import on_uganda, predictions
from networks import EXPECTED


def test_idw_matches_gstat_and_gives_its_power():
    np.testing.assert_allclose(predictions("idw", POWER=2)["pred"], EXPECTED["idw2"], atol=1e-7)
    np.testing.assert_allclose(
        predictions("idw", POWER=3, MAX_POINTS=8)["pred"], EXPECTED["idw3_8"], atol=1e-7
    )
    power = on_uganda("idw", CELL_SIZE=50_000)["FITTED_POWER"]
    rmse = [on_uganda("leaveoneout", METHODS=["idw"], POWER=power + step)["RMSE"] for step in (0, -0.2, 0.2)]
    assert rmse[0] == min(rmse)
