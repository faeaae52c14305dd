import numpy as np
import pandas as pd
from scipy import stats

from windkrige.core import PowerCurve, Turbine, energy_at_stations

CURVE = ([0, 3, 4, 6, 9, 12, 25], [0, 0, 60, 350, 1200, 2000, 2000])


def test_records_agree_with_their_weibull_and_a_bad_station_keeps_its_row():
    speeds = stats.weibull_min(2, scale=6).ppf((np.arange(50_000) + 0.5) / 50_000)
    turbine = Turbine(curve=PowerCurve.of(*CURVE))
    table = energy_at_stations(
        pd.DataFrame({"station": ["good"] * 50_000 + ["empty"], "speed": [*speeds, -999]}), turbine
    )
    np.testing.assert_allclose(
        table.iloc[0, 2:].astype(float), turbine.from_weibull(np.array(6.0), np.array(2.0)), rtol=1e-3
    )
    assert table.iloc[1, 2:].isna().all()
