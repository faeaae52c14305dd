"""The speeds that a station's curves are fitted to: weighted, trimmed, and parted from the calms."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array
from ..progress import Progress, Stage
from ..records.record import StationRecord
from ..records.tally import Tally
from ..records.timing.weights import time_weights
from .settings import FitSettings
from .truncation import truncation_point


@dataclass(frozen=True)
class FittedSample:
    record: StationRecord
    """The rows that count, calms among them, as they were before the season factor."""
    weights: Array | None
    """Of those rows."""
    above_calm: Tally
    """Weighted, and times the season factor."""
    floor: float
    """m/s: where `above_calm` begins; 0 without a calm threshold."""
    calms: int
    """Rows."""
    calm_share: float
    """Of the time."""
    effective_size: float
    """Calms included."""
    outliers: int
    """Rows that were trimmed."""

    @classmethod
    def of(cls, record: StationRecord, settings: FitSettings, progress: Progress) -> FittedSample:
        """For a record without gaps."""
        weights = None if settings.of_maxima else time_weights(record)
        rows = Tally.of(record.speeds, Stage(progress, 0.0, 0.6))
        observed = rows.weighted(record.speeds, weights, Stage(progress, 0.6, 1.0))
        untrimmed = rows.size
        if settings.trim_outliers and rows.size:
            lower, upper = observed.fences()
            inside = (rows.values >= lower) & (rows.values <= upper)
            rows = rows.part(inside)
            observed = observed.part(inside)
            kept = (record.speeds >= lower) & (record.speeds <= upper)
            record = record.take(kept)
            weights = None if weights is None else weights[kept]
        threshold = settings.calm
        if record.own_height and record.height:
            # It is the sensor's, so it goes where the speeds went.
            threshold *= record.shear.factor(record.own_height, record.height)
        # A speed that equals the threshold stays a calm after a change of unit.
        is_calm = rows.values <= threshold * (1 + 1e-7)
        return cls(
            record=record,
            weights=weights,
            above_calm=observed.part(~is_calm).scaled(record.season_factor),
            floor=truncation_point(threshold, rows.part(~is_calm)) * record.season_factor,
            calms=rows.part(is_calm).size,
            calm_share=observed.part(is_calm).total / observed.total if rows.size else 0.0,
            effective_size=observed.total,
            outliers=untrimmed - rows.size,
        )
