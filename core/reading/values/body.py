"""The cells that a plan asks for, without the rows that it has no use for."""

from __future__ import annotations

import numpy as np

from ...errors import InputError
from ...progress import Progress
from ..planning.component_columns import Components, combined
from ..planning.plan import Plan
from ..planning.roles import time_columns
from ..settings import ReadSettings
from ..summaries import Summaries
from ..tables.table import Column, Table
from ..text.column_names import quoted
from ..text.words import cell_text, folded


def read_columns(
    table: Table, wanted: set[int], components: Components, settings: ReadSettings, progress: Progress
) -> dict[int, Column]:
    pairs = [pair for pair in components.pairs if wanted & {pair.eastward, pair.northward}]
    columns = table.read(wanted.union(*({pair.eastward, pair.northward} for pair in pairs)), progress)
    for pair in pairs:
        missing = (*table.format.missing, *settings.missing)
        speeds, directions = combined(columns[pair.eastward], columns[pair.northward], missing)
        columns.update({pair.eastward: speeds, pair.northward: directions})
    return columns


def wanted_rows(
    table: Table, plan: Plan, columns: dict[int, Column], progress: Progress
) -> dict[int, Column]:
    if plan.only is not None:
        index, text = plan.only
        cells = columns[index]
        rows = np.flatnonzero(
            cells.parsed(lambda texts: [folded(cell_text(own)) == folded(text) for own in texts])
        )
        if not len(rows):
            raise InputError(
                f'COLUMN asks for the rows in which "{table.names[index]}" is "{text}", and there is none. '
                f"It has: {quoted(cells.texts)}."
            )
        columns = {at: column.at(rows) for at, column in columns.items()}
    return _without_summaries(plan, columns, progress)


def _without_summaries(plan: Plan, columns: dict[int, Column], progress: Progress) -> dict[int, Column]:
    station = plan.roles.get("station")
    times = time_columns(plan.roles)
    summaries = Summaries.find(
        len(columns[0].codes),
        first=None if 0 in (station, *times) else columns[0],
        station=None if station is None else columns[station],
        times=[columns[index] for index in times],
    )
    if not summaries.labels:
        return columns
    progress.info(summaries.message)
    return {index: column.at(~summaries.rows) for index, column in columns.items()}
