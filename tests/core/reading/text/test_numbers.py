import numpy as np
import pytest

from windkrige.core.reading.text.numbers import parse_numbers


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["1,234", "3,5"], [1.234, 3.5]),
        (["1,234", "3.5"], [1234, 3.5]),
        (["1,234", "850"], [1234, 850]),
        (["1,234", "3"], [1.234, 3]),
        (["1.234,5", "1 234,5", ",5"], [1234.5, 1234.5, 0.5]),
        (["−3", "１２.５", "1e1", "1_0", "1.2.3", "inf"], [-3, 12.5, 10, np.nan, np.nan, np.nan]),
    ],
)
def test_a_column_settles_its_decimal_mark(texts, numbers):
    np.testing.assert_array_equal(parse_numbers(texts).values, numbers)
