"""Columns as a setting names them, and as a message lists them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ...errors import InputError
from ...wording import listed
from .units import without_unit
from .words import folded, key

_LONGEST_NAME = 60
"""As messages show it."""


def find_column(names: Sequence[str], wanted: str) -> int | None:
    """By its name, however that is spelt, or by its number.

    >>> [find_column(["date", "WS (m/s)", "WS (m/s)"], wanted) for wanted in ("ws", "#3", "#4")]
    [1, 2, None]
    """
    wanted = wanted.strip()
    numbered = re.fullmatch(r"(.*?) ?#([1-9][0-9]{0,4})", wanted)
    if numbered and wanted not in names and int(numbered[2]) <= len(names):
        index = int(numbered[2]) - 1
        # In "Mast #2" the number is part of a name.
        if not numbered[1] or _find_name([names[index][:_LONGEST_NAME]], numbered[1]) is not None:
            return index
    return None if numbered and not numbered[1] and wanted not in names else _find_name(names, wanted)


def _find_name(names: Sequence[str], wanted: str) -> int | None:
    for spelling in (str, folded, key, _without_unit, _before_brackets, _shortened):
        spelt = spelling(wanted)
        found = next((index for index, name in enumerate(names) if spelt and spelling(name) == spelt), None)
        if found is not None:
            return found
    return None


def column_named(names: Sequence[str], wanted: str, setting: str) -> int:
    found = find_column(names, wanted)
    if found is None:
        raise InputError(f'{setting} is "{wanted}", which it does not have. It has: {choices(names)}.')
    return found


def columns_named(names: Sequence[str], wanted: str, setting: str) -> list[int]:
    """One, or several with commas."""
    whole = find_column(names, wanted)
    parts = [find_column(names, part) for part in re.split("[,;]", wanted) if part.strip()]
    if whole is not None and (None in parts or wanted.strip() in names):
        return [whole]
    return list(
        dict.fromkeys(column_named(names, part, setting) for part in re.split("[,;]", wanted.strip(",; ")))
    )


def choices(names: Sequence[str], among: Sequence[int] | None = None, most: int = 30) -> str:
    """As a setting can name them: with its number, where a column has no name of its own.

    >>> choices(["date", "ws", "ws", ""], [0, 2, 3])
    '"date", "ws #3", "#4"'
    """
    counts = Counter(names)
    indexes = [index for index, name in enumerate(names) if name] if among is None else among
    spelt = [
        names[index][:_LONGEST_NAME]
        if names[index] and counts[names[index]] == 1
        else f"{names[index][:_LONGEST_NAME]} #{index + 1}"
        for index in indexes
    ]
    return listed((f'"{name.strip()}"' for name in spelt), most) or "nothing"


def is_none(wanted: str, names: Sequence[str]) -> bool:
    """Whether a setting says that there is no such column."""
    return key(wanted) == "none" and wanted.strip() not in names


def _shortened(name: str) -> str:
    return name[:_LONGEST_NAME].strip()


def _without_unit(name: str) -> str:
    return key(without_unit(name, short=True))


def _before_brackets(name: str) -> str:
    return key(re.sub(r"[(\[].*", "", name)) or name


def quoted(names: Sequence[str], most: int = 30) -> str:
    return listed((f'"{name[:_LONGEST_NAME]}"' for name in names if name), most) or "nothing"
