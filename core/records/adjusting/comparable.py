"""Records as statistics, fits and the atlas take them."""

from __future__ import annotations

from dataclasses import replace

from ...progress import Progress, Stage
from ..screening.screen import Records, ScreenedRecords, screen
from .heights import at_one_height
from .seasons import with_all_seasons


def comparable(records: Records, unit: str, progress: Progress) -> ScreenedRecords:
    """Screened, at one height, and with season factors. Records from here come back as they are."""
    screened = screen(records, unit, Stage(progress, 0.0, 0.8))
    if screened.are_comparable:
        return screened
    levelled = at_one_height(screened, Stage(progress, 0.8, 0.9))
    return replace(with_all_seasons(levelled, Stage(progress, 0.9, 1.0)), are_comparable=True)
