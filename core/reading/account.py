"""The count of a table's values that were missing, and of those that were rejected, by reason."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from ..arrays import Array
from .tables.table import Column


@dataclass
class Account:
    missing: int = 0
    rejected: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)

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
