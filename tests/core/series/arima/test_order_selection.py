"""The tests that decide on differences, against statsmodels and scipy."""

import warnings

import numpy as np
import pytest
from scipy import stats
from wind_series import arima_values

from windkrige.core.series.arima.order import Order
from windkrige.core.series.arima.order_selection import choose_differences


def test_a_persistent_series_is_differenced_where_kpss_rejects_a_steady_level():
    tools = pytest.importorskip("statsmodels.tsa.stattools")
    verdicts = []
    for seed in range(60):
        values = arima_values(Order(ar=1), [0.96], 100, seed)
        if tools.acf(values, nlags=1)[1] <= 0.86:
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of p-values beyond its table.
            statistic, _, _, critical = tools.kpss(values, nlags=4)
        order, _ = choose_differences(values, season=1)
        verdicts.append(statistic > critical["5%"])
        assert order.differences == verdicts[-1], seed
    assert 0 < sum(verdicts) < len(verdicts)


@pytest.mark.parametrize(("swing", "differences"), [(0.3, 0), (1.0, 1)])
def test_a_season_is_judged_by_the_analysis_of_variance(swing, differences):
    values = np.random.default_rng(0).normal(size=96) + swing * np.sin(np.arange(96) * np.pi / 6)
    p_value = stats.f_oneway(*values.reshape(8, 12).T).pvalue
    order, reasons = choose_differences(values, season=12)
    assert f"(p = {p_value:.2g})" in reasons[0]
    assert order.seasonal_differences == differences == (p_value < 0.01)
