"""Layouts that the table reader cannot take as they stand are first made into plain tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from .national.australia import daily_observations
from .national.japan import jma_table
from .national.nordic import smhi_table
from .national.united_states import with_tides
from .noaa import monthly_summaries

_TELLING_ROWS = 60


def rearranged(rows: Iterable[Sequence[str]], column: str) -> Iterator[Sequence[str]]:
    """A sheet's rows, unchanged unless its first ones show such a layout. `column` is the one asked for."""
    rest = iter(rows)
    head = list(islice(rest, _TELLING_ROWS))
    if not head:
        return rest
    return (
        smhi_table(head, rest)
        or jma_table(head, rest)
        or daily_observations(head, rest, column)
        or monthly_summaries(head, rest)
        or with_tides(head, rest)
        or chain(head, rest)
    )
