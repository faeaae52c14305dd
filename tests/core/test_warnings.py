"""A library's warning that our code must change fails the tests, long before it becomes an error."""

import warnings

import pytest


@pytest.mark.parametrize("module", ["windkrige.core.records.timing.calendar", __name__])
@pytest.mark.parametrize("kind", [DeprecationWarning, PendingDeprecationWarning, FutureWarning])
def test_a_deprecation_in_our_code_is_an_error(module, kind):
    with pytest.raises(kind):
        warnings.warn_explicit("this will stop working", kind, "file.py", 1, module)
