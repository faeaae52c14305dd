"""The NetCDF files of one import. All are listed before any is read, since u and v may come apart."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from ...errors import InputError
from ...progress import Progress, Stage, stages
from ...wording import counted, listed
from ..files import File
from ..merging import MAX_VALUES
from ..rows import Part
from ..settings import ReadSettings
from .cells import HOW_TO_CUT, GridCut
from .classic import check_whole
from .fields import NO_WIND, GridField, fields_of
from .one_grid import OneGrid
from .quantities import SPEEDS
from .stored import GridOpener


class GridFiles:
    def __init__(self, open_grid: GridOpener, cut: GridCut, cleanup: ExitStack) -> None:
        """`cleanup` is given the folder that an archive's members are unpacked to."""
        self._open = open_grid
        self._cut = cut
        self._cleanup = cleanup
        self._folder: Path | None = None
        self._groups: dict[tuple[bytes, bytes, str], list[GridField]] = {}
        self._without_wind: dict[str, InputError] = {}
        self.count = 0

    def add(self, file: File) -> None:
        self.count += 1
        try:
            path = file.path or self._saved(file.content)
            check_whole(path)
        except OSError as error:
            raise InputError(
                f"It could not be unpacked or opened: {error.strerror}. Check the space for temporary files."
            ) from None
        with self._open(path) as variables:
            fields, problem = fields_of(file.name, path, variables)
        if problem is not None:
            self._without_wind[file.name] = problem
        for field in fields:
            grid = (field.axes.lon.tobytes(), field.axes.lat.tobytes(), field.period)
            self._groups.setdefault(grid, []).append(field)

    def outcomes(self, settings: ReadSettings, progress: Progress) -> Iterator[tuple[str, Part | InputError]]:
        """What each file gave. Too large a request is refused before a value is read."""
        if self._cut.extent is not None and not self.count:
            progress.warn("EXTENT is not used: it cuts NetCDF files only, and FILES has none.")
        grids = []
        problems = dict(self._without_wind)
        for fields in self._groups.values():
            labels = list(dict.fromkeys(field.label for field in fields if field.quantity in SPEEDS))
            try:
                if labels:
                    grids.append(OneGrid(fields, self._open, self._cut, settings, Stage(progress, 0.0, 0.0)))
            except InputError as error:
                problems.update(dict.fromkeys(labels, error))
        size = sum(grid.size for grid in grids)
        if size > MAX_VALUES:
            raise InputError(
                f"The NetCDF files would give {size:,} values, and the limit is {MAX_VALUES:,}. "
                f"{HOW_TO_CUT}; or import fewer years or HEIGHTS at a time."
            )
        used: set[str] = set()
        for grid, stage in stages(grids, progress):
            yield from grid.outcomes(stage)
            used |= grid.accounted_for
        unread = {label: error for label, error in problems.items() if label not in used}
        # A download of many variables comes as several files, of which one has the wind.
        others = [label for label, error in unread.items() if used and str(error).startswith(NO_WIND)]
        if others:
            progress.info(
                f"Passed over {counted(len(others), 'NetCDF file')} without wind: {listed(others)}."
            )
        yield from ((label, error) for label, error in unread.items() if label not in others)

    def _saved(self, content: bytes) -> Path:
        if self._folder is None:
            self._folder = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory(prefix="windkrige-")))
        path = self._folder / f"{self.count}.nc"
        path.write_bytes(content)
        return path
