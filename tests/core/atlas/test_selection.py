import numpy as np
import pandas as pd
from networks import network, scattered
from recorder import Recorder

from windkrige.core.atlas.selection import choose, kriging_candidates, nested_validation


def test_choosing_among_useless_covariates_does_not_flatter_the_reported_error():
    """The values are noise of standard deviation 1, so no method can truly miss by less."""
    plain, nested = [], []
    for seed in range(6):
        random = np.random.default_rng(seed)
        noise = {f"c{number}": random.normal(size=16) for number in range(15)}
        values = random.normal(size=16)
        stations = network(scattered(random, 16), 8 + (values - values.mean()) / values.std(ddof=1), **noise)
        plain.append(
            choose(stations, kriging_candidates(stations, True), Recorder()).comparison.scores["rmse"][0]
        )
        nested.append(
            np.sqrt(np.mean((nested_validation(stations, Recorder()).values - stations.values) ** 2))
        )
    assert np.mean(plain) < 0.9 < 1.0 < np.mean(nested)


def test_the_trend_stops_a_tenth_beyond_the_stations():
    """The stations stand at 0 to 1,000 m, where the wind is 4 m/s and 4 more for each 1,000 m."""
    random = np.random.default_rng(0)
    heights = np.linspace(0, 1000, 12)
    speeds = 4 + 0.004 * heights + random.normal(0, 0.005, 12)
    stations = network(scattered(random, 12), speeds, height=heights)
    mapper = choose(stations, kriging_candidates(stations, True), Recorder())
    places = pd.DataFrame({"height": [-800.0, -50, 500, 1050, 3000]})
    found = mapper.predict(scattered(random, 5), places)
    np.testing.assert_allclose(found.values, [3.6, 3.8, 6, 8.2, 8.4], atol=0.02)
