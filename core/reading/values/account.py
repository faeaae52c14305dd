"""The count of a table's values that were missing, and of those that were rejected, by reason."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array
from ...progress import Progress
from ..formats.format import FLAGGED
from ..planning.roles import time_columns
from ..tables.table import Column
from .flags import Flags
from .series import Series
from .speeds import Speeds

UNDATED = "with no readable date"


@dataclass
class Account:
    missing: int = 0
    rejected: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)

    def admit(
        self,
        speeds: Speeds,
        series: Series,
        undated: Array,
        roles: Mapping[str, int],
        flags: Flags,
        progress: Progress,
    ) -> Array:
        """Which rows are valid. Each of the others goes into the account."""
        cells = series.columns[series.index]
        valid = ~np.isnan(speeds.values)
        rejected = speeds.unreadable | speeds.flagged | speeds.negative | speeds.of_others
        self.missing += int((~valid & ~rejected & ~undated).sum())
        self.reject("that could not be read as a speed", speeds.unreadable, [cells])
        self.reject(f"that {FLAGGED}", speeds.flagged, [cells])
        if speeds.of_others.any():
            units = series.columns[roles["unit"]]
            self.reject("in a unit that is not one of speed", speeds.of_others, [cells, units])
        self.reject("below 0", speeds.negative, [cells])
        self.reject(UNDATED, valid & undated, [series.columns[index] for index in time_columns(roles)])
        valid &= ~undated
        failed = flags.failed(series.index, series.columns)
        self.reject(f"that {FLAGGED}", valid & failed, [cells])
        flags.warn_of_doubts(series.index, series.columns, valid & ~failed, progress)
        return valid & ~failed

    def reject(self, reason: str, rows: Array, shown: list[Column]) -> None:
        if rows.any():
            first = int(rows.argmax())
            self.add(reason, int(rows.sum()), " ".join(column.text(first).strip() for column in shown))

    def add(self, reason: str, count: int, example: str) -> None:
        self.rejected[reason] += count
        self.examples.setdefault(reason, example[:60])

    def reasons(self) -> str:
        return "; ".join(
            f"{count:,} {reason}" + (f', such as "{self.examples[reason]}"' if self.examples[reason] else "")
            for reason, count in self.rejected.items()
        )
