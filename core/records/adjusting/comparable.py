"""Records as statistics, fits and the atlas take them."""

from __future__ import annotations

from dataclasses import replace

from ...progress import Progress, Stage
from ..screening.screen import Records, ScreenedRecords, screen
from .heights import at_one_height


def comparable(records: Records, unit: str, progress: Progress) -> ScreenedRecords:
    """Screened, and at one height. Records that came from here come back as they are."""
    screened = screen(records, unit, Stage(progress, 0.0, 0.8))
    if screened.are_comparable:
        return screened
    return replace(at_one_height(screened, Stage(progress, 0.8, 1.0)), are_comparable=True)
