"""The log's line on what a table was taken for, and what came of it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...wording import counted
from ..facts.vanes import Vanes
from ..formats.format import OWN_TABLE
from ..planning.height_choice import metres
from ..planning.plan import Plan
from ..planning.roles import TIME_ROLES
from ..rows import Rows
from ..tables.table import Table
from ..text.column_names import choices, quoted
from .account import Account


def what_was_read(table: Table, plan: Plan, speed_names: list[str], units: Iterable[str]) -> str:
    what = counted(len(plan.values), "column")
    if "selector" in plan.roles:
        what = f"the rows of {quoted(speed_names, 6)}"
    elif speed_names:
        what = f"column{'s' * (len(speed_names) > 1)} {quoted(speed_names, 6)}"
    return f"Taken for {table.format.title}, {plan.layout}; {what} in {' and '.join(units)}"


def what_goes_with_it(table: Table, plan: Plan, vanes: Vanes, rows: Rows) -> str:
    heights = pd.unique(rows.heights[~np.isnan(rows.heights)]).tolist()
    standard = " (the service's standard)" * (heights == [table.format.height])
    parts = [f"height {metres(heights) or 'not stated'}{standard}"]
    if not np.isnan(rows.directions).all():
        parts.append(f"directions from {vanes.note}")
    # Beside a whole date, its other parts are not used.
    used = ("date", "hour", "minute") if "date" in plan.roles else TIME_ROLES
    when = [plan.roles[role] for role in used if role in plan.roles]
    if table.format is OWN_TABLE and when and not np.isnat(rows.times[0]):
        parts.append(f"times from {choices(table.names, when)}")
    return "; ".join(parts)


def what_came_of_it(account: Account, rows: Rows) -> str:
    period = "without dates"
    if not np.isnat(rows.times[0]):
        period = "from {} to {}".format(*np.datetime_as_string([rows.times.min(), rows.times.max()], "D"))
    stations = counted(len(pd.unique(rows.stations)), "station")
    return (
        f"{counted(len(rows), 'value')} read, {account.missing:,} missing, "
        f"{sum(account.rejected.values()):,} rejected; {stations}, {period}"
    )
