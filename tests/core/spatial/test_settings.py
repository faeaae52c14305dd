"""Every spatial setting that takes one of a few words."""

import pytest
from networks import SPHERICAL, uganda

from windkrige.core import (
    Covariates,
    InputError,
    KrigingSettings,
    Lags,
    TrendSettings,
    Variogram,
    VariogramSettings,
    VariogramStructure,
    leave_one_out,
)
from windkrige.core.spatial.variogram.file import StoredVariogram


@pytest.mark.parametrize(
    ("make", "misspelt", "right"),
    [
        (lambda word: Lags(estimator=word), "Matheron", "matheron"),
        (lambda word: TrendSettings(selection=word), "step", "stepwise"),
        (lambda word: TrendSettings(fit=word), "GLS", "gls"),
        (lambda word: Covariates(coordinates=word), "lat", "latitude"),
        (lambda word: KrigingSettings(transform=word), "ln", "log"),
        (lambda word: VariogramSettings(word), "Auto", "auto"),
        (lambda word: VariogramSettings(fit=word), "ml", "reml"),
        (lambda word: Variogram(word, 0, 1, 10), "Sph", "spherical"),
        (lambda word: VariogramStructure(word, 1, 10), "Exp", "exponential"),
        (lambda word: StoredVariogram(SPHERICAL, word), "Log", "log"),
        (lambda word: leave_one_out(uganda(), [word]), "IDW", "idw"),
        (lambda word: leave_one_out(uganda(), ["mean"]).of(word), "Mean", "mean"),
    ],
)
def test_a_misspelt_choice_is_refused_with_the_right_words(make, misspelt, right):
    make(right)
    with pytest.raises(InputError, match=f'"{misspelt}", which is not known.*{right}'):
        make(misspelt)
