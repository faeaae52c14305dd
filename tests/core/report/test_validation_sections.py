import pandas as pd
import pytest

from windkrige.core.report.validation_sections import coverage_verdict


@pytest.mark.parametrize(
    ("count", "cover", "words"),
    [
        (9, 0.5, "cannot tell"),
        (100, 0.83, "too small"),
        (100, 0.85, "credible"),
        (100, 0.97, "on the large side"),
        (10_000, 0.88, "credible"),
    ],
)
def test_coverage_is_judged_against_chance(count, cover, words):
    assert words in coverage_verdict(pd.Series({"n": count, "cover90": cover}))
