import numpy as np
import pandas as pd
import pytest
from checkout import REFERENCE
from networks import NESTED

from windkrige.core import InputError, Variogram, VariogramSettings, VariogramStructure

LINE = pd.read_csv(REFERENCE / "gstat_nested_line.csv")


def test_a_nested_semivariance_is_gstats():
    np.testing.assert_allclose(NESTED.semivariance(LINE["dist_km"].to_numpy(), 75), LINE["gamma"], atol=1e-9)


def test_the_covariance_between_places_is_the_sill_less_gstats_semivariance():
    origin = np.array([[400.0, 100.0]])
    steps = np.outer([0, *LINE["dist_km"]], [np.sin(np.radians(75)), np.cos(np.radians(75))])
    expected = 0.13 - LINE["gamma"]
    np.testing.assert_allclose(
        NESTED.covariance_between(origin, origin + steps), [[0.13, *expected]], atol=1e-9
    )
    np.testing.assert_allclose(
        NESTED.covariance(np.hypot(*(steps @ NESTED.axes).T)), [0.12, *expected], atol=1e-9
    )
    assert NESTED.covariance_between(origin, origin, with_nugget=False).item() == pytest.approx(0.12)


def test_a_nested_variogram_names_all_its_structures():
    assert str(NESTED) == (
        "spherical, nugget 0.01, sill 0.13, range 90 km along 30°, ratio 0.60; within that sill: "
        "spherical, partial sill 0.05, range 260 km; exponential, partial sill 0.03, range 600 km"
    )
    assert [each.partial_sill for each in NESTED.structures] == pytest.approx([0.04, 0.05, 0.03])


def test_structures_may_take_the_whole_sill_and_still_be_steadied():
    """0.1 + 0.2 is a hair above 0.3."""
    structures = [VariogramStructure("exponential", 0.1, 30), VariogramStructure("gaussian", 0.2, 60)]
    steadied = Variogram("linear", 0, 0.3, 10, nested=structures).steadied()
    assert 0 < steadied.nugget < 1e-9
    assert steadied.covariance(np.array([0.0]))[0] < 0.3
    assert steadied.covariance(np.array([3.0]))[0] == pytest.approx(0.1 * np.exp(-3) + 0.2 * np.exp(-0.75))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: Variogram("spherical", 0.5, 1, 10, nested=[VariogramStructure("linear", 0.6, 5)]),
            "above SILL",
        ),
        (lambda: Variogram("spherical", 0, 1, 10, nested=[("linear", 0.6, 5)]), "as VariogramStructure"),
        (lambda: VariogramStructure("linear", -0.1, 5), "partial sill of a nested structure is -0.1"),
        (lambda: VariogramStructure("linear", 0.1, 0), "range of a nested structure is 0"),
        (lambda: VariogramSettings("spherical", 0, 1, nested=NESTED.nested), "cannot be fitted"),
        (lambda: VariogramSettings("auto", 0, 1, 50, nested=NESTED.nested), "cannot be fitted"),
        (lambda: VariogramSettings("spherical", 0, 1, 50, 30, nested=NESTED.nested), "cannot be fitted"),
    ],
)
def test_impossible_structures_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
