import numpy as np
import pandas as pd
from recorder import Recorder

from windkrige.core.reading.text.heights import column_heights


def test_zero_and_missing_codes_are_no_heights():
    found = column_heights(pd.Series(["10 m", "0", "-999", "2,5"], name="height"), Recorder())
    np.testing.assert_array_equal(found, [10, np.nan, np.nan, 2.5])
