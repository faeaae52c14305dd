"""A table that is made from JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ...errors import InputError
from ..tables.header import Row
from ..tables.sheets import Sheet

MAX_JSON_CELLS = 100_000_000
"""Records that each have their own keys would make a vast and nearly empty table."""


@dataclass(frozen=True)
class JsonTable:
    titles: list[Row]
    names: list[str]
    body: Iterable[Row]
    length: int
    """Of the body."""

    def sheet(self, encoding_is_assumed: bool) -> Sheet:
        if self.length * len(self.names) > MAX_JSON_CELLS:
            raise InputError(
                f"As a table, its JSON has more than {MAX_JSON_CELLS:,} cells, which is the limit. Leave out "
                "what is not wind."
            )
        done = 0

        def rows() -> Iterator[Row]:
            nonlocal done
            yield from self.titles
            yield self.names
            for row in self.body:
                done += 1
                yield row

        return Sheet(rows(), lambda: done / max(self.length, 1), encoding_is_assumed=encoding_is_assumed)
