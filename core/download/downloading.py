"""Sites and a period in, records out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..choices import check_choice
from ..errors import InputError
from ..progress import Progress, Stage, stages
from ..reading.facts.settling import settle_facts
from ..reading.merging import Merger
from ..reading.row_stations import RowStations
from ..reading.rows import Part, Rows
from ..wording import counted, named_stations
from .cells import ModelCell
from .client import PowerClient, QueryError, RefusedQueryError, ServiceError
from .period import PowerPeriod
from .queries import HEIGHTS, TIME_STANDARDS, PowerQuery, refuse_oversized
from .sites import PowerSite, by_cell, warn_of_shared_cells

_MOST_FAILURES_IN_A_ROW = 5
"""Then the fault is not the cells', and asking on would only burden the service."""
_MOST_REFUSALS_IN_A_ROW = 30
"""A refusal costs one quick request, and may well be of a few neighbouring cells."""
_RESUME = "Then run again: the replies so far are kept, and only the rest is fetched."


@dataclass(frozen=True)
class PowerOrder:
    sites: Sequence[PowerSite]
    period: PowerPeriod
    height: str = "10"
    time_standard: str = "lst"

    def __post_init__(self) -> None:
        check_choice("HEIGHT", self.height, HEIGHTS)
        check_choice("TIME_STANDARD", self.time_standard, TIME_STANDARDS)
        refuse_oversized(len(by_cell(self.sites)), len(self.sites), self.period)


def download_records(order: PowerOrder, client: PowerClient, progress: Progress) -> pd.DataFrame:
    """As `read_records` gives them. A station has all its replies, or is left out and named."""
    _announce(order, client, progress)
    client.cache.drop_stale(progress)
    merger = Merger()
    failed: dict[str, list[str]] = defaultdict(list)
    notes: dict[str, list[str]] = defaultdict(list)
    failures_in_a_row = 0
    for (cell, sites), stage in stages(list(by_cell(order.sites).items()), Stage(progress, 0.0, 0.9)):
        names = [site.name for site in sites]
        try:
            rows, warnings = _cell_rows(cell, order, client, stage)
        except ServiceError as error:
            raise InputError(f"{error} {_RESUME}") from None
        except QueryError as error:
            failed[str(error)] += names
            failures_in_a_row += 1
            is_refusal = isinstance(error, RefusedQueryError)
            if failures_in_a_row >= (_MOST_REFUSALS_IN_A_ROW if is_refusal else _MOST_FAILURES_IN_A_ROW):
                raise _stopped(f"{failures_in_a_row} cells in a row failed", failed) from None
            continue
        failures_in_a_row = 0
        for warning in dict.fromkeys(warnings):
            notes[warning] += names
        for site in sites:
            merger.add(site.name, Part(RowStations(rows.stations, [site.name], [(site.lon, site.lat)]), rows))
    if not merger.size:
        raise _stopped("Nothing could be downloaded", failed)
    progress.info(
        f"{counted(client.fetched, 'reply', 'replies')} fetched, and {client.reused:,} taken from the cache "
        f'in "{client.cache.folder}".'
    )
    for cause, names in failed.items():
        progress.warn(
            f"Not downloaded: {named_stations(names, most=50)}: {cause}. Run again later, which fetches only "
            "what is missing."
        )
    for warning, names in notes.items():
        progress.warn(f"At {named_stations(names)}: {warning}")
    records = merger.records(Stage(progress, 0.9, 1.0))
    settle_facts(records, progress)
    return records


def _announce(order: PowerOrder, client: PowerClient, progress: Progress) -> None:
    period = order.period
    clock = "local solar time" if order.time_standard == "lst" else "UTC"
    progress.info(
        f"NASA POWER's {period.step} wind at {order.height} m from {period}, in {clock}, for "
        f"{counted(len(order.sites), 'station')} in {counted(len(by_cell(order.sites)), 'cell')}. It is a "
        "model's mean over cells of 0.5° by 0.625°, not a measurement, and has none of a site's own hills "
        "and shelter."
    )
    if period.is_provisional(client.today):
        progress.info("The latest months are provisional: POWER replaces them when MERRA-2 catches up.")
    warn_of_shared_cells(order.sites, progress)


def _cell_rows(
    cell: ModelCell, order: PowerOrder, client: PowerClient, progress: Progress
) -> tuple[Rows, list[str]]:
    """With what the user should know of them."""
    period = order.period
    parts = []
    warnings = []
    for piece, stage in stages(period.pieces(), progress):
        reply = client.reply(PowerQuery(cell, piece, order.time_standard), order.height, stage)
        warnings += reply.warnings
        if reply.rows is not None:
            # A cached reply, or one of whole years, may hold more than is wanted.
            days = reply.rows.times.astype("datetime64[D]")
            first = np.datetime64(max(piece.first, period.first))
            last = np.datetime64(min(piece.last, period.last))
            parts.append(reply.rows.take((days >= first) & (days <= last)))
    if not sum(map(len, parts)):
        raise QueryError(f"POWER has no values from {period}")
    rows = Rows.joined(parts)
    if len(rows) < period.size:
        latest = np.datetime_as_string(rows.times.max(), "M" if period.step == "monthly" else "D")
        warnings.append(
            f"POWER lacks {period.size - len(rows):,} of the {period.size:,} values, and its last is of "
            f"{latest}. For a whole record, choose another START or END."
        )
    return rows, warnings


def _stopped(why: str, failed: dict[str, list[str]]) -> InputError:
    causes = "; ".join(f"{named_stations(names)}: {cause}" for cause, names in list(failed.items())[-3:])
    return InputError(f"{why}. {causes}. Check START, END and SERVICE, or wait for a while. {_RESUME}")
