"""Whether monthly or yearly values of unknown kind are means or maxima, and how sure that is."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..progress import Progress
from ..wording import named_stations
from .record import StationRecord
from .timing.calendar import MONTH

_LEAST_OF_MAXIMA = 6.0
_MOST_OF_MEANS = 16.0
"""m/s, both for the average of the middle station. Between them, either kind is possible."""
_REMEDY = 'To say what they are, add a field named kind that holds "mean", "maximum" or "gust".'


def are_maxima(records: Sequence[StationRecord], are_fitted_as_maxima: bool, progress: Progress) -> bool:
    """By their level, or else as they are fitted. It warns of a guess, and of a fit that the level belies."""
    levels = {
        record.name: valid.speeds.mean()
        for record in records
        if not record.kinds and (record.step or 0) >= MONTH
        if len((valid := record.without_gaps()).dated()[0]) > 1
    }
    if not levels:
        return are_fitted_as_maxima
    level = float(np.median(list(levels.values())))
    opening = (
        f"The records do not say whether the monthly or yearly values are means or maxima at "
        f"{named_stations(levels)}. At about {level:.1f} m/s they"
    )
    if level > _MOST_OF_MEANS:
        if are_fitted_as_maxima:
            progress.info(f"{opening} are too high for means, and are taken as maxima.")
        else:
            progress.warn(
                f"{opening} are too high for means, and are called maxima. Their mean is not the wind's. "
                f"For return levels, fit them with RETURN_PERIODS. {_REMEDY}"
            )
        return True
    if level < _LEAST_OF_MAXIMA:
        if are_fitted_as_maxima:
            progress.warn(
                f"{opening} are too low for maxima, and are called means, though RETURN_PERIODS has them "
                f"fitted as maxima are. {_REMEDY}"
            )
        else:
            progress.info(f"{opening} are too low for maxima, and are taken as means.")
        return False
    guess = "maxima, since return levels are wanted" if are_fitted_as_maxima else "means"
    progress.warn(f"{opening} could be either, and are guessed to be {guess}. {_REMEDY}")
    return are_fitted_as_maxima
