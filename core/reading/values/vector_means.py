"""Components that may have been averaged before the speed was taken."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...progress import Progress
from ...records.timing.calendar import DAY
from ..components import SHORTEST_MONTH, monthly_components, vector_mean_warning
from ..rows import Rows


def check_vector_means(names: Sequence[str], rows: Rows, is_told: bool, progress: Progress) -> None:
    """`names` are empty unless the speeds come from components. With `is_told`, COLUMN names them."""
    if not names:
        return
    times = np.unique(rows.times[~np.isnat(rows.times)]).astype("datetime64[s]")
    days = np.diff(times).astype(np.int64).min(initial=np.iinfo(np.int64).max) / DAY
    if len(times) < 2 or days < 1:
        return
    if days >= SHORTEST_MONTH and not is_told:
        raise monthly_components(names)
    progress.warn(vector_mean_warning(names, "month" if days >= SHORTEST_MONTH else "day"))
