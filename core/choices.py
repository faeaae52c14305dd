"""Settings that take one of a few words."""

from __future__ import annotations

from collections.abc import Collection

from .errors import InputError


def check_choice(setting: str, given: object, known: Collection[str]) -> None:
    """Refuses any other word, so that a misspelt choice never falls through to another one."""
    if not (isinstance(given, str) and given in known):
        raise InputError(f'{setting} is "{given}", which is not known. Use one of: {", ".join(known)}.')
