import pandas as pd
import pytest
from layers import as_frame, memory_layer, run
from maps import GIVEN, polygons, predictions, stations, targets


def test_suggestions_lie_in_the_mask_and_carry_the_kriging_error():
    mask = polygons("POLYGON((300000 150000,600000 150000,600000 400000,300000 400000,300000 150000))")
    found = as_frame(
        run("suggeststations", INPUT=stations(), FIELD="ws50", COUNT=4, MASK=mask, OUTPUT="memory:", **GIVEN)[
            "OUTPUT"
        ]
    )
    places = found.rename(columns={"_x": "x", "_y": "y"})
    assert found["rank"].tolist() == [1, 2, 3, 4]
    assert (places["x"].between(3e5, 6e5) & places["y"].between(1.5e5, 4e5)).all()
    assert found["std_err"][0] == pytest.approx(predictions(TARGETS=targets(places), **GIVEN)["std_err"][0])
    assert 1 - found["total_pct"].iloc[-1] / 100 == pytest.approx((1 - found["gain_pct"] / 100).prod())


def test_candidates_in_another_crs_keep_their_fields():
    sites = pd.DataFrame(
        {
            "site": ["beside Entebbe", "the empty north"],
            "rank": ["x", "y"],
            "lon": [32.48, 33.2],
            "lat": [0.07, 2.9],
        }
    )
    settings = {"CANDIDATES": memory_layer(sites, "lon", "lat"), "COUNT": 1, "OUTPUT": "memory:", **GIVEN}
    found = as_frame(run("suggeststations", INPUT=stations(), FIELD="ws50", **settings)["OUTPUT"]).iloc[0]
    assert (found["site"], found["rank_1"], found["rank"], found["_x"]) == ("the empty north", "y", 1, 33.2)
