import re

import numpy as np
import pytest
from drawn import figures
from wind_records import ireland

from windkrige.core.distributions.fit_distributions import fit_distributions
from windkrige.core.distributions.settings import FitSettings
from windkrige.core.records.record import StationRecord
from windkrige.core.report.fit_report import fit_report


def test_the_fit_report_has_every_plot_and_names_kappas_case(without_matplotlib):
    result = fit_distributions(
        ireland(["VAL", "BIR"]), FitSettings(["kappa", "gev"], aggregate="monthly_max")
    )
    html = fit_report(result, ["Take care."])
    network, *stations = [figure.text for figure in figures(html)]
    assert re.search("Cullen and Frey.*L-moment ratio", network)
    assert len(stations) == 2
    assert all(
        re.search("Histogram.*Probability plot.*Growth curve.*Probability plot", each) for each in stations
    )
    assert html.count("nearest special case is the") == 2
    assert f"{result.best['rl50'].max():.2f} m/s (VAL)" in html
    assert "Take care." in html


def test_the_band_is_as_wide_as_the_stated_error():
    result = fit_distributions(
        [StationRecord("a", np.random.default_rng(0).gumbel(25, 3, 40))], FitSettings(["kappa"])
    )
    station = result.stations[0]
    assert station.speed_errors(station.fits[0], np.array([0.8]))[0] == pytest.approx(
        result.best.loc[0, "ws20_se"], rel=0.05
    )


def test_the_key_explains_fields_that_the_table_has():
    settings = FitSettings(aggregate="annual_max", exceedance=[10], return_periods=[25])
    html = fit_report(fit_distributions(ireland(["VAL"]), settings))
    assert "ws10 is the daily mean exceeded in 10% of years. rl25 is the 25-year daily mean." in html
    assert not re.search(r"\b(ws20|rl50) ", html)
