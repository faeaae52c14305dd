"""The height at which each station's figures hold."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from ...progress import Progress, stages
from ...wording import listed, named_stations
from ..record import StationRecord
from ..screening.screen import ScreenedRecords
from ..shear import STANDARD_HEIGHT
from .masts import series_near


def at_own_heights(
    screened: ScreenedRecords, progress: Progress, near: float | None = None
) -> ScreenedRecords:
    """One series for each station, at a height where it measured.

    Of several, that is the nearest to the stated height, or else to `near`, or else to `common_height`.
    """
    records = _with_stated_height(screened.records, screened.height, progress)
    wanted = screened.height or near or common_height(records) or STANDARD_HEIGHT
    chosen = [series_near(record, wanted) for record, _ in stages(records, progress)]
    masts = [(given, own) for given, own in zip(records, chosen) if len(given.distinct_heights) > 1]
    if masts:
        progress.info(
            f"There are several heights at {named_stations(_describe_mast(*each) for each in masts)}. "
            "HEIGHT chooses among them."
        )
    return replace(screened, records=chosen)


def at_one_height(screened: ScreenedRecords, progress: Progress) -> ScreenedRecords:
    """With every station brought to one height. If no height is known, the records stay as they are."""
    records = at_own_heights(screened, progress).records
    height = screened.height or common_height(screened.records)
    if height is None:
        return replace(screened, records=records)
    records = with_assumed_height(records, progress)
    if moved := [each for each in records if each.height not in (height, None)]:
        where = named_stations(_describe_move(each, height) for each in moved)
        progress.warn(
            f"The speeds are brought to {height:g} m at {where}. The standard errors allow for it. "
            "Set HEIGHT for another height."
        )
    return replace(screened, records=[brought_to(record, height) for record in records])


def with_assumed_height(records: list[StationRecord], progress: Progress) -> list[StationRecord]:
    """For work that cannot do without a height."""
    warn_of_unknown_heights(records, progress)
    return [
        replace(_at(record, STANDARD_HEIGHT), is_height_assumed=True) if record.height is None else record
        for record in records
    ]


def warn_of_unknown_heights(records: list[StationRecord], progress: Progress) -> None:
    if unknown := [each.name for each in records if each.height is None and each.is_valid.any()]:
        progress.warn(
            f"The height of the measurements is unknown at {named_stations(unknown)}, so "
            f"{STANDARD_HEIGHT:g} m is assumed. Set HEIGHT if it is another."
        )


def common_height(records: list[StationRecord]) -> float | None:
    """That which most stations have, and of equals the nearest to the standard; None if none is known."""
    if not any(record.distinct_heights for record in records):
        return None
    used = [record for record in records if record.is_valid.any()]
    votes = Counter(height for record in used for height in record.distinct_heights or (STANDARD_HEIGHT,))
    return min(votes, key=lambda height: (-votes[height], abs(math.log(height / STANDARD_HEIGHT))))


def brought_to(record: StationRecord, height: float) -> StationRecord:
    """For a record of one height, by its own shear."""
    own = record.height
    if own is None or own == height:
        return record
    return replace(
        _at(record.scaled(record.shear.factor(own, height)), height),
        own_height=own,
        adjustment_error=math.hypot(record.adjustment_error, record.shear.relative_error(own, height)),
    )


def _with_stated_height(
    records: list[StationRecord], stated: float | None, progress: Progress
) -> list[StationRecord]:
    """It is that of the records that give none. It corrects records that all give one other height."""
    if stated is None:
        return records
    known = {height for record in records for height in record.distinct_heights}
    are_all_known = all(record.distinct_heights for record in records if record.is_valid.any())
    if are_all_known and len(known) == 1 and stated not in known:
        progress.warn(
            f"The records say that they were measured at {known.pop():g} m, but HEIGHT is {stated:g} m, and "
            "is used instead. Leave HEIGHT empty unless the records are wrong."
        )
        return [_at(record, stated) for record in records]
    return [record if record.distinct_heights else _at(record, stated) for record in records]


def _at(record: StationRecord, height: float) -> StationRecord:
    return replace(record, heights=np.broadcast_to(float(height), len(record.speeds)))


def _describe_mast(given: StationRecord, chosen: StationRecord) -> str:
    heights = listed(f"{height:g}" for height in sorted(given.distinct_heights))
    shear = f"shear {chosen.shear.exponent:.3f}" if chosen.shear.source == "measured" else "no usable shear"
    own_rows = np.count_nonzero(given.rows_by_height()[chosen.height or 0] & given.is_valid)
    filled = 1 - own_rows / np.count_nonzero(chosen.is_valid)
    note = f", {filled:.0%} filled in from the others" if filled > 0 else ""
    return f"{given.name}: {chosen.height:g} m out of {heights}, {shear}{note}"


def _describe_move(record: StationRecord, height: float) -> str:
    own = record.height or height
    error = record.shear.relative_error(own, height)
    return f"{record.name}: from {own:g} m, × {record.shear.factor(own, height):.2f} ± {error:.0%}"
