"""How the core reports progress and warnings, and learns that it should stop."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

Item = TypeVar("Item")

_LOGGER = logging.getLogger("windkrige")
_LOGGER.addHandler(logging.NullHandler())


class Progress(Protocol):
    """What a function's `progress` must be able to do. By default, messages go to the logger `windkrige`.

    >>> import pandas as pd
    >>> from windkrige.core import station_statistics
    >>> class Printed(Progress):
    ...     def info(self, message):
    ...         print(message)
    >>> _ = station_statistics(pd.DataFrame({"speed": [3.0, 4.0]}), progress=Printed())
    Described 2 values at 1 station.
    """

    def advance(self, fraction: float) -> None:
        """Report the share done, 0 to 1. Raises CancelledError, so call it several times a second."""

    def info(self, message: str) -> None:
        """Say what was chosen or done."""

    def warn(self, message: str) -> None:
        """Say what the user must know before trusting the result."""


class _Logged:
    def advance(self, fraction: float) -> None:
        """Nothing to show, and nobody to cancel."""

    def info(self, message: str) -> None:
        _LOGGER.info(message)

    def warn(self, message: str) -> None:
        _LOGGER.warning(message)


LOGGED: Progress = _Logged()
"""The default: messages go to the `windkrige` logger."""


@dataclass(frozen=True)
class Stage:
    """One part of a job, whose 0 to 1 is `start` to `end` of the whole. A quiet one drops its messages."""

    whole: Progress
    start: float
    end: float
    quiet: bool = False

    def advance(self, fraction: float) -> None:
        self.whole.advance(self.start + min(fraction, 1.0) * (self.end - self.start))

    def info(self, message: str) -> None:
        if not self.quiet:
            self.whole.info(message)

    def warn(self, message: str) -> None:
        if not self.quiet:
            self.whole.warn(message)


def stages(items: Sequence[Item], progress: Progress, quiet: bool = False) -> Iterator[tuple[Item, Stage]]:
    """Each item with its equal share of the progress."""
    for index, item in enumerate(items):
        progress.advance(index / len(items))
        yield item, Stage(progress, index / len(items), (index + 1) / len(items), quiet)
    progress.advance(1.0)
