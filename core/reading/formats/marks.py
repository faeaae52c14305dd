"""How a provider marks single values, in columns beside them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..text.words import key


@dataclass(frozen=True)
class Mark:
    column: str
    """The pattern of the marks' column, in which {} stands for the name of the column that they are about."""
    codes: str
    """The pattern of a mark that has this meaning."""
    meaning: Literal["failed", "calm", "variable", "doubtful"] = "failed"
    """A failed value is rejected, a calm without a speed is 0, and a variable wind has no direction."""
    doubt: str = ""
    """The warning about doubtful values, which are kept; {} stands for their count."""
    beside: int = 0
    """Where all such columns have one name: 1 if each follows its values, and -1 if it comes before them."""
    about: str = ".*"
    """The pattern of the columns that it can be about."""
    sources: tuple[str, str] | None = None
    """Where the codes depend on a value's source: the column of sources, and those that they hold for."""

    def columns_for(self, names: Sequence[str], values: int) -> list[int]:
        """That of the marks, and then of the sources if they matter; none if the table lacks one."""
        name = key(names[values])
        if not re.fullmatch(self.about, name):
            return []
        found = []
        for pattern in (self.column, *(self.sources or ())[:1]):
            wanted = re.compile(pattern.format(re.escape(name)))
            among = [at for at in range(len(names)) if not self.beside or at == values + self.beside]
            found += [at for at in among if wanted.fullmatch(key(names[at]))][:1]
        return found if len(found) == (2 if self.sources else 1) else []
