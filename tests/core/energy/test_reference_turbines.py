import re

import numpy as np
import pytest
from checkout import ROOT

from windkrige.core import InputError, reference_turbine
from windkrige.core.energy.reference_turbines import reference_turbine_ids

# The mean kW under a Weibull of scale 8 m/s and shape 2, by quadrature over turbine-models' own files.
MEAN_KILOWATTS = {
    "nrel_20kw_12": 10.0269,
    "nrel_100kw_28": 49.0238,
    "nrel_2.3mw_113": 1004.38,
    "nrel_3.3mw_148": 1658.36,
    "iea_3.4mw_130": 1475.94,
    "nrel_4mw_150": 1748.83,
    "nrel_5mw_126": 1725.28,
    "nrel_7mw_200": 3080.19,
    "nrel_8mw_180": 3134.42,
    "nrel_12mw_214": 4369.86,
    "iea_15mw_240": 5781.57,
}


@pytest.mark.parametrize("turbine", MEAN_KILOWATTS)
def test_a_design_yields_what_its_source_does_and_is_as_the_manual_says(turbine):
    curve = reference_turbine(turbine)
    assert curve.mean_under_weibull(8.0, 2.0) == pytest.approx(MEAN_KILOWATTS[turbine], rel=2e-4)
    row = f"| {curve.rated_kilowatts:,.0f} | {curve.rotor_diameter:g} | {curve.hub_height:g} |"
    manual = (ROOT / "docs" / "turbines.md").read_text(encoding="utf-8")
    assert re.search(f"`{turbine}`.*{re.escape(row)}", manual)
    assert turbine.endswith(f"_{curve.rotor_diameter:.0f}")
    # Every bend costs time in each cell of a map.
    assert len(curve.speeds) <= 35


def test_every_design_is_tested_and_an_unknown_one_lists_them():
    assert reference_turbine_ids() == tuple(MEAN_KILOWATTS)
    with pytest.raises(InputError, match=r"nrel_20kw_12, .*iea_15mw_240"):
        reference_turbine("vestas")


def test_changing_a_curve_does_not_change_the_design():
    reference_turbine("nrel_5mw_126").kilowatts[:] = 0
    assert reference_turbine("nrel_5mw_126").at(np.array(15.0)) == pytest.approx(5000, rel=1e-3)
